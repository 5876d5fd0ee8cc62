/* Classification through the public API, with every certificate checked. */
#include "classify/catalogue.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BITS = 106 };

typedef vc_code command(const vc_problem *, const vc_options *, vc_result **, vc_error *);

/* Precision is capped, or each pathology would cost hundreds of slow iterations. */
static vc_result *run_checked(command *run, const vc_problem *problem, int bits) {
    vc_options *options = vc_options_new();
    vc_options_set_max_bits(options, bits);
    vc_result *result = NULL;
    vc_theorem *theorem = NULL;
    vc_error error;
    char path[] = "/tmp/vericone-test-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    bool holds = run(problem, options, &result, &error) == VC_OK &&
                 vc_result_write_certificate(result, path, &error) == VC_OK &&
                 vc_check(problem, path, 9, &theorem, &error) == VC_OK;
    unlink(path);
    vc_options_free(options);
    if (!holds) {
        fail_msg("%s", error.message);
    }
    assert_int_equal(vc_theorem_status(theorem), vc_result_status(result));
    vc_theorem_free(theorem);
    return result;
}

static vc_result *run_on(command *run, const char *source, int bits) {
    vc_problem *problem = example_problem(source);
    vc_result *result = run_checked(run, problem, bits);
    vc_problem_free(problem);
    return result;
}

static bool encloses_tightly(const vc_result *result, int dual, double distance) {
    double lower = 0;
    double upper = 0;
    vc_result_distance(result, dual, &lower, &upper);
    return lower <= distance * (1 + 1e-15) && upper >= distance * (1 - 1e-15) &&
           upper - lower <= 1e-5 * distance;
}

static bool repair_works(const example *e, const vc_result *result) {
    vc_problem *repaired = NULL;
    vc_code code = vc_result_repaired(result, &repaired, NULL);
    if (e->letter <= 'c' || code != VC_OK) {
        vc_problem_free(repaired);
        return code == VC_UNPROVEN && e->letter <= 'c';
    }
    vc_result *again = run_checked(vc_classify, repaired, BITS);
    bool works = e->letter >= 'f' ? vc_result_state(again, 0) == VC_STATE_STRICTLY_FEASIBLE
                                  : vc_result_cases(again) < VC_CASE_D;
    double norm = strtod(strstr(vc_result_json(result), "\"norm\":") + strlen("\"norm\":"), NULL);
    double least = e->letter >= 'f' ? e->sigma_p : e->sigma_d;
    vc_result_free(again);
    vc_problem_free(repaired);
    return works && norm >= least && norm <= 1.01 * least + 1e-5;
}

static void catalogue_is_classified_and_repaired(void **state) {
    (void)state;
    int failures = 0;
    for (const example *e = catalogue; e < catalogue + catalogue_size; e++) {
        vc_result *result = run_on(vc_classify, e->source, BITS);
        if (vc_result_cases(result) != example_case(e) ||
            vc_result_likely_case(result) != example_case(e) ||
            vc_result_state(result, 0) != e->primal || vc_result_state(result, 1) != e->dual ||
            vc_result_posedness(result) != e->posedness ||
            !encloses_tightly(result, 0, e->sigma_p) || !encloses_tightly(result, 1, e->sigma_d) ||
            !repair_works(e, result)) {
            print_error("%s\n%s\n", e->source, vc_result_report(result));
            failures++;
        }
        vc_result_free(result);
    }
    assert_int_equal(failures, 0);
}

static void solve_proves_unboundedness_along_no_ray(void **state) {
    (void)state;
    for (const example *e = catalogue; e < catalogue + catalogue_size; e++) {
        if (e->letter == 'e') {
            vc_result *result = run_on(vc_solve, e->source, BITS);
            assert_int_equal(vc_result_status(result), VC_UNBOUNDED);
            vc_result_free(result);
        }
    }
}

static void weaker_means_never_rule_out_the_truth(void **state) {
    (void)state;
    vc_options *options = vc_options_new();
    vc_options_set_max_bits(options, 53);
    vc_options_set_reductions(options, 0);
    for (const example *e = catalogue; e < catalogue + catalogue_size; e++) {
        vc_problem *problem = example_problem(e->source);
        vc_result *result = NULL;
        assert_int_equal(vc_classify(problem, options, &result, NULL), VC_OK);
        assert_true(vc_result_cases(result) & example_case(e));
        assert_true(vc_result_cases(result) & vc_result_likely_case(result));
        vc_result_free(result);
        vc_problem_free(problem);
    }
    vc_options_free(options);
}

