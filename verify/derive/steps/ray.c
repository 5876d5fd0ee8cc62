/* The system whose points are a model's improving rays. */
#include "derive/steps/step.h"
#include "derive/subjects/copy.h"

#include <math.h>

static vc_number recession_end(vc_number end) {
    return isfinite(end.value) ? vc_number_of(0) : end;
}

static void append_recession_cones(vc_builder *builder, const vc_space *space, vc_space_id id) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        if (block->kind != VC_SET_BOX) {
            vc_builder_copy_block(builder, id, block);
            continue;
        }
        for (int k = 0; k < block->size; k++) {
            vc_builder_box(builder, id, 1, recession_end(block->lower[k]),
                           recession_end(block->upper[k]));
        }
    }
}

static void append_kernel_rows(vc_builder *builder, const vc_quadratic *quadratic, int size) {
    int first = vc_builder_box(builder, VC_ROWS, size, vc_number_of(0), vc_number_of(0));
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        vc_builder_add(builder, first + i, j, quadratic->value[k]);
        if (i != j) {
            vc_builder_add(builder, first + j, i, quadratic->value[k]);
        }
    }
}

vc_code vc_model_ray_system(const vc_model *model, vc_model **out, vc_error *error) {
    *out = NULL;
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    append_recession_cones(builder, &model->variables, VC_VARIABLES);
    append_recession_cones(builder, &model->rows, VC_ROWS);
    vc_copy_matrix(builder, &model->a, 0, 0);
    for (int k = 0; k < model->quadratic_count; k++) {
        append_kernel_rows(builder, &model->quadratics[k], model->variables.size);
    }
    int descent = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-INFINITY), vc_number_of(-1));
    for (int k = 0; k < model->c.count; k++) {
        vc_builder_add(builder, descent, model->c.index[k], model->c.value[k]);
    }
    return vc_builder_finish(builder, out, error);
}
