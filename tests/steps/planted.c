#include "steps/planted.h"

#include "model/semidefinite.h"

#include <math.h>
#include <mpfr.h>
#include <string.h>

static int plant_box(test_random *random, vc_builder *builder, vc_space_id id, double *z,
                     double *m) {
    for (int k = 0; k < 3; k++) {
        z[k] = random_between(random, -3, 3);
        m[k] = random_between(random, -2, 2);
        const double room[] = {0, 2, INFINITY};
        double below = m[k] > 0 ? 0 : room[random_between(random, 0, 2)];
        double above = m[k] < 0 ? 0 : room[random_between(random, 0, 2)];
        vc_builder_box(builder, id, 1, vc_number_of(z[k] - below), vc_number_of(z[k] + above));
    }
    return 3;
}

/* Z = a a' + b b' and M = v v' or 0, for the cross product v of a and b. */
static void plant_matrix(test_random *random, double *z, double *m) {
    double a[3];
    double b[3];
    double v[3];
    for (int i = 0; i < 3; i++) {
        a[i] = random_between(random, -2, 2);
        b[i] = random_between(random, -2, 2);
    }
    for (int i = 0; i < 3; i++) {
        v[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    }
    bool swapped = random_between(random, 0, 1);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j <= i; j++) {
            double plane = a[i] * a[j] + b[i] * b[j];
            z[vc_packed_index(i, j)] = swapped ? v[i] * v[j] : plane;
            m[vc_packed_index(i, j)] = (swapped ? plane : v[i] * v[j]) * (i == j ? 1 : 2);
        }
    }
}

/* Complementary pairs (z, m) for each cone of size 3. A dual cone has them swapped. */
enum { PAIR_COUNT = 6 };
static const double PAIRS[PLANTED_KINDS][PAIR_COUNT][2][3] = {
    [VC_SET_SECOND_ORDER] = {{{5, 3, 4}, {10, -6, -8}},
                             {{0}, {3, 1, -2}},
                             {{1, 0, -1}, {2, 0, 2}},
                             {{1, 1, 0}, {3, -3, 0}},
                             {{3, 1, 1}, {0}},
                             {{0}, {5, 4, -3}}},
    [VC_SET_ROTATED] = {{{1, 2, 2}, {4, 2, -4}},
                        {{0, 3, 0}, {2, 0, 0}},
                        {{0}, {1, 3, 2}},
                        {{3, 0, 0}, {0, 1, 0}},
                        {{2, 2, 1}, {0}},
                        {{0}, {2, 1, -2}}},
    [VC_SET_EXPONENTIAL] = {{{2, 0, -1}, {0, 3, 0}},
                            {{0, 0, -2}, {1, 0, 0}},
                            {{0, 0, -1}, {2, 1, 0}},
                            {{2, 2, 0}, {3, -3, -3}},
                            {{0}, {1, 0, -2}},
                            {{3, 1, 1}, {0}}},
    [VC_SET_POWER] = {{{0, 2, 0}, {1, 0, 0}},
                      {{3, 0, 0}, {0, 2, 0}},
                      {{0}, {1, 1, 0}},
                      {{1, 1, 1}, {1, 2, -3}},
                      {{8, 1, -2}, {1, 16, 12}},
                      {{0}, {1, 2, 2}}}};

void plant_block(test_random *random, vc_builder *builder, vc_space_id id, vc_set_kind kind,
                 planted_space *space) {
    double *z = space->point + space->size;
    double *m = space->normal + space->size;
    if (kind == VC_SET_BOX) {
        space->size += plant_box(random, builder, id, z, m);
        return;
    }
    const vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    vc_builder_cone(builder, id, kind, 3, 2, weights);
    if (kind == VC_SET_SEMIDEFINITE) {
        plant_matrix(random, z, m);
        space->size += 6;
        return;
    }
    bool is_dual = kind == VC_SET_DUAL_EXPONENTIAL || kind == VC_SET_DUAL_POWER;
    const double(*pair)[3] =
        PAIRS[is_dual ? vc_dual_kind(kind) : kind][random_between(random, 0, PAIR_COUNT - 1)];
    memcpy(z, pair[is_dual], sizeof *pair);
    memcpy(m, pair[!is_dual], sizeof *pair);
    space->size += 3;
}

