#include "model/model.h"

#include <math.h>
#include <string.h>

static void space_clear(vc_space *space) {
    for (int k = 0; k < space->block_count; k++) {
        free(space->blocks[k].weights);
        free(space->blocks[k].lower);
        free(space->blocks[k].upper);
    }
    for (int k = 0; space->names && k < space->size; k++) {
        free(space->names[k]);
    }
    free(space->blocks);
    free(space->names);
}

static void sparse_clear(vc_sparse *vector) {
    free(vector->index);
    free(vector->value);
    free(vector->radius);
}

void vc_matrix_clear(vc_matrix *matrix) {
    free(matrix->start);
    free(matrix->index);
    free(matrix->value);
    free(matrix->radius);
    *matrix = (vc_matrix){0};
}

void vc_model_free(vc_model *model) {
    if (!model) {
        return;
    }
    space_clear(&model->variables);
    space_clear(&model->rows);
    vc_matrix_clear(&model->a);
    sparse_clear(&model->b);
    sparse_clear(&model->c);
    for (int k = 0; k < model->quadratic_count; k++) {
        free(model->quadratics[k].first);
        free(model->quadratics[k].second);
        free(model->quadratics[k].value);
    }
    free(model->quadratics);
    free(model->integer);
    free(model->sdpa_blocks);
    free(model->notes);
    free(model->source);
    vc_variant_free(model->variant);
    vc_pool_clear(&model->pool);
    free(model);
}

vc_code vc_matrix_transpose(const vc_matrix *matrix, vc_matrix *out) {
    int count = matrix->start[matrix->columns];
    *out = (vc_matrix){matrix->columns,
                       matrix->rows,
                       VC_NEW(int, matrix->rows + 2),
                       VC_NEW(int, count),
                       VC_NEW(vc_number, count),
                       matrix->radius ? VC_NEW(double, count) : NULL};
    if (!out->start || !out->index || !out->value || (matrix->radius && !out->radius)) {
        vc_matrix_clear(out);
        return VC_NO_MEMORY;
    }
    int *next = out->start + 1;
    for (int k = 0; k < count; k++) {
        next[matrix->index[k] + 1]++;
    }
    for (int row = 0; row < matrix->rows; row++) {
        next[row + 1] += next[row];
    }
    for (int column = 0; column < matrix->columns; column++) {
        for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
            int place = next[matrix->index[k]]++;
            out->index[place] = column;
            out->value[place] = matrix->value[k];
            if (matrix->radius) {
                out->radius[place] = matrix->radius[k];
            }
        }
    }
    return VC_OK;
}

const vc_block *vc_space_block(const vc_space *space, int coordinate) {
    int low = 0;
    int high = space->block_count - 1;
    while (low < high) {
        int middle = low + (high - low + 1) / 2;
        if (space->blocks[middle].start <= coordinate) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return &space->blocks[low];
}

void vc_packed_entry(int index, int *i, int *j) {
    int64_t row = (int64_t)sqrt(2.0 * index) + 1;
    while (row * (row + 1) / 2 > index) {
        row--;
    }
    *i = (int)row;
    *j = index - vc_packed_size(*i);
}

static void name_sdpa_row(const vc_model *model, int row, char *out, size_t size) {
    for (int k = 0; k < model->sdpa_block_count; k++) {
        int order = model->sdpa_blocks[k];
        int count = order < 0 ? -order : vc_packed_size(order);
        if (row < count) {
            int i = row;
            int j = row;
            if (order > 0) {
                vc_packed_entry(row, &i, &j);
            }
            snprintf(out, size, "block %d entry (%d,%d)", k + 1, i + 1, j + 1);
            return;
        }
        row -= count;
    }
}

/* Counts from 1, as SDPA and MATLAB do, but from 0 for CBF and for models built in memory. */
void vc_model_name(const vc_model *model, bool is_row, int coordinate, char *out, size_t size) {
    const vc_space *space = is_row ? &model->rows : &model->variables;
    if (space->names && space->names[coordinate]) {
        const char *name = space->names[coordinate];
        size_t length = strnlen(name, size - 1);
        while (length > 0 && (name[length] & 0xC0) == 0x80) { /* inside a UTF-8 character */
            length--;
        }
        snprintf(out, size, "%.*s", (int)length, name);
        return;
    }
    if (is_row && model->sdpa_blocks) {
        name_sdpa_row(model, coordinate, out, size);
        return;
    }
    int base = model->format != VC_FORMAT_CBF && model->format != VC_FORMAT_NONE;
    const vc_block *block = vc_space_block(space, coordinate);
    if (block->kind != VC_SET_SEMIDEFINITE) {
        snprintf(out, size, "%s%d", is_row ? "row " : "x", coordinate + base);
        return;
    }
    int number = base;
    for (const vc_block *earlier = space->blocks; earlier < block; earlier++) {
        number += earlier->kind == VC_SET_SEMIDEFINITE;
    }
    int i = 0;
    int j = 0;
    vc_packed_entry(coordinate - block->start, &i, &j);
    snprintf(out, size, "%s %d entry (%d,%d)", is_row ? "block" : "matrix", number, i + base,
             j + base);
}

vc_number vc_space_end(const vc_space *space, int coordinate, bool upper) {
    const vc_block *box = vc_space_block(space, coordinate);
    return (upper ? box->upper : box->lower)[coordinate - box->start];
}

bool vc_space_has_inequality(const vc_space *space) {
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *b = &space->blocks[n];
        for (int k = 0; b->kind == VC_SET_BOX && k < b->size; k++) {
            double lower = b->lower[k].value;
            double upper = b->upper[k].value;
            if (lower != upper && (isfinite(lower) || isfinite(upper))) {
                return true;
            }
        }
    }
    return false;
}

bool vc_space_has_boxes_only(const vc_space *space) {
    for (int k = 0; k < space->block_count; k++) {
        if (space->blocks[k].kind != VC_SET_BOX) {
            return false;
        }
    }
    return true;
}

int vc_space_first_empty(const vc_space *space) {
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *block = &space->blocks[n];
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            if (vc_number_compare(block->lower[k], block->upper[k]) > 0) {
                return block->start + k;
            }
        }
    }
    return -1;
}

bool vc_model_has_quadratic_rows(const vc_model *model) {
    return model->quadratic_count > 0 &&
           model->quadratics[model->quadratic_count - 1].row != VC_OBJECTIVE_ROW;
}

bool vc_model_is_family(const vc_model *model) {
    return model->a.radius || model->b.radius || model->c.radius;
}

bool vc_model_has_cone(const vc_model *model) {
    return !vc_space_has_boxes_only(&model->variables) || !vc_space_has_boxes_only(&model->rows);
}

bool vc_model_has_empty_box(const vc_model *model) {
    return vc_space_first_empty(&model->variables) >= 0 || vc_space_first_empty(&model->rows) >= 0;
}

bool vc_model_is_linear_program(const vc_model *model) {
    return model->quadratic_count == 0 && !vc_model_has_cone(model);
}
