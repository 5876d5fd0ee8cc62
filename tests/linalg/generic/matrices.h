/* Random matrices and comparisons at the working precision. */
#ifndef VC_TESTS_LINALG_MATRICES_H
#define VC_TESTS_LINALG_MATRICES_H

#include "linalg/dense.h"
#include "support/testing.h"

/* Entries in (-1, 1) that fill the whole precision. */
static inline real *random_reals(test_random *random, int count) {
    real *x = VC_NEW(real, count);
    assert_non_null(x);
    for (int k = 0; k < count; k++) {
        x[k] = real_div(real_of(random_unit(random)), real_of(1.1));
    }
    return x;
}

static inline real *copy_of(int count, const real *x) {
    real *copy = VC_NEW(real, count);
    assert_non_null(copy);
    vc_copy(count, x, copy);
    return copy;
}

static inline void assert_close(real a, real b, double epsilons) {
    assert_true(real_le(real_abs(real_sub(a, b)), real_scale(real_epsilon(), epsilons)));
}

static inline void assert_all_close(int count, const real *a, const real *b, double epsilons) {
    for (int k = 0; k < count; k++) {
        assert_close(a[k], b[k], epsilons);
    }
}

#endif
