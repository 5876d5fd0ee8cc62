/* Variants, refined formulas and restated cones change only what they say that they change. */
#include "check/check.h"
#include "derive/refine.h"
#include "derive/variant.h"
#include "formats/read.h"
#include "support/testing.h"
#include "theorem/facts.h"
#include "theorem/verdict.h"

#include <string.h>

static vc_model *parse(const char *text) {
    vc_model *model = NULL;
    assert_int_equal(vc_model_parse("text", text, strlen(text), &model, NULL), VC_OK);
    return model;
}

static vc_model *with_tolerance_alone(const vc_model *problem) {
    vc_variant *variant = vc_variant_new();
    mpq_set_ui(variant->tolerance, 1, 8);
    vc_model *model = NULL;
    assert_int_equal(vc_model_vary(problem, variant, &model, NULL), VC_OK);
    return model;
}

static void a_tolerance_keeps_a_fixed_variable(void **state) {
    (void)state;
    vc_model *problem = parse("min\n x\nst\n r: x + y >= 0\nbounds\n x = 1\nend\n");
    vc_model *tolerant = with_tolerance_alone(problem);
    assert_true(vc_space_end(&tolerant->variables, 0, false).value == 1);
    assert_true(vc_space_end(&tolerant->variables, 0, true).value == 1);
    vc_model_free(tolerant);
    vc_model_free(problem);
}

static void no_size_limits_no_cone_and_is_not_stated(void **state) {
    (void)state;
    vc_model *problem = parse("VER\n3\n\nOBJSENSE\nMIN\n\nVAR\n2 1\nQ 2\n\nOBJACOORD\n1\n0 1\n");
    vc_model *tolerant = with_tolerance_alone(problem);
    assert_int_equal(tolerant->rows.size, 0);
    char words[1024] = "";
    FILE *out = fmemopen(words, sizeof words - 1, "w");
    assert_int_equal(vc_check_describe(tolerant, &(vc_certificate){0}, out), VC_OK);
    fclose(out);
    assert_true(strstr(words, "tolerant problem") && !strstr(words, "size"));
    vc_model_free(tolerant);
    vc_model_free(problem);
}

static void a_refined_entry_needs_a_radius_that_covers_it(void **state) {
    (void)state;
    vc_model *family = parse("min\n x\nst\n r: x + sqrt(2) y >= 1\nend\n");
    double *radii = family->a.radius;
    assert_int_equal(vc_model_refine(family, 64, NULL), VC_OK);
    radii[1] = 0x1p-1070;
    assert_int_equal(vc_model_refine(family, 64, NULL), VC_UNPROVEN);
    family->a.radius = NULL;
    assert_int_equal(vc_model_refine(family, 64, NULL), VC_UNPROVEN);
    family->a.radius = radii;
    vc_model_free(family);
}

static bool norm_is_known(const char *text) {
    vc_model *problem = parse(text);
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    mpq_set_ui(claim->bound, 5, 1);
    assert_int_equal(vc_operation_init(&claim->subject, "norm", 0), VC_OK);
    vc_facts facts;
    vc_facts_gather(problem, &(vc_certificate){.claim_count = 1, .claims = &claim}, &facts);
    bool is_known = vc_facts_norm(&facts, VC_SYSTEM_PROBLEM) != NULL;
    vc_facts_clear(&facts);
    vc_claim_free(claim);
    vc_model_free(problem);
    return is_known;
}

static void a_norm_says_nothing_where_a_reading_adds_variables(void **state) {
    (void)state;
    assert_true(norm_is_known("VER\n4\n\nOBJSENSE\nMIN\n\nVAR\n3 1\nQ 3\n\nOBJACOORD\n1\n0 1\n"));
    assert_false(
        norm_is_known("VER\n4\n\nOBJSENSE\nMIN\n\nVAR\n3 1\nONENORM 3\n\nOBJACOORD\n1\n0 1\n"));
}

static void an_integer_is_no_fraction_even_with_no_allowance(void **state) {
    (void)state;
    vc_model *problem = parse("min\n x\nst\n r: x >= 0\ngenerals\n x\nend\n");
    assert_int_equal(vc_find_fraction(problem, &(vc_point){1, (double[]){3}, NULL}, 0), -1);
    assert_int_equal(vc_find_fraction(problem, &(vc_point){1, (double[]){3.5}, NULL}, 0), 0);
    vc_model_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tolerance_keeps_a_fixed_variable),
        cmocka_unit_test(no_size_limits_no_cone_and_is_not_stated),
        cmocka_unit_test(a_refined_entry_needs_a_radius_that_covers_it),
        cmocka_unit_test(a_norm_says_nothing_where_a_reading_adds_variables),
        cmocka_unit_test(an_integer_is_no_fraction_even_with_no_allowance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
