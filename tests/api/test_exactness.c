/* What crosses the API exactly, or rounded to the safe side: points, names, steps and radii. */
#include "api/drafting.h"
#include "public/node.h"
#include "theorem/facts.h"

#include <string.h>

enum { MOST = 4 };

static vc_problem *parse(const char *text) {
    vc_problem *problem = NULL;
    assert_int_equal(vc_problem_parse("text", text, strlen(text), &problem, NULL), VC_OK);
    return problem;
}

static int compare_texts(const char *left, const char *right) {
    mpq_t a, b;
    mpq_inits(a, b, NULL);
    assert_int_equal(mpq_set_str(a, left, 10) | mpq_set_str(b, right, 10), 0);
    int order = mpq_cmp(a, b);
    mpq_clears(a, b, NULL);
    return order;
}

static int compare_double(double left, const char *right) {
    mpq_t a, b;
    mpq_inits(a, b, NULL);
    mpq_set_d(a, left);
    mpq_set_str(b, right, 10);
    int order = mpq_cmp(a, b);
    mpq_clears(a, b, NULL);
    return order;
}

/* `point` is the only one that the proof can be about. */
static void expect_enclosed(const char *text, vc_space_kind space, const char *const point[MOST]) {
    int count = 0;
    while (count < MOST && point[count]) {
        count++;
    }
    vc_problem *problem = parse(text);
    vc_result *result = NULL;
    char *lower[MOST];
    char *upper[MOST];
    double low[MOST];
    double high[MOST];
    assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
    assert_int_equal(vc_result_enclosure_text(result, space, lower, upper, count, NULL), VC_OK);
    assert_int_equal(vc_result_enclosure(result, space, low, high, count, NULL), VC_OK);
    for (int k = 0; k < count; k++) {
        assert_true(compare_texts(lower[k], point[k]) <= 0 &&
                    compare_texts(upper[k], point[k]) >= 0);
        assert_true(compare_double(low[k], lower[k]) <= 0 &&
                    compare_double(high[k], upper[k]) >= 0);
        assert_true(high[k] - low[k] <= 1e-6 * fmax(1, fabs(low[k])));
        vc_text_free(lower[k]);
        vc_text_free(upper[k]);
    }
    assert_int_equal(vc_result_enclosure(result, space, low, high, count + 1, NULL), VC_BAD_INPUT);
    vc_result_free(result);
    vc_problem_free(problem);
}

static void the_enclosure_holds_the_exact_point(void **state) {
    (void)state;
    const char *square = "Minimize\n x + y\nSubject To\n a: 3 x + 7 y = 1\n b: 3 x - 14 y = 0\n"
                         "Bounds\n x free\n y free\nEnd\n";
    expect_enclosed(square, VC_SPACE_VARIABLES, (const char *[MOST]){"2/9", "1/21"});
    expect_enclosed(square, VC_SPACE_ROWS, (const char *[MOST]){"17/63", "4/63"});
    expect_enclosed("Minimize\n x + y + z\nSubject To\n a: 3e-9 x + 7e9 y = 1\n"
                    " b: 3e-9 x - 14e9 y = 0\nBounds\n x free\n y free\n z = 0.1\nEnd\n",
                    VC_SPACE_VARIABLES,
                    (const char *[MOST]){"2000000000/9", "1/21000000000", "1/10"});
}

