/* Multiple-precision scalars, through MPFR's interface for custom storage. Sums and products are
 * in multi_sums.c. */
#include "linalg/kernels.h"

#if VC_REAL_BITS > 106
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

real real_div(real a, real b) {
    return binary(mpfr_div, &a, &b);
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

real real_ldexp(real a, int exponent) {
    mpfr_t view;
    open_view(&a, view);
    mpfr_mul_2si(view, view, exponent, MPFR_RNDN);
    return close_result(&a, view);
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
    mp_limb_t leading = a.limbs[REAL_LIMBS - 1];
    return log10((double)leading * 0x1p-64) + a.exponent * log10(2);
}

#endif
