/* Moreau's theorem: z is the sum of its projections onto a cone and its polar, which are
 * orthogonal. Membership is decided exactly, a little way inside. */
#include "steps/planted.h"

#include "cones/cone.h"
#include "derive/subjects/copy.h"
#include "derive/subjects/questions.h"
#include "model/coordinates.h"

#include <cblas.h>
#include <math.h>

enum { TRIALS = 400 };

#define TOLERANCE 1e-9

static vc_model *model_of(const vc_block *block, vc_set_kind kind) {
    vc_builder *builder = vc_builder_new();
    vc_model *model = NULL;
    vc_block own = *block;
    own.kind = kind;
    vc_builder_copy_block(builder, VC_VARIABLES, &own);
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void expect_inside(const vc_block *block, vc_set_kind kind, const double *z, double slack) {
    vc_model *model = model_of(block, kind);
    double entries[PLANTED_SIZE];
    for (int k = 0; k < block->size; k++) {
        entries[k] =
            z[k] * (vc_block_doubling(block, k) ? M_SQRT1_2 : 1) + slack * vc_cone_centre(block, k);
    }
    vc_point point = planted_point(entries, block->size);
    if (!planted_is_feasible(model, &point)) {
        fail_msg("(%.17g, %.17g, %.17g) is outside a cone of kind %d", z[0], z[1], z[2], kind);
    }
    vc_point_clear(&point);
    vc_model_free(model);
}

static void expect_decomposition(const vc_block *block, vc_cone_work *work, const double *z) {
    double inside[PLANTED_SIZE];
    double normal[PLANTED_SIZE];
    cblas_dcopy(block->size, z, 1, inside, 1);
    assert_int_equal(vc_project_cone(block, work, inside), VC_OK);
    for (int k = 0; k < block->size; k++) {
        normal[k] = inside[k] - z[k];
    }
    double size = cblas_dnrm2(block->size, z, 1);
    expect_inside(block, block->kind, inside, TOLERANCE * size);
    expect_inside(block, vc_dual_kind(block->kind), normal, TOLERANCE * size);
    assert_true(fabs(cblas_ddot(block->size, inside, 1, normal, 1)) <= TOLERANCE * size * size);
}

static void projections_split_every_point(void **state) {
    (void)state;
    test_random random = {11};
    vc_cone_work work = {0};
    for (int trial = 0; trial < TRIALS * PLANTED_KINDS; trial++) {
        vc_builder *builder = vc_builder_new();
        vc_model *model = NULL;
        planted_space z = {0};
        plant_block(&random, builder, VC_VARIABLES, 1 + trial % (PLANTED_KINDS - 1), &z);
        assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
        for (int k = 0; k < z.size; k++) {
            int spread = trial % 5;
            z.point[k] =
                random_between(&random, 0, 9) == 0
                    ? 0
                    : random_unit(&random) * pow(10, random_between(&random, -spread, spread));
        }
        expect_decomposition(model->variables.blocks, &work, z.point);
        vc_model_free(model);
    }
    vc_cone_work_clear(&work);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(projections_split_every_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
