/* The steps that change the sets, against planted and random points in exact arithmetic. */
#include "steps/planted.h"

#include <math.h>

static vc_operation operation(const char *name, int count, const planted_space *first) {
    vc_operation step;
    assert_int_equal(vc_operation_init(&step, name, count), VC_OK);
    if (first) {
        planted_argument(first->normal, first->size, &step.arguments[0]);
    }
    return step;
}

static vc_code try_step(const vc_model *model, const vc_operation *step, vc_goal goal) {
    vc_change change;
    vc_model *next = NULL;
    vc_code code = vc_step_change(model, step, goal, NULL, &change, &next, NULL);
    vc_change_clear(&change);
    vc_model_free(next);
    return code;
}

static void face_keeps_the_planted_point(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 300; trial++) {
        planted_space variables;
        planted_space rows;
        vc_model *model = plant_model(&random, true, 0, &variables, &rows);
        vc_operation step = operation("face", 1, &rows);
        vc_change change;
        vc_model *next = NULL;
        assert_int_equal(vc_step_change(model, &step, VC_GOAL_LOWER, NULL, &change, &next, NULL),
                         VC_OK);
        double kept[PLANTED_SIZE] = {0};
        for (int j = 0; j < variables.size; j++) {
            int target = change.maps[VC_VARIABLES].target[j];
            kept[target >= 0 ? target : PLANTED_SIZE - 1] = variables.point[j];
        }
        vc_point x = planted_point(variables.point, variables.size);
        vc_point z = planted_point(kept, next->variables.size);
        vc_point lifted = planted_lift(&change, &z);
        assert_true(planted_is_feasible(next, &z));
        assert_true(planted_objective(next, &z) == planted_objective(model, &x));
        for (int j = 0; j < variables.size; j++) {
            assert_true(mpq_equal(lifted.exact[j], x.exact[j]));
        }
        assert_int_equal(try_step(model, &step, VC_GOAL_RAY), VC_UNPROVEN);
        vc_point_clear(&x);
        vc_point_clear(&z);
        vc_point_clear(&lifted);
        vc_change_clear(&change);
        vc_operation_clear(&step);
        vc_model_free(next);
        vc_model_free(model);
    }
}

static void face_follows_the_sign_of_the_bound(void **state) {
    (void)state;
    test_random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        planted_space variables;
        planted_space rows;
        bool positive = trial % 2;
        vc_model *model = plant_model(&random, true, positive ? 1e-40 : -1e-40, &variables, &rows);
        vc_operation step = operation("face", 1, &rows);
        vc_change change;
        vc_model *next = NULL;
        assert_int_equal(
            vc_step_change(model, &step, VC_GOAL_INFEASIBLE, NULL, &change, &next, NULL),
            positive ? VC_OK : VC_UNPROVEN);
        if (positive) {
            const vc_block *box = next->variables.blocks;
            assert_true(box->lower[0].value > box->upper[0].value);
        }
        vc_change_clear(&change);
        vc_operation_clear(&step);
        vc_model_free(next);
        vc_model_free(model);
    }
}

