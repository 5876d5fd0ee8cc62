#include "exact/lifting.h"

#include "exact/residue_queue.h"

#include <flint/fmpq.h>
#include <flint/fmpz_vec.h>

enum { SPARE_BITS = 24 };
enum { ENTRY_WORK = 50 }; /* per digit and entry, besides the length of its number */

/* A vector of large integers that knows which entries were touched. */
typedef struct {
    fmpz *value;
    bool *listed;
    int *list;
    int size, count;
} accumulator;

struct vc_lifter {
    const vc_matrix *vectors;
    const vc_modular_lu *elimination;
    const vc_effort *effort;
    fmpz_t last_denominator;
    double work; /* that is left */
    /* Each vector that was needed so far, times the common denominator of its entries. */
    fmpz *integers, *denominator;
    mp_limb_t *denominator_inverse;
    accumulator residual, check; /* by coordinate */
    accumulator solution;        /* by vector, modulo a power of the prime */
    fmpz *numerator;             /* by place in the solution's list */
    vc_residue_queue forward, backward;
    vc_residues digits; /* by vector */
};

static bool accumulator_init(accumulator *a, int size) {
    *a = (accumulator){VC_NEW(fmpz, size), VC_NEW(bool, size), VC_NEW(int, size), size, 0};
    return a->value && a->listed && a->list;
}

static fmpz *accumulator_at(accumulator *a, int index) {
    if (!a->listed[index]) {
        a->listed[index] = true;
        a->list[a->count++] = index;
    }
    return &a->value[index];
}

static void accumulator_reset(accumulator *a) {
    for (int k = 0; k < a->count; k++) {
        fmpz_zero(&a->value[a->list[k]]);
        a->listed[a->list[k]] = false;
    }
    a->count = 0;
}

static void free_integers(fmpz *integers, int count) {
    for (int k = 0; integers && k < count; k++) {
        fmpz_clear(&integers[k]);
    }
    free(integers);
}

static void accumulator_clear(accumulator *a) {
    free_integers(a->value, a->size);
    free(a->listed);
    free(a->list);
}

vc_lifter *vc_lifter_new(const vc_matrix *vectors, const vc_modular_lu *elimination,
                         const vc_effort *effort, double work) {
    vc_lifter *l = VC_NEW(vc_lifter, 1);
    if (!l) {
        return NULL;
    }
    int count = vectors->columns;
    *l = (vc_lifter){.vectors = vectors,
                     .elimination = elimination,
                     .effort = effort,
                     .work = work,
                     .integers = VC_NEW(fmpz, vectors->start[count]),
                     .denominator = VC_NEW(fmpz, count),
                     .denominator_inverse = VC_NEW(mp_limb_t, count),
                     .numerator = VC_NEW(fmpz, count)};
    fmpz_init_set_ui(l->last_denominator, 1);
    if (!l->integers || !l->denominator || !l->denominator_inverse || !l->numerator ||
        !accumulator_init(&l->residual, vectors->rows) ||
        !accumulator_init(&l->check, vectors->rows) || !accumulator_init(&l->solution, count) ||
        !vc_residue_queue_init(&l->forward, elimination->rank) ||
        !vc_residue_queue_init(&l->backward, elimination->rank)) {
        vc_lifter_free(l);
        return NULL;
    }
    return l;
}

void vc_lifter_free(vc_lifter *lifter) {
    if (!lifter) {
        return;
    }
    int count = lifter->vectors->columns;
    free_integers(lifter->integers, lifter->vectors->start[count]);
    free_integers(lifter->denominator, count);
    free_integers(lifter->numerator, count);
    free(lifter->denominator_inverse);
    fmpz_clear(lifter->last_denominator);
    accumulator_clear(&lifter->residual);
    accumulator_clear(&lifter->check);
    accumulator_clear(&lifter->solution);
    vc_residue_queue_clear(&lifter->forward);
    vc_residue_queue_clear(&lifter->backward);
    free(lifter->digits.entries);
    free(lifter);
    flint_cleanup();
}

