/* Points on, just inside and just outside the boundary of each cone and of its dual. */
#include "check/check.h"
#include "model/builder.h"
#include "support/testing.h"

#include <mpfr.h>

typedef struct {
    vc_set_kind kind;
    bool dual;
    const char *entries[3];
    int first_sign; /* 0: on the boundary. 1 or -1: inside or outside by a hair */
} boundary_case;

/* e = 2.718281828459045235360287471352662497757247093699959574966967627... */
#define E_BELOW                                                                                    \
    "271828182845904523536028747135266249775724709369995/"                                         \
    "100000000000000000000000000000000000000000000000000"
#define E_ABOVE                                                                                    \
    "271828182845904523536028747135266249775724709369996/"                                         \
    "100000000000000000000000000000000000000000000000000"

static const boundary_case cases[] = {
    {VC_SET_SECOND_ORDER, false, {"5/3", "1", "-4/3"}, 0},
    {VC_SET_SECOND_ORDER, true, {"5", "-3", "4"}, 0},
    {VC_SET_SECOND_ORDER, false, {"-5", "3", "4"}, -1},
    {VC_SET_ROTATED, false, {"1", "2", "-2"}, 0},
    {VC_SET_ROTATED, true, {"0", "2", "0"}, 0},
    {VC_SET_ROTATED, false, {"-1", "-2", "1"}, -1},
    {VC_SET_SEMIDEFINITE, false, {"1/3", "1", "3"}, 0},
    {VC_SET_SEMIDEFINITE, true, {"1/3", "2", "3"}, 0},
    {VC_SET_SEMIDEFINITE, false, {"0", "0", "1"}, 0},
    {VC_SET_EXPONENTIAL, false, {"2/3", "2/3", "0"}, 0},
    {VC_SET_EXPONENTIAL, false, {"0", "0", "-1"}, 0},
    {VC_SET_EXPONENTIAL, false, {"9", "0", "1/1000"}, -1},
    {VC_SET_EXPONENTIAL, false, {E_ABOVE, "1", "1"}, 1},
    {VC_SET_EXPONENTIAL, false, {E_BELOW, "1", "1"}, -1},
    {VC_SET_EXPONENTIAL, true, {E_ABOVE, "-2", "-1"}, 1},
    {VC_SET_EXPONENTIAL, true, {E_BELOW, "-2", "-1"}, -1},
    {VC_SET_DUAL_EXPONENTIAL, false, {"3", "-3", "-3"}, 0},
    {VC_SET_DUAL_EXPONENTIAL, false, {"0", "1", "0"}, 0},
    {VC_SET_DUAL_EXPONENTIAL, false, {"9", "-1", "0"}, -1},
    {VC_SET_DUAL_EXPONENTIAL, true, {"1", "1", "0"}, 0},
    {VC_SET_POWER, false, {"1/27", "1", "-1/3"}, 0},
    {VC_SET_POWER, false, {"7", "7", "7"}, 0},
    {VC_SET_POWER, false, {"0", "5", "0"}, 0},
    {VC_SET_POWER, true, {"8/3", "2/3", "2"}, 0},
    {VC_SET_DUAL_POWER, false, {"8/3", "2/3", "-2"}, 0},
    {VC_SET_DUAL_POWER, true, {"8", "1", "2"}, 0},
};

/* Whether the checker finds the point in the cone, once its first entry has moved by `nudge`
 * times 2^-400. The model is x in the cone, as rows, with a box around x. */
static bool is_accepted(const boundary_case *item, int nudge, bool strict) {
    vc_builder *builder = vc_builder_new();
    vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    vc_builder_box(builder, VC_VARIABLES, 3, vc_number_of(-100), vc_number_of(100));
    vc_builder_cone(builder, VC_ROWS, item->kind, item->kind == VC_SET_SEMIDEFINITE ? 2 : 3,
                    item->kind >= VC_SET_POWER ? 2 : 0, weights);
    vc_witness witness;
    vc_witness_init(&witness);
    assert_int_equal(vc_point_init(&witness.point, 3, true), VC_OK);
    for (int k = 0; k < 3; k++) {
        vc_builder_add(builder, k, k, vc_number_of(1));
        mpq_set_str(witness.point.exact[k], item->entries[k], 10);
        mpq_canonicalize(witness.point.exact[k]);
    }
    mpq_t work;
    mpq_init(work);
    mpq_set_d(work, nudge * 0x1p-400);
    mpq_add(witness.point.exact[0], witness.point.exact[0], work);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_code code = vc_check_witness(model, item->dual ? VC_GOAL_LOWER : VC_GOAL_UPPER, strict,
                                    &witness, work, NULL);
    mpq_clear(work);
    vc_model_free(model);
    vc_witness_clear(&witness);
    return code == VC_OK;
}

static void boundaries_are_sharp(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        const boundary_case *item = &cases[k];
        if (is_accepted(item, 0, false) != (item->first_sign >= 0) ||
            is_accepted(item, -1, false) != (item->first_sign > 0) ||
            is_accepted(item, 1, false) != (item->first_sign >= 0) ||
            (!item->dual && is_accepted(item, 0, true) != (item->first_sign > 0))) {
            fail_msg("case %zu", k);
        }
    }
}

/* A program that calls vc_check may have narrowed MPFR's exponents. */
static void a_matrix_is_weighted_in_any_exponent_range(void **state) {
    (void)state;
    const boundary_case large = {VC_SET_SEMIDEFINITE, true, {"1000000000000", "0", "1"}, 1};
    mpfr_exp_t most = mpfr_get_emax();
    mpfr_set_emax(16);
    bool accepted = is_accepted(&large, 0, false);
    mpfr_set_emax(most);
    assert_true(accepted);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boundaries_are_sharp),
        cmocka_unit_test(a_matrix_is_weighted_in_any_exponent_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
