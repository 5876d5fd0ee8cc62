#include "exact/modular.h"

#include <flint/ulong_extras.h>
#include <math.h>

enum { INVERSE_CACHE_SIZE = 251, STEPS_PER_POLL = 64, LEAST_LONG_VECTOR = 30 };

/* Items in doubly linked lists, one for each positive count. */
typedef struct {
    int *count, *head, *next, *previous;
    int lowest, highest;
} buckets;

typedef struct {
    int count;
    size_t capacity;
    int *vectors;
} holders;

typedef struct {
    vc_modular_lu *result;
    mp_limb_t *residues; /* per entry of the matrix */
    mp_limb_t *sweep;    /* per coordinate; zero between uses */
    buckets vectors;     /* the candidates that are no pivot yet, by length */
    buckets coordinates; /* by the number of those candidates that have them */
    holders *holders;    /* per coordinate; may list vectors that have lost it */
    int *position;       /* per coordinate: its place in the pivot vector, or -1 */
    bool *met;           /* per place in the pivot vector */
} eliminator;

typedef struct {
    mp_limb_t residue, inverse;
} cached_inverse;

vc_code vc_residues_append(vc_residues *list, int index, mp_limb_t value) {
    if ((size_t)list->count == list->capacity) {
        VC_TRY(vc_reserve(&list->entries, &list->capacity, (size_t)list->count + 1,
                          sizeof *list->entries));
    }
    list->entries[list->count++] = (struct vc_residue){index, value};
    return VC_OK;
}

static int *new_unset(int count) {
    int *array = VC_NEW(int, count);
    for (int k = 0; array && k < count; k++) {
        array[k] = -1;
    }
    return array;
}

static bool buckets_init(buckets *b, int items, int highest) {
    *b = (buckets){VC_NEW(int, items),
                   new_unset(highest + 1),
                   VC_NEW(int, items),
                   VC_NEW(int, items),
                   1,
                   highest};
    return b->count && b->head && b->next && b->previous;
}

static void buckets_clear(buckets *b) {
    free(b->count);
    free(b->head);
    free(b->next);
    free(b->previous);
}

static void buckets_set(buckets *b, int item, int count) {
    if (b->count[item] > 0) {
        int next = b->next[item];
        int previous = b->previous[item];
        *(previous >= 0 ? &b->next[previous] : &b->head[b->count[item]]) = next;
        if (next >= 0) {
            b->previous[next] = previous;
        }
    }
    b->count[item] = count;
    if (count > 0) {
        b->previous[item] = -1;
        b->next[item] = b->head[count];
        if (b->head[count] >= 0) {
            b->previous[b->head[count]] = item;
        }
        b->head[count] = item;
        b->lowest = count < b->lowest ? count : b->lowest;
    }
}

/* An item of the lowest positive count, or -1. */
static int buckets_first(buckets *b) {
    while (b->lowest <= b->highest && b->head[b->lowest] < 0) {
        b->lowest++;
    }
    return b->lowest <= b->highest ? b->head[b->lowest] : -1;
}

/* False if the prime divides the denominator. */
static bool reduce_number(vc_number number, nmod_t field, cached_inverse *cache, mp_limb_t *out) {
    mp_limb_t denominator = 1;
    if (number.exact) {
        *out = mpz_fdiv_ui(mpq_numref(number.exact->rational), field.n);
        denominator = mpz_fdiv_ui(mpq_denref(number.exact->rational), field.n);
    } else {
        int exponent = 0;
        double magnitude = fabs(number.value);
        if (magnitude >= 0x1p53 || magnitude != floor(magnitude)) {
            magnitude = ldexp(frexp(magnitude, &exponent), 53);
            exponent -= 53;
        }
        mp_limb_t power = nmod_pow_ui(2, (ulong)abs(exponent), field);
        *out = number.value < 0 ? nmod_neg((mp_limb_t)magnitude, field) : (mp_limb_t)magnitude;
        *out = exponent > 0 ? nmod_mul(*out, power, field) : *out;
        denominator = exponent < 0 ? power : 1;
    }
    if (denominator > 1) {
        cached_inverse *slot = &cache[denominator % INVERSE_CACHE_SIZE];
        if (slot->residue != denominator) {
            *slot = (cached_inverse){denominator, nmod_inv(denominator, field)};
        }
        *out = nmod_mul(*out, slot->inverse, field);
    }
    return denominator != 0;
}

