/* Held equations: the radius that the checker accepts must hold an exact solution. */
#include "check/check.h"
#include "model/builder.h"
#include "support/testing.h"

#include <math.h>
#include <mpfr.h>
#include <string.h>

enum { ROWS = 200 };

/* The rows are x_i + z = 0, but z = 0 alone in row 0 if `needs_z`. The point has x_1 = 1. */
static vc_code check_with_radius(bool needs_z, double radius) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, ROWS + 1, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, ROWS, vc_number_of(0), vc_number_of(0));
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    vc_witness *witness = &claim->witness;
    assert_int_equal(vc_point_init(&witness->point, ROWS + 1, false), VC_OK);
    witness->point.value[1] = 1;
    witness->role = memset(VC_NEW(unsigned char, ROWS + 1), VC_MOVES, ROWS + 1);
    witness->held = VC_NEW(vc_held, ROWS);
    mpq_set_d(witness->radius, radius);
    for (int i = 0; i < ROWS; i++) {
        vc_builder_add(builder, i, i, vc_number_of(i > 0 || !needs_z));
        vc_builder_add(builder, i, ROWS, vc_number_of(1));
        witness->held[witness->held_count++].image = i;
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_code code = vc_check_witness(model, VC_GOAL_UPPER, false, witness, claim->bound, NULL);
    vc_claim_free(claim);
    vc_model_free(model);
    return code;
}

/* The least singular value is 1, or about 1 / sqrt(ROWS) where z is needed. */
static void the_radius_must_cover_the_least_singular_value(void **state) {
    (void)state;
    assert_int_equal(check_with_radius(false, 1.01), VC_OK);
    assert_int_equal(check_with_radius(false, 0.99), VC_UNPROVEN);
    assert_int_equal(check_with_radius(true, 14.3), VC_OK);
    assert_int_equal(check_with_radius(true, 14), VC_UNPROVEN);
}

/* a x = 1 for each a in [1/2, 3/2], from x = 0, with the row scaled by 2^scale. */
static vc_code check_family(double radius, int scale) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(1), vc_number_of(1));
    vc_builder_add_interval(builder, 0, 0, vc_number_of(1), 0.5);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    vc_witness *witness = &claim->witness;
    assert_int_equal(vc_point_init(&witness->point, 1, false), VC_OK);
    witness->role = memset(VC_NEW(unsigned char, 1), VC_MOVES, 1);
    witness->held = VC_NEW(vc_held, 1);
    witness->held[witness->held_count++].scale = scale;
    mpq_set_d(witness->radius, radius);
    vc_code code = vc_check_witness(model, VC_GOAL_UPPER, false, witness, claim->bound, NULL);
    vc_claim_free(claim);
    vc_model_free(model);
    return code;
}

/* A program that calls vc_check may have narrowed MPFR's exponents to those of doubles. */
static void the_radius_must_cover_a_family_in_any_exponent_range(void **state) {
    (void)state;
    mpfr_exp_t most = mpfr_get_emax();
    mpfr_set_emax(1024);
    for (int scale = -600; scale <= 600; scale += 300) {
        assert_int_equal(check_family(1.99, scale), VC_UNPROVEN);
        assert_int_equal(check_family(2.01, scale), VC_OK);
    }
    mpfr_set_emax(most);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_radius_must_cover_the_least_singular_value),
        cmocka_unit_test(the_radius_must_cover_a_family_in_any_exponent_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
