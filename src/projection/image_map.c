#include "projection/image_map.h"

#include "linalg/balance.h"
#include "model/builder.h"
#include "projection/budgets.h"

#include <float.h>
#include <math.h>
#include <string.h>

static vc_number product(vc_builder *builder, vc_number number, mpq_srcptr factor) {
    mpq_t value;
    mpq_init(value);
    vc_number_to_mpq(number, value);
    mpq_mul(value, value, factor);
    vc_number result = vc_builder_number(builder, value);
    mpq_clear(value);
    return result;
}

/* Adds factor * Q at the given first unknown and image. */
static void add_matrix(vc_builder *builder, const vc_quadratic *q, mpq_srcptr factor, int unknown,
                       int image) {
    bool is_sign = mpz_cmpabs(mpq_numref(factor), mpq_denref(factor)) == 0;
    for (int k = 0; k < q->count; k++) {
        vc_number value = is_sign ? vc_builder_scaled(builder, q->value[k], mpq_sgn(factor), 0)
                                  : product(builder, q->value[k], factor);
        vc_builder_add(builder, unknown + q->first[k], image + q->second[k], value);
        if (q->first[k] != q->second[k]) {
            vc_builder_add(builder, unknown + q->second[k], image + q->first[k], value);
        }
    }
}

/* Adds the tangent of a quadratic row at `point`. The builder's objective holds the offsets. */
static void add_tangent(vc_builder *builder, const vc_quadratic *q, const vc_point *point) {
    mpq_t first;
    mpq_t second;
    mpq_inits(first, second, NULL);
    for (int k = 0; k < q->count; k++) {
        vc_point_get(point, q->first[k], first);
        vc_point_get(point, q->second[k], second);
        vc_builder_add(builder, q->first[k], q->row, product(builder, q->value[k], second));
        if (q->first[k] != q->second[k]) {
            vc_builder_add(builder, q->second[k], q->row, product(builder, q->value[k], first));
        }
        mpq_mul(first, first, second);
        mpq_div_2exp(first, first, q->first[k] == q->second[k]);
        mpq_neg(first, first);
        vc_builder_add(builder, VC_OBJECTIVE_ROW, q->row, product(builder, q->value[k], first));
    }
    mpq_clears(first, second, NULL);
}

static void add_quadratics(vc_builder *builder, const vc_image_map *system, const vc_point *point) {
    const vc_model *model = system->model;
    int rows = model->rows.size;
    mpq_t factor;
    mpq_init(factor);
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *q = &model->quadratics[k];
        if (system->goal == VC_GOAL_RAY) {
            mpq_set_si(factor, 1, 1);
            add_matrix(builder, q, factor, 0, rows + k * model->variables.size);
        } else if (system->goal == VC_GOAL_UPPER) {
            if (q->row != VC_OBJECTIVE_ROW) {
                add_tangent(builder, q, point);
            }
        } else if (q->row != VC_OBJECTIVE_ROW) {
            vc_point_get(point, q->row, factor);
            add_matrix(builder, q, factor, rows, 0);
        } else if (system->goal == VC_GOAL_LOWER) {
            mpq_set_si(factor, -1, 1);
            add_matrix(builder, q, factor, rows, 0);
        }
    }
    mpq_clear(factor);
}

static vc_code copy_matrix(const vc_matrix *from, vc_matrix *to) {
    size_t count = (size_t)from->start[from->columns];
    *to = (vc_matrix){.rows = from->rows,
                      .columns = from->columns,
                      .start = VC_NEW(int, from->columns + 1),
                      .index = VC_NEW(int, count),
                      .value = VC_NEW(vc_number, count)};
    if (!to->start || !to->index || !to->value) {
        return VC_NO_MEMORY;
    }
    memcpy(to->start, from->start, ((size_t)from->columns + 1) * sizeof(int));
    for (size_t p = 0; p < count; p++) {
        to->index[p] = from->index[p];
        to->value[p] = from->value[p];
    }
    return VC_OK;
}

