/* The operations of real.h on doubles. */
#ifndef VC_LINALG_REAL_DOUBLE_H
#define VC_LINALG_REAL_DOUBLE_H

#include "linalg/error_free.h"

typedef double real;

static inline real real_of(double a) {
    return a;
}

static inline double real_to_double(real a) {
    return a;
}

static inline real real_add(real a, real b) {
    return a + b;
}

static inline real real_sub(real a, real b) {
    return a - b;
}

static inline real real_mul(real a, real b) {
    return a * b;
}

static inline real real_div(real a, real b) {
    return a / b;
}

static inline real real_neg(real a) {
    return -a;
}

static inline real real_abs(real a) {
    return fabs(a);
}

static inline real real_sqrt(real a) {
    return sqrt(a);
}

static inline real real_exp(real a) {
    return exp(a);
}

static inline real real_log(real a) {
    return log(a);
}

static inline real real_scale(real a, double factor) {
    return a * factor;
}

static inline real real_ldexp(real a, int exponent) {
    return ldexp(a, exponent);
}

static inline real real_madd(real c, real a, real b) {
    return c + a * b;
}

static inline real real_msub(real c, real a, real b) {
    return c - a * b;
}

static inline bool real_lt(real a, real b) {
    return a < b;
}

static inline bool real_le(real a, real b) {
    return a <= b;
}

static inline bool real_is_positive(real a) {
    return a > 0;
}

static inline bool real_is_zero(real a) {
    return a == 0;
}

static inline bool real_is_finite(real a) {
    return isfinite(a);
}

static inline double real_log10(real a) {
    return log10(fabs(a));
}

#endif
