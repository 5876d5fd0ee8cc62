#include "fast/interval/precise.h"

#include "fast/interval/sparse.h"

/* The most products, weighted by limbs, that one factorisation may take: a few minutes. */
#define MOST_WORK 2e10

typedef struct {
    const vc_elimination *elimination;
    int bits;
    mpfr_ptr value;
    mpfr_ptr product;
    size_t failed; /* the slot of the pivot that was not positive */
} precise_factor;

mpfr_ptr vc_floats_new(size_t count, int bits) {
    size_t size = mpfr_custom_get_size(bits);
    mpfr_ptr floats = vc_allocate(count, sizeof *floats + size);
    for (size_t k = 0; floats && k < count; k++) {
        char *limbs = (char *)(floats + count) + k * size;
        mpfr_custom_init(limbs, bits);
        (mpfr_custom_init_set)(floats + k, MPFR_ZERO_KIND, 0, bits, limbs);
    }
    return floats;
}

static vc_code factor_init(precise_factor *f, const vc_elimination *e, int bits) {
    *f = (precise_factor){.elimination = e, .bits = bits};
    if (e->products * bits / 64 > MOST_WORK) {
        return VC_UNPROVEN;
    }
    f->value = vc_floats_new(e->start[e->order] + 1, bits);
    if (!f->value) {
        return VC_NO_MEMORY;
    }
    f->product = f->value + e->start[e->order];
    return VC_OK;
}

/* target -= a * b */
static void subtract_product(const precise_factor *f, mpfr_ptr target, mpfr_srcptr a,
                             mpfr_srcptr b) {
    mpfr_mul(f->product, a, b, MPFR_RNDN);
    mpfr_sub(target, target, f->product, MPFR_RNDN);
}

static void update(void *context, size_t first, size_t end, const size_t *target) {
    const precise_factor *f = context;
    const int *index = f->elimination->index;
    for (size_t p = first; p < end; p++) {
        subtract_product(f, f->value + target[index[p]], f->value + first, f->value + p);
    }
}

static bool finish(void *context, size_t first, size_t end) {
    precise_factor *f = context;
    mpfr_ptr pivot = f->value + first;
    if (!mpfr_regular_p(pivot) || mpfr_signbit(pivot)) {
        f->failed = first;
        return false;
    }
    mpfr_sqrt(pivot, pivot, MPFR_RNDN);
    for (size_t p = first + 1; p < end; p++) {
        mpfr_div(f->value + p, f->value + p, pivot, MPFR_RNDN);
    }
    return true;
}

/* VC_OK: A - diag(shift) - common I is positive definite. The margin is that of
 * vc_cholesky_margin, for a unit roundoff of 2^-bits and no underflow. */
static vc_code prove_shifted(precise_factor *f, mpfr_srcptr entries, mpfr_srcptr shift,
                             mpfr_srcptr common, const vc_proof_effort *effort) {
    const vc_elimination *e = f->elimination;
    mpfr_clear_flags();
    for (size_t p = 0; p < e->start[e->order]; p++) {
        mpfr_set_zero(f->value + p, 1);
    }
    for (int k = 0; k < e->entry_count; k++) {
        mpfr_set(f->value + e->slot[k], entries + k, MPFR_RNDN); /* exact */
    }
    MPFR_DECL_INIT(margin, VC_MAGNITUDE_BITS);
    for (int row = 0; row < e->order; row++) {
        int i = e->position[row];
        mpfr_ptr diagonal = f->value + e->start[i];
        mpfr_abs(margin, diagonal, MPFR_RNDU);
        mpfr_mul_d(margin, margin, (e->terms[i] + 3.0) * vc_elimination_degree(e, i), MPFR_RNDU);
        mpfr_mul_2si(margin, margin, 1 - f->bits, MPFR_RNDU);
        mpfr_add(margin, margin, shift + row, MPFR_RNDU);
        mpfr_add(margin, margin, common, MPFR_RNDU);
        mpfr_sub(diagonal, diagonal, margin, MPFR_RNDD);
    }
    VC_TRY(vc_eliminate(e, &(vc_eliminator){update, finish, f}, effort));
    return mpfr_underflow_p() || mpfr_overflow_p() ? VC_UNPROVEN : VC_OK;
}

/* Rounds the centres, and sets shift_i >= sum_j radius_ij s_j / s_i, rounding errors included. */
static vc_code round_balls(const vc_pattern *pattern, const vc_ball *balls, mpfr_ptr entries,
                           mpfr_ptr shift) {
    long *half = VC_NEW(long, pattern->order); /* s_i = 2^-half[i] */
    if (!half) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < pattern->count; k++) {
        mpfr_set_q(entries + k, balls[k].centre, MPFR_RNDN);
        if (pattern->entries[k].row == pattern->entries[k].column && mpfr_regular_p(entries + k)) {
            long exponent = mpfr_get_exp(entries + k);
            half[pattern->entries[k].row] = (exponent - (exponent < 0)) / 2;
        }
    }
    MPFR_DECL_INIT(radius, VC_MAGNITUDE_BITS);
    for (int k = 0; k < pattern->count; k++) {
        int i = pattern->entries[k].row;
        int j = pattern->entries[k].column;
        mpfr_abs(radius, entries + k, MPFR_RNDU);
        mpfr_mul_2si(radius, radius, 1 - mpfr_get_prec(entries), MPFR_RNDU);
        mpfr_add_q(radius, radius, balls[k].radius, MPFR_RNDU);
        if (i != j) {
            mpfr_mul_ui(radius, radius, VC_RADIUS_SLACK, MPFR_RNDU);
            mpfr_mul_2si(radius, radius, half[j] - half[i], MPFR_RNDU);
            mpfr_add(shift + j, shift + j, radius, MPFR_RNDU);
            mpfr_mul_2si(radius, radius, 2 * (half[i] - half[j]), MPFR_RNDU);
        }
        mpfr_add(shift + i, shift + i, radius, MPFR_RNDU);
    }
    free(half);
    return VC_OK;
}

