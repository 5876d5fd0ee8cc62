/* The scalar type of generic code. A file in a generic/ folder is compiled once for each value of
 * VC_REAL_BITS: 53 is double, 106 is double-double, and anything larger is MPFR.
 *
 * A `real` is passed by value and needs no initialisation; zeroed memory is 0. It takes up to 2 KB,
 * so arrays belong on the heap. Infinities may be stored and compared; arithmetic on them gives
 * something that is not finite. Nothing here is rigorous: it only serves the search.
 *
 * Every type has these operations:
 *
 *   real_of(double)  real_from_number(vc_number)  real_from_mpq
 *   real_to_double  real_to_mpq(a, out)
 *   real_add  real_sub  real_mul  real_div  real_neg  real_abs  real_sqrt  real_exp  real_log
 *   real_scale(a, d)    a d, for a double d
 *   real_ldexp(a, e)    a 2^e
 *   real_madd(c, a, b)  c + a b
 *   real_msub(c, a, b)  c - a b
 *   real_lt  real_le  real_gt  real_is_positive  real_is_zero    all false on NaN
 *   real_is_finite
 *   real_log10(a)       log10 |a| as a double, which cannot underflow; -INFINITY for 0 */
#ifndef VC_LINALG_REAL_H
#define VC_LINALG_REAL_H

#include "model/number.h"

#include <math.h>

#ifndef VC_REAL_BITS
#error "real.h is for files in a generic/ folder"
#endif

/* VC_REAL(name) is name_53, name_106, ... Headers rename each function that has linkage with
 * `#define vc_name VC_REAL(vc_name)`, so that all instances link together. */
#define VC_REAL_PASTE(name, bits) name##_##bits
#define VC_REAL_AT(name, bits) VC_REAL_PASTE(name, bits)
#define VC_REAL(name) VC_REAL_AT(name, VC_REAL_BITS)

#if VC_REAL_BITS == 53
#include "linalg/real_double.h"
#elif VC_REAL_BITS == 106
#include "linalg/real_pair.h"
#else
#include "linalg/real_multi.h"
#endif

/* A value that is not finite converts to the rational 0. */
#define real_from_mpq VC_REAL(vc_real_from_mpq)
#define real_to_mpq VC_REAL(vc_real_to_mpq)
real real_from_mpq(mpq_srcptr value);
void real_to_mpq(real a, mpq_ptr out);

static inline real real_from_number(vc_number number) {
#if VC_REAL_BITS == 53
    return number.value;
#elif VC_REAL_BITS == 106
    return real_add(real_of(number.value), real_of(number.exact ? number.exact->tail : 0));
#else
    return number.exact ? real_from_mpq(number.exact->rational) : real_of(number.value);
#endif
}

static inline bool real_gt(real a, real b) {
    return real_lt(b, a);
}

static inline real real_min(real a, real b) {
    return real_lt(b, a) ? b : a;
}

static inline real real_max(real a, real b) {
    return real_lt(a, b) ? b : a;
}

static inline real real_square(real a) {
    return real_mul(a, a);
}

static inline real real_inverse(real a) {
    return real_div(real_of(1), a);
}

/* The spacing of numbers just above 1. */
static inline real real_epsilon(void) {
    return real_ldexp(real_of(1), 1 - VC_REAL_BITS);
}

#define REAL_LOG10_EPSILON ((1 - VC_REAL_BITS) * 0.30102999566398120)

/* A sum for residuals, which carries its rounding errors along. It has twice the working precision
 * for doubles, and the working precision otherwise. Zeroed memory is 0. */
typedef struct {
    real value;
#if VC_REAL_BITS == 53
    double error;
#endif
} real_sum;

static inline void real_sum_add(real_sum *sum, real a) {
#if VC_REAL_BITS == 53
    vc_double_pair total = vc_two_sum(sum->value, a);
    sum->value = total.high;
    sum->error += total.low;
#else
    sum->value = real_add(sum->value, a);
#endif
}

static inline void real_sum_add_product(real_sum *sum, real a, real b) {
#if VC_REAL_BITS == 53
    vc_double_pair product = vc_two_product(a, b);
    sum->error += product.low;
    real_sum_add(sum, product.high);
#else
    sum->value = real_madd(sum->value, a, b);
#endif
}

static inline real real_sum_value(const real_sum *sum) {
#if VC_REAL_BITS == 53
    return sum->value + sum->error;
#else
    return sum->value;
#endif
}

/* Contiguous vectors of n entries. */
#define vc_dot VC_REAL(vc_dot)
#define vc_dot_gather VC_REAL(vc_dot_gather)
#define vc_axpy VC_REAL(vc_axpy)
#define vc_combine VC_REAL(vc_combine)
#define vc_reals_new VC_REAL(vc_reals_new)
#define vc_scal VC_REAL(vc_scal)
#define vc_copy VC_REAL(vc_copy)
#define vc_zero VC_REAL(vc_zero)
#define vc_norm2 VC_REAL(vc_norm2)
#define vc_norm_inf VC_REAL(vc_norm_inf)
real vc_dot(int64_t n, const real *x, const real *y);
real vc_dot_gather(int64_t n, const real *x, const int *index,
                   const real *y);                           /* x[k] y[index[k]] */
void vc_axpy(int64_t n, real alpha, const real *x, real *y); /* y += alpha x */
/* y += the sum over k < count of weights[k] times the vector at lines + index[k] * stride. */
void vc_combine(int n, int count, const real *weights, const int *index, const real *lines,
                int64_t stride, real *y);
void vc_scal(int64_t n, real alpha, real *x);
void vc_copy(int64_t n, const real *from, real *to);
void vc_zero(int64_t n, real *x);
real vc_norm2(int64_t n, const real *x);
real vc_norm_inf(int64_t n, const real *x); /* NaN if any entry is */

/* As VC_NEW, for matrices: large ones ask for large pages. */
real *vc_reals_new(int64_t n);

#endif
