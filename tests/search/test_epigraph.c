/* The step `epigraph` against exact arithmetic, on x'Qx/2 + x0 with small integer matrices. */
#include "derive/steps/step.h"
#include "model/coordinates.h"
#include "model/semidefinite.h"
#include "support/testing.h"

#include <math.h>

enum { ORDER = 3 };

static vc_model *quadratic_row(int q[ORDER][ORDER], int sign, double lower, double upper) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, ORDER, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(lower), vc_number_of(upper));
    vc_builder_add(builder, 0, 0, vc_number_of(1));
    for (int i = 0; i < ORDER; i++) {
        for (int j = 0; j <= i; j++) {
            vc_builder_quadratic(builder, 0, i, j, vc_number_of(sign * q[i][j]));
        }
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

/* Frees the model, and returns NULL if the step is refused. */
static vc_model *take_step(vc_model *model) {
    vc_goal goal = VC_GOAL_LOWER;
    bool negated = false;
    vc_model *out = NULL;
    vc_code code =
        vc_step_apply(model, &(vc_operation){.name = "epigraph"}, &goal, &negated, &out, NULL);
    assert_int_equal(code, out ? VC_OK : VC_UNPROVEN);
    vc_model_free(model);
    return out;
}

/* Whether the new block is semidefinite at (x, t). Also checks the old row there. */
static bool block_holds(const vc_model *model, const int *x, double t, int sign) {
    double rows[1 + (ORDER + 1) * (ORDER + 2) / 2] = {0};
    for (int k = 0; k < model->b.count; k++) {
        rows[model->b.index[k]] = model->b.value[k].value;
    }
    for (int j = 0; j <= ORDER; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            rows[model->a.index[k]] += model->a.value[k].value * (j < ORDER ? x[j] : t);
        }
    }
    assert_true(rows[0] == x[0] + sign * t);
    vc_combination entries = {0};
    vc_subspace range = {0};
    mpq_t entry;
    mpq_init(entry);
    for (int k = 1; k < model->rows.size; k++) {
        mpq_set_d(entry, rows[k]);
        assert_int_equal(vc_combination_append(&entries, k - 1, entry), VC_OK);
    }
    vc_code code = vc_exact_semidefinite_range(model->rows.blocks[1].order, &entries,
                                               VC_UNLIMITED_WORK, &range);
    mpq_clear(entry);
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code == VC_OK;
}

static void the_block_holds_exactly_above_the_quadratic(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        int q[ORDER][ORDER] = {{0}};
        int x[ORDER];
        double value = 0;
        for (int i = 0; i < ORDER; i++) {
            x[i] = random_between(&random, -3, 3);
        }
        for (int term = 0; term <= trial % ORDER; term++) {
            int v[ORDER] = {random_between(&random, -2, 2), random_between(&random, 1, 2),
                            random_between(&random, -2, 2)};
            for (int k = 0; k < ORDER * ORDER; k++) {
                q[k / ORDER][k % ORDER] += v[k / ORDER] * v[k % ORDER];
            }
            value += pow(v[0] * x[0] + v[1] * x[1] + v[2] * x[2], 2) / 2;
        }
        int sign = trial % 2 ? 1 : -1;
        vc_model *model =
            take_step(quadratic_row(q, sign, sign > 0 ? -INFINITY : 0, sign > 0 ? 0 : INFINITY));
        assert_non_null(model);
        assert_int_equal(model->quadratic_count, 0);
        assert_true(block_holds(model, x, value, sign));
        assert_false(block_holds(model, x, value - 0x1p-30, sign));
        vc_model_free(model);
    }
}

static void refuses_what_is_not_convex(void **state) {
    (void)state;
    int definite[ORDER][ORDER] = {{1}, {0, 1}};
    int indefinite[ORDER][ORDER] = {{1}, {2, 1}};
    assert_null(take_step(quadratic_row(indefinite, 1, -INFINITY, 0)));
    assert_null(take_step(quadratic_row(definite, 1, 1, INFINITY)));
    assert_null(take_step(quadratic_row(definite, -1, -INFINITY, -1)));
    assert_null(take_step(quadratic_row(definite, 1, 1, 2)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_block_holds_exactly_above_the_quadratic),
        cmocka_unit_test(refuses_what_is_not_convex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