static void count_holder(eliminator *e, int coordinate, int change) {
    buckets_set(&e->coordinates, coordinate, e->coordinates.count[coordinate] + change);
}

static vc_code add_entry(eliminator *e, int vector, int coordinate, mp_limb_t value) {
    holders *list = &e->holders[coordinate];
    VC_TRY(vc_reserve(&list->vectors, &list->capacity, (size_t)list->count + 1, sizeof(int)));
    list->vectors[list->count++] = vector;
    count_holder(e, coordinate, 1);
    return vc_residues_append(&e->result->reduced[vector], coordinate, value);
}

static vc_code load_short(eliminator *e, const vc_matrix *vectors, int vector) {
    for (int p = vectors->start[vector]; p < vectors->start[vector + 1]; p++) {
        if (e->residues[p] != 0) {
            VC_TRY(add_entry(e, vector, vectors->index[p], e->residues[p]));
        }
    }
    buckets_set(&e->vectors, vector, e->result->reduced[vector].count);
    return VC_OK;
}

/* Loads a vector after reducing it, in one sweep, by all the pivots so far. */
static vc_code load_long(eliminator *e, const vc_matrix *vectors, int vector) {
    vc_modular_lu *result = e->result;
    nmod_t field = result->field;
    for (int p = vectors->start[vector]; p < vectors->start[vector + 1]; p++) {
        e->sweep[vectors->index[p]] = e->residues[p];
    }
    for (int step = 0; step < result->rank; step++) {
        mp_limb_t value = e->sweep[result->pivot_coordinate[step]];
        if (value == 0) {
            continue;
        }
        mp_limb_t factor = nmod_mul(value, result->pivot_inverse[step], field);
        VC_TRY(vc_residues_append(&result->factors[vector], step, factor));
        const vc_residues *pivot = &result->reduced[result->pivot_vector[step]];
        for (int k = 0; k < pivot->count; k++) {
            mp_limb_t *entry = &e->sweep[pivot->entries[k].index];
            *entry = nmod_sub(*entry, nmod_mul(factor, pivot->entries[k].value, field), field);
        }
    }
    for (int k = 0; k < result->dimension; k++) {
        if (e->sweep[k] != 0) {
            VC_TRY(add_entry(e, vector, k, e->sweep[k]));
            e->sweep[k] = 0;
        }
    }
    buckets_set(&e->vectors, vector, result->reduced[vector].count);
    return VC_OK;
}

static mp_limb_t entry_at(const vc_residues *vector, int coordinate) {
    for (int k = 0; k < vector->count; k++) {
        if (vector->entries[k].index == coordinate) {
            return vector->entries[k].value;
        }
    }
    return 0;
}

static int shortest_holder(const eliminator *e, int coordinate) {
    const holders *list = &e->holders[coordinate];
    const int *length = e->vectors.count;
    int best = -1;
    for (int k = 0; k < list->count; k++) {
        int vector = list->vectors[k];
        if (length[vector] > 0 && (best < 0 || length[vector] < length[best]) &&
            entry_at(&e->result->reduced[vector], coordinate) != 0) {
            best = vector;
        }
    }
    return best;
}

static int rarest_coordinate(const eliminator *e, int vector) {
    const vc_residues *list = &e->result->reduced[vector];
    int best = list->entries[0].index;
    for (int k = 1; k < list->count; k++) {
        if (e->coordinates.count[list->entries[k].index] < e->coordinates.count[best]) {
            best = list->entries[k].index;
        }
    }
    return best;
}

static double markowitz_cost(const eliminator *e, int vector, int coordinate) {
    return (e->vectors.count[vector] - 1.0) * (e->coordinates.count[coordinate] - 1.0);
}