static void make_integral(vc_lifter *l, int vector) {
    fmpz *denominator = &l->denominator[vector];
    if (!fmpz_is_zero(denominator)) {
        return;
    }
    const vc_matrix *vectors = l->vectors;
    mpq_t entry;
    mpz_t common;
    mpq_init(entry);
    mpz_init_set_ui(common, 1);
    for (int p = vectors->start[vector]; p < vectors->start[vector + 1]; p++) {
        vc_number_to_mpq(vectors->value[p], entry);
        mpz_lcm(common, common, mpq_denref(entry));
    }
    for (int p = vectors->start[vector]; p < vectors->start[vector + 1]; p++) {
        vc_number_to_mpq(vectors->value[p], entry);
        mpz_mul(mpq_numref(entry), mpq_numref(entry), common);
        mpz_divexact(mpq_numref(entry), mpq_numref(entry), mpq_denref(entry));
        fmpz_set_mpz(&l->integers[p], mpq_numref(entry));
    }
    fmpz_set_mpz(denominator, common);
    nmod_t field = l->elimination->field;
    l->denominator_inverse[vector] = nmod_inv(mpz_fdiv_ui(common, field.n), field);
    mpq_clear(entry);
    mpz_clear(common);
}

static void subtract_multiple(vc_lifter *l, accumulator *sum, int vector, const fmpz_t factor) {
    for (int p = l->vectors->start[vector]; p < l->vectors->start[vector + 1]; p++) {
        fmpz_submul(accumulator_at(sum, l->vectors->index[p]), &l->integers[p], factor);
    }
}

/* Moves the residual, as a combination of reduced vectors, into the backward queue. */
static void solve_forward(vc_lifter *l) {
    const vc_modular_lu *e = l->elimination;
    for (int k = 0; k < l->residual.count; k++) {
        int coordinate = l->residual.list[k];
        if (e->coordinate_step[coordinate] >= 0) {
            vc_residue_queue_add(&l->forward, e->coordinate_step[coordinate],
                                 fmpz_fdiv_ui(&l->residual.value[coordinate], e->field.n),
                                 e->field);
        }
    }
    while (l->forward.count > 0) {
        struct vc_residue step = vc_residue_queue_take(&l->forward);
        if (step.value == 0) {
            continue;
        }
        mp_limb_t factor = nmod_mul(step.value, e->pivot_inverse[step.index], e->field);
        vc_residue_queue_add(&l->backward, e->rank - 1 - step.index, factor, e->field);
        factor = nmod_neg(factor, e->field);
        const vc_residues *reduced = &e->reduced[e->pivot_vector[step.index]];
        for (int k = 0; k < reduced->count; k++) {
            int later = e->coordinate_step[reduced->entries[k].index];
            if (later > step.index) {
                vc_residue_queue_add(&l->forward, later,
                                     nmod_mul(factor, reduced->entries[k].value, e->field),
                                     e->field);
            }
        }
    }
}

/* Turns the backward queue into digits: multipliers of the integral pivot vectors. */
static vc_code solve_backward(vc_lifter *l) {
    const vc_modular_lu *e = l->elimination;
    l->digits.count = 0;
    while (l->backward.count > 0) {
        struct vc_residue step = vc_residue_queue_take(&l->backward);
        if (step.value == 0) {
            continue;
        }
        int vector = e->pivot_vector[e->rank - 1 - step.index];
        make_integral(l, vector);
        VC_TRY(vc_residues_append(&l->digits, vector,
                                  nmod_mul(step.value, l->denominator_inverse[vector], e->field)));
        mp_limb_t factor = nmod_neg(step.value, e->field);
        const vc_residues *factors = &e->factors[vector];
        for (int k = 0; k < factors->count; k++) {
            vc_residue_queue_add(&l->backward, e->rank - 1 - factors->entries[k].index,
                                 nmod_mul(factor, factors->entries[k].value, e->field), e->field);
        }
    }
    return VC_OK;
}

