/* Multiple-precision scalars, through MPFR's interface for custom storage, and their dot product.
 */
#include "linalg/kernels.h"

#if VC_REAL_BITS > 106
#include <limits.h>
#include <mpfr.h>

/* Makes `view` an MPFR number that shares the limbs of `a`. */
static inline mpfr_ptr open_view(real *a, mpfr_ptr view) {
    static const int kinds[] = {[REAL_ZERO] = MPFR_ZERO_KIND,
                                [REAL_REGULAR] = MPFR_REGULAR_KIND,
                                [REAL_INFINITE] = MPFR_INF_KIND,
                                [REAL_NAN] = MPFR_NAN_KIND};
    int kind = a->negative ? -kinds[a->kind] : kinds[a->kind];
    mpfr_custom_init_set(view, kind, a->exponent, VC_REAL_BITS, a->limbs);
    return view;
}

static inline mpfr_ptr open_result(real *result, mpfr_ptr view) {
    mpfr_custom_init_set(view, MPFR_ZERO_KIND, 0, VC_REAL_BITS, result->limbs);
    return view;
}

/* Completes the number whose limbs `view` has written. */
static inline real close_result(real *result, mpfr_srcptr view) {
    if (mpfr_regular_p(view)) {
        result->kind = REAL_REGULAR;
        result->exponent = (int)mpfr_get_exp(view);
    } else if (mpfr_zero_p(view)) {
        return (real){0};
    } else {
        *result = (real){.kind = mpfr_nan_p(view) ? REAL_NAN : REAL_INFINITE};
    }
    result->negative = mpfr_signbit(view);
    return *result;
}

static inline real unary(int (*operation)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), real *a) {
    real result;
    mpfr_t out, in;
    operation(open_result(&result, out), open_view(a, in), MPFR_RNDN);
    return close_result(&result, out);
}

static inline real binary(int (*operation)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t), real *a,
                          real *b) {
    real result;
    mpfr_t out, left, right;
    operation(open_result(&result, out), open_view(a, left), open_view(b, right), MPFR_RNDN);
    return close_result(&result, out);
}

real real_of(double a) {
    real result = {0};
    if (a == 0) {
        return result;
    }
    result.negative = a < 0;
    if (!isfinite(a)) {
        result.kind = isnan(a) ? REAL_NAN : REAL_INFINITE;
        return result;
    }
    _Static_assert(GMP_NUMB_BITS == 64, "a double must fit in one limb");
    result.kind = REAL_REGULAR;
    result.limbs[REAL_LIMBS - 1] = (mp_limb_t)(frexp(fabs(a), &result.exponent) * 0x1p64);
    return result;
}

double real_to_double(real a) {
    mpfr_t view;
    return mpfr_get_d(open_view(&a, view), MPFR_RNDN);
}

real real_from_mpq(mpq_srcptr value) {
    real result;
    mpfr_t out;
    mpfr_set_q(open_result(&result, out), value, MPFR_RNDN);
    return close_result(&result, out);
}

void real_to_mpq(real a, mpq_ptr out) {
    mpfr_t view;
    if (a.kind == REAL_REGULAR) {
        mpfr_get_q(out, open_view(&a, view));
    } else {
        mpq_set_ui(out, 0, 1);
    }
}

real real_add(real a, real b) {
    return binary(mpfr_add, &a, &b);
}

real real_sub(real a, real b) {
    return binary(mpfr_sub, &a, &b);
}

real real_mul(real a, real b) {
    return binary(mpfr_mul, &a, &b);
}

real real_div(real a, real b) {
    return binary(mpfr_div, &a, &b);
}

real real_pow(real a, real b) {
    return binary(mpfr_pow, &a, &b);
}

real real_sqrt(real a) {
    return unary(mpfr_sqrt, &a);
}

real real_exp(real a) {
    return unary(mpfr_exp, &a);
}

real real_log(real a) {
    return unary(mpfr_log, &a);
}

real real_neg(real a) {
    a.negative = !a.negative && a.kind != REAL_ZERO;
    return a;
}

real real_abs(real a) {
    a.negative = false;
    return a;
}

real real_scale(real a, double factor) {
    real b = real_of(factor);
    return binary(mpfr_mul, &a, &b);
}