/* The cheaper of two pivots: in the rarest coordinate, and in the shortest vector. */
static bool choose_pivot(eliminator *e, int *vector, int *coordinate) {
    *coordinate = buckets_first(&e->coordinates);
    if (*coordinate < 0) {
        return false;
    }
    *vector = shortest_holder(e, *coordinate);
    double cost = markowitz_cost(e, *vector, *coordinate);
    if (cost > 0) {
        int shortest = buckets_first(&e->vectors);
        int rarest = rarest_coordinate(e, shortest);
        if (markowitz_cost(e, shortest, rarest) < cost) {
            *vector = shortest;
            *coordinate = rarest;
        }
    }
    return true;
}

/* Adds factor * pivot to a vector. */
static vc_code add_multiple(eliminator *e, int vector, const vc_residues *pivot, mp_limb_t factor) {
    nmod_t field = e->result->field;
    mp_limb_t quotient = n_mulmod_precomp_shoup(factor, field.n);
    vc_residues *target = &e->result->reduced[vector];
    int kept = 0;
    for (int k = 0; k < target->count; k++) {
        struct vc_residue entry = target->entries[k];
        int place = e->position[entry.index];
        if (place >= 0) {
            mp_limb_t term = n_mulmod_shoup(factor, pivot->entries[place].value, quotient, field.n);
            entry.value = nmod_add(entry.value, term, field);
            e->met[place] = true;
        }
        if (entry.value != 0) {
            target->entries[kept++] = entry;
        } else {
            count_holder(e, entry.index, -1);
        }
    }
    target->count = kept;
    for (int k = 0; k < pivot->count; k++) {
        if (!e->met[k]) {
            mp_limb_t term = n_mulmod_shoup(factor, pivot->entries[k].value, quotient, field.n);
            VC_TRY(add_entry(e, vector, pivot->entries[k].index, term));
        }
        e->met[k] = false;
    }
    buckets_set(&e->vectors, vector, target->count);
    return VC_OK;
}

static vc_code pivot_on(eliminator *e, int vector, int coordinate) {
    vc_modular_lu *result = e->result;
    const vc_residues *pivot = &result->reduced[vector];
    int step = result->rank++;
    result->pivot_vector[step] = vector;
    result->pivot_coordinate[step] = coordinate;
    result->pivot_inverse[step] = nmod_inv(entry_at(pivot, coordinate), result->field);
    result->vector_step[vector] = step;
    result->coordinate_step[coordinate] = step;
    buckets_set(&e->vectors, vector, 0);
    for (int k = 0; k < pivot->count; k++) {
        e->position[pivot->entries[k].index] = k;
        count_holder(e, pivot->entries[k].index, -1);
    }
    const holders *list = &e->holders[coordinate];
    for (int k = 0; k < list->count; k++) {
        int other = list->vectors[k];
        mp_limb_t value =
            result->vector_step[other] < 0 ? entry_at(&result->reduced[other], coordinate) : 0;
        if (value != 0) {
            mp_limb_t factor = nmod_mul(value, result->pivot_inverse[step], result->field);
            VC_TRY(vc_residues_append(&result->factors[other], step, factor));
            VC_TRY(add_multiple(e, other, pivot, nmod_neg(factor, result->field)));
        }
    }
    for (int k = 0; k < pivot->count; k++) {
        e->position[pivot->entries[k].index] = -1;
    }
    return VC_OK;
}

static vc_code pivot_on_all(eliminator *e, const vc_effort *effort) {
    int vector = 0;
    int coordinate = 0;
    while (choose_pivot(e, &vector, &coordinate)) {
        if (e->result->rank % STEPS_PER_POLL == STEPS_PER_POLL - 1 && vc_should_stop(effort)) {
            return VC_STOPPED;
        }
        VC_TRY(pivot_on(e, vector, coordinate));
    }
    return VC_OK;
}

static int entry_count(const vc_matrix *vectors) {
    return vectors->columns > 0 ? vectors->start[vectors->columns] : 0;
}