/* On VC_UNPROVEN, `pivot` is the one that failed, or NaN. */
static vc_code prove_balls(const vc_pattern *pattern, const vc_ball *balls,
                           const vc_elimination *elimination, int bits,
                           const vc_proof_effort *effort, mpfr_ptr pivot) {
    precise_factor f;
    mpfr_set_nan(pivot);
    VC_TRY(factor_init(&f, elimination, bits));
    mpfr_ptr entries = vc_floats_new((size_t)pattern->count, bits);
    mpfr_ptr shift = vc_floats_new((size_t)pattern->order + 1, VC_MAGNITUDE_BITS);
    vc_code code = entries && shift ? round_balls(pattern, balls, entries, shift) : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = prove_shifted(&f, entries, shift, shift + pattern->order, effort);
        mpfr_set(pivot, f.value + f.failed, MPFR_RNDN);
    }
    free(entries);
    free(shift);
    free(f.value);
    return code;
}

vc_code vc_precise_definite(const vc_pattern *pattern, const vc_ball *entries,
                            const vc_proof_effort *effort, bool *close) {
    *close = true;
    vc_elimination elimination;
    vc_code code = vc_elimination_init(&elimination, pattern, false);
    if (code != VC_OK) {
        vc_elimination_clear(&elimination);
        return code;
    }
    /* A failed pivot whose leading bits survive a rise of precision is no rounding error. */
    MPFR_DECL_INIT(pivot, 24);
    MPFR_DECL_INIT(previous, 24);
    code = VC_UNPROVEN;
    for (int bits = vc_next_bits(effort, 0); bits > 0; bits = vc_next_bits(effort, bits)) {
        code = prove_balls(pattern, entries, &elimination, bits, effort, pivot);
        *close = !mpfr_equal_p(pivot, previous);
        if (code != VC_UNPROVEN || mpfr_nan_p(pivot) || !*close) {
            break;
        }
        mpfr_set(previous, pivot, MPFR_RNDN);
    }
    vc_elimination_clear(&elimination);
    return code;
}

static void solve(const precise_factor *f, mpfr_ptr x) {
    const vc_elimination *e = f->elimination;
    for (int j = 0; j < e->order; j++) {
        mpfr_div(x + j, x + j, f->value + e->start[j], MPFR_RNDN);
        for (size_t p = e->start[j] + 1; p < e->start[j + 1]; p++) {
            subtract_product(f, x + e->index[p], f->value + p, x + j);
        }
    }
    for (int j = e->order - 1; j >= 0; j--) {
        for (size_t p = e->start[j] + 1; p < e->start[j + 1]; p++) {
            subtract_product(f, x + j, f->value + p, x + e->index[p]);
        }
        mpfr_div(x + j, x + j, f->value + e->start[j], MPFR_RNDN);
    }
}

/* An estimate, from above, of the smallest eigenvalue of LL'. */
static vc_code estimate_smallest(const precise_factor *f, mpfr_ptr estimate) {
    int n = f->elimination->order;
    mpfr_ptr x = vc_floats_new((size_t)n, f->bits);
    if (!x) {
        return VC_NO_MEMORY;
    }
    for (int i = 0; i < n; i++) {
        mpfr_set_d(x + i, vc_starting_value(i), MPFR_RNDN);
    }
    for (int iteration = 0; iteration < VC_INVERSE_ITERATIONS; iteration++) {
        solve(f, x);
        mpfr_set_zero(estimate, 1);
        for (int i = 0; i < n; i++) {
            mpfr_fma(estimate, x + i, x + i, estimate, MPFR_RNDN);
        }
        mpfr_rec_sqrt(estimate, estimate, MPFR_RNDN);
        for (int i = 0; i < n; i++) {
            mpfr_mul(x + i, x + i, estimate, MPFR_RNDN);
        }
    }
    free(x);
    return VC_OK;
}

static vc_code find_smallest(precise_factor *f, mpfr_srcptr entries, mpfr_srcptr shift,
                             const vc_proof_effort *effort, mpfr_ptr bound) {
    mpfr_set_zero(bound, 1);
    VC_TRY(prove_shifted(f, entries, shift, bound, effort));
    VC_TRY(estimate_smallest(f, bound));
    mpfr_div_ui(bound, bound, 2, MPFR_RNDN);
    for (int attempt = 0; attempt < VC_SHIFT_ATTEMPTS && mpfr_regular_p(bound); attempt++) {
        vc_code code = prove_shifted(f, entries, shift, bound, effort);
        if (code != VC_UNPROVEN) {
            return code;
        }
        mpfr_div_ui(bound, bound, VC_SHIFT_DIVISOR, MPFR_RNDN);
    }
    return VC_UNPROVEN;
}

vc_code vc_precise_smallest(const vc_elimination *elimination, mpfr_srcptr entries,
                            mpfr_srcptr shift, const vc_proof_effort *effort, mpfr_ptr bound) {
    precise_factor f;
    VC_TRY(factor_init(&f, elimination, (int)mpfr_get_prec(entries)));
    vc_code code = find_smallest(&f, entries, shift, effort, bound);
    free(f.value);
    return code;
}
