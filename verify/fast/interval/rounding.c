#include "fast/interval/rounding.h"

#include <float.h>

#if FLT_EVAL_METHOD != 0 || DBL_MANT_DIG != 53
#error "the verifier needs IEEE 754 doubles, evaluated without excess precision"
#endif

#ifdef __SSE2__
#include <xmmintrin.h>
enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x0040 };
#endif

/* Without -frounding-math, a compiler takes the two products below to be equal. */
static bool products_round_apart(double a, double b) {
    volatile double above = a * b;
    volatile double below = vc_mul_down(a, b);
    return below < above;
}

static VC_ROUNDED bool rounds_upward(void) {
    volatile double one = 1;
    volatile double smallest_normal = DBL_MIN;
    volatile double subnormal = smallest_normal / 2;
    volatile double inexact = 1 + DBL_EPSILON;
    return one + smallest_normal > one && vc_sub_down(one, smallest_normal) < one &&
           subnormal + subnormal == smallest_normal && products_round_apart(inexact, inexact);
}

bool vc_rounding_enter(vc_rounding *saved) {
    if (fegetenv(&saved->caller) != 0 || fesetenv(FE_DFL_ENV) != 0) {
        return false;
    }
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() & ~(unsigned)(FLUSH_TO_ZERO | DENORMALS_ARE_ZERO));
#endif
    return fesetround(FE_UPWARD) == 0 && rounds_upward();
}

void vc_rounding_leave(const vc_rounding *saved) {
    fesetenv(&saved->caller);
}
