/* The checker accepts a box of points for a cone only if all of its corners are in the cone. */
#include "check/check.h"
#include "model/builder.h"
#include "model/cone.h"
#include "support/exact.h"

#include <math.h>

/* The box is the uncertain b of a model with no variables, or the c of one with no rows. */
static bool accepts(const vc_block *block, bool dual, const double *mid, const double *radius,
                    bool strict) {
    vc_builder *builder = vc_builder_new();
    vc_builder_copy_block(builder, dual ? VC_VARIABLES : VC_ROWS, block);
    for (int k = 0; k < block->size; k++) {
        vc_builder_add_interval(builder, dual ? VC_OBJECTIVE_ROW : k, dual ? k : VC_CONSTANT_COLUMN,
                                vc_number_of(mid[k]), radius[k]);
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_claim *claim = vc_claim_new(dual ? VC_GOAL_LOWER : VC_GOAL_UPPER);
    vc_code code =
        vc_check_witness(model, claim->goal, strict, &claim->witness, claim->bound, NULL);
    vc_claim_free(claim);
    vc_model_free(model);
    assert_true(code == VC_OK || code == VC_UNPROVEN);
    return code == VC_OK;
}

static void small_boxes_are_decided_as_their_corners_are(void **state) {
    (void)state;
    test_random random = {1};
    vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    int accepted[VC_SET_KIND_COUNT] = {0};
    for (int trial = 0; trial < 14000; trial++) {
        vc_block block = {
            .kind = (vc_set_kind)(1 + trial % 7), .size = 3, .order = 2, .weights = weights};
        bool dual = random_between(&random, 0, 1);
        bool strict = !dual && random_between(&random, 0, 1);
        double mid[3], radius[3];
        for (int k = 0; k < 3; k++) {
            mid[k] = random_between(&random, -2, k == 1 ? 2 : 4);
            radius[k] = random_between(&random, 0, 2) ? 0 : random_between(&random, 1, 4) / 2.0;
        }
        bool inside = exact_box_in_cone(block.kind, dual, mid, radius, strict);
        bool is_sharp = block.kind != VC_SET_SEMIDEFINITE || radius[1] == 0;
        bool verdict = accepts(&block, dual, mid, radius, strict);
        assert_true(verdict ? inside : !inside || !is_sharp);
        accepted[block.kind] += verdict;
    }
    for (int kind = 1; kind <= VC_SET_DUAL_POWER; kind++) {
        assert_true(accepted[kind] > 50);
    }
}

static void every_centre_is_inside_its_cone(void **state) {
    (void)state;
    vc_number weights[] = {vc_number_of(1), vc_number_of(7)};
    for (vc_set_kind kind = VC_SET_BOX + 1; kind < VC_SET_UNKNOWN; kind++) {
        vc_block block = {.kind = kind,
                          .size = (int)vc_cone_of(kind)->coordinates(3, 2),
                          .order = vc_cone_of(kind)->has_order ? 3 : 2,
                          .weights = weights};
        double mid[32], radius[32];
        assert_in_range(block.size, 1, 32);
        for (int k = 0; k < block.size; k++) {
            mid[k] = vc_cone_centre(&block, k);
            radius[k] = 0x1p-10;
        }
        assert_true(accepts(&block, false, mid, radius, true));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_boxes_are_decided_as_their_corners_are),
        cmocka_unit_test(every_centre_is_inside_its_cone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
