/* Structures that would fill a naive factorisation, from the public API to a proof. */
#include "api/drafting.h"
#include "support/testing.h"
#include "vericone/solve.h"

#include <math.h>

enum { SIZE = 1500 };

static void assert_optimum(vc_draft *draft, double optimum) {
    vc_problem *problem = NULL;
    vc_result *result = NULL;
    vc_options *options = vc_options_new();
    assert_int_equal(vc_options_set_max_bits(options, 53), VC_OK);
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    assert_int_equal(vc_solve(problem, options, &result, NULL), VC_OK);
    assert_int_equal(vc_result_status(result), VC_OPTIMAL);
    double rounding = 1e-13 * fabs(optimum);
    assert_true(vc_result_lower(result) <= optimum + rounding);
    assert_true(vc_result_upper(result) >= optimum - rounding);
    vc_result_free(result);
    vc_options_free(options);
    vc_problem_free(problem);
}

/* The median of 0, 1, ... by least absolute deviations: the centre is in every equation. */
static void a_dense_column(void **state) {
    (void)state;
    vc_draft *draft = vc_draft_new();
    int64_t centre = draft_variable(draft, 0, INFINITY);
    for (int i = 0; i <= SIZE; i++) {
        int64_t row = draft_row(draft, i, i);
        draft_entry(draft, row, centre, 1);
        for (int sign = -1; sign <= 1; sign += 2) {
            int64_t deviation = draft_variable(draft, 0, INFINITY);
            draft_entry(draft, row, deviation, sign);
            draft_entry(draft, VC_OBJECTIVE, deviation, 1);
        }
    }
    assert_optimum(draft, SIZE / 2.0 * (SIZE / 2.0 + 1));
}

/* The distance from the origin to the plane sum x = 1. */
static void a_large_second_order_cone(void **state) {
    (void)state;
    vc_draft *draft = vc_draft_new();
    int64_t head = vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_SECOND_ORDER, SIZE + 1);
    int64_t plane = draft_row(draft, 1, 1);
    draft_entry(draft, VC_OBJECTIVE, head, 1);
    for (int k = 1; k <= SIZE; k++) {
        draft_entry(draft, plane, head + k, 1);
    }
    assert_optimum(draft, 1 / sqrt(SIZE));
}

/* With sum x = sum of the weights, the weighted geometric mean is largest at x = weights. */
static void power_cones_of_every_size(void **state) {
    (void)state;
    enum { MOST_WEIGHTS = 300 };
    for (int count = 3; count <= MOST_WEIGHTS; count *= 10) {
        double weights[MOST_WEIGHTS];
        double total = 0;
        double logarithm = 0;
        for (int k = 0; k < count; k++) {
            weights[k] = 1 + k % 3;
            total += weights[k];
            logarithm += weights[k] * log(weights[k]);
        }
        vc_draft *draft = vc_draft_new();
        int64_t first = vc_draft_add_power_cone(draft, VC_SPACE_VARIABLES, VC_SET_POWER, count + 1,
                                                count, weights, NULL);
        int64_t budget = draft_row(draft, total, total);
        for (int k = 0; k < count; k++) {
            draft_entry(draft, budget, first + k, 1);
        }
        draft_entry(draft, VC_OBJECTIVE, first + count, -1);
        assert_optimum(draft, -exp(logarithm / total));
    }
}

/* The largest entropy, with each (1, x, t) in an exponential cone of slacks. */
static void many_exponential_cones(void **state) {
    (void)state;
    enum { OUTCOMES = 300 };
    vc_draft *draft = vc_draft_new();
    int64_t total = draft_row(draft, 1, 1);
    for (int k = 0; k < OUTCOMES; k++) {
        int64_t x = draft_variable(draft, -INFINITY, INFINITY);
        int64_t t = draft_variable(draft, -INFINITY, INFINITY);
        int64_t slack = vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_EXPONENTIAL, 3);
        const int64_t images[] = {VC_CONSTANT, x, t};
        for (int i = 0; i < 3; i++) {
            int64_t row = draft_row(draft, 0, 0);
            draft_entry(draft, row, images[i], 1);
            draft_entry(draft, row, slack + i, -1);
        }
        draft_entry(draft, total, x, 1);
        draft_entry(draft, VC_OBJECTIVE, t, -1);
    }
    assert_optimum(draft, -log(OUTCOMES));
}

/* With prod (x_k / a_k)^a_k >= |(1, 1, ...)|, the least sum of x is the norm of that tail. */
static void a_dual_power_cone_with_a_long_tail(void **state) {
    (void)state;
    enum { HEADS = 21, TAILS = 100 };
    double weights[HEADS];
    vc_draft *draft = vc_draft_new();
    for (int k = 0; k < HEADS; k++) {
        weights[k] = 1 + k % 2;
        draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, -INFINITY, INFINITY), 1);
    }
    vc_draft_add_power_cone(draft, VC_SPACE_ROWS, VC_SET_DUAL_POWER, HEADS + TAILS, HEADS, weights,
                            NULL);
    for (int k = 0; k < HEADS + TAILS; k++) {
        draft_entry(draft, k, k < HEADS ? k : VC_CONSTANT, 1);
    }
    assert_optimum(draft, sqrt(TAILS));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dense_column),
        cmocka_unit_test(a_large_second_order_cone),
        cmocka_unit_test(power_cones_of_every_size),
        cmocka_unit_test(a_dual_power_cone_with_a_long_tail),
        cmocka_unit_test(many_exponential_cones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
