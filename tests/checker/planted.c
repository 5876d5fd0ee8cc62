#include "checker/planted.h"

#include "model/builder.h"

#include <math.h>

/* Interior points of each cone and of its dual, in dimension 3. */
static const double interior[][2][3] = {
    [VC_SET_SECOND_ORDER] = {{3, 1, -2}, {2, -1, 1}},
    [VC_SET_ROTATED] = {{1, 3, -2}, {2, 1, 1}},
    [VC_SET_SEMIDEFINITE] = {{1, -2, 5}, {1, 3, 3}},
    [VC_SET_EXPONENTIAL] = {{3, 1, 1}, {1, 1, -2}},
    [VC_SET_DUAL_EXPONENTIAL] = {{1, 1, -2}, {3, 1, 1}},
    [VC_SET_POWER] = {{2, 3, -2}, {1, 1, 1.5}},
    [VC_SET_DUAL_POWER] = {{1, 1, 1.5}, {2, 3, -2}},
};

static void plant_box(vc_builder *builder, vc_space_id id, planted_space *space,
                      test_random *random, bool optimal) {
    int k = space->size++;
    double value = random_between(random, -3, 3);
    double lower = random_between(random, 0, 2) > 0 ? value - 2 : -INFINITY;
    double upper = random_between(random, 0, 2) > 0 ? value + 1 : INFINITY;
    double multiplier = isfinite(lower) ? 1 : isfinite(upper) ? -1 : 0;
    if (random_between(random, 0, 3) == 0 && id == VC_ROWS) {
        lower = upper = value;
    } else if (optimal && random_between(random, 0, 1)) {
        multiplier = 0;
    } else if (optimal && multiplier != 0) {
        value = multiplier > 0 ? lower : upper;
    }
    space->value[k] = value;
    space->multiplier[k] = multiplier;
    space->fixed[k] = lower == upper;
    space->unbounded[k] = isinf(lower) && isinf(upper);
    vc_builder_box(builder, id, 1, vc_number_of(lower), vc_number_of(upper));
}

static void plant_space(vc_builder *builder, vc_space_id id, planted_space *space,
                        test_random *random, planted_shape shape) {
    for (int left = random_between(random, 2, shape.linear ? 12 : 4); left > 0; left--) {
        int kind = shape.linear ? 0 : random_between(random, -8, VC_SET_DUAL_POWER);
        if (kind <= VC_SET_BOX) {
            plant_box(builder, id, space, random, shape.optimal);
            continue;
        }
        vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
        vc_builder_cone(builder, id, (vc_set_kind)kind, kind == VC_SET_SEMIDEFINITE ? 2 : 3,
                        kind >= VC_SET_POWER ? 2 : 0, weights);
        int vanishing = shape.optimal ? random_between(random, 0, 1) : -1;
        for (int k = 0; k < 3; k++, space->size++) {
            space->value[space->size] = vanishing == 0 ? 0 : interior[kind][0][k];
            space->multiplier[space->size] = vanishing == 1 ? 0 : interior[kind][1][k];
        }
    }
}

/* Data is a whole number of 48ths, which doubles count exactly. */
static vc_number in_parts(vc_builder *builder, double parts, mpq_ptr value) {
    mpq_set_si(value, (long)parts, 48);
    mpq_canonicalize(value);
    return vc_builder_number(builder, value);
}

static void plant_data(planted_pair *pair, vc_builder *builder, test_random *random,
                       planted_shape shape) {
    const planted_space *x = &pair->variables;
    const planted_space *s = &pair->rows;
    double offsets[PLANTED_MOST] = {0};
    double objective = 0;
    for (int j = 0; j < x->size; j++) {
        double cost = 48 * x->multiplier[j];
        for (int i = 0; i < s->size; i++) {
            double entry = 16 * random_between(random, -9, 9);
            vc_builder_add_interval(builder, i, j, in_parts(builder, entry, pair->objective),
                                    shape.radius);
            offsets[i] -= entry * x->value[j];
            cost += entry * s->multiplier[i];
        }
        if (shape.quadratic) {
            vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, j, j, vc_number_of(2));
            cost -= 96 * x->value[j];
            objective += 48 * x->value[j] * x->value[j];
        }
        vc_builder_add_interval(builder, VC_OBJECTIVE_ROW, j,
                                in_parts(builder, cost, pair->objective), shape.radius);
        objective += cost * x->value[j];
    }
    for (int i = 0; i < s->size; i++) {
        vc_number offset = in_parts(builder, offsets[i] + 48 * s->value[i], pair->objective);
        vc_builder_add_interval(builder, i, VC_CONSTANT_COLUMN, offset, shape.radius);
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, vc_number_of(5));
    in_parts(builder, objective + 48 * 5, pair->objective);
}

void planted_pair_init(planted_pair *pair, test_random *random, planted_shape shape) {
    *pair = (planted_pair){0};
    mpq_init(pair->objective);
    vc_builder *builder = vc_builder_new();
    plant_space(builder, VC_VARIABLES, &pair->variables, random, shape);
    plant_space(builder, VC_ROWS, &pair->rows, random, shape);
    plant_data(pair, builder, random, shape);
    assert_int_equal(vc_builder_finish(builder, &pair->model, NULL), VC_OK);
}

void planted_pair_clear(planted_pair *pair) {
    vc_model_free(pair->model);
    mpq_clear(pair->objective);
}

vc_claim *planted_pair_claim(const planted_pair *pair, test_random *random, vc_goal goal,
                             double noise) {
    vc_claim *claim = vc_claim_new(goal);
    vc_witness *witness = &claim->witness;
    bool primal = goal == VC_GOAL_UPPER;
    int count = vc_unknown_count(pair->model, goal);
    assert_int_equal(vc_point_init(&witness->point, count, false), VC_OK);
    witness->role = VC_NEW(unsigned char, count);
    witness->scale = VC_NEW(int16_t, count);
    witness->held = VC_NEW(vc_held, PLANTED_MOST);
    for (int k = 0; k < count; k++) {
        bool multiplier = !primal && k < pair->rows.size;
        double value = multiplier ? pair->rows.multiplier[k]
                                  : pair->variables.value[primal ? k : k - pair->rows.size];
        bool stays = multiplier && pair->rows.unbounded[k];
        witness->point.value[k] = stays ? 0 : value + noise * random_unit(random);
        witness->role[k] = stays ? VC_STAYS : VC_MOVES;
        witness->scale[k] = (int16_t)random_between(random, -2, 2);
    }
    for (int k = 0; k < vc_image_count(pair->model, goal); k++) {
        if (primal ? pair->rows.fixed[k] : pair->variables.unbounded[k]) {
            witness->held[witness->held_count++] = (vc_held){.image = k};
        }
    }
    return claim;
}
