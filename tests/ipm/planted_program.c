#include "ipm/planted_program.h"

#include "model/builder.h"

#include <math.h>
#include <string.h>

enum { MAX_ROWS = 4096, MAX_COLUMNS = 512, MAX_ORDER = 90 };

/* A complementary pair, and an interior direction. */
typedef struct {
    vc_builder *builder;
    int rows;
    double s[MAX_ROWS], z[MAX_ROWS], inward[MAX_ROWS];
} pair;

static void plant_scalars(test_random *random, const program_recipe *recipe, pair *p) {
    int equations = recipe->equations + (recipe->dependent && recipe->equations > 0);
    vc_builder_box(p->builder, VC_ROWS, equations, vc_number_of(0), vc_number_of(0));
    for (int i = 0; i < equations; i++) {
        p->z[p->rows++] = random_between(random, -3, 3);
    }
    vc_builder_box(p->builder, VC_ROWS, recipe->inequalities, vc_number_of(0),
                   vc_number_of(INFINITY));
    for (int i = 0; i < recipe->inequalities; i++, p->rows++) {
        (i % 2 ? p->s : p->z)[p->rows] = random_between(random, 1, 5);
        p->inward[p->rows] = 1;
    }
}

static void plant_cone(test_random *random, int size, bool rotated, pair *p) {
    static const double slacks[2][3] = {{5, 3, 4}, {1, 2, 2}};
    static const double multipliers[2][3] = {{5, -3, -4}, {2, 1, -2}};
    vc_builder_cone(p->builder, VC_ROWS, rotated ? VC_SET_ROTATED : VC_SET_SECOND_ORDER, size, 0,
                    NULL);
    int weight = random_between(random, 1, 3);
    for (int k = 0; k < 3; k++) {
        p->s[p->rows + k] = slacks[rotated][k];
        p->z[p->rows + k] = weight * multipliers[rotated][k];
    }
    p->inward[p->rows] = p->inward[p->rows + rotated] = 1;
    p->rows += size;
}

/* Each pair of indices holds (1, t)(1, t)' in the slack and (t, -1)(t, -1)' in the multiplier. */
static void plant_block(test_random *random, int order, pair *p) {
    vc_builder_cone(p->builder, VC_ROWS, VC_SET_SEMIDEFINITE, order, 0, NULL);
    double *s = p->s + p->rows;
    double *z = p->z + p->rows;
    for (int i = 0; i < order; i++) {
        p->inward[p->rows + vc_packed_index(i, i)] = 1;
        if (i % 2 == 0) {
            s[vc_packed_index(i, i)] = 1;
            continue;
        }
        int t = random_between(random, -2, 2);
        s[vc_packed_index(i, i - 1)] = t;
        s[vc_packed_index(i, i)] = z[vc_packed_index(i - 1, i - 1)] = t * t;
        z[vc_packed_index(i, i - 1)] = -2 * t;
        z[vc_packed_index(i, i)] = 1;
    }
    p->rows += vc_packed_size(order);
}

static void draw_column(test_random *random, const program_recipe *recipe, int rows, double *out) {
    for (int i = 0; i < rows; i++) {
        bool present = random_unit(random) < 2 * recipe->density - 1;
        out[i] = present ? random_between(random, -4, 4) : 0;
    }
    if (recipe->dependent && recipe->equations > 0) {
        out[recipe->equations] = out[0];
    }
}

/* P is the sum of (e_j + e_j+1)(e_j + e_j+1)' over the even j. Returns x'Px / 2. */
static double plant_quadratic(vc_builder *builder, int columns, const double *x, double *c) {
    double value = 0;
    for (int j = 0; j + 1 < columns; j += 2) {
        double sum = x[j] + x[j + 1];
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, j, j, vc_number_of(1));
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, j + 1, j, vc_number_of(1));
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, j + 1, j + 1, vc_number_of(1));
        c[j] -= sum;
        c[j + 1] -= sum;
        value += sum * sum / 2;
    }
    return value;
}

