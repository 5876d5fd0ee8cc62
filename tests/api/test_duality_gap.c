/* A true bound on the multipliers limits only the dual's optimal value, and results say so. */
#include "api/drafting.h"

#include <math.h>
#include <string.h>

/* Minimise x with [0 x 0; x y 0; 0 0 x+1] semidefinite: the value is 0, and the dual's is -1. */
static vc_problem *problem_with_a_gap(void) {
    vc_draft *draft = vc_draft_new();
    int64_t x = draft_variable(draft, -INFINITY, INFINITY);
    int64_t y = draft_variable(draft, -INFINITY, INFINITY);
    int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_SEMIDEFINITE, 3);
    draft_entry(draft, VC_OBJECTIVE, x, 1);
    draft_entry(draft, cone + 1, x, 1);
    draft_entry(draft, cone + 2, y, 1);
    draft_entry(draft, cone + 5, x, 1);
    draft_entry(draft, cone + 5, VC_CONSTANT, 1);
    vc_problem *problem = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    return problem;
}

static void a_bound_on_the_dual_lists_the_gap_among_its_assumptions(void **state) {
    (void)state;
    vc_problem *problem = problem_with_a_gap();
    vc_options *options = vc_options_new();
    vc_options_set_reductions(options, 0);
    vc_options_set_max_bits(options, 53);
    assert_int_equal(vc_options_assume(options, problem, VC_ASSUME_DUAL, VC_SPACE_ROWS,
                                       VC_ASSUME_MAGNITUDE, VC_EVERY, 10, NULL, NULL),
                     VC_OK);
    vc_result *result = NULL;
    assert_int_equal(vc_solve(problem, options, &result, NULL), VC_OK);
    assert_true(vc_result_upper(result) < 0);
    assert_non_null(strstr(vc_result_json(result), "no duality gap"));
    assert_non_null(strstr(vc_result_report(result), "no duality gap"));
    assert_true(vc_result_is_conditional(result));
    assert_true(vc_result_bounds_dual(result, 1) && !vc_result_bounds_dual(result, 0));
    assert_non_null(
        strstr(vc_result_json(result), "\"conditional\": true, \"dual_bound\": \"upper\""));
    char *text = NULL;
    vc_theorem *theorem = NULL;
    assert_int_equal(vc_result_certificate(result, &text, NULL), VC_OK);
    assert_int_equal(vc_check_text(problem, text, strlen(text), NULL, &theorem, NULL), VC_OK);
    assert_true(vc_theorem_bounds_dual(theorem, 1) && !vc_theorem_bounds_dual(theorem, 0));
    vc_theorem_free(theorem);
    vc_text_free(text);
    vc_result_free(result);
    vc_options_free(options);
    vc_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bound_on_the_dual_lists_the_gap_among_its_assumptions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
