/* In exact arithmetic, both methods solve a system of order n in n steps. */
#include "linalg/krylov.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { ORDER = 6 };

static bool propose(void *context, const real *residual, real *direction) {
    (void)context;
    vc_copy(ORDER, residual, direction);
    return true;
}

/* Tridiagonal, with 3 on the diagonal, -1 below it, and the context above it. */
static void multiply(void *context, const real *x, real *out) {
    for (int i = 0; i < ORDER; i++) {
        out[i] = real_sub(real_scale(x[i], 3), i > 0 ? x[i - 1] : real_of(0));
        if (i + 1 < ORDER) {
            out[i] = real_madd(out[i], real_of(*(double *)context), x[i + 1]);
        }
    }
}

static bool refuse(void *context, const real *residual, const real *effect) {
    (void)context, (void)residual, (void)effect;
    return false;
}

/* log10 of the largest error. */
static double solve(vc_krylov krylov, double above, int steps) {
    real *x = VC_NEW(real, 3 * ORDER);
    real *wanted = x + ORDER;
    real *residual = wanted + ORDER;
    for (int i = 0; i < ORDER; i++) {
        wanted[i] = real_of(i * i - 7);
    }
    multiply(&above, wanted, residual);
    krylov.unknowns = krylov.equations = krylov.most_steps = ORDER;
    krylov.context = &above;
    krylov.propose = propose;
    krylov.multiply = multiply;
    assert_int_equal(vc_krylov_solve(&krylov, x, residual), steps);
    vc_axpy(ORDER, real_of(-1), wanted, x);
    double error = real_log10(vc_norm_inf(ORDER, x));
    free(x);
    return error;
}

static void test_ends_after_as_many_steps_as_unknowns(void **state) {
    (void)state;
    vc_krylov residuals = {.method = VC_CONJUGATE_RESIDUALS, .weighted = 2, .weight = real_of(9)};
    assert_true(solve(residuals, 2, ORDER) < REAL_LOG10_EPSILON + 4);
    assert_true(solve((vc_krylov){.method = VC_CONJUGATE_GRADIENTS}, -1, ORDER) <
                REAL_LOG10_EPSILON + 4);
}

static void test_takes_no_step_that_is_refused_or_not_finite(void **state) {
    (void)state;
    assert_true(fabs(solve((vc_krylov){.accept = refuse}, -1, 0) - log10(18)) < 1e-9);
    assert_true(fabs(solve((vc_krylov){0}, NAN, 0) - log10(18)) < 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_ends_after_as_many_steps_as_unknowns),
        cmocka_unit_test(test_takes_no_step_that_is_refused_or_not_finite)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