real real_ldexp(real a, int exponent) {
    mpfr_t view;
    open_view(&a, view);
    mpfr_mul_2si(view, view, exponent, MPFR_RNDN);
    return close_result(&a, view);
}

real real_madd(real c, real a, real b) {
    real product = binary(mpfr_mul, &a, &b);
    return binary(mpfr_add, &c, &product);
}

real real_msub(real c, real a, real b) {
    real product = binary(mpfr_mul, &a, &b);
    return binary(mpfr_sub, &c, &product);
}

bool real_lt(real a, real b) {
    mpfr_t left, right;
    return mpfr_less_p(open_view(&a, left), open_view(&b, right));
}

bool real_le(real a, real b) {
    mpfr_t left, right;
    return mpfr_lessequal_p(open_view(&a, left), open_view(&b, right));
}

double real_log10(real a) {
    if (a.kind != REAL_REGULAR) {
        return log10(fabs(real_to_double(a)));
    }
    return log10((double)a.limbs[REAL_LIMBS - 1] * 0x1p-64) + a.exponent * log10(2);
}

/* A sum of products in fixed point, with a guard limb below and a limb for carries above. */
enum { SUM_LIMBS = REAL_LIMBS + 2 };
typedef struct {
    mp_limb_t parts[2][SUM_LIMBS]; /* of the positive and of the negative terms */
    long exponent;                 /* no product exceeds 2^exponent */
} fixed_sum;

static inline void add_product(fixed_sum *sum, const real *a, const real *b) {
    unsigned long shift = (unsigned long)(sum->exponent - a->exponent - b->exponent);
    if (shift >= (REAL_LIMBS + 1UL) * GMP_NUMB_BITS) {
        return;
    }
    mp_limb_t product[2 * REAL_LIMBS];
    mpn_mul_n(product, a->limbs, b->limbs, REAL_LIMBS);
    mp_size_t kept = REAL_LIMBS + 1 - (mp_size_t)(shift / GMP_NUMB_BITS);
    mp_limb_t *top = product + 2 * REAL_LIMBS - kept;
    if (shift % GMP_NUMB_BITS != 0) {
        mpn_rshift(top, top, kept, shift % GMP_NUMB_BITS);
    }
    mp_limb_t *part = sum->parts[a->negative != b->negative];
    mp_limb_t carry = mpn_add_n(part, part, top, kept);
    part[kept] += carry;
    for (mp_size_t k = kept; part[k] < carry; k++) {
        part[k + 1]++;
    }
}

static real round_sum(fixed_sum *sum) {
    bool negative = mpn_cmp(sum->parts[0], sum->parts[1], SUM_LIMBS) < 0;
    mp_limb_t *total = sum->parts[negative];
    mpn_sub_n(total, total, sum->parts[!negative], SUM_LIMBS);
    mpz_t integer;
    mpz_roinit_n(integer, total, negative ? -SUM_LIMBS : SUM_LIMBS);
    real result;
    mpfr_t out;
    mpfr_set_z_2exp(open_result(&result, out), integer,
                    sum->exponent - (REAL_LIMBS + 1L) * GMP_NUMB_BITS, MPFR_RNDN);
    return close_result(&result, out);
}

/* Aligns all products to the largest, adds them as integers, and rounds once. */
real vc_dot_strided(int64_t n, const real *x, int64_t x_step, const real *y, int64_t y_step) {
    long largest = LONG_MIN;
    for (int64_t k = 0; k < n; k++) {
        const real *a = x + k * x_step;
        const real *b = y + k * y_step;
        if (a->kind == REAL_REGULAR && b->kind == REAL_REGULAR) {
            long exponent = (long)a->exponent + b->exponent;
            largest = exponent > largest ? exponent : largest;
        } else if (a->kind > REAL_REGULAR || b->kind > REAL_REGULAR) {
            return (real){.kind = REAL_NAN};
        }
    }
    if (largest == LONG_MIN) {
        return (real){0};
    }
    fixed_sum sum = {.exponent = largest};
    for (int64_t k = 0; k < n; k++) {
        const real *a = x + k * x_step;
        const real *b = y + k * y_step;
        if (a->kind == REAL_REGULAR && b->kind == REAL_REGULAR) {
            add_product(&sum, a, b);
        }
    }
    return round_sum(&sum);
}
#endif
