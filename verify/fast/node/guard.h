/* The environment of fast/interval/rounding.h, for code that calls no library function. With SSE2
 * one register governs such code, and setting it alone takes nanoseconds. */
#ifndef VC_FAST_NODE_GUARD_H
#define VC_FAST_NODE_GUARD_H

#include "fast/interval/rounding.h"

#ifdef __SSE2_MATH__
#include <xmmintrin.h>

typedef unsigned vc_guard;

/* False if the machine does not round upward. vc_guard_leave must follow in either case. */
static inline bool vc_guard_enter(vc_guard *saved) {
    *saved = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK | _MM_ROUND_UP | (*saved & _MM_EXCEPT_MASK));
    volatile double one = 1;
    volatile double sum = one + 0x1p-100;
    return sum > one;
}

static inline void vc_guard_leave(const vc_guard *saved) {
    _mm_setcsr(*saved);
}
#else
typedef vc_rounding vc_guard;
#define vc_guard_enter vc_rounding_enter
#define vc_guard_leave vc_rounding_leave
#endif

#endif