/* Long vectors wait for the short ones, or each pivot would cost their whole length. */
static vc_code run(eliminator *e, const vc_matrix *vectors, int candidates,
                   const vc_effort *effort) {
    cached_inverse cache[INVERSE_CACHE_SIZE] = {{0}};
    int entries = entry_count(vectors);
    for (int p = 0; p < entries; p++) {
        if (!reduce_number(vectors->value[p], e->result->field, cache, &e->residues[p])) {
            return VC_UNPROVEN;
        }
    }
    double longest = LEAST_LONG_VECTOR + sqrt(entries);
    for (int is_long = 0; is_long <= 1; is_long++) {
        for (int k = 0; k < candidates; k++) {
            if ((vectors->start[k + 1] - vectors->start[k] > longest) == is_long) {
                VC_TRY(is_long ? load_long(e, vectors, k) : load_short(e, vectors, k));
            }
        }
        VC_TRY(pivot_on_all(e, effort));
    }
    return VC_OK;
}

static vc_code elimination_init(vc_modular_lu *out, int count, int dimension, int prime) {
    /* Primes near 2^62 with no pattern in their binary or decimal digits. */
    static const mp_limb_t primes[VC_PRIME_COUNT] = {4975256252838921323U, 6837571013840593111U,
                                                     6228175974793169741U};
    int most = count < dimension ? count : dimension;
    *out = (vc_modular_lu){.vector_count = count,
                           .dimension = dimension,
                           .reduced = VC_NEW(vc_residues, count),
                           .factors = VC_NEW(vc_residues, count),
                           .pivot_vector = VC_NEW(int, most),
                           .pivot_coordinate = VC_NEW(int, most),
                           .pivot_inverse = VC_NEW(mp_limb_t, most),
                           .vector_step = new_unset(count),
                           .coordinate_step = new_unset(dimension)};
    nmod_init(&out->field, primes[prime]);
    bool allocated = out->reduced && out->factors && out->pivot_vector && out->pivot_coordinate &&
                     out->pivot_inverse && out->vector_step && out->coordinate_step;
    return allocated ? VC_OK : VC_NO_MEMORY;
}

vc_code vc_modular_eliminate(const vc_matrix *vectors, int candidates, int prime,
                             const vc_effort *effort, vc_modular_lu *out) {
    int dimension = vectors->rows;
    VC_TRY(elimination_init(out, vectors->columns, dimension, prime));
    eliminator e = {.result = out,
                    .residues = VC_NEW(mp_limb_t, entry_count(vectors)),
                    .sweep = VC_NEW(mp_limb_t, dimension),
                    .holders = VC_NEW(holders, dimension),
                    .position = new_unset(dimension),
                    .met = VC_NEW(bool, dimension)};
    bool allocated = e.residues && e.sweep && e.holders && e.position && e.met &&
                     buckets_init(&e.vectors, vectors->columns, dimension) &&
                     buckets_init(&e.coordinates, dimension, vectors->columns);
    vc_code code = allocated ? run(&e, vectors, candidates, effort) : VC_NO_MEMORY;
    for (int k = 0; e.holders && k < dimension; k++) {
        free(e.holders[k].vectors);
    }
    free(e.residues);
    free(e.sweep);
    free(e.holders);
    free(e.position);
    free(e.met);
    buckets_clear(&e.vectors);
    buckets_clear(&e.coordinates);
    return code;
}

static void free_lists(vc_residues *lists, int count) {
    for (int k = 0; lists && k < count; k++) {
        free(lists[k].entries);
    }
    free(lists);
}

void vc_modular_clear(vc_modular_lu *elimination) {
    free_lists(elimination->reduced, elimination->vector_count);
    free_lists(elimination->factors, elimination->vector_count);
    free(elimination->pivot_vector);
    free(elimination->pivot_coordinate);
    free(elimination->pivot_inverse);
    free(elimination->vector_step);
    free(elimination->coordinate_step);
    *elimination = (vc_modular_lu){0};
}
