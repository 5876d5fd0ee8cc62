/* Modelling tools often state "an affine image lies in a cone" through cone variables and one
 * equation for each. Such a cone of slacks moves onto its equations, which halves the program. */
#include "ipm/standard/layout.h"

#include <math.h>

/* The equation in which the variable is 1 or -1, if it occurs nowhere else; otherwise -1. */
static int own_equation(const vc_model *model, const vc_layout *layout, int variable) {
    const vc_matrix *a = &model->a;
    int k = a->start[variable];
    bool alone =
        a->start[variable + 1] == k + 1 && fabs(a->value[k].value) == 1 && !a->value[k].exact;
    return alone && layout->rows.place[a->index[k]] == VC_PLACE_EQUAL ? a->index[k] : -1;
}

/* `uses` counts, per row, the candidates that name it. A cost disqualifies a variable. */
static void count_uses(const vc_model *model, const vc_layout *layout, int *uses) {
    for (int j = 0, next_cost = 0; j < model->variables.size; j++) {
        bool has_cost = next_cost < model->c.count && model->c.index[next_cost] == j;
        next_cost += has_cost;
        int row = own_equation(model, layout, j);
        if (row >= 0 && layout->variables.place[j] == VC_PLACE_CONE) {
            uses[row] += has_cost ? 2 : 1;
        }
    }
}

static bool is_all_slacks(const vc_model *model, const vc_layout *layout, const int *uses,
                          const vc_block *block) {
    bool all = block->kind != VC_SET_BOX;
    for (int j = block->start; all && j < block->start + block->size; j++) {
        int row = own_equation(model, layout, j);
        all = row >= 0 && uses[row] == 1;
    }
    return all;
}

/* Slacks help only where the cones of rows then outweigh the cones of variables. */
static bool is_worthwhile(const vc_model *model, const vc_layout *layout, const int *uses) {
    int64_t lead = 0;
    for (int b = 0; b < model->rows.block_count; b++) {
        lead += model->rows.blocks[b].kind != VC_SET_BOX ? model->rows.blocks[b].size : 0;
    }
    for (int b = 0; b < model->variables.block_count; b++) {
        const vc_block *block = &model->variables.blocks[b];
        if (block->kind == VC_SET_SEMIDEFINITE) {
            return false;
        }
        if (block->kind != VC_SET_BOX) {
            lead += is_all_slacks(model, layout, uses, block) ? block->size : -block->size;
        }
    }
    return lead >= 0;
}

vc_code vc_find_slacks(const vc_model *model, vc_layout *layout) {
    if (model->quadratic_count > 0) {
        return VC_OK;
    }
    int *uses = VC_NEW(int, model->rows.size);
    if (!uses) {
        return VC_NO_MEMORY;
    }
    count_uses(model, layout, uses);
    int blocks = is_worthwhile(model, layout, uses) ? model->variables.block_count : 0;
    for (int b = 0; b < blocks; b++) {
        const vc_block *block = &model->variables.blocks[b];
        if (!is_all_slacks(model, layout, uses, block)) {
            continue;
        }
        for (int j = block->start; j < block->start + block->size; j++) {
            int k = model->a.start[j];
            layout->variables.place[j] = VC_PLACE_SLACK;
            layout->rows.place[model->a.index[k]] =
                model->a.value[k].value < 0 ? VC_PLACE_CONE_LOWER : VC_PLACE_CONE_UPPER;
        }
        layout->has_slacks = true;
    }
    free(uses);
    return VC_OK;
}