static vc_code set_offsets(vc_image_map *system, const vc_sparse *offsets, int sign) {
    for (int k = 0; k < offsets->count; k++) {
        VC_TRY(vc_number_scale(&system->pool, offsets->value[k], sign, 0,
                               &system->offset[offsets->index[k]]));
    }
    return VC_OK;
}

/* A builder merges the linear and the quadratic parts. Its rows are the unknowns. */
static vc_code merge_matrix(vc_image_map *system, const vc_point *point) {
    const vc_matrix *a = &system->model->a;
    bool primal = vc_goal_is_primal(system->goal);
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    vc_number lowest = vc_number_of(-INFINITY);
    vc_builder_box(builder, VC_VARIABLES, system->images, lowest, vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, system->unknowns, lowest, vc_number_of(INFINITY));
    for (int j = 0; j < a->columns; j++) {
        for (int p = a->start[j]; p < a->start[j + 1]; p++) {
            vc_builder_add(builder, primal ? j : a->index[p], primal ? a->index[p] : j,
                           a->value[p]);
        }
    }
    for (int i = 0; i < system->images; i++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, i, system->offset[i]);
        system->offset[i] = vc_number_of(0);
    }
    add_quadratics(builder, system, point);
    vc_code code = vc_builder_finish(builder, &system->storage, NULL);
    if (code != VC_OK) {
        return code == VC_NO_MEMORY ? code : VC_UNPROVEN;
    }
    VC_TRY(set_offsets(system, &system->storage->c, 1));
    return copy_matrix(&system->storage->a, &system->g);
}

static vc_code set_images(vc_image_map *system, const vc_point *point) {
    const vc_model *model = system->model;
    if (system->goal == VC_GOAL_UPPER) {
        VC_TRY(set_offsets(system, &model->b, 1));
    } else if (system->goal == VC_GOAL_LOWER) {
        VC_TRY(set_offsets(system, &model->c, -1));
    }
    if (system->goal == VC_GOAL_UPPER ? vc_model_has_quadratic_rows(model)
                                      : model->quadratic_count > 0) {
        return merge_matrix(system, point);
    }
    return vc_goal_is_primal(system->goal) ? vc_matrix_transpose(&model->a, &system->g)
                                           : copy_matrix(&model->a, &system->g);
}

void vc_image_map_orient(vc_image_map *system, bool is_row, int index, bool at_upper) {
    int k = vc_image_map_coordinate(system, is_row, index);
    (at_upper == is_row ? system->upper : system->lower)[k] = vc_number_of(0);
}

void vc_system_freeze_cones(vc_image_map *system) {
    for (int k = 0; k < system->unknowns; k++) {
        if (system->kind[k] == VC_COORDINATE_CONE) {
            system->kind[k] = VC_COORDINATE_FROZEN;
        }
    }
}

static void set_free(vc_image_map *system, int k) {
    system->lower[k] = vc_number_of(-INFINITY);
    system->upper[k] = vc_number_of(INFINITY);
}

static void set_box(vc_image_map *system, bool is_row, int index, vc_number lower,
                    vc_number upper) {
    int k = vc_image_map_coordinate(system, is_row, index);
    if (system->goal == VC_GOAL_UPPER) {
        system->lower[k] = lower;
        system->upper[k] = upper;
    } else if (system->goal == VC_GOAL_RAY) {
        system->lower[k] = isinf(lower.value) ? lower : vc_number_of(0);
        system->upper[k] = isinf(upper.value) ? upper : vc_number_of(0);
    } else {
        set_free(system, k);
        if (isinf(upper.value)) {
            vc_image_map_orient(system, is_row, index, false);
        }
        if (isinf(lower.value)) {
            vc_image_map_orient(system, is_row, index, true);
        }
    }
}

static void set_space(vc_image_map *system, const vc_space *space, bool is_row) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        for (int k = 0; k < block->size; k++) {
            if (block->kind == VC_SET_BOX) {
                set_box(system, is_row, block->start + k, block->lower[k], block->upper[k]);
            } else {
                system->kind[vc_image_map_coordinate(system, is_row, block->start + k)] =
                    VC_COORDINATE_CONE;
            }
        }
    }
}

