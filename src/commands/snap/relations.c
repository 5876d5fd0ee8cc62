/* Left-looking Gaussian elimination with threshold pivoting, from the shortest vector on. */
#include "commands/snap/relations.h"

#include "commands/snap/budgets.h"

#include <math.h>

static const double PIVOT_SHARE = 0.25; /* of the largest entry */
static const double DROPPED = 0x1p-50;  /* of the largest term */

typedef struct {
    int index;
    double value;
} element;

/* Its vector is the reduced one plus the factors times the reduced vectors of earlier steps. */
typedef struct {
    int vector, coordinate;
    double pivot;
    size_t factors, reduced, end; /* in `elements` */
} step;

typedef struct {
    vc_vectors *vectors;
    double work;
    int rank;
    step *steps;
    element *elements;
    size_t used, capacity;
    element *order;    /* the vectors that remain, with their lengths */
    double *scale;     /* per vector */
    double *shares;    /* per step; zero between vectors */
    uint64_t *pending; /* a bit per step */
    /* Per coordinate. */
    int *holders, *step_of, *touched;
    bool *is_touched;
    double *dense;
    int touched_count;
} elimination;

/* A vector with a coordinate of its own is in no relation. Sets the scale of the others to 1. */
static void peel(elimination *e) {
    const vc_vectors *v = e->vectors;
    int *holder = e->step_of; /* the XOR of a coordinate's holders */
    int waiting = 0;
    for (int j = 0; j < v->count; j++) {
        e->scale[j] = 1;
        for (int k = v->start[j]; k < v->start[j + 1]; k++) {
            e->holders[v->index[k]]++;
            holder[v->index[k]] ^= j;
        }
    }
    for (int i = 0; i < v->dimension; i++) {
        if (e->holders[i] == 1) {
            e->touched[waiting++] = i;
        }
    }
    while (waiting > 0) {
        int i = e->touched[--waiting];
        int j = holder[i];
        if (e->holders[i] != 1) {
            continue;
        }
        e->scale[j] = 0;
        for (int k = v->start[j]; k < v->start[j + 1]; k++) {
            holder[v->index[k]] ^= j;
            if (--e->holders[v->index[k]] == 1) {
                e->touched[waiting++] = v->index[k];
            }
        }
    }
}

static void scale_vectors(elimination *e) {
    vc_vectors *v = e->vectors;
    for (int j = 0; j < v->count; j++) {
        double largest = 0;
        for (int k = v->start[j]; k < v->start[j + 1]; k++) {
            largest = fmax(largest, fabs(v->value[k]));
        }
        double factor = largest > 0 ? ldexp(1, -ilogb(largest)) : 1;
        for (int k = v->start[j]; k < v->start[j + 1]; k++) {
            v->value[k] *= factor;
        }
        e->scale[j] *= factor;
    }
}

static void scale_coordinates(elimination *e) {
    vc_vectors *v = e->vectors;
    for (int k = 0; k < v->start[v->count]; k++) {
        e->dense[v->index[k]] = fmax(e->dense[v->index[k]], fabs(v->value[k]));
    }
    for (int k = 0; k < v->start[v->count]; k++) {
        double largest = e->dense[v->index[k]];
        v->value[k] = largest > 0 ? ldexp(v->value[k], -ilogb(largest)) : 0;
    }
    for (int i = 0; i < v->dimension; i++) {
        e->dense[i] = 0;
        e->step_of[i] = -1;
    }
}

static vc_code push(elimination *e, int index, double value) {
    VC_TRY(vc_reserve(&e->elements, &e->capacity, e->used + 1, sizeof(element)));
    e->elements[e->used++] = (element){index, value};
    return VC_OK;
}

static void add(elimination *e, int coordinate, double value) {
    e->dense[coordinate] += value;
    if (!e->is_touched[coordinate]) {
        e->is_touched[coordinate] = true;
        e->touched[e->touched_count++] = coordinate;
        int s = e->step_of[coordinate];
        if (s >= 0) {
            e->pending[s / 64] |= (uint64_t)1 << s % 64;
        }
    }
}

/* Leaves the reduced vector in `dense`, pushes its factors, and raises `*peak` to its largest term.
 */
static vc_code reduce(elimination *e, int vector, double *peak) {
    const vc_vectors *v = e->vectors;
    for (int k = v->start[vector]; k < v->start[vector + 1]; k++) {
        add(e, v->index[k], v->value[k]);
        e->holders[v->index[k]]--;
    }
    e->work -= e->rank / 64.0;
    for (int word = 0; word * 64 < e->rank; word++) {
        for (; e->pending[word]; e->pending[word] &= e->pending[word] - 1) {
            int s = word * 64 + __builtin_ctzll(e->pending[word]);
            const step *by = &e->steps[s];
            double entry = e->dense[by->coordinate];
            double factor = entry / by->pivot;
            e->dense[by->coordinate] = 0;
            if (fabs(entry) > DROPPED * *peak) {
                *peak = fmax(*peak, fabs(entry));
                for (size_t k = by->reduced; k < by->end; k++) {
                    add(e, e->elements[k].index, -factor * e->elements[k].value);
                }
                e->work -= 2.0 * (double)(by->end - by->reduced);
                VC_TRY(push(e, s, factor));
            }
        }
    }
    return VC_OK;
}