/* Each feasible point has x7 >= 2^64. */
static void doubles_prove_a_huge_norm_and_no_infeasibility(void **state) {
    (void)state;
    command *commands[] = {vc_solve, vc_classify};
    for (int k = 0; k < 2; k++) {
        vc_result *result = run_on(commands[k], "traps/squares.dat-s", 53);
        double rho = vc_result_norm_bound(result, VC_POINTS_FEASIBLE);
        assert_true(rho >= 1e6 && rho <= 0x1p64);
        assert_int_not_equal(vc_result_status(result), VC_INFEASIBLE);
        assert_true(vc_result_cases(result) & VC_CASE_A);
        assert_non_null(strstr(vc_result_json(result), "\"rho\""));
        assert_non_null(strstr(vc_result_report(result), "Every feasible point has a norm"));
        vc_result_free(result);
    }
}

/* Case (b) with the value sqrt(2): ruling out (a) would take an irrational face. */
static void evidence_speaks_where_proof_cannot(void **state) {
    (void)state;
    vc_result *result = run_on(vc_classify,
                               "Q Q\n1 0 0 0 0 1\n0 1 0 0 0 0 1\n0 0 1 0 0 0 1\n"
                               "0 0 0 1 0 0 1\n0 0 0 0 1 0 1\n",
                               BITS);
    assert_int_equal(vc_result_cases(result) & ~(unsigned)VC_CASE_A, VC_CASE_B);
    assert_int_equal(vc_result_likely_case(result), VC_CASE_B);
    assert_true(vc_result_norm_bound(result, VC_POINTS_OPTIMAL) >= 1e4);
    vc_result_free(result);
}

static void conflict_leaves_out_innocent_rows(void **state) {
    (void)state;
    vc_result *result = run_on(vc_classify,
                               "Minimize\nx + y + z\nst\ninnocent: y + z >= 1\n"
                               "demand: x + y >= 10\nsupply: x <= 4\nBounds\ny <= 2\nEnd\n",
                               BITS);
    int64_t found[3] = {0};
    assert_int_equal(vc_result_conflict(result, VC_SPACE_ROWS, found, 3), 2);
    assert_int_equal(found[0] + found[1], 1 + 2);
    assert_int_equal(vc_result_conflict(result, VC_SPACE_VARIABLES, found, 3), 1);
    assert_int_equal(found[0], 1);
    assert_non_null(strstr(vc_result_report(result), "demand  -2.0"));
    assert_non_null(strstr(vc_result_report(result), "supply  +2.0"));
    assert_null(strstr(vc_result_json(result), "innocent"));
    vc_result_free(result);
}

static void crossed_bounds_are_named_and_not_ill_posed(void **state) {
    (void)state;
    vc_result *result =
        run_on(vc_classify, "Minimize\ny + x\nst\nr: x + y >= 1\nBounds\n2 <= x <= 1\nEnd\n", BITS);
    int64_t found = 0;
    assert_int_equal(vc_result_cases(result), VC_CASE_F);
    assert_int_not_equal(vc_result_posedness(result), VC_ILL_POSED);
    assert_int_equal(vc_result_conflict(result, VC_SPACE_VARIABLES, &found, 1), 1);
    assert_int_equal(found, 1);
    vc_result_free(result);
}

/* It is unbounded, though its formal dual is feasible. */
static void a_nonconvex_problem_is_not_called_finite(void **state) {
    (void)state;
    vc_result *result =
        run_on(vc_classify, "Minimize\n[ - 2 x^2 ] / 2\nst\nr: x >= 1\nEnd\n", BITS);
    assert_int_equal(vc_result_cases(result) & (VC_CASE_D | VC_CASE_E), VC_CASE_D | VC_CASE_E);
    vc_result_free(result);
}

static void no_time_leaves_every_case_open(void **state) {
    (void)state;
    vc_options *options = vc_options_new();
    vc_options_set_time_limit(options, 0);
    vc_problem *problem = example_problem("pathological/c-unattained.cbf");
    vc_result *result = NULL;
    assert_int_equal(vc_classify(problem, options, &result, NULL), VC_OK);
    assert_int_equal(vc_result_cases(result), 2 * VC_CASE_G - 1);
    vc_result_free(result);
    vc_problem_free(problem);
    vc_options_free(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(catalogue_is_classified_and_repaired),
        cmocka_unit_test(solve_proves_unboundedness_along_no_ray),
        cmocka_unit_test(weaker_means_never_rule_out_the_truth),
        cmocka_unit_test(doubles_prove_a_huge_norm_and_no_infeasibility),
        cmocka_unit_test(evidence_speaks_where_proof_cannot),
        cmocka_unit_test(conflict_leaves_out_innocent_rows),
        cmocka_unit_test(crossed_bounds_are_named_and_not_ill_posed),
        cmocka_unit_test(a_nonconvex_problem_is_not_called_finite),
        cmocka_unit_test(no_time_leaves_every_case_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