static void plant_space(test_random *random, vc_builder *builder, vc_space_id id,
                        planted_space *space) {
    *space = (planted_space){0};
    for (int count = random_between(random, 1, 4); count > 0; count--) {
        plant_block(random, builder, id, random_between(random, 0, PLANTED_KINDS - 1), space);
    }
}

vc_model *plant_model(test_random *random, bool degenerate, double shift, planted_space *variables,
                      planted_space *rows) {
    vc_builder *builder = vc_builder_new();
    plant_space(random, builder, VC_VARIABLES, variables);
    plant_space(random, builder, VC_ROWS, rows);
    int last = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(0));
    rows->normal[rows->size++] = 1;
    for (int j = 0; j < variables->size; j++) {
        double cost = variables->normal[j];
        for (int i = 0; i <= last; i++) {
            double entry = degenerate && i == last ? -cost : random_between(random, -2, 2);
            cost += entry * rows->normal[i];
            vc_builder_add(builder, i, j, vc_number_of(entry));
            vc_builder_add(builder, i, VC_CONSTANT_COLUMN,
                           vc_number_of(-entry * variables->point[j]));
        }
        cost = degenerate ? random_between(random, -3, 3) : cost;
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j, vc_number_of(cost));
    }
    for (int i = 0; i <= last; i++) {
        vc_builder_add(builder, i, VC_CONSTANT_COLUMN,
                       vc_number_of(i < last ? rows->point[i] : -shift));
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, vc_number_of(7));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

vc_code test_packed_matrix(int order, mpq_t *packed, int64_t work_limit, int *rank) {
    vc_combination entries = {0};
    for (int k = 0; k < vc_packed_size(order); k++) {
        assert_int_equal(vc_combination_append(&entries, k, packed[k]), VC_OK);
    }
    vc_subspace range;
    vc_code code = vc_exact_semidefinite_range(order, &entries, work_limit, &range);
    if (rank) {
        *rank = range.rank;
    }
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code;
}

vc_point planted_point(const double *entries, int size) {
    vc_point point;
    assert_int_equal(vc_point_init(&point, size, false), VC_OK);
    memcpy(point.value, entries, (size_t)size * sizeof *entries);
    assert_int_equal(vc_point_make_exact(&point), VC_OK);
    return point;
}

void planted_argument(const double *entries, int size, vc_combination *out) {
    vc_point point = planted_point(entries, size);
    for (int k = 0; k < size; k++) {
        if (entries[k] != 0) {
            assert_int_equal(vc_combination_append(out, k, point.exact[k]), VC_OK);
        }
    }
    vc_point_clear(&point);
}

static bool in_box(const vc_block *box, mpq_t *z) {
    bool inside = true;
    mpq_t end;
    mpq_init(end);
    for (int k = 0; k < 2 * box->size; k++) {
        vc_number number = k % 2 ? box->upper[k / 2] : box->lower[k / 2];
        if (isfinite(number.value)) {
            vc_number_to_mpq(number, end);
            inside = inside && (k % 2 ? mpq_cmp(z[k / 2], end) : mpq_cmp(end, z[k / 2])) <= 0;
        }
    }
    mpq_clear(end);
    return inside;
}

/* Through the matrix of order 2 that represents a cone of size 3. */
static bool in_second_order(bool rotated, mpq_t *z) {
    mpq_t matrix[3];
    mpq_inits(matrix[0], matrix[1], matrix[2], NULL);
    mpq_add(matrix[0], z[0], z[rotated ? 0 : 1]);
    mpq_set(matrix[1], z[2]);
    mpq_set(matrix[2], z[1]);
    if (!rotated) {
        mpq_sub(matrix[2], z[0], z[1]);
    }
    bool inside = test_packed_matrix(2, matrix, VC_UNLIMITED_WORK, NULL) == VC_OK;
    mpq_clears(matrix[0], matrix[1], matrix[2], NULL);
    return inside;
}

/* a >= b exp(c / b - shift), or its closure. */
static bool in_exponential(mpq_srcptr a, mpq_srcptr b, mpq_srcptr c, unsigned long shift) {
    if (mpq_sgn(b) <= 0 || mpq_sgn(a) <= 0) {
        return mpq_sgn(b) == 0 && mpq_sgn(a) >= 0 && mpq_sgn(c) <= 0;
    }
    mpq_t ratio;
    mpfr_t power;
    mpq_init(ratio);
    mpfr_init2(power, 1024);
    mpq_div(ratio, c, b);
    mpfr_set_q(power, ratio, MPFR_RNDN);
    mpfr_sub_ui(power, power, shift, MPFR_RNDN);
    mpfr_exp(power, power, MPFR_RNDN);
    mpq_div(ratio, a, b);
    bool inside = mpfr_cmp_q(power, ratio) <= 0;
    mpq_clear(ratio);
    mpfr_clear(power);
    return inside;
}

