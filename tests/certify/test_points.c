/* Certifying arrays: planted optima, signs, claims, and bounds that follow from the data. */
#include "api/drafting.h"
#include "api/handles.h"
#include "check/check.h"
#include "checker/planted.h"

#include <math.h>
#include <string.h>

static vc_result *certify(const vc_problem *problem, const double *x, const double *y,
                          bool with_ipm, int claim, double value) {
    vc_solution *solution = NULL;
    vc_result *result = NULL;
    vc_options *options = vc_options_new();
    vc_options_set_ipm_allowed(options, with_ipm);
    vc_options_set_max_bits(options, 53);
    assert_int_equal(vc_solution_new(problem, x, vc_problem_variable_count(problem), y,
                                     vc_problem_row_count(problem), &solution, NULL),
                     VC_OK);
    if (claim >= 0) {
        assert_int_equal(vc_solution_set_claim(solution, (vc_claimed)claim, value), VC_OK);
    }
    assert_int_equal(vc_certify(solution, options, &result, NULL), VC_OK);
    vc_solution_free(solution);
    vc_options_free(options);
    return result;
}

static void expect_true_and_checked(const vc_result *result, mpq_srcptr optimum) {
    const vc_conclusion *conclusion = &result->proven.statement.conclusion;
    assert_true(conclusion->lower.infinite ? conclusion->lower.infinite < 0
                                           : mpq_cmp(conclusion->lower.value, optimum) <= 0);
    assert_true(conclusion->upper.infinite ? conclusion->upper.infinite > 0
                                           : mpq_cmp(conclusion->upper.value, optimum) >= 0);
    const vc_certificate *certificate = vc_ledger_certificate(result->findings.ledger);
    if (certificate->claim_count > 0) {
        assert_int_equal(vc_check_certificate(result->proven.problem->model, certificate, NULL),
                         VC_OK);
    }
}

static void any_point_gives_true_bounds(void **state) {
    (void)state;
    static const double noises[] = {0, 1e-12, 1e-8, 1e-4, 1, 1e200, NAN};
    enum { TRIALS = 420 };
    test_random random = {3};
    int confirmed[2] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random,
                          (planted_shape){true, trial % 3 == 0, trial % 5 == 0, .radius = 0});
        double x[PLANTED_MOST];
        double y[PLANTED_MOST];
        for (int k = 0; k < PLANTED_MOST; k++) {
            x[k] = pair.variables.value[k] + noises[trial % 7] * random_unit(&random);
            y[k] = pair.rows.multiplier[k] + noises[trial % 7] * random_unit(&random);
        }
        vc_problem *problem = NULL;
        assert_int_equal(vc_problem_wrap(pair.model, NULL, &problem, NULL), VC_OK);
        pair.model = NULL;
        bool with_ipm = trial % 2;
        vc_result *result = certify(problem, trial % 11 ? x : NULL, trial % 13 ? y : NULL, with_ipm,
                                    VC_CLAIMS_OPTIMAL, mpq_get_d(pair.objective));
        expect_true_and_checked(result, pair.objective);
        assert_int_not_equal(vc_result_verdict(result), VC_REFUTED);
        confirmed[with_ipm] += vc_result_verdict(result) == VC_CONFIRMED;
        vc_result_free(result);
        vc_problem_free(problem);
        planted_pair_clear(&pair);
    }
    assert_true(confirmed[0] > TRIALS / 7 && confirmed[1] > TRIALS * 9 / 20);
}

/* Optimises x + 2 y with x + y = 3 and 0 <= x <= 2, y >= 0: 4 at (2, 1), and 6 at (0, 3). */
static vc_problem *segment(bool maximise) {
    vc_draft *draft = vc_draft_new();
    int64_t x = draft_variable(draft, 0, 2);
    int64_t y = draft_variable(draft, 0, INFINITY);
    int64_t row = draft_row(draft, 3, 3);
    vc_draft_set_name(draft, VC_SPACE_ROWS, row, "total");
    draft_entry(draft, row, x, 1);
    draft_entry(draft, row, y, 1);
    draft_entry(draft, VC_OBJECTIVE, x, 1);
    draft_entry(draft, VC_OBJECTIVE, y, 2);
    if (maximise) {
        vc_draft_maximise(draft);
    }
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    return problem;
}

static void claims_are_judged_in_both_senses(void **state) {
    (void)state;
    static const struct {
        double gain; /* of the claimed value over the optimum */
        vc_claimed claim;
        vc_verdict verdict;
    } cases[] = {
        {0, VC_CLAIMS_OPTIMAL, VC_CONFIRMED},       {1e-7, VC_CLAIMS_OPTIMAL, VC_CONFIRMED},
        {1e-4, VC_CLAIMS_OPTIMAL, VC_REFUTED},      {-1e-4, VC_CLAIMS_OPTIMAL, VC_REFUTED},
        {-0.5, VC_CLAIMS_FEASIBLE, VC_CONFIRMED},   {0.5, VC_CLAIMS_FEASIBLE, VC_REFUTED},
        {0, VC_CLAIMS_INFEASIBLE, VC_REFUTED},      {0, VC_CLAIMS_UNBOUNDED, VC_REFUTED},
        {0, VC_CLAIMS_NO_OPTIMUM, VC_REFUTED},      {0, VC_CLAIMS_NOTHING, VC_UNDECIDED},
        {INFINITY, VC_CLAIMS_OPTIMAL, VC_UNDECIDED}};
    for (int maximise = 0; maximise < 2; maximise++) {
        vc_problem *problem = segment(maximise);
        const double x[] = {maximise ? 0 : 2, maximise ? 3 : 1};
        for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
            double value = maximise ? 6 + cases[k].gain : 4 - cases[k].gain;
            vc_result *result =
                certify(problem, x, (double[]){k % 2 ? 2 : -2}, false, cases[k].claim, value);
            assert_int_equal(vc_result_status(result), VC_OPTIMAL);
            assert_int_equal(vc_result_verdict(result), cases[k].verdict);
            vc_result_free(result);
        }
        vc_problem_free(problem);
    }
}