static void set_boxes(vc_image_map *system) {
    const vc_model *model = system->model;
    /* Besides the spaces there are the free w, or else the images Qx of a ray, which are 0. */
    for (int k = model->rows.size; !vc_goal_is_primal(system->goal) && k < system->unknowns; k++) {
        set_free(system, k);
    }
    set_space(system, &model->variables, false);
    set_space(system, &model->rows, true);
    for (int k = 0; system->goal != VC_GOAL_RAY && k < model->quadratic_count; k++) {
        int row = model->quadratics[k].row;
        if (row != VC_OBJECTIVE_ROW) {
            system->kind[vc_image_map_coordinate(system, true, row)] =
                system->goal == VC_GOAL_UPPER ? VC_COORDINATE_CURVED : VC_COORDINATE_FROZEN;
        }
    }
}

static vc_code choose_units(vc_image_map *system, vc_balance *b) {
    for (int p = 0; p < system->g.start[system->images]; p++) {
        b->magnitude[p] = vc_balance_magnitude(system->g.value[p].value);
    }
    VC_TRY(vc_balance_extremes(b));
    vc_balance_means(b, VC_UNIT_MEAN_PASSES);
    vc_balance_largest(b, VC_UNIT_RUIZ_PASSES);
    for (int k = 0; k < system->size; k++) {
        float shift =
            k < system->unknowns ? b->shift[system->images + k] : -b->shift[k - system->unknowns];
        system->unit[k] = ldexp(1, (int)lroundf(fmaxf(fminf(shift, DBL_MAX_EXP - 1), DBL_MIN_EXP)));
    }
    return VC_OK;
}

static vc_code equilibrate(vc_image_map *system) {
    const vc_matrix *g = &system->g;
    vc_balance b;
    vc_code code = vc_balance_init(&b, system->unknowns, system->images, g->start, g->index);
    if (code == VC_OK) {
        code = choose_units(system, &b);
    }
    vc_balance_clear(&b);
    system->scaled = VC_NEW(double, g->start[g->columns]);
    VC_TRY(system->scaled ? code : VC_NO_MEMORY);
    for (int i = 0; i < system->images; i++) {
        for (int p = g->start[i]; p < g->start[i + 1]; p++) {
            system->scaled[p] =
                g->value[p].value * system->unit[g->index[p]] / system->unit[system->unknowns + i];
        }
    }
    return VC_OK;
}

vc_code vc_image_map_init_lean(vc_image_map *out, const vc_model *model, vc_goal goal,
                               const vc_point *point) {
    int unknowns = vc_unknown_count(model, goal);
    int images = vc_image_count(model, goal);
    int size = unknowns + images;
    *out = (vc_image_map){.model = model,
                          .goal = goal,
                          .unknowns = unknowns,
                          .images = images,
                          .size = size,
                          .offset = VC_NEW(vc_number, images),
                          .lower = VC_NEW(vc_number, size),
                          .upper = VC_NEW(vc_number, size),
                          .kind = VC_NEW(unsigned char, size),
                          .unit = VC_NEW(double, size)};
    if (!out->offset || !out->lower || !out->upper || !out->kind || !out->unit) {
        return VC_NO_MEMORY;
    }
    if (point->size != unknowns) {
        return VC_UNPROVEN;
    }
    VC_TRY(set_images(out, point));
    VC_TRY(equilibrate(out)); /* first, as its work space is gone before the boxes fill theirs */
    set_boxes(out);
    return VC_OK;
}

vc_code vc_image_map_init(vc_image_map *out, const vc_model *model, vc_goal goal,
                          const vc_point *point) {
    VC_TRY(vc_image_map_init_lean(out, model, goal, point));
    for (int k = 0; k < out->size; k++) {
        if (out->kind[k] == VC_COORDINATE_CONE) {
            set_free(out, k);
        }
    }
    return VC_OK;
}

void vc_image_map_clear(vc_image_map *system) {
    vc_matrix_clear(&system->g);
    free(system->offset);
    free(system->lower);
    free(system->upper);
    free(system->kind);
    free(system->unit);
    free(system->scaled);
    vc_model_free(system->storage);
    vc_pool_clear(&system->pool);
    *system = (vc_image_map){0};
}
