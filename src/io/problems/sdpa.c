/* Sparse SDPA. */
#include "io/problems/writers.h"

#include <math.h>

static bool bounds_something(const vc_block *block) {
    for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
        if (isfinite(block->lower[k].value) || isfinite(block->upper[k].value)) {
            return true;
        }
    }
    return block->kind != VC_SET_BOX;
}

const char *vc_sdpa_obstacle(const vc_model *model) {
    bool constrained = false;
    for (int k = 0; k < model->variables.block_count; k++) {
        if (model->variables.blocks[k].kind != VC_SET_BOX) {
            return "variables in cones";
        }
        constrained = constrained || bounds_something(&model->variables.blocks[k]);
    }
    for (int k = 0; k < model->rows.block_count; k++) {
        const vc_block *block = &model->rows.blocks[k];
        if (block->kind != VC_SET_BOX && block->kind != VC_SET_SEMIDEFINITE) {
            return "cones other than semidefinite ones";
        }
        constrained = constrained || bounds_something(block);
    }
    return model->quadratic_count > 0                   ? "quadratic terms"
           : model->integer                             ? "integer variables"
           : model->maximise                            ? "a maximisation"
           : !vc_number_is_zero(model->constant)        ? "a constant in the objective"
           : !constrained || model->variables.size == 0 ? "a problem with no variable or constraint"
                                                        : NULL;
}

static vc_code print_entry(const vc_model *model, int matrix, int row, vc_number value, FILE *out) {
    const vc_block *block = vc_space_block(&model->rows, row);
    int i = row - block->start;
    int j = i;
    if (block->kind == VC_SET_SEMIDEFINITE) {
        vc_packed_entry(row - block->start, &i, &j);
    }
    fprintf(out, "%d %td %d %d ", matrix, block - model->rows.blocks + 1, j + 1, i + 1);
    return vc_print_number(value, matrix == 0 ? -1 : 1, 0, "\n", out);
}

/* Some programs want the objective on one line. */
static vc_code print_objective(const vc_model *model, FILE *out) {
    for (int k = 0, next = 0; k < model->variables.size; k++) {
        bool given = next < model->c.count && model->c.index[next] == k;
        VC_TRY(vc_print_number(given ? model->c.value[next++] : vc_number_of(0), 1, 0,
                               k + 1 < model->variables.size ? " " : "\n", out));
    }
    return VC_OK;
}

static vc_code print_form(const vc_model *model, FILE *out) {
    fprintf(out, "%d\n%d\n", model->variables.size, model->rows.block_count);
    for (int k = 0; k < model->rows.block_count; k++) {
        const vc_block *block = &model->rows.blocks[k];
        fprintf(out, "%d%c", block->kind == VC_SET_BOX ? -block->size : block->order,
                k + 1 < model->rows.block_count ? ' ' : '\n');
    }
    VC_TRY(print_objective(model, out));
    for (int k = 0; k < model->b.count; k++) {
        VC_TRY(print_entry(model, 0, model->b.index[k], model->b.value[k], out));
    }
    const vc_matrix *a = &model->a;
    for (int column = 0; column < a->columns; column++) {
        if (a->start[column] == a->start[column + 1]) {
            VC_TRY(print_entry(model, column + 1, 0, vc_number_of(0), out));
        }
        for (int k = a->start[column]; k < a->start[column + 1]; k++) {
            VC_TRY(print_entry(model, column + 1, a->index[k], a->value[k], out));
        }
    }
    return VC_OK;
}

vc_code vc_print_sdpa(const vc_model *model, FILE *out) {
    vc_model *form = NULL;
    VC_TRY(vc_sign_form(model, true, &form));
    vc_code code = print_form(form, out);
    vc_model_free(form);
    return code;
}
