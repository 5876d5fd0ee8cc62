/* Refusals and roundings in steps and families that no planted problem meets. */
#include "derive/family.h"
#include "derive/steps/change.h"
#include "derive/subjects/copy.h"
#include "support/exact.h"

#include <math.h>
#include <mpfr.h>

static vc_model *finish(vc_builder *builder) {
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static vc_code try_step(const vc_model *model, const vc_operation *step, vc_goal goal) {
    vc_change change;
    vc_model *next = NULL;
    vc_code code = vc_step_change(model, step, goal, NULL, &change, &next, NULL);
    vc_change_clear(&change);
    vc_model_free(next);
    return code;
}

/* The face of the cone (x1, x2) ties x2 to x1, so x2 may not occur in a quadratic. */
static void nothing_is_substituted_into_a_quadratic(void **state) {
    (void)state;
    static const int terms[][2] = {{1, 1}, {2, 0}, {3, 2}};
    vc_operation step;
    assert_int_equal(vc_operation_init(&step, "restrict", 2), VC_OK);
    for (int j = 1; j <= 2; j++) {
        assert_int_equal(vc_combination_append(step.arguments, j, span_at(1)->lower), VC_OK);
    }
    for (int k = 0; k < 3; k++) {
        vc_builder *builder = vc_builder_new();
        vc_append_free(builder, VC_VARIABLES, 1);
        vc_builder_cone(builder, VC_VARIABLES, VC_SET_SECOND_ORDER, 2, 0, NULL);
        vc_append_free(builder, VC_VARIABLES, 1);
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, terms[k][0], terms[k][1], vc_number_of(1));
        vc_model *model = finish(builder);
        assert_int_equal(try_step(model, &step, VC_GOAL_UPPER), k == 0 ? VC_OK : VC_UNPROVEN);
        assert_int_equal(try_step(model, &(vc_operation){.name = "ray"}, VC_GOAL_RAY), VC_UNPROVEN);
        vc_model_free(model);
    }
    vc_operation_clear(&step);
}

/* The convergents of log(height) are closer to it than the test's precision, on alternate sides. */
static void a_normal_just_outside_the_exponential_cone_is_refused(void **state) {
    (void)state;
    vc_block cone = {.kind = VC_SET_DUAL_EXPONENTIAL, .size = 3};
    MPFR_DECL_INIT(rest, 2000);
    mpq_t normal[3], previous;
    mpz_t whole;
    mpq_inits(normal[0], normal[1], normal[2], previous, NULL);
    mpz_init(whole);
    mpq_set_ui(normal[1], 1, 1);
    for (unsigned height = 4; height < 40; height += 3) {
        mpq_set_ui(normal[0], height, 3);
        mpfr_set_q(rest, normal[0], MPFR_RNDN);
        mpfr_log(rest, rest, MPFR_RNDN);
        mpq_set_ui(previous, 0, 1);
        mpz_set_ui(mpq_numref(normal[2]), 1);
        mpz_set_ui(mpq_denref(normal[2]), 0);
        for (int k = 0; k < 120; k++) {
            mpfr_get_z(whole, rest, MPFR_RNDD);
            mpfr_sub_z(rest, rest, whole, MPFR_RNDN);
            mpfr_ui_div(rest, 1, rest, MPFR_RNDN);
            mpz_addmul(mpq_numref(previous), whole, mpq_numref(normal[2]));
            mpz_addmul(mpq_denref(previous), whole, mpq_denref(normal[2]));
            mpq_swap(previous, normal[2]);
            vc_face face;
            bool exposes = vc_face_expose(&cone, normal, NULL, &face) == VC_OK;
            assert_true(k % 2 == 1 ? !exposes : exposes || k > 8);
            vc_face_clear(&face);
        }
    }
    mpz_clear(whole);
    mpq_clears(normal[0], normal[1], normal[2], previous, NULL);
}

static vc_model *two_entries_in_each_part(test_random *random, double first_radius) {
    vc_builder *builder = vc_builder_new();
    vc_append_free(builder, VC_VARIABLES, 2);
    vc_append_free(builder, VC_ROWS, 2);
    for (int k = 0; k < 6; k++) {
        vc_builder_add_interval(
            builder, k < 4 ? k % 2 : VC_OBJECTIVE_ROW, k / 2 == 1 ? VC_CONSTANT_COLUMN : k % 2,
            random_fraction(random, vc_builder_pool(builder), 9), k % 2 ? 0 : first_radius);
    }
    return finish(builder);
}

static void a_relative_radius_is_rounded_up_and_found_again(void **state) {
    (void)state;
    test_random random = {1};
    vc_model *model = two_entries_in_each_part(&random, 0);
    vc_radius_rule rule = {VC_RULE_RELATIVE, 0.1};
    vc_builder *builder = vc_builder_new();
    vc_builder_widen(builder, model, (vc_radius_rule[]){rule, rule, rule});
    vc_model *family = finish(builder);
    for (vc_part part = 0; part < VC_PART_COUNT; part++) {
        vc_sparse entries = vc_model_part(family, part);
        for (int k = 0; k < 2; k++) {
            span change = span_multiply(span_around(entries.value[k], 0), span_at(rule.radius));
            assert_true(span_is_within(change, span_around(vc_number_of(0), entries.radius[k])));
        }
        assert_int_equal(vc_find_radius_rule(family, part).kind, VC_RULE_RELATIVE);
    }
    vc_model_free(family);
    vc_model_free(model);
}

static void a_family_keeps_its_radii_and_takes_no_step(void **state) {
    (void)state;
    test_random random = {2};
    vc_model *family = two_entries_in_each_part(&random, 0.5);
    vc_builder *builder = vc_builder_new();
    vc_copy_model(builder, family);
    vc_model *copy = finish(builder);
    for (vc_part part = 0; part < VC_PART_COUNT; part++) {
        assert_true(vc_radius_at(vc_model_part(copy, part).radius, 0) == 0.5);
        assert_int_equal(vc_find_radius_rule(copy, part).kind, VC_RULE_NONE);
    }
    assert_int_equal(try_step(family, &(vc_operation){.name = "drop"}, VC_GOAL_UPPER), VC_UNPROVEN);
    vc_model_free(copy);
    vc_model_free(family);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_is_substituted_into_a_quadratic),
        cmocka_unit_test(a_normal_just_outside_the_exponential_cone_is_refused),
        cmocka_unit_test(a_relative_radius_is_rounded_up_and_found_again),
        cmocka_unit_test(a_family_keeps_its_radii_and_takes_no_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