static double plant_data(test_random *random, const program_recipe *recipe, pair *p) {
    int columns = recipe->columns + recipe->dependent;
    double x[MAX_COLUMNS] = {0};
    double c[MAX_COLUMNS] = {0};
    double column[MAX_ROWS];
    memcpy(column, p->inward, sizeof column);
    vc_builder_box(p->builder, VC_VARIABLES, columns, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    for (int j = 0; j < columns; j++) {
        if (j > 0 && j < recipe->columns) {
            draw_column(random, recipe, p->rows, column);
        }
        x[j] = random_between(random, -3, 3);
        for (int i = 0; i < p->rows; i++) {
            vc_builder_add(p->builder, i, j, vc_number_of(ldexp(column[i], recipe->exponent)));
            p->s[i] -= column[i] * x[j];
            c[j] += column[i] * p->z[i];
        }
    }
    for (int i = 0; i < p->rows; i++) {
        vc_builder_add(p->builder, i, VC_CONSTANT_COLUMN,
                       vc_number_of(ldexp(p->s[i], recipe->exponent)));
    }
    double optimum = recipe->quadratic ? plant_quadratic(p->builder, columns, x, c) : 0;
    for (int j = 0; j < columns; j++) {
        vc_builder_add(p->builder, VC_OBJECTIVE_ROW, j, vc_number_of(c[j]));
        optimum += c[j] * x[j];
    }
    return optimum;
}

vc_model *planted_program(test_random *random, const program_recipe *recipe, double *optimum) {
    pair p = {.builder = vc_builder_new()};
    plant_scalars(random, recipe, &p);
    for (int k = 0; k < recipe->block_count; k++) {
        plant_block(random, recipe->block_order, &p);
    }
    for (int k = 0; k < recipe->cone_count; k++) {
        plant_cone(random, recipe->cone_size, k % 2, &p);
    }
    *optimum = plant_data(random, recipe, &p);
    vc_model *program = NULL;
    assert_int_equal(vc_builder_finish(p.builder, &program, NULL), VC_OK);
    return program;
}

static void exact_dot(const vc_sparse *vector, const vc_point *point, mpq_ptr out) {
    mpq_t factor;
    mpq_t entry;
    mpq_inits(factor, entry, NULL);
    mpq_set_ui(out, 0, 1);
    for (int k = 0; k < vector->count; k++) {
        vc_number_to_mpq(vector->value[k], factor);
        assert_true(vc_point_get(point, vector->index[k], entry));
        mpq_mul(entry, entry, factor);
        mpq_add(out, out, entry);
    }
    mpq_clears(factor, entry, NULL);
}

void program_primal_value(const vc_model *program, const vc_point *x, mpq_ptr out) {
    exact_dot(&program->c, x, out);
}

void program_dual_value(const vc_model *program, const vc_point *z, mpq_ptr out) {
    exact_dot(&program->b, z, out);
    mpq_neg(out, out);
}

static bool is_definite(int order, const long double *packed, long double off_diagonal_weight) {
    long double matrix[MAX_ORDER][MAX_ORDER];
    for (int i = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
            long double entry = packed[vc_packed_index(i, j)] * (i == j ? 1 : off_diagonal_weight);
            for (int k = 0; k < j; k++) {
                entry -= matrix[i][k] * matrix[j][k];
            }
            matrix[i][j] = i == j ? sqrtl(entry) : entry / matrix[j][j];
        }
        if (!(matrix[i][i] > 0)) {
            return false;
        }
    }
    return true;
}

static bool block_is_interior(const vc_block *block, const long double *v, bool is_multiplier) {
    if (block->kind == VC_SET_SEMIDEFINITE) {
        return is_definite(block->order, v, is_multiplier ? 0.5L : 1);
    }
    if (block->kind == VC_SET_BOX) {
        for (int k = 0; k < block->size; k++) {
            if (block->upper[k].value > 0 && !(v[k] > 0)) {
                return false;
            }
        }
        return true;
    }
    bool rotated = block->kind == VC_SET_ROTATED;
    long double determinant = rotated ? 2 * v[0] * v[1] : v[0] * v[0];
    for (int k = 1 + rotated; k < block->size; k++) {
        determinant -= v[k] * v[k];
    }
    return v[0] > 0 && determinant > 0;
}

static bool is_interior(const vc_model *program, const long double *v, bool is_multiplier) {
    for (int k = 0; k < program->rows.block_count; k++) {
        const vc_block *block = &program->rows.blocks[k];
        if (!block_is_interior(block, v + block->start, is_multiplier)) {
            return false;
        }
    }
    return true;
}

bool program_slack_is_interior(const vc_model *program, const vc_point *x, double b_weight) {
    long double s[MAX_ROWS] = {0};
    for (int k = 0; k < program->b.count; k++) {
        s[program->b.index[k]] = b_weight * program->b.value[k].value;
    }
    for (int j = 0; j < x->size; j++) {
        for (int k = program->a.start[j]; k < program->a.start[j + 1]; k++) {
            s[program->a.index[k]] += (long double)program->a.value[k].value * x->value[j];
        }
    }
    return is_interior(program, s, false);
}

bool program_multiplier_is_interior(const vc_model *program, const vc_point *z) {
    long double v[MAX_ROWS] = {0};
    for (int i = 0; i < z->size; i++) {
        v[i] = z->value[i];
    }
    return is_interior(program, v, true);
}

double program_dual_residual(const vc_model *program, const vc_point *z, double c_weight) {
    long double residual[MAX_COLUMNS] = {0};
    for (int k = 0; k < program->c.count; k++) {
        residual[program->c.index[k]] = -c_weight * program->c.value[k].value;
    }
    double norm = 0;
    for (int j = 0; j < program->variables.size; j++) {
        for (int k = program->a.start[j]; k < program->a.start[j + 1]; k++) {
            residual[j] += (long double)program->a.value[k].value * z->value[program->a.index[k]];
        }
        norm = fmax(norm, (double)fabsl(residual[j]));
    }
    return norm;
}