/* A model with one free variable x and the row x = 1, and a claim that starts far from that. */
static vc_code enclose_claim(int scale, const char *step, double *lower, double *upper) {
    vc_problem *problem = parse("Minimize\n x\nSubject To\n a: x = 1\nBounds\n x free\nEnd\n");
    vc_ledger *ledger = NULL;
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    vc_witness *witness = &claim->witness;
    assert_int_equal(vc_ledger_new(problem->model, NULL, 0, &ledger), VC_OK);
    assert_int_equal(vc_point_init(&witness->point, 1, false), VC_OK);
    witness->role = VC_NEW(unsigned char, 1);
    witness->scale = VC_NEW(int16_t, 1);
    witness->held = VC_NEW(vc_held, 1);
    witness->held_count = 1;
    witness->role[0] = VC_MOVES;
    witness->scale[0] = (int16_t)scale;
    if (step) {
        claim->steps = VC_NEW(vc_operation, 1);
        claim->step_count = 1;
        assert_int_equal(vc_operation_init(claim->steps, step, 2), VC_OK);
    }
    vc_proof_effort effort = {0};
    assert_int_equal(vc_ledger_offer(ledger, claim, &effort, NULL), VC_OK);
    vc_proven proven = {.problem = problem, .ledger = ledger};
    vc_code code =
        vc_result_enclosure((vc_result *)&proven, VC_SPACE_VARIABLES, lower, upper, 1, NULL);
    vc_ledger_free(ledger);
    vc_problem_free(problem);
    return code;
}

static void the_enclosure_heeds_scales_and_steps(void **state) {
    (void)state;
    for (int scale = -20; scale <= 20; scale += 20) {
        double lower = 0;
        double upper = 0;
        assert_int_equal(enclose_claim(scale, scale ? NULL : "restrict", &lower, &upper), VC_OK);
        assert_true(lower <= 1 && upper >= 1 && upper < 8);
    }
}

static void there_is_no_enclosure_without_a_proof(void **state) {
    (void)state;
    vc_problem *problem = parse("Minimize\n x\nSubject To\n a: x <= -1\nEnd\n");
    vc_result *result = NULL;
    double lower = 0;
    double upper = 0;
    assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
    assert_int_equal(vc_result_enclosure(result, VC_SPACE_VARIABLES, &lower, &upper, 1, NULL),
                     VC_UNPROVEN);
    assert_int_equal(vc_result_enclosure(result, VC_SPACE_ROWS, &lower, &upper, 1, NULL), VC_OK);
    assert_true(upper < 0); /* a Farkas multiplier at the row's upper end */
    vc_result_free(result);
    vc_problem_free(problem);
}

static void texts_round_to_the_side_asked_for(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"0.1", "1/10"}, {"1/3", "1/3"}, {"-0.3", "-3/10"}, {"-2/7", "-2/7"}, {"1e-5", "1/100000"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        double down = vc_rounded_text(cases[k][0], false);
        double up = vc_rounded_text(cases[k][0], true);
        assert_true(compare_double(down, cases[k][1]) < 0 && compare_double(up, cases[k][1]) > 0);
        assert_true(nextafter(down, INFINITY) == up);
    }
    assert_true(vc_rounded_text("0x1p-3", true) == 0.125);
    assert_true(vc_rounded_text("1e-400", false) == 0 && isnormal(vc_rounded_text("1e-400", true)));
    assert_true(vc_rounded_text("-1e-400", true) == 0 && vc_rounded_text("-1e-400", false) < 0);
    assert_true(isnan(vc_rounded_text("", true)) && isnan(vc_rounded_text("1x", true)) &&
                isnan(vc_rounded_text("1/0", true)));
}

static void a_radius_rounds_up_and_a_step_down(void **state) {
    (void)state;
    vc_problem *problem = parse("Minimize\n x\nSubject To\n a: x >= -1\nEnd\n");
    vc_problem *family = NULL;
    assert_int_equal(
        vc_problem_widen_text(problem, VC_RADIUS_ABSOLUTE, NULL, "0.3", NULL, &family, NULL),
        VC_OK);
    assert_true(compare_double(family->model->b.radius[0], "3/10") > 0);
    assert_null(family->model->a.radius);
    vc_problem_free(family);
    assert_int_equal(
        vc_problem_widen_text(problem, VC_RADIUS_ABSOLUTE, "-1e-400", NULL, NULL, &family, NULL),
        VC_BAD_INPUT);

    vc_node *node = NULL;
    assert_int_equal(vc_node_new(problem, &node, NULL), VC_OK);
    assert_int_equal(vc_node_set_step_text(node, "0.1", NULL), VC_OK);
    assert_true(compare_double(node->step, "1/10") < 0);
    assert_int_equal(vc_node_set_step_text(node, "-1/3", NULL), VC_BAD_INPUT);
    vc_node_free(node);
    vc_problem_free(problem);
}

