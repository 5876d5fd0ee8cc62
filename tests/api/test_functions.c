/* Each convex function, at points where its value is known. */
#include "api/drafting.h"

#include <math.h>
#include <string.h>

static const int64_t x[] = {1, 2, 3, 4, 5, 6};
#define SLACK 1e-14 /* of the expected values, which come from libm */

/* Variable 0 is the objective, and the others are fixed. */
static vc_draft *at_point(int count, const double *point) {
    vc_draft *draft = vc_draft_new();
    draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, -INFINITY, INFINITY), 1);
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, count, point, point, NULL, NULL);
    return draft;
}

static void entropy_is_largest_at_the_uniform_distribution(void **state) {
    (void)state;
    vc_draft *draft = at_point(0, NULL);
    vc_draft_maximise(draft);
    int64_t sum = draft_row(draft, 1, 1);
    for (int k = 0; k < 5; k++) {
        draft_entry(draft, sum, draft_variable(draft, -INFINITY, INFINITY), 1);
    }
    vc_draft_add_entropy(draft, 0, 5, x);
    expect_optimum(draft_solve(draft, NULL), log(5), SLACK);
}

static void relative_entropy(void **state) {
    (void)state;
    vc_draft *draft = at_point(4, (double[]){0.25, 0.75, 0.5, 0.5});
    vc_draft_add_relative_entropy(draft, 0, 2, x, x + 2);
    expect_optimum(draft_solve(draft, NULL), 0.25 * log(0.5) + 0.75 * log(1.5), SLACK);
}

static void relative_entropy_on_its_boundary(void **state) {
    (void)state;
    vc_draft *draft = at_point(4, (double[]){0, 1, 0.5, 0.5});
    vc_draft_add_relative_entropy(draft, 0, 2, x, x + 2);
    expect_optimum(draft_solve(draft, NULL), log(2), SLACK);
}

static void log_sum_exp(void **state) {
    (void)state;
    vc_draft *draft = at_point(3, (double[]){1, -2, 0.5});
    vc_draft_add_log_sum_exp(draft, 0, 3, x);
    expect_optimum(draft_solve(draft, NULL), log(exp(1) + exp(-2) + exp(0.5)), SLACK);
}

static void p_norms(void **state) {
    (void)state;
    const int32_t exponents[][2] = {{1, 1}, {3, 2}, {2, 1}, {7, 1}, {1, 0}};
    for (int k = 0; k < 5; k++) {
        vc_draft *draft = at_point(3, (double[]){1, -2, 3});
        vc_draft_add_p_norm(draft, 0, 3, x, exponents[k][0], exponents[k][1]);
        double p = exponents[k][1] ? (double)exponents[k][0] / exponents[k][1] : 0;
        double norm = p > 0 ? pow(1 + pow(2, p) + pow(3, p), 1 / p) : 3;
        expect_optimum(draft_solve(draft, NULL), norm, SLACK);
    }
}

/* The singular values are 5 and 3. */
static const double matrix[] = {3, 2, 2, 2, 3, -2};

static void matrix_norms(void **state) {
    (void)state;
    vc_draft *draft = at_point(6, matrix);
    vc_draft_add_spectral_norm(draft, 0, 2, 3, x);
    expect_optimum(draft_solve(draft, NULL), 5, 0);
    draft = at_point(6, matrix);
    vc_draft_add_nuclear_norm(draft, 0, 2, 3, x);
    expect_optimum(draft_solve(draft, NULL), 8, 0);
}

static void expect_refusal(vc_draft *draft, const char *cause) {
    vc_problem *problem = NULL;
    vc_error error;
    assert_int_equal(vc_draft_finish(draft, &problem, &error), VC_BAD_INPUT);
    assert_null(problem);
    assert_non_null(strstr(error.message, cause));
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    vc_draft *draft = at_point(6, matrix);
    vc_draft_add_p_norm(draft, 0, 3, x, 1, 2);
    expect_refusal(draft, "p >= 1");
    draft = at_point(2, matrix);
    vc_draft_add_entropy(draft, 0, 3, x);
    expect_refusal(draft, "existing variables");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(entropy_is_largest_at_the_uniform_distribution),
        cmocka_unit_test(relative_entropy),
        cmocka_unit_test(relative_entropy_on_its_boundary),
        cmocka_unit_test(log_sum_exp),
        cmocka_unit_test(p_norms),
        cmocka_unit_test(matrix_norms),
        cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
