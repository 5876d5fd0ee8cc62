#include "proof/planted.h"

#include "model/builder.h"

#include <math.h>

/* Planted vectors and entries of A count tenths, and so b and c count hundredths. */
enum { MOST = 64, CONES = 3, EQUATIONS = 2 };

typedef struct {
    int size;
    long point[MOST], multiplier[MOST];
    bool is_held[MOST];
} planted_space;

typedef struct {
    test_random *random;
    vc_builder *builder;
    vc_goal goal;
    double radius;
    planted_space spaces[2];
    long infimum; /* of the multipliers over the sets, in hundredths */
} planting;

static vc_number fraction(planting *p, long numerator, unsigned long denominator) {
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, numerator, denominator);
    mpq_canonicalize(value);
    vc_number number = vc_builder_number(p->builder, value);
    mpq_clear(value);
    return number;
}

static void add(planting *p, int row, int column, long numerator, unsigned long denominator) {
    vc_builder_add_interval(p->builder, row, column, fraction(p, numerator, denominator),
                            p->radius);
}

/* Well inside both the cone and its dual. */
static long central(vc_set_kind kind, int k) {
    if (kind == VC_SET_SEMIDEFINITE) {
        return k == 0 || k == 2 || k == 5 ? 30 : 0;
    }
    if (kind == VC_SET_EXPONENTIAL || kind == VC_SET_DUAL_EXPONENTIAL) {
        return k == 2 ? -20 : 30 - 10 * k;
    }
    return k == 0 || (k == 1 && kind != VC_SET_SECOND_ORDER) ? 30 : 0;
}

static void plant_cone(planting *p, vc_space_id id, vc_set_kind kind) {
    planted_space *s = &p->spaces[id];
    vc_number weights[] = {fraction(p, 3, 10), vc_number_of(1)};
    bool is_power = kind == VC_SET_POWER || kind == VC_SET_DUAL_POWER;
    vc_builder_cone(p->builder, id, kind, 3, is_power ? 2 : 0, is_power ? weights : NULL);
    for (int k = 0; k < (kind == VC_SET_SEMIDEFINITE ? 6 : 3); k++, s->size++) {
        s->point[s->size] = central(kind, k) + random_between(p->random, -4, 4);
        s->multiplier[s->size] = central(kind, k) + random_between(p->random, -4, 4);
    }
}

/* The ends are `below` and `above` the point, or infinite where those are negative. */
static void plant_box(planting *p, vc_space_id id, long below, long above) {
    planted_space *s = &p->spaces[id];
    long point = random_between(p->random, 1, 30) * (below < 0 ? -1 : 1);
    point = p->goal == VC_GOAL_RAY && below >= 0 && above >= 0 ? 0 : point;
    long multiplier = below < 0 && above < 0 ? 0 : random_between(p->random, 1, 30);
    multiplier *= below < 0 || (above >= 0 && random_between(p->random, 0, 1)) ? -1 : 1;
    vc_builder_box(p->builder, id, 1,
                   below < 0 ? vc_number_of(-INFINITY) : fraction(p, point - below, 10),
                   above < 0 ? vc_number_of(INFINITY) : fraction(p, point + above, 10));
    p->infimum += multiplier * (multiplier > 0 ? point - below : point + above);
    s->is_held[s->size] = vc_goal_is_primal(p->goal) ? above == 0 || point == 0 : multiplier == 0;
    s->point[s->size] = point;
    s->multiplier[s->size++] = multiplier;
}

/* The last coordinate has only an upper end. */
static void plant_space(planting *p, vc_space_id id) {
    for (int k = 0; k < EQUATIONS; k++) {
        plant_box(p, id, id == VC_ROWS ? 0 : -1, id == VC_ROWS ? 0 : -1);
    }
    for (int k = 0; k < CONES; k++) {
        plant_cone(p, id, random_between(p->random, VC_SET_SECOND_ORDER, VC_SET_DUAL_POWER));
    }
    plant_box(p, id, 3, 7);
    plant_box(p, id, 3, -1);
    plant_box(p, id, -1, 7);
}

/* Sets A, and leaves the hundredths of s - Ax in `b` and of d + A'y in `c`. */
static void plant_matrix(planting *p, long *b, long *c) {
    const planted_space *x = &p->spaces[VC_VARIABLES];
    const planted_space *s = &p->spaces[VC_ROWS];
    for (int j = 0; j < x->size; j++) {
        c[j] = 10 * x->multiplier[j];
    }
    for (int i = 0; i < s->size; i++) {
        b[i] = 10 * s->point[i];
        for (int j = 0; j < x->size; j++) {
            long a = random_between(p->random, -9, 9);
            add(p, i, j, a, 10);
            b[i] -= a * x->point[j];
            c[j] += a * s->multiplier[i];
        }
    }
}

/* Adds weight (x_0 - x_1)^2 / 2 to a row, with the weight in tenths. */
static void add_square(planting *p, int row, long weight) {
    vc_builder_quadratic(p->builder, row, 0, 0, fraction(p, weight, 10));
    vc_builder_quadratic(p->builder, row, 1, 1, fraction(p, weight, 10));
    vc_builder_quadratic(p->builder, row, 1, 0, fraction(p, -weight, 10));
}

/* The planted x has x_0 - x_1 = 1, and serves as w. Returns the squares' part of the value. */
static double plant_squares(planting *p, long *b, long *c) {
    const planted_space *s = &p->spaces[VC_ROWS];
    int row = s->size - 1;
    add_square(p, VC_OBJECTIVE_ROW, 3);
    add_square(p, row, 7);
    b[row] -= 35;
    long curvature = (p->goal == VC_GOAL_LOWER ? 30 : 0) - 7 * s->multiplier[row];
    c[0] -= curvature;
    c[1] += curvature;
    return p->goal == VC_GOAL_UPPER ? 0.15 : (double)-curvature / 200;
}

