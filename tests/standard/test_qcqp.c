/* Planted QCQPs, from the public API to a proof. */
#include "standard/planted_qcqp.h"
#include "vericone/solve.h"

enum { SEEDS = 60 };

static void assert_all_answered(qcqp_answer answer, vc_status expected) {
    for (int seed = 0; seed < SEEDS; seed++) {
        test_random random = {(uint64_t)seed};
        double optimum = 0;
        vc_problem *problem = planted_qcqp(&random, answer, &optimum);
        vc_result *result = NULL;
        assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
        if (vc_result_status(result) != expected) {
            fail_msg("seed %d: %s", seed, vc_result_json(result));
        }
        if (answer == QCQP_OPTIMUM) {
            assert_true(vc_result_lower(result) <= optimum && optimum <= vc_result_upper(result));
        }
        vc_result_free(result);
        vc_problem_free(problem);
    }
}

static void optima_are_enclosed(void **state) {
    (void)state;
    assert_all_answered(QCQP_OPTIMUM, VC_OPTIMAL);
}

static void infeasibility_is_proven(void **state) {
    (void)state;
    assert_all_answered(QCQP_INFEASIBLE, VC_INFEASIBLE);
}

static void rays_are_proven(void **state) {
    (void)state;
    assert_all_answered(QCQP_UNBOUNDED, VC_UNBOUNDED);
}

static void many_digits_are_reached(void **state) {
    (void)state;
    for (int digits = 14; digits <= 42; digits += 14) {
        test_random random = {(uint64_t)digits};
        double optimum = 0;
        vc_problem *problem = planted_qcqp(&random, QCQP_OPTIMUM, &optimum);
        vc_options *options = vc_options_new();
        vc_result *result = NULL;
        assert_int_equal(vc_options_set_digits(options, digits), VC_OK);
        assert_int_equal(vc_solve(problem, options, &result, NULL), VC_OK);
        assert_int_equal(vc_result_status(result), VC_OPTIMAL);
        assert_true(vc_result_lower(result) <= optimum && optimum <= vc_result_upper(result));
        vc_result_free(result);
        vc_options_free(options);
        vc_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optima_are_enclosed),
        cmocka_unit_test(infeasibility_is_proven),
        cmocka_unit_test(rays_are_proven),
        cmocka_unit_test(many_digits_are_reached),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