/* Maximises the integer x with 2 x <= limit. */
static void arrays_are_about_integers_unless_they_solve_the_relaxation(void **state) {
    (void)state;
    static const struct {
        double limit, x;
        bool has_multiplier;
        vc_verdict verdict;
    } cases[] = {{3, 1.5, false, VC_REFUTED}, {3, 1.5, true, VC_CONFIRMED},
                 {3, 1, false, VC_UNDECIDED}, {3, 1, true, VC_UNDECIDED},
                 {3, 2, false, VC_REFUTED},   {4, 2, false, VC_CONFIRMED}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_draft *draft = vc_draft_new();
        int64_t x = draft_variable(draft, 0, 10);
        vc_draft_mark_integer(draft, x);
        draft_entry(draft, draft_row(draft, -INFINITY, cases[k].limit), x, 2);
        draft_entry(draft, VC_OBJECTIVE, x, 1);
        vc_draft_maximise(draft);
        vc_problem *problem = NULL;
        assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
        const double *y = cases[k].has_multiplier ? (double[]){0.5} : NULL;
        vc_result *result = certify(problem, &cases[k].x, y, true, -1, NAN);
        assert_int_equal(vc_result_verdict(result), cases[k].verdict);
        vc_result_free(result);
        vc_problem_free(problem);
    }
}

static void the_worst_violation_is_named(void **state) {
    (void)state;
    vc_problem *problem = segment(false);
    vc_result *result = certify(problem, (double[]){2.125, 0.375}, NULL, false, -1, NAN);
    assert_non_null(
        strstr(vc_result_json(result), "\"violation\": 0.5, \"violated\": \"row total\""));
    vc_result_free(result);
    vc_solution *solution = NULL;
    assert_int_equal(vc_solution_new(problem, (double[]){1}, 1, NULL, 0, &solution, NULL),
                     VC_BAD_INPUT);
    assert_null(solution);
    vc_problem_free(problem);
}

/* Minimises <C, X> for a matrix of order 3 whose diagonal, or only whose trace, is fixed. C has the
 * eigenvalues -1, -1 and 2, and both optima are -3. */
static vc_problem *fixed_trace(bool whole_diagonal) {
    vc_draft *draft = vc_draft_new();
    vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_SEMIDEFINITE, 3);
    int64_t row = whole_diagonal ? 0 : draft_row(draft, 3, 3);
    for (int i = 0; i < 3; i++) {
        row = whole_diagonal ? draft_row(draft, 1, 1) : row;
        draft_entry(draft, row, vc_packed_index(i, i), 1);
        draft_entry(draft, VC_OBJECTIVE, vc_packed_index(i, (i + 1) % 3), 2);
    }
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    return problem;
}

static void a_fixed_trace_makes_a_bound_of_any_multipliers(void **state) {
    (void)state;
    for (int whole_diagonal = 0; whole_diagonal < 2; whole_diagonal++) {
        vc_problem *problem = fixed_trace(whole_diagonal);
        vc_result *result = certify(problem, NULL, (double[]){5, 5, 5}, false, -1, NAN);
        assert_true(-3.0001 < vc_result_lower(result) && vc_result_lower(result) <= -3);
        assert_true(isfinite(vc_result_upper(result)));
        assert_non_null(strstr(vc_result_json(result), "\"assumptions\": []"));
        vc_result_free(result);
        vc_problem_free(problem);
    }
}

static void the_ipm_goes_on_from_rough_points(void **state) {
    (void)state;
    vc_problem *problem = fixed_trace(true);
    const double x[] = {1, -0.5001, 1.0001, -0.5, -0.5002, 1};
    vc_result *result =
        certify(problem, x, (double[]){-0.9999, -1, -1.0001}, true, VC_CLAIMS_OPTIMAL, -3);
    assert_true(vc_result_correct_digits(result) >= 6);
    assert_non_null(strstr(vc_result_report(result), "went on from the points"));
    assert_null(strstr(vc_result_report(result), "solved anew"));
    vc_result_free(result);
    vc_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_point_gives_true_bounds),
        cmocka_unit_test(claims_are_judged_in_both_senses),
        cmocka_unit_test(arrays_are_about_integers_unless_they_solve_the_relaxation),
        cmocka_unit_test(the_worst_violation_is_named),
        cmocka_unit_test(a_fixed_trace_makes_a_bound_of_any_multipliers),
        cmocka_unit_test(the_ipm_goes_on_from_rough_points)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
