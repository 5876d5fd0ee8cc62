/* The dual, the Farkas system and the ray system, against planted points. */
#include "derive/steps/step.h"
#include "steps/planted.h"

#include <math.h>

static void append_slacks(const vc_space *space, const planted_space *planted, double *point,
                          int *size) {
    for (int k = 0; k < space->size; k++) {
        const vc_block *block = vc_space_block(space, k);
        if (block->kind == VC_SET_BOX) {
            double width =
                block->upper[k - block->start].value - block->lower[k - block->start].value;
            if (isfinite(width) && width != 0) {
                point[(*size)++] = fmax(0, -planted->normal[k]);
            }
        }
    }
}

static vc_point dual_point(const vc_model *model, const planted_space *variables,
                           const planted_space *rows) {
    double point[2 * PLANTED_SIZE];
    int size = rows->size;
    for (int i = 0; i < size; i++) {
        point[i] = ldexp(rows->normal[i], -vc_block_doubling(vc_space_block(&model->rows, i), i));
    }
    append_slacks(&model->variables, variables, point, &size);
    append_slacks(&model->rows, rows, point, &size);
    return planted_point(point, size);
}

static vc_model *apply(const vc_model *model, const char *name, vc_goal goal) {
    vc_operation step;
    assert_int_equal(vc_operation_init(&step, name, 0), VC_OK);
    vc_model *next = NULL;
    bool negated = false;
    for (vc_goal other = VC_GOAL_UPPER; other <= VC_GOAL_RAY; other++) {
        vc_goal reached = other;
        if (other != goal) {
            assert_int_equal(vc_step_apply(model, &step, &reached, &negated, &next, NULL),
                             VC_UNPROVEN);
        }
    }
    vc_goal reached = goal;
    assert_int_equal(vc_step_apply(model, &step, &reached, &negated, &next, NULL), VC_OK);
    assert_int_equal(reached, VC_GOAL_UPPER);
    assert_int_equal(negated, goal == VC_GOAL_LOWER);
    vc_operation_clear(&step);
    return next;
}

/* No feasible neighbour of the optimal dual point may pass the primal optimum. */
static int check_neighbours(const vc_model *dual, vc_point *point, double optimum) {
    int feasible = 0;
    for (int k = 0; k < point->size; k++) {
        for (int move = -1; move <= 1; move += 2) {
            mpq_set_d(point->exact[k], point->value[k] + move / 4.0);
            if (planted_is_feasible(dual, point)) {
                assert_true(-planted_objective(dual, point) <= optimum);
                feasible++;
            }
        }
        mpq_set_d(point->exact[k], point->value[k]);
    }
    return feasible;
}

static void dual_attains_the_optimum_and_never_passes_it(void **state) {
    (void)state;
    test_random random = {1};
    int neighbours = 0;
    for (int trial = 0; trial < 300; trial++) {
        planted_space variables;
        planted_space rows;
        vc_model *model = plant_model(&random, false, 0, &variables, &rows);
        vc_model *dual = apply(model, "dual", VC_GOAL_LOWER);
        vc_point x = planted_point(variables.point, variables.size);
        vc_point point = dual_point(model, &variables, &rows);
        assert_true(planted_is_feasible(dual, &point));
        assert_true(planted_objective(dual, &point) == -planted_objective(model, &x));
        neighbours += check_neighbours(dual, &point, planted_objective(model, &x));
        vc_point y;
        assert_int_equal(vc_multipliers_from_dual_point(model, &point, &y), VC_OK);
        for (int i = 0; i < rows.size; i++) {
            assert_true(y.value[i] == rows.normal[i] && mpq_get_d(y.exact[i]) == rows.normal[i]);
        }
        vc_point_clear(&x);
        vc_point_clear(&y);
        vc_point_clear(&point);
        vc_model_free(dual);
        vc_model_free(model);
    }
    assert_true(neighbours > 300);
}

static void farkas_system_needs_a_bound_of_one(void **state) {
    (void)state;
    test_random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        planted_space variables;
        planted_space rows;
        vc_model *model = plant_model(&random, true, trial % 2, &variables, &rows);
        vc_model *system = apply(model, "farkas", VC_GOAL_INFEASIBLE);
        vc_point point = dual_point(model, &variables, &rows);
        assert_int_equal(planted_is_feasible(system, &point), trial % 2);
        vc_point_clear(&point);
        vc_model_free(system);
        vc_model_free(model);
    }
}

/* minimise 1 - x0 + (x1 - x2)^2 / 2  subject to  x0 >= 5,  x0 - x1 + 9 <= 3. */
static vc_model *quadratic_program(void) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(5), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(3));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, vc_number_of(1));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(-1));
    vc_builder_add(builder, 0, 0, vc_number_of(1));
    vc_builder_add(builder, 0, 1, vc_number_of(-1));
    vc_builder_add(builder, 0, VC_CONSTANT_COLUMN, vc_number_of(9));
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 1, 1, vc_number_of(1));
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 2, 1, vc_number_of(-1));
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 2, 2, vc_number_of(1));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void ray_system_holds_only_rays(void **state) {
    (void)state;
    const double points[][3] = {{1, 1, 1}, {1, 2, 2}, {1, 2, 1}, {2, 1, 1}, {0, 1, 1}};
    vc_model *model = quadratic_program();
    vc_model *system = apply(model, "ray", VC_GOAL_RAY);
    for (int k = 0; k < 5; k++) {
        vc_point point = planted_point(points[k], 3);
        assert_int_equal(planted_is_feasible(system, &point), k < 2);
        vc_point_clear(&point);
    }
    vc_model_free(system);
    vc_model_free(model);
}

static void dual_step_refuses_a_quadratic(void **state) {
    (void)state;
    vc_model *model = quadratic_program();
    vc_model *dual = NULL;
    vc_operation step = {.name = "dual"};
    vc_goal goal = VC_GOAL_LOWER;
    bool negated = false;
    assert_int_equal(vc_step_apply(model, &step, &goal, &negated, &dual, NULL), VC_UNPROVEN);
    assert_int_equal(vc_model_dual(model, &dual, NULL), VC_OK);
    assert_int_equal(dual->variables.size, 4);
    assert_int_equal(dual->quadratics[0].count, 3);
    vc_model_free(dual);
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dual_attains_the_optimum_and_never_passes_it),
        cmocka_unit_test(farkas_system_needs_a_bound_of_one),
        cmocka_unit_test(ray_system_holds_only_rays),
        cmocka_unit_test(dual_step_refuses_a_quadratic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
