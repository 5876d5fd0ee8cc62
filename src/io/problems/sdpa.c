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

/* The blocks of the file. */
typedef struct {
    int count;
    int *sizes;  /* negative for a diagonal one */
    int *starts; /* among the rows, and then their number */
} layout;

static void add_block(layout *blocks, int size) {
    blocks->sizes[blocks->count] = size;
    blocks->starts[blocks->count + 1] =
        blocks->starts[blocks->count] + (size < 0 ? -size : vc_packed_size(size));
    blocks->count++;
}

/* Keeps the blocks of an SDPA file if they still fit, so that its solutions do too. */
static void choose_blocks(const vc_model *model, const vc_space *rows, layout *blocks) {
    bool fits = true;
    for (int k = 0; fits && k < model->sdpa_block_count; k++) {
        int size = model->sdpa_blocks[k];
        int start = blocks->starts[k];
        add_block(blocks, size);
        const vc_block *block = start < rows->size ? vc_space_block(rows, start) : NULL;
        fits = block && blocks->starts[k + 1] <= block->start + block->size &&
               (block->kind == VC_SET_BOX ? size <= 1 : size == block->order);
    }
    if (!fits || blocks->starts[blocks->count] != rows->size) {
        blocks->count = 0;
        for (int k = 0; k < rows->block_count; k++) {
            const vc_block *block = &rows->blocks[k];
            add_block(blocks, block->kind == VC_SET_BOX ? -block->size : block->order);
        }
    }
}

static vc_code print_entry(const layout *blocks, int matrix, int row, vc_number value, FILE *out) {
    int block = 0;
    for (int end = blocks->count; end - block > 1;) {
        int middle = block + (end - block) / 2;
        *(blocks->starts[middle] <= row ? &block : &end) = middle;
    }
    int i = row - blocks->starts[block];
    int j = i;
    if (blocks->sizes[block] > 0) {
        vc_packed_entry(i, &i, &j);
    }
    fprintf(out, "%d %d %d %d ", matrix, block + 1, j + 1, i + 1);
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

static vc_code print_form(const vc_model *model, const layout *blocks, FILE *out) {
    fprintf(out, "%d\n%d\n", model->variables.size, blocks->count);
    for (int k = 0; k < blocks->count; k++) {
        fprintf(out, "%d%c", blocks->sizes[k], k + 1 < blocks->count ? ' ' : '\n');
    }
    VC_TRY(print_objective(model, out));
    for (int k = 0; k < model->b.count; k++) {
        VC_TRY(print_entry(blocks, 0, model->b.index[k], model->b.value[k], out));
    }
    const vc_matrix *a = &model->a;
    for (int column = 0; column < a->columns; column++) {
        if (a->start[column] == a->start[column + 1]) {
            VC_TRY(print_entry(blocks, column + 1, 0, vc_number_of(0), out));
        }
        for (int k = a->start[column]; k < a->start[column + 1]; k++) {
            VC_TRY(print_entry(blocks, column + 1, a->index[k], a->value[k], out));
        }
    }
    return VC_OK;
}

vc_code vc_print_sdpa(const vc_model *model, FILE *out) {
    vc_model *form = NULL;
    VC_TRY(vc_sign_form(model, true, &form));
    size_t most = (size_t)model->sdpa_block_count + (size_t)form->rows.block_count;
    layout blocks = {.sizes = VC_NEW(int, 2 * most + 1)};
    if (blocks.sizes) {
        blocks.starts = blocks.sizes + most;
        choose_blocks(model, &form->rows, &blocks);
    }
    vc_code code = blocks.sizes ? print_form(form, &blocks, out) : VC_NO_MEMORY;
    free(blocks.sizes);
    vc_model_free(form);
    return code;
}
