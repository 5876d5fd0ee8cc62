/* Runs a check under every floating-point environment that a caller may have set. */
#ifndef VC_INTERVAL_ENVIRONMENTS_H
#define VC_INTERVAL_ENVIRONMENTS_H

#include "support/testing.h"

#include <stdbool.h>

/* Four rounding modes, with and without flush-to-zero, with one and two BLAS threads. */
enum { ENVIRONMENT_COUNT = 16 };

void set_environment(int environment); /* 0 is the default */
void assert_environment(int environment);

/* Calls `check` `trials` times in each environment, from inside the verifier's guard. */
void check_in_guard(void (*check)(test_random *), int trials);

/* Defines a test that does just that. */
#define GUARDED_TEST(name, check, trials)                                                          \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        check_in_guard(check, trials);                                                             \
    }

/* A double with a binary exponent in [-range, range]. */
double random_double(test_random *random, int range);

#endif