/* Finds one more digit of the solution, and multiplies the modulus by the prime. The pivot
 * coordinates determine it, so the residual is kept on those alone. Only the first digit tests the
 * others, which rejects at once a vector that is no combination. */
static vc_code lift_digit(vc_lifter *l, fmpz_t modulus) {
    const int *step = l->elimination->coordinate_step;
    mp_limb_t prime = l->elimination->field.n;
    bool first = fmpz_is_one(modulus);
    solve_forward(l);
    VC_TRY(solve_backward(l));
    for (int k = 0; k < l->digits.count; k++) {
        struct vc_residue digit = l->digits.entries[k];
        fmpz_addmul_ui(accumulator_at(&l->solution, digit.index), modulus, digit.value);
        for (int p = l->vectors->start[digit.index]; p < l->vectors->start[digit.index + 1]; p++) {
            int coordinate = l->vectors->index[p];
            if (first || step[coordinate] >= 0) {
                fmpz_submul_ui(accumulator_at(&l->residual, coordinate), &l->integers[p],
                               digit.value);
            }
        }
    }
    for (int k = 0; k < l->residual.count; k++) {
        fmpz *entry = &l->residual.value[l->residual.list[k]];
        if (step[l->residual.list[k]] >= 0) {
            fmpz_divexact_ui(entry, entry, prime);
        } else if (first && fmpz_fdiv_ui(entry, prime) != 0) {
            return VC_UNPROVEN;
        }
    }
    fmpz_mul_ui(modulus, modulus, prime);
    return VC_OK;
}

/* Whether the last lift's denominator makes every entry of the solution much shorter than the
 * modulus. Where it serves again, it halves the digits that are needed. */
static bool reuse_denominator(const vc_lifter *l, const fmpz_t modulus, fmpz_t denominator) {
    fmpz_t scaled;
    fmpz_init(scaled);
    bool fits = true;
    for (int k = 0; fits && k < l->solution.count; k++) {
        fmpz_mul(scaled, &l->solution.value[l->solution.list[k]], l->last_denominator);
        fmpz_smod(scaled, scaled, modulus);
        fits = fmpz_bits(scaled) + SPARE_BITS < fmpz_bits(modulus);
    }
    fmpz_clear(scaled);
    fmpz_set(denominator, l->last_denominator);
    return fits;
}

/* Guesses a denominator that makes every entry of the solution a small integer. */
static bool guess_denominator(const vc_lifter *l, const fmpz_t modulus, fmpz_t denominator) {
    flint_bitcnt_t small = fmpz_bits(modulus) / 2;
    fmpz_t scaled;
    fmpq_t fraction;
    fmpz_init(scaled);
    fmpq_init(fraction);
    fmpz_one(denominator);
    bool found = true;
    for (int k = 0; found && k < l->solution.count; k++) {
        fmpz_mul(scaled, &l->solution.value[l->solution.list[k]], denominator);
        fmpz_smod(scaled, scaled, modulus);
        if (fmpz_bits(scaled) > small) {
            fmpz_mod(scaled, scaled, modulus);
            found = fmpq_reconstruct_fmpz(fraction, scaled, modulus);
            fmpz_mul(denominator, denominator, fmpq_denref(fraction));
            found = found && fmpz_bits(denominator) <= small;
        }
    }
    fmpz_clear(scaled);
    fmpq_clear(fraction);
    return found;
}

typedef enum { SOLVES_ALL, SOLVES_PIVOTS_ONLY, SOLVES_NOTHING } verdict;

