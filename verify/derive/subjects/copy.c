#include "derive/subjects/copy.h"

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

static void copy_entry(vc_builder *builder, int row, int column, vc_number value, double radius,
                       int sign) {
    vc_builder_add_interval(builder, row, column, vc_copy_number(builder, value, sign), radius);
}

void vc_copy_quadratic(vc_builder *builder, const vc_quadratic *quadratic, int row, int sign,
                       int first_variable) {
    for (int k = 0; quadratic && k < quadratic->count; k++) {
        vc_builder_quadratic(builder, row, first_variable + quadratic->first[k],
                             first_variable + quadratic->second[k],
                             vc_copy_number(builder, quadratic->value[k], sign));
    }
}

void vc_copy_matrix(vc_builder *builder, const vc_matrix *a, int first_row, int first_variable) {
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            copy_entry(builder, first_row + a->index[k], first_variable + j, a->value[k],
                       vc_radius_at(a->radius, k), 1);
        }
    }
}

void vc_copy_coordinate(vc_builder *builder, const vc_rows *rows, bool is_row, int coordinate,
                        int row, int sign) {
    if (!is_row) {
        vc_builder_add(builder, row, coordinate, vc_number_of(sign));
        return;
    }
    const vc_matrix *a = &rows->transpose;
    for (int k = a->start[coordinate]; k < a->start[coordinate + 1]; k++) {
        copy_entry(builder, row, a->index[k], a->value[k], vc_radius_at(a->radius, k), sign);
    }
    int entry = vc_sparse_find(rows->b, coordinate);
    if (entry >= 0) {
        copy_entry(builder, row, rows->constant_column, rows->b->value[entry],
                   vc_radius_at(rows->b->radius, entry), sign);
    }
}

int vc_copy_linear_constraints(vc_builder *builder, const vc_model *model) {
    int first_variable = copy_space(builder, VC_VARIABLES, &model->variables);
    int first_row = copy_space(builder, VC_ROWS, &model->rows);
    vc_copy_matrix(builder, &model->a, first_row, first_variable);
    for (int k = 0; k < model->b.count; k++) {
        copy_entry(builder, first_row + model->b.index[k], VC_CONSTANT_COLUMN, model->b.value[k],
                   vc_radius_at(model->b.radius, k), 1);
    }
    return first_variable;
}

int vc_copy_constraints(vc_builder *builder, const vc_model *model) {
    int first_row = vc_builder_size(builder, VC_ROWS);
    int first_variable = vc_copy_linear_constraints(builder, model);
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *quadratic = &model->quadratics[k];
        if (quadratic->row != VC_OBJECTIVE_ROW) {
            vc_copy_quadratic(builder, quadratic, first_row + quadratic->row, 1, first_variable);
        }
    }
    return first_variable;
}

void vc_copy_model(vc_builder *builder, const vc_model *model) {
    vc_copy_constraints(builder, model);
    vc_copy_objective(builder, model, VC_OBJECTIVE_ROW, 1, 0, VC_CONSTANT_COLUMN);
    vc_copy_quadratic(builder, vc_row_quadratic(model, VC_OBJECTIVE_ROW), VC_OBJECTIVE_ROW, 1, 0);
}

void vc_copy_objective(vc_builder *builder, const vc_model *model, int row, int sign,
                       int first_variable, int constant_column) {
    for (int k = 0; k < model->c.count; k++) {
        copy_entry(builder, row, first_variable + model->c.index[k], model->c.value[k],
                   vc_radius_at(model->c.radius, k), sign);
    }
    vc_builder_add(builder, row, constant_column, vc_copy_number(builder, model->constant, sign));
}

bool vc_quadratic_has_end(const vc_model *model, const vc_quadratic *quadratic, bool upper) {
    if (quadratic->row == VC_OBJECTIVE_ROW) {
        return upper;
    }
    return isfinite(vc_space_end(&model->rows, quadratic->row, upper).value);
}