/* Homogeneous goals have no b or c to absorb a misfit: a coordinate planted at 1 does. */
static void absorb(planting *p, vc_space_id id, const long *misfit) {
    planted_space *s = &p->spaces[id];
    int extra = vc_builder_box(p->builder, id, 1, vc_number_of(0), vc_number_of(INFINITY));
    s->point[extra] = s->multiplier[extra] = 10;
    s->size++;
    for (int k = 0; k < p->spaces[!id].size; k++) {
        if (id == VC_VARIABLES) {
            add(p, k, extra, misfit[k], 100);
        } else {
            add(p, extra, k, -misfit[k], 100);
        }
    }
    add(p, id == VC_ROWS ? extra : VC_OBJECTIVE_ROW, id == VC_ROWS ? VC_CONSTANT_COLUMN : extra,
        -100000, 1);
}

static double plant_data(planting *p, bool quadratic) {
    const planted_space *x = &p->spaces[VC_VARIABLES];
    const planted_space *s = &p->spaces[VC_ROWS];
    long b[MOST] = {0}, c[MOST] = {0};
    plant_matrix(p, b, c);
    double value = 0;
    if (quadratic && p->goal == VC_GOAL_RAY) {
        add_square(p, VC_OBJECTIVE_ROW, 3);
    } else if (quadratic) {
        value = plant_squares(p, b, c);
    }
    bool primal = vc_goal_is_primal(p->goal);
    for (int i = 0; i < s->size; i++) {
        add(p, i, VC_CONSTANT_COLUMN, b[i], 100);
        value -= primal ? 0 : (double)(b[i] * s->multiplier[i]) / 1000;
    }
    for (int j = 0; j < x->size; j++) {
        add(p, VC_OBJECTIVE_ROW, j, c[j], 100);
        value += primal ? (double)(c[j] * x->point[j]) / 1000 : 0;
    }
    vc_builder_add(p->builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, fraction(p, 1, 10));
    if (p->goal == VC_GOAL_RAY || p->goal == VC_GOAL_INFEASIBLE) {
        absorb(p, primal ? VC_VARIABLES : VC_ROWS, primal ? b : c);
    }
    return value + 0.1 + (primal ? 0 : (double)p->infimum / 100);
}

static void plant_unknowns(const planting *p, const vc_model *model, vc_witness *witness) {
    const planted_space *x = &p->spaces[VC_VARIABLES];
    const planted_space *s = &p->spaces[VC_ROWS];
    bool primal = vc_goal_is_primal(p->goal);
    int count = vc_unknown_count(model, p->goal);
    int last = model->quadratic_count - 1;
    int last_quadratic_row = last >= 0 ? model->quadratics[last].row : -1;
    int first_x = primal ? 0 : s->size;
    assert_int_equal(vc_point_init(&witness->point, count, false), VC_OK);
    witness->role = VC_NEW(unsigned char, count);
    witness->scale = VC_NEW(int16_t, count);
    for (int k = 0; k < count; k++) {
        bool is_x = k >= first_x;
        witness->point.value[k] = (double)(is_x ? x->point[k - first_x] : s->multiplier[k]) / 10;
        bool stays = primal ? x->is_held[k] : k == last_quadratic_row;
        witness->role[k] = stays ? VC_STAYS : VC_MOVES;
        witness->scale[k] = (int16_t)(random_between(p->random, -1, 1) - 1500);
    }
}

/* A ray holds the first image of the product Px, which implies the second. */
static void plant_equations(const planting *p, const vc_model *model, vc_witness *witness) {
    const planted_space *images = &p->spaces[vc_goal_is_primal(p->goal) ? VC_ROWS : VC_VARIABLES];
    witness->held = VC_NEW(vc_held, MOST);
    for (int k = 0; k < images->size; k++) {
        if (images->is_held[k]) {
            witness->held[witness->held_count++].image = k;
        }
    }
    if (p->goal == VC_GOAL_RAY && model->quadratic_count > 0) {
        mpq_t factor;
        mpq_init(factor);
        mpq_set_si(factor, -1, 1);
        witness->held[witness->held_count++].image = images->size;
        witness->implied = VC_NEW(vc_dependency, 1);
        witness->implied_count = 1;
        witness->implied->index = images->size + 1;
        assert_int_equal(
            vc_combination_append(&witness->implied->combination, images->size, factor), VC_OK);
        mpq_clear(factor);
    }
}

planted_proof plant_proof(test_random *random, vc_goal goal, bool quadratic, bool family) {
    planting p = {.random = random, .builder = vc_builder_new(), .goal = goal};
    p.radius = family ? 1e-12 : 0;
    plant_space(&p, VC_VARIABLES);
    plant_space(&p, VC_ROWS);
    long *free_variables = p.spaces[VC_VARIABLES].point;
    free_variables[0] = free_variables[1] + (goal == VC_GOAL_RAY ? 0 : 10);
    planted_proof planted = {.value = plant_data(&p, quadratic)};
    assert_int_equal(vc_builder_finish(p.builder, &planted.model, NULL), VC_OK);
    vc_witness_init(&planted.witness);
    plant_unknowns(&p, planted.model, &planted.witness);
    plant_equations(&p, planted.model, &planted.witness);
    return planted;
}

void planted_proof_clear(planted_proof *planted) {
    vc_witness_clear(&planted->witness);
    vc_model_free(planted->model);
}