static void only_a_true_direction_shows_nonconvexity(void **state) {
    (void)state;
    vc_problem *problem = parse("Minimize\n [ 2 x ^ 2 + 6 x * y + 2 y ^ 2 ] / 2\nSubject To\n"
                                " a: [ x ^ 2 ] >= 1\n b: [ x ^ 2 ] <= 4\nBounds\n x free\nEnd\n");
    const vc_point across = {2, (double[]){1, -1}, NULL};
    const vc_point along = {2, (double[]){1, 1}, NULL};
    const vc_point flat = {2, (double[]){0, 1}, NULL};
    assert_true(vc_curves_wrongly(problem->model, VC_OBJECTIVE_ROW, &across));
    assert_false(vc_curves_wrongly(problem->model, VC_OBJECTIVE_ROW, &along));
    assert_true(vc_curves_wrongly(problem->model, 0, &along));
    assert_false(vc_curves_wrongly(problem->model, 0, &flat));
    assert_false(vc_curves_wrongly(problem->model, 1, &along));
    assert_false(vc_curves_wrongly(problem->model, 2, &along));
    vc_problem_free(problem);
}

static void every_coordinate_has_a_name_that_finds_it(void **state) {
    (void)state;
    static const char *const files[] = {VC_TEST_DATA "/formats/bounds.mps",
                                        VC_TEST_DATA "/formats/cones.cbf",
                                        VC_TEST_DATA "/formats/sparse.dat-s"};
    for (size_t f = 0; f < sizeof files / sizeof *files; f++) {
        vc_problem *problem = NULL;
        char *name = NULL;
        assert_int_equal(vc_problem_read(files[f], &problem, NULL), VC_OK);
        for (vc_space_kind space = VC_SPACE_VARIABLES; space <= VC_SPACE_ROWS; space++) {
            int64_t count = (space ? vc_problem_row_count : vc_problem_variable_count)(problem);
            for (int64_t k = 0; k < count; k++) {
                assert_int_equal(vc_problem_name(problem, space, k, &name, NULL), VC_OK);
                assert_int_equal(vc_problem_find(problem, space, name), k);
                vc_text_free(name);
            }
            assert_int_equal(vc_problem_name(problem, space, count, &name, NULL), VC_BAD_INPUT);
            assert_int_equal(vc_problem_find(problem, space, "no such name"), -1);
        }
        vc_problem_free(problem);
    }
}

static void the_version_macros_are_those_of_the_library(void **state) {
    (void)state;
    char text[40];
    snprintf(text, sizeof text, "%d.%d.%d", VC_VERSION_MAJOR, VC_VERSION_MINOR, VC_VERSION_PATCH);
    assert_string_equal(text, vc_version());
    assert_true(VC_VERSION_AT_LEAST(0, 1, 0) && !VC_VERSION_AT_LEAST(VC_VERSION_MAJOR + 1, 0, 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_enclosure_holds_the_exact_point),
        cmocka_unit_test(the_enclosure_heeds_scales_and_steps),
        cmocka_unit_test(there_is_no_enclosure_without_a_proof),
        cmocka_unit_test(texts_round_to_the_side_asked_for),
        cmocka_unit_test(a_radius_rounds_up_and_a_step_down),
        cmocka_unit_test(only_a_true_direction_shows_nonconvexity),
        cmocka_unit_test(every_coordinate_has_a_name_that_finds_it),
        cmocka_unit_test(the_version_macros_are_those_of_the_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