static vc_code write_relation(elimination *e, const step *last, vc_near_relation *out,
                              mpq_ptr value) {
    mpq_set_ui(value, 1, 1);
    VC_TRY(vc_combination_append(&out->terms, last->vector, value));
    for (size_t k = last->factors; k < last->reduced; k++) {
        e->shares[e->elements[k].index] = e->elements[k].value;
    }
    e->work -= e->rank;
    for (int s = e->rank - 1; s >= 0; s--) {
        const step *by = &e->steps[s];
        double share = e->shares[s];
        e->shares[s] = 0;
        if (fabs(share) > VC_SNAP_WIDEST &&
            vc_mpq_set_double(value, -share * e->scale[by->vector] / e->scale[last->vector]) &&
            mpq_sgn(value) != 0) {
            for (size_t k = by->factors; k < by->reduced; k++) {
                e->shares[e->elements[k].index] -= share * e->elements[k].value;
            }
            e->work -= 100 + (double)(by->reduced - by->factors);
            out->is_clear = out->is_clear && fabs(by->pivot) > VC_SNAP_CLEAR;
            VC_TRY(vc_combination_append(&out->terms, by->vector, value));
        }
    }
    return VC_OK;
}

/* Among the large entries, the one that the fewest later vectors share. -1 if all are tiny. */
static int choose_pivot(const elimination *e, double peak) {
    double largest = 0;
    for (int k = 0; k < e->touched_count; k++) {
        largest = fmax(largest, fabs(e->dense[e->touched[k]]));
    }
    int best = -1;
    for (int k = 0; largest > 10 * VC_SNAP_WIDEST * peak && k < e->touched_count; k++) {
        int i = e->touched[k];
        if (fabs(e->dense[i]) >= PIVOT_SHARE * largest &&
            (best < 0 || e->holders[i] < e->holders[best])) {
            best = i;
        }
    }
    return best;
}

static vc_code eliminate(elimination *e, int vector, vc_near_relations *out, mpq_ptr scratch) {
    double peak = 1;
    step next = {.vector = vector, .factors = e->used};
    VC_TRY(reduce(e, vector, &peak));
    next.reduced = e->used;
    next.coordinate = choose_pivot(e, peak);
    for (; e->touched_count > 0; e->touched_count--) {
        int i = e->touched[e->touched_count - 1];
        if (i == next.coordinate) {
            next.pivot = e->dense[i];
        } else if (next.coordinate >= 0 && fabs(e->dense[i]) > DROPPED * peak) {
            VC_TRY(push(e, i, e->dense[i]));
            e->work -= 50; /* for its memory */
        }
        e->dense[i] = 0;
        e->is_touched[i] = false;
    }
    next.end = e->used;
    if (next.coordinate >= 0) {
        e->step_of[next.coordinate] = e->rank;
        e->steps[e->rank++] = next;
        return VC_OK;
    }
    e->used = next.factors;
    VC_TRY(
        vc_reserve(&out->items, &out->capacity, (size_t)out->count + 1, sizeof(vc_near_relation)));
    out->items[out->count] = (vc_near_relation){.is_clear = true};
    return write_relation(e, &next, &out->items[out->count++], scratch);
}

static int by_length(const void *left, const void *right) {
    const element *a = left;
    const element *b = right;
    return a->value != b->value ? (a->value < b->value ? -1 : 1) : a->index - b->index;
}

static vc_code run(elimination *e, const vc_effort *effort, vc_near_relations *out,
                   mpq_ptr scratch) {
    const vc_vectors *v = e->vectors;
    peel(e);
    scale_vectors(e);
    scale_coordinates(e);
    scale_vectors(e);
    int count = 0;
    for (int j = 0; j < v->count; j++) {
        if (e->scale[j] > 0) {
            e->order[count++] = (element){j, v->start[j + 1] - v->start[j]};
        }
    }
    qsort(e->order, (size_t)count, sizeof(element), by_length);
    for (int k = 0; k < count && e->work > 0; k++) {
        VC_TRY(k % 64 == 63 && vc_should_stop(effort) ? VC_STOPPED : VC_OK);
        VC_TRY(eliminate(e, e->order[k].index, out, scratch));
    }
    return VC_OK;
}

vc_code vc_find_near_relations(vc_vectors *vectors, const vc_effort *effort, double work,
                               vc_near_relations *out) {
    *out = (vc_near_relations){0};
    int n = vectors->count;
    int m = vectors->dimension;
    elimination e = {.vectors = vectors,
                     .work = work,
                     .steps = VC_NEW(step, n),
                     .order = VC_NEW(element, n),
                     .scale = VC_NEW(double, 2 * (size_t)n + (size_t)m),
                     .pending = VC_NEW(uint64_t, n / 64 + 1),
                     .holders = VC_NEW(int, 3 * (size_t)m),
                     .is_touched = VC_NEW(bool, m)};
    vc_code code = VC_NO_MEMORY;
    if (e.steps && e.order && e.scale && e.pending && e.holders && e.is_touched) {
        e.shares = e.scale + n;
        e.dense = e.shares + n;
        e.step_of = e.holders + m;
        e.touched = e.step_of + m;
        mpq_t scratch;
        mpq_init(scratch);
        code = run(&e, effort, out, scratch);
        mpq_clear(scratch);
    }
    free(e.steps);
    free(e.order);
    free(e.scale);
    free(e.pending);
    free(e.holders);
    free(e.is_touched);
    free(e.elements);
    return code;
}

void vc_near_relations_clear(vc_near_relations *relations) {
    for (int k = 0; k < relations->count; k++) {
        vc_combination_clear(&relations->items[k].terms);
    }
    free(relations->items);
    *relations = (vc_near_relations){0};
}
