/* The dual and the Farkas system. A box coordinate with the multiplier m adds to L its anchor times
 * m, less (upper - lower) t if it is two-sided: the anchor is the lower end if that is finite, and
 * otherwise the upper one. */
#include "derive/steps/step.h"
#include "derive/subjects/copy.h"
#include "model/terms.h"

#include <math.h>

typedef struct {
    const vc_model *model;
    vc_builder *builder;
    int value_row; /* holds -L */
} dual_builder;

static bool is_two_sided(const vc_space *space, int k) {
    return vc_space_block(space, k)->kind == VC_SET_BOX && !vc_space_is_fixed(space, k, NULL) &&
           isfinite(vc_space_end(space, k, false).value) &&
           isfinite(vc_space_end(space, k, true).value);
}

static vc_number anchor(const vc_block *block, int coordinate) {
    if (block->kind != VC_SET_BOX) {
        return vc_number_of(0);
    }
    int k = coordinate - block->start;
    vc_number end = isfinite(block->lower[k].value) ? block->lower[k] : block->upper[k];
    return isfinite(end.value) ? end : vc_number_of(0);
}

static void append_dual_sets(vc_builder *builder, const vc_space *space, vc_space_id target) {
    for (int b = 0; b < space->block_count; b++) {
        vc_block block = space->blocks[b];
        if (block.kind != VC_SET_BOX) {
            block.kind = vc_dual_kind(block.kind);
            vc_builder_copy_block(builder, target, &block);
            continue;
        }
        for (int k = 0; k < block.size; k++) {
            bool holds_slack = target == VC_ROWS && is_two_sided(space, block.start + k);
            double lower = isfinite(block.upper[k].value) && !holds_slack ? -INFINITY : 0;
            double upper = isfinite(block.lower[k].value) ? INFINITY : 0;
            vc_builder_box(builder, target, 1, vc_number_of(lower), vc_number_of(upper));
        }
    }
}

/* Appends t for each two-sided coordinate of one of the model's spaces. */
static void append_slacks(dual_builder *dual, const vc_space *space) {
    int next_row = dual->model->variables.size;
    for (int k = 0; k < space->size; k++) {
        if (!is_two_sided(space, k)) {
            continue;
        }
        int slack = vc_append_at_least(dual->builder, VC_VARIABLES, 0);
        int row = k;
        if (space == &dual->model->rows) {
            row = next_row++;
            vc_builder_add(dual->builder, row, k, vc_number_of(1));
        }
        vc_builder_add(dual->builder, row, slack, vc_number_of(1));
        vc_builder_add(dual->builder, dual->value_row, slack, vc_space_end(space, k, true));
        vc_builder_add(dual->builder, dual->value_row, slack,
                       vc_builder_scaled(dual->builder, vc_space_end(space, k, false), -1, 0));
    }
}

/* Records that d_j has the coefficient value * sign * 2^exponent on a column of the dual. */
static void add_to_reduced_cost(dual_builder *dual, int j, int column, vc_number value, int sign,
                                int exponent) {
    const vc_block *block = vc_space_block(&dual->model->variables, j);
    vc_number scaled =
        vc_builder_scaled(dual->builder, value, sign, exponent - vc_block_doubling(block, j));
    vc_builder_add(dual->builder, j, column, scaled);
    vc_number end = anchor(block, j);
    if (end.value != 0) {
        vc_number opposite = vc_builder_scaled(dual->builder, end, -1, 0);
        vc_builder_add(dual->builder, dual->value_row, column,
                       vc_builder_product(dual->builder, scaled, opposite));
    }
}

static int row_doubling(const vc_model *model, int row) {
    return vc_block_doubling(vc_space_block(&model->rows, row), row);
}

static void add_constraints(dual_builder *dual) {
    const vc_model *model = dual->model;
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            int row = a->index[k];
            add_to_reduced_cost(dual, j, row, a->value[k], -1, row_doubling(model, row));
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        int row = model->b.index[k];
        vc_builder_add(
            dual->builder, dual->value_row, row,
            vc_builder_scaled(dual->builder, model->b.value[k], 1, row_doubling(model, row)));
    }
    for (int b = 0; b < model->rows.block_count; b++) {
        const vc_block *block = &model->rows.blocks[b];
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            int row = block->start + k;
            vc_builder_add(dual->builder, dual->value_row, row,
                           vc_builder_scaled(dual->builder, anchor(block, row), -1, 0));
        }
    }
}

static void add_objective(dual_builder *dual) {
    const vc_model *model = dual->model;
    vc_builder_add(dual->builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN,
                   vc_builder_scaled(dual->builder, model->constant, -1, 0));
    for (int k = 0; k < model->c.count; k++) {
        add_to_reduced_cost(dual, model->c.index[k], VC_CONSTANT_COLUMN, model->c.value[k], 1, 0);
    }
    int w = model->rows.size;
    const vc_quadratic *p = model->quadratics;
    for (int k = 0; model->quadratic_count > 0 && k < p->count; k++) {
        int i = p->first[k];
        int j = p->second[k];
        vc_builder_quadratic(dual->builder, VC_OBJECTIVE_ROW, w + i, w + j, p->value[k]);
        add_to_reduced_cost(dual, i, w + j, p->value[k], 1, 0);
        if (i != j) {
            add_to_reduced_cost(dual, j, w + i, p->value[k], 1, 0);
        }
    }
}

static vc_code build(const vc_model *model, bool with_objective, vc_model **out, vc_error *error) {
    *out = NULL;
    if (vc_model_has_quadratic_rows(model)) {
        return vc_fail(error, VC_UNSUPPORTED, "a model with quadratic rows has no dual here");
    }
    dual_builder dual = {model, vc_builder_new(), VC_OBJECTIVE_ROW};
    if (!dual.builder) {
        return VC_NO_MEMORY;
    }
    append_dual_sets(dual.builder, &model->rows, VC_VARIABLES);
    append_dual_sets(dual.builder, &model->variables, VC_ROWS);
    if (with_objective && model->quadratic_count > 0) {
        vc_append_free(dual.builder, VC_VARIABLES, model->variables.size);
    }
    for (int k = 0; k < model->rows.size; k++) {
        if (is_two_sided(&model->rows, k)) {
            vc_append_at_least(dual.builder, VC_ROWS, 0);
        }
    }
    if (with_objective) {
        add_objective(&dual);
    } else {
        dual.value_row =
            vc_builder_box(dual.builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(-1));
    }
    append_slacks(&dual, &model->variables);
    append_slacks(&dual, &model->rows);
    add_constraints(&dual);
    return vc_builder_finish(dual.builder, out, error);
}

vc_code vc_model_dual(const vc_model *model, vc_model **out, vc_error *error) {
    return build(model, true, out, error);
}

vc_code vc_model_farkas_system(const vc_model *model, vc_model **out, vc_error *error) {
    return build(model, false, out, error);
}

vc_code vc_multipliers_from_dual_point(const vc_model *model, const vc_point *point, vc_point *y) {
    const vc_space *rows = &model->rows;
    VC_TRY(vc_point_init(y, rows->size, point->exact != NULL));
    for (int k = 0; k < rows->size; k++) {
        int doubling = row_doubling(model, k);
        y->value[k] = ldexp(point->value[k], doubling);
        if (point->exact) {
            mpq_mul_2exp(y->exact[k], point->exact[k], (mp_bitcnt_t)doubling);
        }
    }
    return VC_OK;
}
