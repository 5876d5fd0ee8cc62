/* Nodes that go through the general verifier, and the interior-point method. */
#include "interval/environments.h"
#include "node/random_lp.h"
#include "vericone/solve.h"

#include <math.h>

static vc_node *finish(vc_draft *draft) {
    vc_problem *problem = NULL;
    vc_node *node = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    assert_int_equal(vc_node_new(problem, &node, NULL), VC_OK);
    vc_problem_free(problem);
    return node;
}

/* Minimise -3 x0 - 4 x1 + x2 with |(x0, x1)| <= 5, x0 and x1 free, and x2 >= 0. The value
 * is -25. */
static vc_node *disc_node(void) {
    vc_draft *draft = vc_draft_new();
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, 3, (double[]){-INFINITY, -INFINITY, 0}, NULL, NULL,
                     NULL);
    vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_SECOND_ORDER, 3);
    vc_draft_add_entries(draft, 6, (int64_t[]){0, 1, 2, VC_OBJECTIVE, VC_OBJECTIVE, VC_OBJECTIVE},
                         (int64_t[]){VC_CONSTANT, 0, 1, 0, 1, 2}, (double[]){5, 1, 1, -3, -4, 1},
                         NULL);
    return finish(draft);
}

static void expect_below(double bound, double optimum, double distance) {
    if (!(bound <= optimum && bound >= optimum - distance)) {
        fail_msg("%.17g is not just below %.17g", bound, optimum);
    }
}

static void multipliers_outside_the_cone_are_repaired(void **state) {
    (void)state;
    for (int environment = 0; environment < ENVIRONMENT_COUNT; environment += 3) {
        vc_node *node = disc_node();
        double bound = 0;
        set_environment(environment);
        assert_int_equal(vc_node_bound(node, (double[]){4.9999, -3.0001, -4}, 3, &bound, NULL),
                         VC_OK);
        assert_environment(environment);
        set_environment(0);
        expect_below(bound, -25, 0.01);

        double upper = 0;
        assert_int_equal(vc_node_tighten(node, -23, NULL), 1);
        assert_int_equal(vc_node_ends(node, VC_SPACE_VARIABLES, 2, NULL, &upper, NULL), VC_OK);
        expect_below(2, upper, 0.01);

        assert_int_equal(vc_node_bound(node, (double[]){NAN, 1e300, 7}, 3, &bound, NULL), VC_OK);
        expect_below(bound, -25, INFINITY);
        assert_int_equal(vc_node_set_lower(node, VC_SPACE_ROWS, 0, 1, NULL, NULL), VC_BAD_INPUT);
        vc_node_free(node);
    }
}

static void the_method_follows_changes_and_stops_early(void **state) {
    (void)state;
    vc_node *node = disc_node();
    double bound = 0;
    double x[3];
    for (int radius = 5; radius <= 15; radius += 5) {
        assert_int_equal(vc_node_set_constant(node, 0, radius, NULL, NULL), VC_OK);
        assert_int_equal(vc_node_solve(node, NULL, INFINITY, &bound, NULL), VC_OK);
        expect_below(bound, -5 * radius, 1e-6);
        assert_int_equal(vc_node_point(node, VC_SPACE_VARIABLES, x, 3), VC_OK);
        assert_true(fabs(x[0] - 0.6 * radius) < 1e-3);
    }
    int iterations = vc_node_iterations(node);
    assert_int_equal(vc_node_solve(node, NULL, -90, &bound, NULL), VC_OK);
    assert_true(vc_node_can_prune(node, -90) && vc_node_iterations(node) < iterations);
    expect_below(bound, -75, 15);

    assert_int_equal(vc_node_add_cut(node, 1, &(int64_t){0}, &(double){1}, NULL, 12, 20, NULL),
                     VC_OK);
    assert_int_equal(vc_node_solve(node, NULL, -70, &bound, NULL), VC_OK);
    assert_false(vc_node_can_prune(node, -70));
    expect_below(bound, -72, 1e-6);

    assert_int_equal(vc_node_set_lower(node, VC_SPACE_ROWS, 3, 16, NULL, NULL), VC_OK);
    assert_int_equal(vc_node_solve(node, NULL, INFINITY, &bound, NULL), VC_OK);
    assert_true(bound == INFINITY);
    double ray[] = {-1.01, 1, 0, -1};
    assert_int_equal(vc_node_prove_infeasible(node, ray, 4, NULL), VC_OK);
    assert_int_equal(vc_node_set_lower(node, VC_SPACE_ROWS, 3, 14, NULL, NULL), VC_OK);
    assert_int_equal(vc_node_prove_infeasible(node, ray, 4, NULL), VC_UNPROVEN);
    vc_node_free(node);
}

