#include "derive/subjects/copy.h"

#include "model/coordinates.h"

#include <math.h>

vc_number vc_copy_number(vc_builder *builder, vc_number number, int sign) {
    vc_number own = number.exact ? vc_builder_number(builder, number.exact->rational) : number;
    return sign > 0 ? own : vc_builder_scaled(builder, own, -1, 0);
}

int vc_append_free(vc_builder *builder, vc_space_id space, int count) {
    return vc_builder_box(builder, space, count, vc_number_of(-INFINITY), vc_number_of(INFINITY));
}

int vc_append_at_least(vc_builder *builder, vc_space_id space, double lower) {
    return vc_builder_box(builder, space, 1, vc_number_of(lower), vc_number_of(INFINITY));
}

vc_code vc_copy_finish(vc_builder *builder, vc_code code, vc_model **out, vc_error *error) {
    if (code != VC_OK) {
        vc_builder_free(builder);
        return code;
    }
    return vc_builder_finish(builder, out, error);
}

static int copy_space(vc_builder *builder, vc_space_id id, const vc_space *space) {
    int first = vc_builder_size(builder, id);
    for (int k = 0; k < space->block_count; k++) {
        const vc_block *block = &space->blocks[k];
        if (block->kind != VC_SET_BOX) {
            vc_builder_copy_block(builder, id, block);
            continue;
        }
        for (int i = 0; i < block->size; i++) {
            vc_builder_box(builder, id, 1, vc_copy_number(builder, block->lower[i], 1),
                           vc_copy_number(builder, block->upper[i], 1));
        }
    }
    return first;
}

static void copy_quadratic(vc_builder *builder, const vc_quadratic *quadratic, int row,
                           int first_variable) {
    for (int k = 0; k < quadratic->count; k++) {
        vc_builder_quadratic(builder, row, first_variable + quadratic->first[k],
                             first_variable + quadratic->second[k],
                             vc_copy_number(builder, quadratic->value[k], 1));
    }
}

int vc_copy_linear_constraints(vc_builder *builder, const vc_model *model) {
    int first_variable = copy_space(builder, VC_VARIABLES, &model->variables);
    int first_row = copy_space(builder, VC_ROWS, &model->rows);
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            vc_builder_add(builder, first_row + a->index[k], first_variable + j,
                           vc_copy_number(builder, a->value[k], 1));
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        vc_builder_add(builder, first_row + model->b.index[k], VC_CONSTANT_COLUMN,
                       vc_copy_number(builder, model->b.value[k], 1));
    }
    return first_variable;
}

int vc_copy_constraints(vc_builder *builder, const vc_model *model) {
    int first_row = vc_builder_size(builder, VC_ROWS);
    int first_variable = vc_copy_linear_constraints(builder, model);
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *quadratic = &model->quadratics[k];
        if (quadratic->row != VC_OBJECTIVE_ROW) {
            copy_quadratic(builder, quadratic, first_row + quadratic->row, first_variable);
        }
    }
    return first_variable;
}

void vc_copy_model(vc_builder *builder, const vc_model *model) {
    vc_copy_constraints(builder, model);
    vc_copy_objective(builder, model, VC_OBJECTIVE_ROW, 1, 0, VC_CONSTANT_COLUMN);
    if (model->quadratic_count > 0 && model->quadratics[0].row == VC_OBJECTIVE_ROW) {
        copy_quadratic(builder, &model->quadratics[0], VC_OBJECTIVE_ROW, 0);
    }
}

void vc_copy_objective(vc_builder *builder, const vc_model *model, int row, int sign,
                       int first_variable, int constant_column) {
    for (int k = 0; k < model->c.count; k++) {
        vc_builder_add(builder, row, first_variable + model->c.index[k],
                       vc_copy_number(builder, model->c.value[k], sign));
    }
    vc_builder_add(builder, row, constant_column, vc_copy_number(builder, model->constant, sign));
}

bool vc_quadratic_has_end(const vc_model *model, const vc_quadratic *quadratic, bool upper) {
    if (quadratic->row == VC_OBJECTIVE_ROW) {
        return upper;
    }
    return isfinite(vc_space_end(&model->rows, quadratic->row, upper).value);
}
