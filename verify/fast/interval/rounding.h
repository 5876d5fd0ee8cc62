/* The floating-point environment of the verifier: rounding upward, gradual underflow, no traps.
 *
 * Inside it, a + b, a * b, a / b, sqrt and fma are upper bounds of their exact results, and the
 * functions below give lower bounds. Compilers move arithmetic across a change of mode, so the
 * function that calls vc_rounding_enter computes nothing itself: it calls one marked VC_ROUNDED.
 * GCC drops the signs inside a product or quotient that is used only in fabs or squared, which
 * turns its rounding around even with -frounding-math. Never rely on the direction of one. */
#ifndef VC_FAST_INTERVAL_ROUNDING_H
#define VC_FAST_INTERVAL_ROUNDING_H

#include "base/base.h"

#include <fenv.h>
#include <math.h>

#define VC_ROUNDED __attribute__((noinline))

typedef struct {
    fenv_t caller;
} vc_rounding;

/* False if the machine does not round upward with gradual underflow: nothing may then be proven.
 * vc_rounding_leave must follow in either case, and restores the caller's modes and flags. */
bool vc_rounding_enter(vc_rounding *saved);
void vc_rounding_leave(const vc_rounding *saved);

static inline double vc_add_down(double a, double b) {
    return -(-a - b);
}

static inline double vc_sub_down(double a, double b) {
    return -(b - a);
}

static inline double vc_mul_down(double a, double b) {
    return -(-a * b);
}

static inline double vc_div_down(double a, double b) {
    return -(-a / b);
}

/* The larger number, or NaN if either is NaN. */
static inline double vc_larger(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

/* At least k u / (1 - k u) for u = 2^-52: the relative error of k < 2^40 roundings in any mode. */
static inline double vc_gamma(double roundings) {
    return roundings * 0x1.01p-52;
}

/* Exceeds all that underflow, gradual or not, adds to a row of a matrix with entries below 4. */
#define VC_UNDERFLOW 0x1p-900

#endif