/* Sets the numerators over `denominator`, and tests where they give the vector exactly. */
static verdict test_solution(vc_lifter *l, int vector, const fmpz_t modulus, fmpz_t denominator) {
    for (int k = 0; k < l->solution.count; k++) {
        int pivot = l->solution.list[k];
        fmpz_mul(&l->numerator[k], &l->solution.value[pivot], denominator);
        fmpz_smod(&l->numerator[k], &l->numerator[k], modulus);
        subtract_multiple(l, &l->check, pivot, &l->numerator[k]);
    }
    fmpz_neg(denominator, denominator);
    subtract_multiple(l, &l->check, vector, denominator);
    fmpz_neg(denominator, denominator);
    verdict found = SOLVES_ALL;
    for (int k = 0; k < l->check.count && found != SOLVES_NOTHING; k++) {
        int coordinate = l->check.list[k];
        if (!fmpz_is_zero(&l->check.value[coordinate])) {
            found = l->elimination->coordinate_step[coordinate] < 0 ? SOLVES_PIVOTS_ONLY
                                                                    : SOLVES_NOTHING;
        }
    }
    accumulator_reset(&l->check);
    return found;
}

static int by_index(const void *left, const void *right) {
    return ((const struct vc_term *)left)->index - ((const struct vc_term *)right)->index;
}

static vc_code write_combination(vc_lifter *l, const fmpz_t denominator, vc_combination *out) {
    mpq_t value;
    mpq_init(value);
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < l->solution.count; k++) {
        int pivot = l->solution.list[k];
        fmpz_mul(&l->numerator[k], &l->numerator[k], &l->denominator[pivot]);
        fmpz_get_mpz(mpq_numref(value), &l->numerator[k]);
        fmpz_get_mpz(mpq_denref(value), denominator);
        mpq_canonicalize(value);
        code = vc_combination_append(out, pivot, value);
    }
    mpq_clear(value);
    if (out->count > 1) {
        qsort(out->terms, (size_t)out->count, sizeof *out->terms, by_index);
    }
    return code;
}

static vc_code lift_until_solved(vc_lifter *l, int vector, fmpz_t modulus, fmpz_t denominator) {
    for (int digits = 1, next_trial = 1;; digits++) {
        VC_TRY(lift_digit(l, modulus));
        l->work -= ENTRY_WORK * (double)l->residual.count +
                   (ENTRY_WORK + (double)digits) * l->solution.count;
        verdict found = SOLVES_NOTHING;
        if (digits == next_trial) {
            if (guess_denominator(l, modulus, denominator)) {
                found = test_solution(l, vector, modulus, denominator);
            }
            if (found == SOLVES_NOTHING && reuse_denominator(l, modulus, denominator)) {
                found = test_solution(l, vector, modulus, denominator);
            }
            next_trial += 1 + digits / 4;
        }
        if (found != SOLVES_NOTHING) {
            return found == SOLVES_ALL ? VC_OK : VC_UNPROVEN;
        }
        if (l->work < 0) {
            return VC_LIMIT;
        }
        if (vc_should_stop(l->effort)) {
            return VC_STOPPED;
        }
    }
}

vc_code vc_lift(vc_lifter *lifter, int vector, vc_combination *out) {
    if (lifter->work < 0) {
        return VC_LIMIT;
    }
    fmpz_t modulus;
    fmpz_t denominator;
    fmpz_init_set_ui(modulus, 1);
    fmpz_init_set_si(denominator, -1);
    make_integral(lifter, vector);
    subtract_multiple(lifter, &lifter->residual, vector, denominator);
    vc_code code = lift_until_solved(lifter, vector, modulus, denominator);
    if (code == VC_OK) {
        if (!fmpz_divisible(lifter->last_denominator, denominator)) {
            fmpz_set(lifter->last_denominator, denominator);
        }
        fmpz_mul(denominator, denominator, &lifter->denominator[vector]);
        code = write_combination(lifter, denominator, out);
    }
    accumulator_reset(&lifter->residual);
    accumulator_reset(&lifter->solution);
    fmpz_clear(modulus);
    fmpz_clear(denominator);
    return code;
}
