#include "checker/planted.h"
#include "classify/catalogue.h"

#include "api/handles.h"
#include "drs/drs.h"
#include "drs/flowchart.h"

#include <math.h>
#include <string.h>

enum { PLANTED_PROBLEMS = 40, ITERATIONS = 2000 };

static void planted_optima_are_found(void **state) {
    (void)state;
    test_random random = {17};
    int close_count = 0;
    for (int trial = 0; trial < PLANTED_PROBLEMS; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random,
                          (planted_shape){.optimal = true,
                                          .linear = trial % 4 == 0,
                                          .quadratic = trial % 3 == 0});
        vc_clock clock = {0};
        vc_effort effort = vc_effort_default(&clock);
        effort.digits = 5;
        vc_findings findings;
        assert_int_equal(vc_findings_init(&findings, pair.model, NULL, 0), VC_OK);
        assert_int_equal(vc_search_drs_within(&findings, &effort, ITERATIONS, NULL), VC_OK);
        const vc_claim *upper = vc_ledger_best(findings.ledger, VC_GOAL_UPPER);
        const vc_claim *lower = vc_ledger_best(findings.ledger, VC_GOAL_LOWER);
        assert_true(!upper || mpq_cmp(upper->bound, pair.objective) >= 0);
        assert_true(!lower || mpq_cmp(lower->bound, pair.objective) <= 0);
        close_count += vc_findings_settled(&findings, &effort);
        vc_findings_clear(&findings);
        planted_pair_clear(&pair);
    }
    assert_in_range(close_count, PLANTED_PROBLEMS * 3 / 4, PLANTED_PROBLEMS);
}

static void flowchart_follows_the_papers_examples(void **state) {
    (void)state;
    for (const example *e = catalogue; strncmp(e->source, "pathological", 12) == 0; e++) {
        vc_problem *problem = example_problem(e->source);
        vc_clock clock = {0};
        vc_effort effort = vc_effort_default(&clock);
        vc_findings findings;
        vc_drs drs;
        vc_drs_evidence evidence;
        assert_int_equal(vc_findings_init(&findings, problem->model, NULL, 0), VC_OK);
        assert_int_equal(vc_drs_init(&findings, &effort, &drs, NULL), VC_OK);
        assert_int_equal(vc_drs_examine(&drs, ITERATIONS, VC_TEST_SOLUTION, &evidence), VC_OK);
        if (!(evidence.cases & example_case(e)) ||
            (e->letter != 'b' && evidence.likely != example_case(e))) {
            fail_msg("%s: cases %u, likely %u", e->source, evidence.cases, evidence.likely);
        }
        assert_int_equal(vc_ledger_best(findings.ledger, VC_GOAL_RAY) != NULL, e->letter == 'd');
        assert_int_equal(vc_ledger_best(findings.ledger, VC_GOAL_INFEASIBLE) != NULL,
                         e->letter == 'f');
        vc_drs_clear(&drs);
        vc_findings_clear(&findings);
        vc_problem_free(problem);
    }
}

/* Theorem 4: the steps of T2 tend to the distance between the cone and the equations. */
static void steps_measure_the_distance(void **state) {
    (void)state;
    vc_problem *problem = example_problem("PSD\n0 0 0\n1 0 1 -4\n");
    vc_splitting splitting;
    vc_iteration it;
    assert_int_equal(vc_splitting_init(problem->model, false, NULL, &splitting, NULL), VC_OK);
    assert_int_equal(
        vc_iteration_init(&splitting, (vc_operator){.right_hand_side = true}, false, &it), VC_OK);
    while (it.iteration < 100) {
        assert_int_equal(vc_iteration_advance(&it), VC_OK);
    }
    assert_true(fabs(it.step_norm - sqrt(8)) < 1e-8);
    vc_iteration_clear(&it);
    vc_splitting_clear(&splitting);
    vc_problem_free(problem);
}

static void solve_settles_the_well_posed_examples(void **state) {
    (void)state;
    vc_options *options = vc_options_new();
    vc_options_set_method(options, VC_METHOD_DRS);
    vc_options_set_digits(options, 5);
    for (const example *e = catalogue; e < catalogue + catalogue_size; e++) {
        if (e->posedness == VC_ILL_POSED || e->letter == 'e') {
            continue;
        }
        vc_problem *problem = example_problem(e->source);
        vc_result *result = NULL;
        assert_int_equal(vc_solve(problem, options, &result, NULL), VC_OK);
        if (vc_result_status(result) != (e->letter == 'a'   ? VC_OPTIMAL
                                         : e->letter == 'd' ? VC_UNBOUNDED
                                                            : VC_INFEASIBLE)) {
            fail_msg("%s\n%s", e->source, vc_result_report(result));
        }
        vc_result_free(result);
        vc_problem_free(problem);
    }
    vc_options_free(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planted_optima_are_found),
        cmocka_unit_test(flowchart_follows_the_papers_examples),
        cmocka_unit_test(steps_measure_the_distance),
        cmocka_unit_test(solve_settles_the_well_posed_examples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
