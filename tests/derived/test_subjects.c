/* Each subject's points are what its specification says, in exact arithmetic. */
#include "classify/catalogue.h"
#include "steps/planted.h"

#include "api/handles.h"
#include "check/check.h"
#include "derive/subjects/copy.h"
#include "derive/subjects/derive.h"
#include "derive/subjects/questions.h"
#include "derive/subjects/systems.h"
#include "formats/read.h"

#include <math.h>
#include <string.h>

enum { TRIALS = 150, ROOM = 4 * PLANTED_SIZE };

static vc_model *derive(const vc_model *model, vc_system system, vc_question question,
                        double level) {
    vc_operation subject;
    vc_model *derived = NULL;
    assert_int_equal(vc_subject_operation((vc_subject){system, question}, &subject), VC_OK);
    if (subject.argument_count == 1) {
        planted_argument(&level, 1, subject.arguments);
    }
    assert_int_equal(vc_derive(model, &subject, &derived, NULL), VC_OK);
    vc_operation_clear(&subject);
    return derived;
}

static bool contains(const vc_model *model, const double *entries) {
    vc_point point = planted_point(entries, model->variables.size);
    bool inside = planted_is_feasible(model, &point);
    vc_point_clear(&point);
    return inside;
}

static bool answer(const vc_model *model, vc_question question, double level, const double *point) {
    vc_model *derived = derive(model, VC_SYSTEM_PROBLEM, question, level);
    bool inside = contains(derived, point);
    vc_model_free(derived);
    return inside;
}

static double objective_at(const vc_model *model, const double *entries) {
    vc_point point = planted_point(entries, model->variables.size);
    double value = planted_objective(model, &point);
    vc_point_clear(&point);
    return value;
}

static void levels_cut_at_the_objective(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        planted_space x;
        planted_space s;
        vc_model *model = plant_model(&random, false, 0, &x, &s);
        double value = objective_at(model, x.point);
        assert_true(answer(model, VC_ASK_FEASIBLE, 0, x.point));
        assert_true(answer(model, VC_ASK_LEVEL, value, x.point));
        assert_false(answer(model, VC_ASK_LEVEL, value - 0x1p-20, x.point));
        double scaled[ROOM];
        for (int j = 0; j <= x.size; j++) {
            scaled[j] = j < x.size ? 8 * x.point[j] : 8;
        }
        assert_true(answer(model, VC_ASK_BELOW, value + 0.125, scaled));
        assert_false(answer(model, VC_ASK_BELOW, value + 0.12, scaled));
        vc_model_free(model);
    }
}

/* The last block of rows, which the planted tests of cones do not cover at this size. Returns the
 * sum of squares of its tail, and removes the block. */
static double remove_norm_cone(vc_model *model, const double *point, double *head) {
    vc_block *cone = &model->rows.blocks[model->rows.block_count - 1];
    double rows[2 * ROOM] = {0};
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            rows[model->a.index[k]] += model->a.value[k].value * point[j];
        }
    }
    assert_int_equal(cone->kind, VC_SET_SECOND_ORDER);
    double squares = 0;
    for (int i = cone->start + 1; i < model->rows.size; i++) {
        squares += rows[i] * rows[i];
    }
    *head = rows[cone->start];
    model->rows.block_count--;
    return squares;
}

static double frobenius_squares(const vc_space *space, const double *entries) {
    double squares = 0;
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        bool is_matrix = b->kind == VC_SET_SEMIDEFINITE;
        for (int k = 0; k < (is_matrix ? b->order * b->order : b->size); k++) {
            double entry =
                entries[b->start + (is_matrix ? vc_packed_index(k / b->order, k % b->order) : k)];
            squares += entry * entry;
        }
    }
    return squares;
}

static void expect_measure(const vc_model *model, vc_question question, const double *point,
                           double squares) {
    vc_model *derived = derive(model, VC_SYSTEM_PROBLEM, question, 0);
    double head = 0;
    assert_true(remove_norm_cone(derived, point, &head) == squares);
    assert_true(head == point[derived->variables.size - 1] && head == objective_at(derived, point));
    assert_true(contains(derived, point));
    vc_model_free(derived);
}

/* b is moved away by a repair, and the distance's change u brings it back. */
static void norms_distances_and_repairs_agree(void **state) {
    (void)state;
    test_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        planted_space x;
        planted_space s;
        vc_model *model = plant_model(&random, false, 0, &x, &s);
        double point[ROOM] = {0};
        memcpy(point, x.point, sizeof x.point);
        point[x.size] = 5;
        expect_measure(model, VC_ASK_NORM, point, frobenius_squares(&model->variables, x.point));
        double away[PLANTED_SIZE] = {0};
        for (int i = 0; i < s.size; i++) {
            away[i] = random_between(&random, 1, 9);
            point[x.size + i] = -away[i];
        }
        point[x.size + s.size] = 3;
        vc_operation repair;
        vc_model *moved = NULL;
        assert_int_equal(vc_operation_init(&repair, "repaired", 2), VC_OK);
        planted_argument(away, s.size, &repair.arguments[0]);
        planted_argument(away, 1, &repair.arguments[1]);
        assert_int_equal(vc_derive(model, &repair, &moved, NULL), VC_OK);
        assert_false(contains(moved, x.point));
        assert_true(objective_at(moved, x.point) ==
                    objective_at(model, x.point) + away[0] * x.point[0]);
        expect_measure(moved, VC_ASK_DISTANCE, point, frobenius_squares(&model->rows, away));
        vc_operation_clear(&repair);
        vc_model_free(moved);
        vc_model_free(model);
    }
}