static bool in_dual_exponential(mpq_t *z) {
    mpq_t b;
    mpq_t c;
    mpq_inits(b, c, NULL);
    mpq_neg(b, z[2]);
    mpq_neg(c, z[1]);
    bool inside = in_exponential(z[0], b, c, 1);
    mpq_clears(b, c, NULL);
    return inside;
}

/* z0 z1^2 numerator / denominator >= |z2|^3. */
static bool in_power(mpq_t *z, unsigned long numerator, unsigned long denominator) {
    mpq_t left;
    mpq_t right;
    mpq_inits(left, right, NULL);
    mpq_set_ui(left, numerator, denominator);
    mpq_set_ui(right, 1, 1);
    for (int k = 0; k < 3; k++) {
        mpq_mul(left, left, z[k > 0]);
        mpq_mul(right, right, z[2]);
    }
    mpq_abs(right, right);
    bool inside = mpq_sgn(z[0]) >= 0 && mpq_sgn(z[1]) >= 0 && mpq_cmp(left, right) >= 0;
    mpq_clears(left, right, NULL);
    return inside;
}

static bool in_block(const vc_block *block, mpq_t *z) {
    switch (block->kind) {
    case VC_SET_BOX:
        return in_box(block, z);
    case VC_SET_SEMIDEFINITE:
        return test_packed_matrix(block->order, z, VC_UNLIMITED_WORK, NULL) == VC_OK;
    case VC_SET_EXPONENTIAL:
        return in_exponential(z[0], z[1], z[2], 0);
    case VC_SET_DUAL_EXPONENTIAL:
        return in_dual_exponential(z);
    case VC_SET_POWER:
        return in_power(z, 1, 1);
    case VC_SET_DUAL_POWER:
        return in_power(z, 27, 4);
    default:
        return in_second_order(block->kind == VC_SET_ROTATED, z);
    }
}

static bool in_space(const vc_space *space, const vc_point *point) {
    for (int b = 0; b < space->block_count; b++) {
        if (!in_block(&space->blocks[b], point->exact + space->blocks[b].start)) {
            return false;
        }
    }
    return true;
}

bool planted_is_feasible(const vc_model *model, const vc_point *x) {
    assert_int_equal(x->size, model->variables.size);
    vc_point rows;
    assert_int_equal(vc_point_init(&rows, model->rows.size, true), VC_OK);
    for (int k = 0; k < model->b.count; k++) {
        vc_number_to_mpq(model->b.value[k], rows.exact[model->b.index[k]]);
    }
    vc_add_image(&model->a, x, &rows);
    bool feasible = in_space(&model->variables, x) && in_space(&model->rows, &rows);
    vc_point_clear(&rows);
    return feasible;
}

double planted_objective(const vc_model *model, const vc_point *x) {
    mpq_t sum;
    mpq_t scratch;
    mpq_inits(sum, scratch, NULL);
    vc_number_to_mpq(model->constant, sum);
    for (int k = 0; k < model->c.count; k++) {
        vc_add_product(sum, model->c.value[k], x->exact[model->c.index[k]], scratch);
    }
    double objective = mpq_get_d(sum);
    mpq_clears(sum, scratch, NULL);
    return objective;
}

vc_point planted_lift(const vc_change *change, const vc_point *z) {
    const vc_map *map = &change->maps[VC_VARIABLES];
    vc_point x;
    assert_int_equal(vc_point_init(&x, map->size, true), VC_OK);
    mpq_t product;
    mpq_init(product);
    for (int k = 0; k < map->size; k++) {
        if (map->target[k] >= 0) {
            mpq_set(x.exact[k], z->exact[map->target[k]]);
        }
        for (size_t t = map->start[k]; t < map->start[k + 1]; t++) {
            const vc_map_term *term = &map->extra.items[t];
            vc_number_to_mpq(term->factor, product);
            if (term->to != VC_CONSTANT_COLUMN) {
                mpq_mul(product, product, z->exact[term->to]);
            }
            mpq_add(x.exact[k], x.exact[k], product);
        }
    }
    mpq_clear(product);
    return x;
}
