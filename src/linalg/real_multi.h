/* The operations of real.h on MPFR numbers whose limbs are stored inline. */
#ifndef VC_LINALG_REAL_MULTI_H
#define VC_LINALG_REAL_MULTI_H

#include <gmp.h>
#include <stdbool.h>

#define REAL_LIMBS (VC_REAL_BITS / GMP_NUMB_BITS)
_Static_assert(VC_REAL_BITS % GMP_NUMB_BITS == 0, "a precision must be a whole number of limbs");

typedef enum { REAL_ZERO, REAL_REGULAR, REAL_INFINITE, REAL_NAN } real_kind;

/* A regular number is 0.limbs * 2^exponent, and the top bit of its last limb is set. */
typedef struct {
    mp_limb_t limbs[REAL_LIMBS];
    int exponent;
    unsigned char kind;
    bool negative;
} real;

#define real_of VC_REAL(vc_real_of)
#define real_to_double VC_REAL(vc_real_to_double)
#define real_add VC_REAL(vc_real_add)
#define real_sub VC_REAL(vc_real_sub)
#define real_mul VC_REAL(vc_real_mul)
#define real_div VC_REAL(vc_real_div)
#define real_neg VC_REAL(vc_real_neg)
#define real_abs VC_REAL(vc_real_abs)
#define real_sqrt VC_REAL(vc_real_sqrt)
#define real_exp VC_REAL(vc_real_exp)
#define real_log VC_REAL(vc_real_log)
#define real_scale VC_REAL(vc_real_scale)
#define real_ldexp VC_REAL(vc_real_ldexp)
#define real_madd VC_REAL(vc_real_madd)
#define real_msub VC_REAL(vc_real_msub)
#define real_lt VC_REAL(vc_real_lt)
#define real_le VC_REAL(vc_real_le)
#define real_log10 VC_REAL(vc_real_log10)
real real_of(double a);
double real_to_double(real a);
real real_add(real a, real b);
real real_sub(real a, real b);
real real_mul(real a, real b);
real real_div(real a, real b);
real real_neg(real a);
real real_abs(real a);
real real_sqrt(real a);
real real_exp(real a);
real real_log(real a);
real real_scale(real a, double factor);
real real_ldexp(real a, int exponent);
real real_madd(real c, real a, real b);
real real_msub(real c, real a, real b);
bool real_lt(real a, real b);
bool real_le(real a, real b);
double real_log10(real a);

static inline bool real_is_positive(real a) {
    return !a.negative && (a.kind == REAL_REGULAR || a.kind == REAL_INFINITE);
}

static inline bool real_is_zero(real a) {
    return a.kind == REAL_ZERO;
}

static inline bool real_is_finite(real a) {
    return a.kind == REAL_ZERO || a.kind == REAL_REGULAR;
}

#endif
