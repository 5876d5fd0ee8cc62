/* The solver on the smallest block of every kind, with parts of the model empty. */
#include "ipm/standard/solver.h"
#include "model/builder.h"
#include "model/cone.h"
#include "support/testing.h"

#include <math.h>

enum {
    ON_VARIABLES = 1,
    FREE_VARIABLE = 2,
    IN_BLOCK = 4,
    HAS_COST = 8,
    EMPTY_ROW = 16,
    VARIANTS = 32
};

/* Returns NULL if there is no block of that size. A box is [0, inf). */
static vc_builder *begin_with_block(vc_space_id id, vc_set_kind kind, int size, int *count) {
    const vc_cone_descriptor *cone = vc_cone_of(kind);
    int64_t coordinates = kind == VC_SET_BOX ? size : cone->coordinates(size, cone->has_weights);
    if (coordinates < 0) {
        return NULL;
    }
    *count = (int)coordinates;
    vc_builder *builder = vc_builder_new();
    if (kind == VC_SET_BOX) {
        vc_builder_box(builder, id, size, vc_number_of(0), vc_number_of(INFINITY));
    } else {
        vc_builder_cone(builder, id, kind, size, cone->has_weights, (vc_number[]){vc_number_of(1)});
    }
    return builder;
}

/* A free variable is the first row of a block of rows, or occurs nowhere. So 0 is feasible, and is
 * optimal unless that variable has a cost and occurs nowhere. */
static vc_model *model_of(vc_set_kind kind, int size, int variant, bool *unbounded) {
    int count = 0;
    bool on_variables = variant & ON_VARIABLES;
    vc_builder *builder =
        begin_with_block(on_variables ? VC_VARIABLES : VC_ROWS, kind, size, &count);
    if (!builder) {
        return NULL;
    }
    *unbounded = false;
    if (variant & FREE_VARIABLE) {
        int j = vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY),
                               vc_number_of(INFINITY));
        bool occurs = (variant & IN_BLOCK) && !on_variables && count > 0;
        if (occurs) {
            vc_builder_add(builder, 0, j, vc_number_of(1));
        }
        if (variant & HAS_COST) {
            vc_builder_add(builder, VC_OBJECTIVE_ROW, j, vc_number_of(1));
            *unbounded = !occurs;
        }
    }
    if (variant & EMPTY_ROW) {
        vc_builder_box(builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(0));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void expect_solved(const vc_model *model, bool unbounded, int bits, bool insists) {
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_solver *solver = NULL;
    vc_ipm_summary summary;
    vc_ipm_request request = {.log10_tolerance = -8,
                              .cutoff = INFINITY,
                              .seek_interior = true,
                              .insists = {insists, insists}};
    assert_int_equal(vc_solver_new(model, &effort, &solver, NULL), VC_OK);
    assert_int_equal(vc_solver_set_precision(solver, bits, NULL), VC_OK);
    assert_int_equal(vc_solver_run(solver, &request, &summary), VC_OK);
    if (!insists) {
        assert_int_equal(summary.outcome, unbounded ? VC_IPM_DUAL_INFEASIBLE : VC_IPM_SOLVED);
        assert_true(unbounded || fabs(summary.progress.primal_objective) < 1e-6);
    }
    for (vc_point_choice choice = VC_POINT_LAST; choice <= VC_POINT_ANCHOR; choice++) {
        vc_pair pair;
        assert_int_equal(vc_solver_points(solver, choice, &pair), VC_OK);
        vc_pair_clear(&pair);
    }
    vc_solver_free(solver);
}

static void solves_models_with_empty_parts(void **state) {
    (void)state;
    for (int kind = 0; kind < VC_SET_KIND_COUNT; kind++) {
        for (int k = 0; k < 4 * VARIANTS; k++) {
            bool unbounded = false;
            vc_model *model = model_of((vc_set_kind)kind, k / VARIANTS, k % VARIANTS, &unbounded);
            if (model) {
                expect_solved(model, unbounded, k % 3 ? 53 : 106, false);
                expect_solved(model, unbounded, 53, true);
                vc_model_free(model);
            }
        }
    }
}

/* Minimises x, with blocks (x, 1; 1, x) along the diagonal and a last index that has no data. */
static void solves_a_matrix_by_its_components(void **state) {
    (void)state;
    enum { ORDER = 101 };
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, ORDER, 0, NULL);
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1));
    for (int i = 0; i + 1 < ORDER; i++) {
        vc_builder_add(builder, (int)vc_packed_index(i, i), 0, vc_number_of(1));
        if (i % 2 == 1) {
            vc_builder_add(builder, (int)vc_packed_index(i, i - 1), VC_CONSTANT_COLUMN,
                           vc_number_of(1));
        }
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_solver *solver = NULL;
    vc_ipm_summary summary;
    vc_ipm_request request = {.log10_tolerance = -8, .cutoff = INFINITY};
    assert_int_equal(vc_solver_new(model, &effort, &solver, NULL), VC_OK);
    assert_int_equal(vc_solver_run(solver, &request, &summary), VC_OK);
    assert_true(fabs(summary.progress.primal_objective - 1) < 1e-6);
    assert_true(summary.iteration_flops < pow(ORDER, 3));
    vc_solver_free(solver);
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_models_with_empty_parts),
                                       cmocka_unit_test(solves_a_matrix_by_its_components)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
