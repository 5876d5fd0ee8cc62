/* Numbers in a theorem are rounded outward, and what it says of a point is exact. */
#include "check/stream.h"
#include "derive/subjects/copy.h"
#include "support/exact.h"
#include "theorem/facts.h"
#include "theorem/verdict.h"

#include <math.h>
#include <string.h>

static void numbers_are_rounded_to_the_chosen_side(void **state) {
    (void)state;
    static const char *const texts[] = {"1e-1",   "-3e-1",   "1e400", "-1e400",
                                        "1e-400", "-1e-400", "1e0"};
    static const int parts[][2] = {{1, -1},   {-3, -1},   {1, 400}, {-1, 400},
                                   {1, -400}, {-1, -400}, {1, 0}};
    mpq_t value, rounded;
    mpq_inits(value, rounded, NULL);
    for (size_t k = 0; k < 2 * sizeof texts / sizeof *texts; k++) {
        bool up = k % 2;
        int side = up ? 1 : -1;
        vc_set_power_of_ten(value, parts[k / 2][1]);
        int factor = parts[k / 2][0];
        mpq_mul(value, value, span_at(factor)->lower);
        assert_true(side * (int64_t)exact_compare(vc_rounded(value, up), value) >= 0);
        assert_true(side * (int64_t)exact_compare(vc_rounded_text(texts[k / 2], up), value) >= 0);
        /* A hair short of a short decimal. */
        mpq_mul(rounded, value, span_at(0x1p-200)->lower);
        mpq_abs(rounded, rounded);
        (up ? mpq_add : mpq_sub)(value, value, rounded);
        vc_round_to_digits(rounded, value, 3, up);
        assert_true(side * (int64_t)mpq_cmp(rounded, value) > 0);
    }
    mpq_clears(value, rounded, NULL);
}

/* Minimises (1 +- radius) x + curvature x^2 / 2 over x >= 0, with that last term at least -1. */
static vc_model *half_line(double radius, double curvature) {
    vc_builder *builder = vc_builder_new();
    vc_append_at_least(builder, VC_VARIABLES, 0);
    vc_builder_add_interval(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1), radius);
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 0, 0, vc_number_of(curvature));
    vc_builder_quadratic(builder, vc_append_at_least(builder, VC_ROWS, -1), 0, 0,
                         vc_number_of(curvature));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void only_a_form_of_the_wrong_sign_disproves_convexity(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        vc_model *model = half_line(0, k / 2 ? -1 : 1);
        vc_point x = {1, &(double){k % 2}, NULL};
        assert_int_equal(vc_curves_wrongly(model, VC_OBJECTIVE_ROW, &x), k == 3);
        assert_int_equal(vc_curves_wrongly(model, 0, &x), k == 1);
        vc_model_free(model);
    }
}

static void a_distance_just_above_a_thousandth_is_not_three_digits(void **state) {
    (void)state;
    vc_model *model = half_line(0, 0);
    vc_claim *claims[] = {vc_claim_new(VC_GOAL_UPPER), vc_claim_new(VC_GOAL_LOWER)};
    vc_set_power_of_ten(claims[0]->bound, -3);
    mpq_add(claims[0]->bound, claims[0]->bound, span_at(0x1p-200)->lower);
    vc_judgement judgement;
    vc_judge_value(model, &(vc_certificate){.claim_count = 2, .claims = claims},
                   &(vc_assertion){.claim = VC_CLAIMS_OPTIMAL}, 9, &judgement);
    assert_int_equal(judgement.digits, 2);
    vc_claim_free(claims[0]);
    vc_claim_free(claims[1]);
    vc_model_free(model);
}

static void a_certificate_must_cover_the_intervals_of_the_problem(void **state) {
    (void)state;
    vc_model *problem = half_line(0.5, 0);
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    assert_int_equal(vc_point_init(&claim->witness.point, 1, false), VC_OK);
    for (int quarters = 0; quarters <= 3; quarters++) {
        vc_model *proven = half_line(quarters / 4.0, 0);
        FILE *file = tmpfile();
        vc_certificate certificate = {.claim_count = 1, .claims = &claim};
        vc_certificate_print(file, &(vc_certificate_part){proven, &certificate}, 1);
        rewind(file);
        vc_theorem *theorem = NULL;
        vc_certificate_stream stream;
        vc_error error;
        assert_int_equal(vc_certificate_open(file, "file", &stream, &error), VC_OK);
        assert_int_equal(vc_check_stream(&stream, problem, NULL, 9, &theorem, &error),
                         quarters >= 2 ? VC_OK : VC_UNPROVEN);
        assert_int_equal(theorem && strstr(theorem->text, "at least 0"), quarters >= 2);
        vc_theorem_free(theorem);
        vc_certificate_close(&stream);
        fclose(file);
        vc_model_free(proven);
    }
    vc_claim_free(claim);
    vc_model_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_rounded_to_the_chosen_side),
        cmocka_unit_test(only_a_form_of_the_wrong_sign_disproves_convexity),
        cmocka_unit_test(a_distance_just_above_a_thousandth_is_not_three_digits),
        cmocka_unit_test(a_certificate_must_cover_the_intervals_of_the_problem)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
