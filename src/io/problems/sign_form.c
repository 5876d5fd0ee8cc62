/* General boxes become the sign constraints that CBF and SDPA know. */
#include "io/problems/writers.h"
#include "model/builder.h"

#include <math.h>

typedef struct {
    const vc_model *model;
    bool inequalities_only;
    vc_builder *builder;
    vc_matrix by_rows;
    vc_number *b; /* dense */
} conversion;

static bool is_cone(const conversion *work, vc_number lower, vc_number upper) {
    return (isinf(lower.value) || (lower.value == 0 && !work->inequalities_only)) &&
           (isinf(upper.value) || (upper.value == 0 && !work->inequalities_only));
}

/* Adds sign * (a variable, or a row's Ax + b) to the row `target`. */
static void add_expression(conversion *work, vc_space_id space, int source, int sign, int target) {
    vc_builder *builder = work->builder;
    if (space == VC_VARIABLES) {
        vc_builder_add(builder, target, source, vc_number_of(sign));
        return;
    }
    for (int k = work->by_rows.start[source]; k < work->by_rows.start[source + 1]; k++) {
        vc_builder_add(builder, target, work->by_rows.index[k],
                       vc_builder_scaled(builder, work->by_rows.value[k], sign, 0));
    }
    vc_builder_add(builder, target, VC_CONSTANT_COLUMN,
                   vc_builder_scaled(builder, work->b[source], sign, 0));
}

/* Appends the row 0 <= sign * (expression - end) <= width. */
static void add_side(conversion *work, vc_space_id space, int source, int sign, vc_number end,
                     double width) {
    int row = vc_builder_box(work->builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(width));
    add_expression(work, space, source, sign, row);
    vc_builder_add(work->builder, row, VC_CONSTANT_COLUMN,
                   vc_builder_scaled(work->builder, end, -sign, 0));
}

static void add_sides(conversion *work, vc_space_id space, int source, vc_number lower,
                      vc_number upper) {
    bool equation = !work->inequalities_only && vc_number_compare(lower, upper) == 0;
    if (isfinite(lower.value)) {
        add_side(work, space, source, 1, lower, equation ? 0 : INFINITY);
    }
    if (isfinite(upper.value) && !equation) {
        add_side(work, space, source, -1, upper, INFINITY);
    }
}

static void convert_rows(conversion *work, const vc_block *block) {
    if (block->kind != VC_SET_BOX) {
        int start = vc_builder_copy_block(work->builder, VC_ROWS, block);
        for (int k = 0; k < block->size; k++) {
            add_expression(work, VC_ROWS, block->start + k, 1, start + k);
        }
        return;
    }
    for (int k = 0; k < block->size; k++) {
        if (!work->inequalities_only && is_cone(work, block->lower[k], block->upper[k])) {
            add_expression(
                work, VC_ROWS, block->start + k, 1,
                vc_builder_box(work->builder, VC_ROWS, 1, block->lower[k], block->upper[k]));
        } else {
            add_sides(work, VC_ROWS, block->start + k, block->lower[k], block->upper[k]);
        }
    }
}

static bool meets_matrix_row(const vc_model *model, const vc_block *block) {
    const vc_matrix *a = &model->a;
    for (int k = a->start[block->start]; k < a->start[block->start + block->size]; k++) {
        if (vc_space_block(&model->rows, a->index[k])->kind == VC_SET_SEMIDEFINITE) {
            return true;
        }
    }
    return false;
}

static void convert_variables(conversion *work, const vc_block *block) {
    if (block->kind == VC_SET_SEMIDEFINITE && meets_matrix_row(work->model, block)) {
        vc_builder_box(work->builder, VC_VARIABLES, block->size, vc_number_of(-INFINITY),
                       vc_number_of(INFINITY));
        int start = vc_builder_copy_block(work->builder, VC_ROWS, block);
        for (int k = 0; k < block->size; k++) {
            add_expression(work, VC_VARIABLES, block->start + k, 1, start + k);
        }
        return;
    }
    if (block->kind != VC_SET_BOX) {
        vc_builder_copy_block(work->builder, VC_VARIABLES, block);
        return;
    }
    for (int k = 0; k < block->size; k++) {
        if (is_cone(work, block->lower[k], block->upper[k])) {
            vc_builder_box(work->builder, VC_VARIABLES, 1, block->lower[k], block->upper[k]);
        } else {
            vc_builder_box(work->builder, VC_VARIABLES, 1, vc_number_of(-INFINITY),
                           vc_number_of(INFINITY));
            add_sides(work, VC_VARIABLES, block->start + k, block->lower[k], block->upper[k]);
        }
    }
}

static void convert(conversion *work) {
    const vc_model *model = work->model;
    vc_builder *builder = work->builder;
    for (int k = 0; k < model->b.count; k++) {
        work->b[model->b.index[k]] = model->b.value[k];
    }
    for (int k = 0; k < model->rows.block_count; k++) {
        convert_rows(work, &model->rows.blocks[k]);
    }
    for (int k = 0; k < model->variables.block_count; k++) {
        convert_variables(work, &model->variables.blocks[k]);
    }
    for (int k = 0; model->integer && k < model->variables.size; k++) {
        if (model->integer[k]) {
            vc_builder_integer(builder, k);
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]);
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, model->constant);
}

vc_code vc_sign_form(const vc_model *model, bool inequalities_only, vc_model **out) {
    conversion work = {
        model, inequalities_only, vc_builder_new(), {0}, VC_NEW(vc_number, model->rows.size)};
    vc_code code =
        work.builder && work.b ? vc_matrix_transpose(&model->a, &work.by_rows) : VC_NO_MEMORY;
    if (code == VC_OK) {
        convert(&work);
        code = vc_builder_finish(work.builder, out, NULL);
    } else {
        vc_builder_free(work.builder);
    }
    if (code == VC_OK) {
        (*out)->maximise = model->maximise;
    }
    vc_matrix_clear(&work.by_rows);
    free(work.b);
    return code;
}