static int always(void *context) {
    (void)context;
    return 1;
}

static void an_interrupted_solve_leaves_the_node_usable(void **state) {
    (void)state;
    vc_node *node = disc_node();
    vc_options *options = vc_options_new();
    double bound = 0;
    vc_options_set_interrupt(options, always, NULL);
    vc_code code = vc_node_solve(node, options, INFINITY, &bound, NULL);
    assert_true((code == VC_OK || code == VC_UNPROVEN) && bound <= -25);
    assert_int_equal(vc_node_iterations(node), 0);
    vc_options_free(options);
    assert_int_equal(vc_node_solve(node, NULL, INFINITY, &bound, NULL), VC_OK);
    expect_below(bound, -25, 1e-6);
    vc_node_free(node);
}

/* Maximise 2x - x^2 with x >= 2: the value is 0. */
static void a_quadratic_takes_a_point_too(void **state) {
    (void)state;
    vc_draft *draft = vc_draft_new();
    vc_draft_maximise(draft);
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, 1, NULL, NULL, NULL, NULL);
    vc_draft_add_entries(draft, 1, &(int64_t){VC_OBJECTIVE}, &(int64_t){0}, &(double){2}, NULL);
    vc_draft_add_quadratic(draft, VC_OBJECTIVE, 1, &(int64_t){0}, &(int64_t){0}, &(double){-2},
                           NULL);
    vc_node *node = finish(draft);
    double bound = 0;
    vc_node_add_cut(node, 1, &(int64_t){0}, &(double){1}, NULL, 2, INFINITY, NULL);
    assert_int_equal(vc_node_bound(node, (double[]){2.001, 2}, 2, &bound, NULL), VC_OK);
    expect_below(-bound, 0, 1e-4);
    assert_int_equal(vc_node_solve(node, NULL, -INFINITY, &bound, NULL), VC_OK);
    expect_below(-bound, 0, 1e-7);
    vc_node_free(node);
}

/* The solver's upper bound belongs to a feasible point, so no node bound may pass it. */
static void linear_nodes_agree_with_the_solver(void **state) {
    (void)state;
    test_random random = {7};
    int compared = 0;
    for (int trial = 0; trial < 60; trial++) {
        random_lp lp;
        lp_generate(&random, true, &lp);
        vc_node *node = lp_node(&lp);
        for (int k = 0; k < 8; k++) {
            lp_change(&random, &lp, node);
        }
        vc_problem *problem = lp_problem(&lp);
        vc_result *result = NULL;
        assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
        double optimum = lp.sense > 0 ? vc_result_upper(result) : -vc_result_lower(result);
        double y[LP_MOST_ROWS];
        double bound = 0;
        vc_node_solve(node, NULL, lp.sense * INFINITY, &bound, NULL);
        assert_true(lp.sense * bound <= optimum);
        if (vc_result_status(result) == VC_OPTIMAL) {
            expect_below(lp.sense * bound, optimum, 1e-5 * fmax(1, fabs(optimum)));
            assert_int_equal(vc_result_point(result, VC_SPACE_ROWS, y, lp.rows), VC_OK);
            assert_int_equal(vc_node_repair(node, NULL, y, lp.rows, &bound, NULL), VC_OK);
            expect_below(lp.sense * bound, optimum, 1e-4 * fmax(1, fabs(optimum)));
            compared++;
        }
        vc_result_free(result);
        vc_problem_free(problem);
        vc_node_free(node);
    }
    assert_true(compared > 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multipliers_outside_the_cone_are_repaired),
        cmocka_unit_test(the_method_follows_changes_and_stops_early),
        cmocka_unit_test(an_interrupted_solve_leaves_the_node_usable),
        cmocka_unit_test(a_quadratic_takes_a_point_too),
        cmocka_unit_test(linear_nodes_agree_with_the_solver)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
