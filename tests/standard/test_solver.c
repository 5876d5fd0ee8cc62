/* The points that come back from the standard form, judged on the model itself. */
#include "api/handles.h"
#include "checker/planted.h"
#include "ipm/standard/solver.h"
#include "model/builder.h"
#include "standard/planted_qcqp.h"

#include <math.h>

enum { MOST = 32 };
#define TOLERANCE 1e-6

typedef struct {
    vc_clock clock;
    vc_effort effort;
    vc_solver *solver;
    vc_ipm_summary summary;
    vc_pair pair;
} run;

static void run_again(run *r, double log10_tolerance) {
    vc_ipm_request request = {.log10_tolerance = log10_tolerance, .cutoff = INFINITY};
    vc_pair_clear(&r->pair);
    assert_int_equal(vc_solver_run(r->solver, &request, &r->summary), VC_OK);
    assert_int_equal(vc_solver_points(r->solver, VC_POINT_LAST, &r->pair), VC_OK);
}

static void run_init(run *r, const vc_model *model) {
    *r = (run){0};
    r->effort = vc_effort_default(&r->clock);
    assert_int_equal(vc_solver_new(model, &r->effort, &r->solver, NULL), VC_OK);
    run_again(r, -9);
}

static void run_clear(run *r) {
    vc_pair_clear(&r->pair);
    vc_solver_free(r->solver);
}

/* The rows' values, the objective and the reduced costs of a pair. */
typedef struct {
    double rows[MOST], reduced[MOST], objective;
} values;

static void add_quadratic(const vc_quadratic *q, const vc_pair *pair, values *v) {
    bool is_objective = q->row == VC_OBJECTIVE_ROW;
    double weight = is_objective ? 1 : -pair->y.value[q->row];
    const double *x = pair->x.value;
    for (int k = 0; k < q->count; k++) {
        int i = q->first[k];
        int j = q->second[k];
        double entry = q->value[k].value * (i == j ? 0.5 : 1);
        *(is_objective ? &v->objective : &v->rows[q->row]) += entry * x[i] * x[j];
        v->reduced[i] += weight * entry * x[j];
        v->reduced[j] += weight * entry * x[i];
    }
}

static values evaluate(const vc_model *model, const vc_pair *pair) {
    values v = {.objective = model->constant.value};
    for (int k = 0; k < model->b.count; k++) {
        v.rows[model->b.index[k]] = model->b.value[k].value;
    }
    for (int k = 0; k < model->c.count; k++) {
        v.reduced[model->c.index[k]] = model->c.value[k].value;
        v.objective += model->c.value[k].value * pair->x.value[model->c.index[k]];
    }
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            v.rows[a->index[k]] += a->value[k].value * pair->x.value[j];
            v.reduced[j] -= a->value[k].value * pair->y.value[a->index[k]];
        }
    }
    for (int q = 0; q < model->quadratic_count; q++) {
        add_quadratic(&model->quadratics[q], pair, &v);
    }
    return v;
}

/* Boxes hold their points and are pressed only at their ends; cones are complementary. */
static void assert_complementary(const vc_space *space, const double *point,
                                 const double *multiplier, double tolerance) {
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        double pairing = 0;
        for (int k = 0, i = block->start; k < block->size; k++, i++) {
            double end = 0;
            if (block->kind == VC_SET_BOX) {
                assert_true(point[i] >= block->lower[k].value - tolerance);
                assert_true(point[i] <= block->upper[k].value + tolerance);
                end = (multiplier[i] > 0 ? block->lower : block->upper)[k].value;
            }
            pairing += isinf(end) ? fabs(multiplier[i]) : multiplier[i] * (point[i] - end);
        }
        assert_true(fabs(pairing) <= tolerance);
    }
}

static void assert_optimal(const vc_model *model, const run *r, double optimum, double tolerance) {
    tolerance *= fmax(1, fabs(optimum));
    values v = evaluate(model, &r->pair);
    assert_true(fabs(v.objective - optimum) <= tolerance);
    assert_true(fabs(r->summary.progress.primal_objective - optimum) <= tolerance);
    assert_true(fabs(r->summary.progress.dual_objective - optimum) <= tolerance);
    assert_complementary(&model->variables, r->pair.x.value, v.reduced, tolerance);
    assert_complementary(&model->rows, v.rows, r->pair.y.value, tolerance);
}

static void every_set_is_solved_in_both_spaces(void **state) {
    (void)state;
    for (int seed = 0; seed < 300; seed++) {
        test_random random = {(uint64_t)seed};
        planted_shape shape = {
            .optimal = true, .linear = seed % 5 == 0, .quadratic = seed % 3 == 0};
        planted_pair planted;
        planted_pair_init(&planted, &random, shape);
        run r;
        run_init(&r, planted.model);
        assert_optimal(planted.model, &r, mpq_get_d(planted.objective), TOLERANCE);
        run_clear(&r);
        planted_pair_clear(&planted);
    }
}

