/* What a caller of vc_solve sees. */
#include "api/drafting.h"

#include <math.h>
#include <string.h>

/* Minimise t with t >= |(1, 1)|. */
static vc_draft *root_of_two(void) {
    vc_draft *draft = vc_draft_new();
    int64_t t = draft_variable(draft, -INFINITY, INFINITY);
    int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_SECOND_ORDER, 3);
    draft_entry(draft, VC_OBJECTIVE, t, 1);
    draft_entry(draft, cone, t, 1);
    draft_entry(draft, cone + 1, VC_CONSTANT, 1);
    draft_entry(draft, cone + 2, VC_CONSTANT, 1);
    return draft;
}

/* Minimise cost * x with x in [lower, upper] and 3x in [least, inf). */
static vc_draft *tiny_program(double cost, double lower, double upper, double least) {
    vc_draft *draft = vc_draft_new();
    int64_t x = draft_variable(draft, lower, upper);
    draft_entry(draft, VC_OBJECTIVE, x, cost);
    draft_entry(draft, draft_row(draft, least, INFINITY), x, 3);
    return draft;
}

static void expect_status(vc_draft *draft, vc_status status, double value) {
    vc_result *result = draft_solve(draft, NULL);
    assert_string_equal(vc_status_name(vc_result_status(result)), vc_status_name(status));
    assert_true(vc_result_lower(result) == value && vc_result_upper(result) == value);
    vc_result_free(result);
}

static void problems_with_no_optimum(void **state) {
    (void)state;
    expect_status(tiny_program(1, 0, 1, 4), VC_INFEASIBLE, INFINITY);
    expect_status(tiny_program(1, 2, 1, 0), VC_INFEASIBLE, INFINITY);
    expect_status(tiny_program(-1, 0, INFINITY, 4), VC_UNBOUNDED, -INFINITY);
    vc_draft *draft = tiny_program(1, 0, INFINITY, 4);
    vc_draft_maximise(draft);
    expect_status(draft, VC_UNBOUNDED, INFINITY);
}

static void a_ray_does_not_make_an_infeasible_problem_unbounded(void **state) {
    (void)state;
    vc_draft *draft = tiny_program(1, 0, 1, 4);
    draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, 0, INFINITY), -100);
    expect_status(draft, VC_INFEASIBLE, INFINITY);
}

static void degenerate_shapes(void **state) {
    (void)state;
    expect_status(tiny_program(0, 0, 5, 4), VC_OPTIMAL, 0);
    vc_draft *draft = vc_draft_new();
    draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, 2, 2), 3);
    expect_status(draft, VC_OPTIMAL, 6);
    draft = vc_draft_new();
    draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, -INFINITY, INFINITY), 3);
    expect_status(draft, VC_UNBOUNDED, -INFINITY);
}

static void fifty_digits(void **state) {
    (void)state;
    const char *root = "1.41421356237309504880168872420969807856967187537";
    vc_options *options = vc_options_new();
    assert_int_equal(vc_options_set_digits(options, 50), VC_OK);
    assert_int_equal(vc_options_set_digits(options, -1), VC_BAD_INPUT);
    vc_result *result = draft_solve(root_of_two(), options);
    assert_memory_equal(vc_result_lower_text(result), root, strlen(root));
    assert_memory_equal(vc_result_upper_text(result), root, strlen(root));
    expect_optimum(result, sqrt(2), 0);
    vc_options_free(options);
}

static void a_precision_limit_keeps_the_bounds_so_far(void **state) {
    (void)state;
    vc_options *options = vc_options_new();
    vc_options_set_digits(options, 50);
    vc_options_set_max_bits(options, 53);
    vc_result *result = draft_solve(root_of_two(), options);
    assert_int_equal(vc_result_status(result), VC_BOUNDED);
    assert_true(vc_result_upper(result) - vc_result_lower(result) < 1e-9);
    vc_result_free(result);
    vc_options_free(options);
}

static void exact_optimum_and_points(void **state) {
    (void)state;
    vc_options *options = vc_options_new();
    vc_options_set_exact(options, 1);
    vc_result *result = draft_solve(tiny_program(1, 0, 5, 1), options);
    assert_string_equal(vc_result_exact_value(result), "1/3");
    double values[2];
    for (vc_space_kind space = VC_SPACE_VARIABLES; space <= VC_SPACE_ROWS; space++) {
        assert_int_equal(vc_result_point(result, space, values, 2), VC_BAD_INPUT);
        assert_int_equal(vc_result_point(result, space, values, 1), VC_OK);
        assert_true(fabs(values[0] - 1.0 / 3) < 1e-15);
    }
    vc_result_free(result);
    vc_options_free(options);
}

static void count_line(void *context, const char *line) {
    *(int *)context += line[0] != '\0';
}

static int after_four_lines(void *context) {
    return *(int *)context >= 4;
}

static void an_interrupt_proves_what_is_at_hand(void **state) {
    (void)state;
    int lines = 0;
    vc_options *options = vc_options_new();
    vc_options_set_digits(options, 100);
    vc_options_set_progress(options, count_line, &lines);
    vc_options_set_interrupt(options, after_four_lines, &lines);
    vc_result *result = draft_solve(root_of_two(), options);
    assert_int_equal(lines, 4);
    assert_int_equal(vc_result_status(result), VC_BOUNDED);
    assert_non_null(strstr(vc_result_json(result), "\"stopped\": true"));
    vc_result_free(result);
    vc_options_free(options);
}

static void a_nonconvex_objective_gets_no_lower_bound(void **state) {
    (void)state;
    vc_draft *draft = tiny_program(0, -1, 2, -3);
    vc_draft_add_quadratic(draft, VC_OBJECTIVE, 1, (int64_t[]){0}, (int64_t[]){0}, (double[]){-2},
                           NULL);
    vc_result *result = draft_solve(draft, NULL);
    assert_int_equal(vc_result_status(result), VC_PARTIAL);
    assert_true(vc_result_lower(result) == -INFINITY && vc_result_upper(result) >= -4);
    assert_non_null(strstr(vc_result_json(result), "\"direction\": [{\"index\": 0"));
    assert_non_null(strstr(vc_result_report(result), "Not convex: the objective"));
    vc_result_free(result);
}

static void intervals_bound_every_member(void **state) {
    (void)state;
    vc_draft *draft = tiny_program(1, 0, 5, 0);
    vc_draft_add_intervals(draft, 1, (int64_t[]){0}, (int64_t[]){VC_CONSTANT}, (double[]){-3.75},
                           (double[]){-3});
    vc_result *result = draft_solve(draft, NULL);
    assert_true(0.9 < vc_result_lower(result) && vc_result_lower(result) <= 1);
    assert_true(1.25 <= vc_result_upper(result) && vc_result_upper(result) < 1.4);
    vc_result_free(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(problems_with_no_optimum),
        cmocka_unit_test(a_ray_does_not_make_an_infeasible_problem_unbounded),
        cmocka_unit_test(degenerate_shapes),
        cmocka_unit_test(fifty_digits),
        cmocka_unit_test(a_precision_limit_keeps_the_bounds_so_far),
        cmocka_unit_test(exact_optimum_and_points),
        cmocka_unit_test(an_interrupt_proves_what_is_at_hand),
        cmocka_unit_test(a_nonconvex_objective_gets_no_lower_bound),
        cmocka_unit_test(intervals_bound_every_member)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