/* One block of this kind: on the variables, or on rows that equal free variables. */
static vc_model *one_block(test_random *random, vc_set_kind kind, vc_space_id id,
                           planted_space *space) {
    vc_builder *builder = vc_builder_new();
    *space = (planted_space){0};
    plant_block(random, builder, id, kind, space);
    for (int k = 0; id == VC_ROWS && k < space->size; k++) {
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(INFINITY));
        vc_builder_add(builder, k, k, vc_number_of(1));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static vc_point random_point(test_random *random, int size) {
    double entries[PLANTED_SIZE] = {0};
    for (int k = 0; k < size; k++) {
        entries[k] = random_between(random, 0, 2) == 0 ? 0 : random_between(random, -2, 3);
    }
    return planted_point(entries, size);
}

static double pairing(const planted_space *space, const vc_point *x) {
    mpq_t sum;
    mpq_t scratch;
    mpq_inits(sum, scratch, NULL);
    for (int k = 0; k < space->size; k++) {
        vc_add_product(sum, vc_number_of(space->normal[k]), x->exact[k], scratch);
    }
    double value = mpq_get_d(sum);
    mpq_clears(sum, scratch, NULL);
    return value;
}

/* The points of the restricted model are those of the set at which the normal is least. */
static int check_restriction(test_random *random, const vc_model *model, const vc_operation *step,
                             const planted_space *space) {
    vc_change change;
    vc_model *next = NULL;
    int hits = 0;
    vc_code code = vc_step_change(model, step, VC_GOAL_UPPER, NULL, &change, &next, NULL);
    vc_point planted = planted_point(space->point, space->size);
    double least = model->variables.blocks[0].kind == VC_SET_BOX ? pairing(space, &planted) : 0;
    for (int sample = 0; code == VC_OK && sample < 40; sample++) {
        vc_point z = random_point(random, next->variables.size);
        vc_point x = planted_lift(&change, &z);
        bool on_face = planted_is_feasible(model, &x) && pairing(space, &x) == least;
        assert_int_equal(planted_is_feasible(next, &z), on_face);
        hits += on_face;
        vc_point_clear(&z);
        vc_point_clear(&x);
    }
    vc_point_clear(&planted);
    vc_change_clear(&change);
    vc_model_free(next);
    return hits;
}

static void restrict_gives_exactly_the_face(void **state) {
    (void)state;
    test_random random = {3};
    for (int trial = 0; trial < 2 * PLANTED_KINDS; trial++) {
        vc_space_id id = trial % 2 ? VC_ROWS : VC_VARIABLES;
        int hits = 0;
        for (int repeat = 0; repeat < 40; repeat++) {
            planted_space space;
            vc_model *model = one_block(&random, trial / 2, id, &space);
            vc_operation step = operation("restrict", 2, NULL);
            planted_argument(space.normal, space.size, &step.arguments[id]);
            hits += check_restriction(&random, model, &step, &space);
            assert_int_equal(try_step(model, &step, VC_GOAL_LOWER), VC_UNPROVEN);
            vc_operation_clear(&step);
            vc_model_free(model);
        }
        assert_true(hits > 0);
    }
}

static void only_normals_in_the_dual_cone_pass(void **state) {
    (void)state;
    test_random random = {4};
    int refused = 0;
    for (int trial = 0; trial < 3000; trial++) {
        vc_set_kind kind = random_between(&random, 1, PLANTED_KINDS - 1);
        planted_space space;
        vc_model *model = one_block(&random, kind, VC_VARIABLES, &space);
        vc_model *dual = one_block(&random, vc_dual_kind(kind), VC_VARIABLES, &space);
        vc_point normal = random_point(&random, space.size);
        for (int k = 0; k < space.size; k++) {
            space.normal[k] = ldexp(normal.value[k], vc_block_doubling(model->variables.blocks, k));
        }
        vc_operation step = operation("restrict", 2, &space);
        bool inside = planted_is_feasible(dual, &normal);
        assert_int_equal(try_step(model, &step, VC_GOAL_UPPER), inside ? VC_OK : VC_UNPROVEN);
        refused += !inside;
        vc_point_clear(&normal);
        vc_operation_clear(&step);
        vc_model_free(dual);
        vc_model_free(model);
    }
    assert_true(refused > 1000);
}

/* For UPPER, a point of the new model is feasible far along the direction. For LOWER, a point that
 * is feasible there is in the new model. Returns how many were feasible only there. */
static int check_recession(test_random *random, const vc_model *model, const vc_operation *step,
                           vc_goal goal) {
    vc_change change;
    vc_model *next = NULL;
    int hits = 0;
    vc_code code = vc_step_change(model, step, goal, NULL, &change, &next, NULL);
    mpq_t move;
    mpq_init(move);
    for (int sample = 0; code == VC_OK && sample < 20; sample++) {
        vc_point z = random_point(random, next->variables.size);
        vc_point x = planted_lift(&change, &z);
        bool feasible_before = planted_is_feasible(model, &x);
        for (int t = 0; t < step->arguments[0].count; t++) {
            const struct vc_term *term = &step->arguments[0].terms[t];
            mpq_mul_2exp(move, term->value, 200);
            mpq_add(x.exact[term->index], x.exact[term->index], move);
        }
        bool feasible = planted_is_feasible(model, &x);
        bool inside = planted_is_feasible(next, &z);
        assert_true(goal == VC_GOAL_UPPER ? feasible || !inside : inside || !feasible);
        hits += inside && !feasible_before;
        vc_point_clear(&z);
        vc_point_clear(&x);
    }
    mpq_clear(move);
    vc_change_clear(&change);
    vc_model_free(next);
    return hits;
}

static void recede_is_sound_for_both_bounds(void **state) {
    (void)state;
    test_random random = {5};
    for (int trial = 0; trial < 2 * PLANTED_KINDS; trial++) {
        int hits = 0;
        for (int repeat = 0; repeat < 150; repeat++) {
            planted_space space;
            vc_model *model = one_block(&random, trial / 2, trial % 2, &space);
            vc_point direction = random_point(&random, space.size);
            vc_operation step = operation("recede", 2, NULL);
            planted_argument(repeat % 3 ? direction.value : space.point, space.size,
                             &step.arguments[0]);
            assert_int_equal(try_step(model, &step, VC_GOAL_UPPER), VC_UNPROVEN);
            planted_argument((const double[]){0.25}, 1, &step.arguments[1]);
            hits += check_recession(&random, model, &step, VC_GOAL_UPPER);
            check_recession(&random, model, &step, VC_GOAL_LOWER);
            vc_point_clear(&direction);
            vc_operation_clear(&step);
            vc_model_free(model);
        }
        assert_true(hits > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(face_keeps_the_planted_point),
        cmocka_unit_test(face_follows_the_sign_of_the_bound),
        cmocka_unit_test(restrict_gives_exactly_the_face),
        cmocka_unit_test(only_normals_in_the_dual_cone_pass),
        cmocka_unit_test(recede_is_sound_for_both_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
