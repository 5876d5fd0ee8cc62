#include "interval/environments.h"

#include "fast/interval/rounding.h"

#include <cblas.h>
#include <float.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};

static bool flushes(int environment) {
#ifdef __SSE2__
    return environment / 4 % 2 == 1;
#else
    (void)environment;
    return false;
#endif
}

void set_environment(int environment) {
    fesetround(modes[environment % 4]);
#ifdef __SSE2__
    unsigned flags = 0x8040; /* flush-to-zero and denormals-are-zero */
    _mm_setcsr((_mm_getcsr() & ~flags) | (flushes(environment) ? flags : 0));
#endif
    openblas_set_num_threads(1 + environment / 8 % 2);
}

void assert_environment(int environment) {
    volatile double smallest_normal = DBL_MIN;
    volatile double half = smallest_normal / 2;
    assert_int_equal(fegetround(), modes[environment % 4]);
    assert_int_equal(half == 0, flushes(environment));
}

void check_in_guard(void (*check)(test_random *), int trials) {
    test_random random = {2718};
    for (int environment = 0; environment < ENVIRONMENT_COUNT; environment++) {
        vc_rounding saved;
        set_environment(environment);
        assert_true(vc_rounding_enter(&saved));
        for (int trial = 0; trial < trials; trial++) {
            check(&random);
        }
        assert_int_equal(fegetround(), FE_UPWARD);
        vc_rounding_leave(&saved);
        assert_environment(environment);
    }
    set_environment(0);
}

double random_double(test_random *random, int range) {
    double fraction = random_unit(random);
    return ldexp(fraction, random_between(random, -range, range));
}
