/* cmocka with its prerequisites, and seeded random numbers. */
#ifndef VC_SUPPORT_TESTING_H
#define VC_SUPPORT_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Any value is a seed. */
typedef struct {
    uint64_t state;
} test_random;

uint64_t random_bits(test_random *random);
int random_between(test_random *random, int low, int high); /* both included */
double random_unit(test_random *random);                    /* in [-1, 1) */

#endif
