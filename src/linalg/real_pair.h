/* The operations of real.h on double-doubles: high + low, where high is the rounded sum. */
#ifndef VC_LINALG_REAL_PAIR_H
#define VC_LINALG_REAL_PAIR_H

#include "linalg/error_free.h"

typedef vc_double_pair real;

#define real_exp VC_REAL(vc_real_exp)
#define real_log VC_REAL(vc_real_log)
real real_exp(real a);
real real_log(real a);

static inline real real_of(double a) {
    return (real){a, 0};
}

static inline double real_to_double(real a) {
    return a.high;
}

static inline real real_neg(real a) {
    return (real){-a.high, -a.low};
}

static inline real real_abs(real a) {
    return a.high < 0 ? real_neg(a) : a;
}

static inline real real_add(real a, real b) {
    real high = vc_two_sum(a.high, b.high);
    real low = vc_two_sum(a.low, b.low);
    high = vc_ordered_two_sum(high.high, high.low + low.high);
    return vc_ordered_two_sum(high.high, high.low + low.low);
}

static inline real real_sub(real a, real b) {
    return real_add(a, real_neg(b));
}

static inline real real_mul(real a, real b) {
    real product = vc_two_product(a.high, b.high);
    return vc_ordered_two_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

static inline real real_scale(real a, double factor) {
    real product = vc_two_product(a.high, factor);
    return vc_ordered_two_sum(product.high, product.low + a.low * factor);
}

static inline real real_ldexp(real a, int exponent) {
    return (real){ldexp(a.high, exponent), ldexp(a.low, exponent)};
}

static inline real real_madd(real c, real a, real b) {
    real product = vc_two_product(a.high, b.high);
    real sum = vc_two_sum(c.high, product.high);
    double rest = product.low + (a.high * b.low + a.low * b.high);
    return vc_ordered_two_sum(sum.high, sum.low + (c.low + rest));
}

static inline real real_msub(real c, real a, real b) {
    return real_madd(c, real_neg(a), b);
}

static inline real real_div(real a, real b) {
    double first = a.high / b.high;
    real rest = real_sub(a, real_scale(b, first));
    return vc_ordered_two_sum(first, rest.high / b.high);
}

static inline real real_sqrt(real a) {
    double root = sqrt(a.high);
    if (root == 0) {
        return real_of(0);
    }
    real rest = real_sub(a, vc_two_product(root, root));
    return vc_ordered_two_sum(root, rest.high / (2 * root));
}

static inline bool real_lt(real a, real b) {
    return a.high < b.high || (a.high == b.high && a.low < b.low);
}

static inline bool real_le(real a, real b) {
    return a.high < b.high || (a.high == b.high && a.low <= b.low);
}

static inline bool real_is_positive(real a) {
    return a.high > 0;
}

static inline bool real_is_zero(real a) {
    return a.high == 0;
}

static inline bool real_is_finite(real a) {
    return isfinite(a.high);
}

static inline double real_log10(real a) {
    return log10(fabs(a.high));
}

#endif