/* One block, as the variables' set, or as that of the rows Ix. */
static vc_model *single_block(test_random *random, vc_set_kind kind, bool as_rows,
                              planted_space *z) {
    vc_builder *builder = vc_builder_new();
    vc_model *model = NULL;
    *z = (planted_space){0};
    plant_block(random, builder, as_rows ? VC_ROWS : VC_VARIABLES, kind, z);
    vc_append_free(builder, as_rows ? VC_VARIABLES : VC_ROWS, z->size);
    for (int k = 0; k < z->size; k++) {
        vc_builder_add(builder, k, k, vc_number_of(1));
    }
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static bool has_room_around(const vc_model *model, const vc_block *block, double *x) {
    bool inside = contains(model, x);
    for (int k = 0; k < 2 * block->size; k++) {
        bool is_fixed =
            block->kind == VC_SET_BOX && block->lower[k / 2].value == block->upper[k / 2].value;
        double kept = x[k / 2];
        x[k / 2] += is_fixed ? 0 : k % 2 ? 0x1p-12 : -0x1p-12;
        inside = inside && contains(model, x);
        x[k / 2] = kept;
    }
    return inside;
}

/* Points on a grid of quarters near a planted one, and the subject's points for them. */
static void interior_points_are_exactly_the_strict_ones(void **state) {
    (void)state;
    test_random random = {3};
    int strict_count = 0;
    for (int trial = 0; trial < 10 * TRIALS; trial++) {
        planted_space z;
        bool as_rows = trial % 2;
        vc_model *model = single_block(&random, trial / 2 % PLANTED_KINDS, as_rows, &z);
        const vc_block *block = as_rows ? model->rows.blocks : model->variables.blocks;
        double point[ROOM];
        point[z.size] = 0x1p20;
        for (int k = 0; k < z.size; k++) {
            z.point[k] += trial % 3 ? random_between(&random, -1, 1) / 4.0 : 0;
            point[k] = 0x1p20 * z.point[k] - (as_rows ? 0 : vc_cone_centre(block, k));
        }
        bool strict = has_room_around(model, block, z.point);
        strict_count += strict;
        assert_int_equal(answer(model, VC_ASK_INTERIOR, 0, point), strict);
        assert_int_equal(answer(model, VC_ASK_CONE_INTERIOR, 0, point),
                         block->kind == VC_SET_BOX ? contains(model, z.point) : strict);
        vc_model_free(model);
    }
    assert_in_range(strict_count, TRIALS, 9 * TRIALS);
}

static void conic_form_has_the_epigraphs_of_the_quadratics(void **state) {
    (void)state;
    vc_problem *problem =
        example_problem("Minimize\nx + [ 2 x^2 + 4 x * y + 2 y^2 ] / 2\nst\n"
                        "q: y + [ - x^2 - 2 y^2 ] >= -9\nBounds\nx free\ny free\nEnd\n");
    vc_model *conic = derive(problem->model, VC_SYSTEM_REDUCED, VC_ASK_ITSELF, 0);
    for (int k = 0; k < 81; k++) {
        int x = k / 9 - 4;
        int y = k % 9 - 4;
        double point[] = {x, y, (x + y) * (x + y), x * x + 2 * y * y};
        assert_int_equal(contains(conic, point), y - point[3] >= -9);
        assert_true(objective_at(conic, point) == x + point[2]);
        point[2 + k % 2] -= 0x1p-30;
        assert_false(contains(conic, point));
    }
    vc_model_free(conic);
    vc_problem_free(problem);
}

static void pair_holds_only_optimal_points(void **state) {
    (void)state;
    vc_problem *problem = example_problem("Q\n1 0 0\n0 1 0 1\n");
    vc_model *pair = derive(problem->model, VC_SYSTEM_PAIR, VC_ASK_ITSELF, 0);
    assert_true(contains(pair, (double[]){1, 1, 0, 1}));
    assert_false(contains(pair, (double[]){1.5, 1, 0, 1}));
    assert_false(contains(pair, (double[]){1, 1, 0, 0.5}));
    assert_false(contains(pair, (double[]){1, 1, 0, 1.5}));
    vc_model_free(pair);
    vc_problem_free(problem);
}

/* The pair is built from a conic form that is freed first. */
static void pair_keeps_weights_that_are_no_doubles(void **state) {
    (void)state;
    static const char text[] =
        "VER\n3\nOBJSENSE\nMIN\nPOWCONES\n1 2\n2\n0.3\n0.7\nVAR\n3 1\n@0:POW 3\n";
    vc_model *problem = NULL;
    assert_int_equal(vc_model_parse("f", text, strlen(text), &problem, NULL), VC_OK);
    vc_model *pair = derive(problem, VC_SYSTEM_PAIR, VC_ASK_ITSELF, 0);
    for (int k = 0; k < 2; k++) {
        vc_number weight = problem->variables.blocks[0].weights[k];
        assert_int_equal(vc_number_compare(pair->variables.blocks[0].weights[k], weight), 0);
        assert_int_equal(vc_number_compare(pair->rows.blocks[0].weights[k], weight), 0);
    }
    vc_model_free(pair);
    vc_model_free(problem);
}

/* Rule W3 rests on this: dependent equations cannot all be held, even where they are solvable. */
static void only_independent_equations_can_all_be_held(void **state) {
    (void)state;
    vc_problem *problem = example_problem("Q\n0 0 0\n1 0 0 1\n0 1 0 1\n");
    vc_model *independent = derive(problem->model, VC_SYSTEM_PROBLEM, VC_ASK_EQUATIONS, 0);
    const vc_number *sides = independent->rows.blocks[0].lower;
    char source[128];
    snprintf(source, sizeof source, "Q\n0 0 0\n%.0f 0 0 0\n%.0f 0 0 0\n", sides[0].value,
             sides[1].value);
    vc_problem *twin = example_problem(source);
    vc_model *dependent = derive(twin->model, VC_SYSTEM_PROBLEM, VC_ASK_EQUATIONS, 0);
    assert_true(contains(dependent, (double[]){1, 0, 0}));
    vc_witness witness = {.point = {.size = 3, .value = (double[3]){0}},
                          .role = (unsigned char[]){VC_MOVES, VC_MOVES, VC_MOVES},
                          .held_count = 2,
                          .held = (vc_held[]){{.image = 0}, {.image = 1}}};
    mpq_t bound;
    mpq_inits(bound, witness.radius, NULL);
    assert_int_equal(vc_prove(independent, VC_GOAL_UPPER, false, &witness, NULL, bound, NULL),
                     VC_OK);
    assert_int_equal(vc_check_witness(independent, VC_GOAL_UPPER, false, &witness, bound, NULL),
                     VC_OK);
    assert_int_equal(vc_check_witness(dependent, VC_GOAL_UPPER, false, &witness, bound, NULL),
                     VC_UNPROVEN);
    assert_int_equal(vc_prove(dependent, VC_GOAL_UPPER, false, &witness, NULL, bound, NULL),
                     VC_UNPROVEN);
    mpq_clears(bound, witness.radius, NULL);
    vc_model_free(dependent);
    vc_model_free(independent);
    vc_problem_free(twin);
    vc_problem_free(problem);
}

static vc_code try_subject(const char *name, int count, const double arguments[][2]) {
    vc_problem *problem = example_problem("Q\n0 0 1\n1 0 0 1\n0 1 0 1\n");
    vc_operation subject;
    vc_model *model = NULL;
    assert_int_equal(vc_operation_init(&subject, name, count), VC_OK);
    for (int k = 0; k < count; k++) {
        planted_argument(arguments[k], 2, &subject.arguments[k]);
    }
    vc_code code = vc_derive(problem->model, &subject, &model, NULL);
    assert_int_equal(code == VC_OK, model != NULL);
    vc_model_free(model);
    vc_operation_clear(&subject);
    vc_problem_free(problem);
    return code;
}

static void malformed_subjects_and_false_steps_are_refused(void **state) {
    (void)state;
    assert_int_equal(try_subject("reduced-dual", 1, (double[][2]){{-1, 1}}), VC_OK);
    assert_int_equal(try_subject("reduced-dual", 1, (double[][2]){{1, -1}}), VC_UNPROVEN);
    assert_int_equal(try_subject("reduced", 3, (double[][2]){{0, 0}, {1, -1}, {0, 0}}),
                     VC_UNPROVEN);
    assert_int_equal(try_subject("reduced", 1, (double[][2]){{0, 0}}), VC_BAD_INPUT);
    assert_int_equal(try_subject("pair", 1, (double[][2]){{-1, 1}}), VC_BAD_INPUT);
    assert_int_equal(try_subject("level", 1, (double[][2]){{1, 1}}), VC_BAD_INPUT);
    assert_int_equal(try_subject("level", 0, NULL), VC_BAD_INPUT);
    assert_int_equal(try_subject("farkas-level", 1, (double[][2]){{1, 0}}), VC_BAD_INPUT);
    assert_int_equal(try_subject("duel", 0, NULL), VC_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_cut_at_the_objective),
        cmocka_unit_test(norms_distances_and_repairs_agree),
        cmocka_unit_test(interior_points_are_exactly_the_strict_ones),
        cmocka_unit_test(conic_form_has_the_epigraphs_of_the_quadratics),
        cmocka_unit_test(pair_holds_only_optimal_points),
        cmocka_unit_test(pair_keeps_weights_that_are_no_doubles),
        cmocka_unit_test(only_independent_equations_can_all_be_held),
        cmocka_unit_test(malformed_subjects_and_false_steps_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