static void quadratic_rows_give_their_multipliers(void **state) {
    (void)state;
    for (int seed = 0; seed < 100; seed++) {
        test_random random = {(uint64_t)seed};
        double optimum = 0;
        vc_problem *problem = planted_qcqp(&random, QCQP_OPTIMUM, &optimum);
        run r;
        run_init(&r, problem->model);
        /* The gradient of a curved row is only as accurate as the root of the gap. */
        assert_optimal(problem->model, &r, optimum, sqrt(TOLERANCE));
        assert_true(fabs(r.summary.progress.dual_objective - optimum) <=
                    TOLERANCE * fmax(1, fabs(optimum)));
        run_clear(&r);
        vc_problem_free(problem);
    }
}

static void more_precision_brings_better_factors(void **state) {
    (void)state;
    test_random random = {1};
    double optimum = 0;
    vc_problem *problem = planted_qcqp(&random, QCQP_OPTIMUM, &optimum);
    run r;
    run_init(&r, problem->model);
    assert_int_equal(vc_solver_set_precision(r.solver, 256, NULL), VC_OK);
    run_again(&r, -30);
    assert_int_equal(r.summary.outcome, VC_IPM_SOLVED);
    assert_true(fabs(r.summary.progress.primal_objective - optimum) <= 1e-25);
    run_clear(&r);
    vc_problem_free(problem);
}

static void outcomes_name_the_side_of_the_model(void **state) {
    (void)state;
    for (int seed = 0; seed < 100; seed++) {
        test_random random = {(uint64_t)seed};
        double optimum = 0;
        vc_problem *problem =
            planted_qcqp(&random, seed % 2 ? QCQP_INFEASIBLE : QCQP_UNBOUNDED, &optimum);
        run r;
        run_init(&r, problem->model);
        assert_int_equal(r.summary.outcome,
                         seed % 2 ? VC_IPM_PRIMAL_INFEASIBLE : VC_IPM_DUAL_INFEASIBLE);
        run_clear(&r);
        vc_problem_free(problem);
    }
}

/* minimise x0 - x1 + 2 x2 with x >= 0, where two inequalities say that x0 - x1 + x2 = total. */
static vc_model *twins_model(double total) {
    static const double row[] = {1, -1, 1};
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 3, vc_number_of(0), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(total), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(total));
    for (int j = 0; j < 3; j++) {
        vc_builder_add(builder, 0, j, vc_number_of(row[j]));
        vc_builder_add(builder, 1, j, vc_number_of(row[j]));
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j, vc_number_of(row[j] + (j == 2)));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void twins_stay_small_through_restarts_and_precisions(void **state) {
    (void)state;
    vc_model *models[] = {twins_model(3), twins_model(-5)};
    run r;
    run_init(&r, models[0]);
    assert_optimal(models[0], &r, 3, TOLERANCE);
    assert_true(r.pair.x.value[1] > 0 && r.pair.x.value[1] < 0.1);

    assert_int_equal(vc_solver_restart(r.solver, models[1], NULL), VC_OK);
    assert_int_equal(vc_solver_set_precision(r.solver, 106, NULL), VC_OK);
    run_again(&r, -20);
    assert_non_null(r.pair.x.exact);
    assert_optimal(models[1], &r, -5, 1e-14);
    double variables[3];
    double rows[2];
    assert_int_equal(vc_solver_balance(r.solver, variables, rows), VC_OK);
    assert_true(variables[0] == 0 && variables[2] > 1e10 && rows[0] > 1e10 && rows[1] < -1e10);
    run_clear(&r);
    vc_model_free(models[0]);
    vc_model_free(models[1]);
}

/* minimise 2 x0 - x1 with the slacks s = (x0 + 1, 3, 2 - x1) in a second-order cone, and x1
 * <= -2. */
static vc_model *slacks_model(void) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SECOND_ORDER, 3, 0, NULL);
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(-2));
    vc_builder_box(builder, VC_ROWS, 3, vc_number_of(2), vc_number_of(2));
    static const int entries[][3] = {{0, 0, 1},
                                     {0, 1, -1},
                                     {0, VC_CONSTANT_COLUMN, 3},
                                     {1, 2, 1},
                                     {1, VC_CONSTANT_COLUMN, -1},
                                     {2, 3, 1},
                                     {2, 4, 1},
                                     {VC_OBJECTIVE_ROW, 0, 2},
                                     {VC_OBJECTIVE_ROW, 4, -1}};
    for (size_t k = 0; k < sizeof entries / sizeof *entries; k++) {
        vc_builder_add(builder, entries[k][0], entries[k][1], vc_number_of(entries[k][2]));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void slacks_are_recovered_in_every_precision(void **state) {
    (void)state;
    vc_model *model = slacks_model();
    run r;
    run_init(&r, model);
    assert_optimal(model, &r, 10, TOLERANCE);
    assert_int_equal(vc_solver_set_precision(r.solver, 106, NULL), VC_OK);
    run_again(&r, -18);
    assert_optimal(model, &r, 10, 1e-14);
    assert_int_equal(mpq_cmp_si(r.pair.x.exact[2], 3, 1), 0);
    run_clear(&r);
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_set_is_solved_in_both_spaces),
        cmocka_unit_test(quadratic_rows_give_their_multipliers),
        cmocka_unit_test(more_precision_brings_better_factors),
        cmocka_unit_test(outcomes_name_the_side_of_the_model),
        cmocka_unit_test(slacks_are_recovered_in_every_precision),
        cmocka_unit_test(twins_stay_small_through_restarts_and_precisions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
