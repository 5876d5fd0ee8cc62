#include "faces/auxiliary.h"

#include "cones/cone.h"
#include "derive/steps/step.h"

#include <math.h>

static int axis_at(const vc_space *space, int coordinate) {
    return vc_axis_entry(vc_space_block(space, coordinate), coordinate);
}

static bool is_curved(const vc_block *block) {
    return vc_family_of(block->kind) == VC_FAMILY_BARRIER;
}

bool vc_has_curved_cone(const vc_model *model) {
    bool found = false;
    for (int b = 0; b < model->variables.block_count; b++) {
        found = found || is_curved(&model->variables.blocks[b]);
    }
    for (int b = 0; b < model->rows.block_count; b++) {
        found = found || is_curved(&model->rows.blocks[b]);
    }
    return found;
}

static void keep_flat_parts(vc_change *change, vc_space_id id, const vc_space *space) {
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        if (!is_curved(block)) {
            vc_change_keep_block(change, id, block);
            continue;
        }
        for (int k = block->start; k < block->start + block->size; k++) {
            int sign = vc_unit_sign(block, k);
            vc_change_keep_interval(change, id, k, vc_number_of(sign < 0 ? -INFINITY : 0),
                                    vc_number_of(sign > 0 ? INFINITY : 0));
        }
    }
}

static vc_code flatten(const vc_model *system, vc_model **out) {
    vc_change change;
    vc_code code = vc_change_init(&change, system);
    if (code == VC_OK) {
        keep_flat_parts(&change, VC_VARIABLES, &system->variables);
        keep_flat_parts(&change, VC_ROWS, &system->rows);
        code = vc_change_finish(&change, system, out, NULL);
    }
    vc_change_clear(&change);
    return code;
}

static vc_code build_stacked(const vc_model *system, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    int size = system->variables.size;
    vc_builder_box(builder, VC_VARIABLES, size, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_copy_sets(builder, VC_ROWS, &system->variables);
    vc_builder_copy_sets(builder, VC_ROWS, &system->rows);
    for (int j = 0; j < size; j++) {
        vc_builder_add(builder, j, j, vc_number_of(1));
        for (int k = system->a.start[j]; k < system->a.start[j + 1]; k++) {
            vc_builder_add(builder, size + system->a.index[k], j, system->a.value[k]);
        }
    }
    return vc_builder_finish(builder, out, NULL);
}

/* Adds to a row of the problem, and so to its last row, which holds the trace. */
static void add_to_row(vc_builder *builder, const vc_model *system, int row, int column,
                       vc_number value) {
    vc_builder_add(builder, row, column, value);
    int sign = axis_at(&system->rows, row);
    if (sign != 0) {
        vc_builder_add(builder, system->rows.size, column,
                       vc_builder_scaled(builder, value, sign, 0));
    }
}

static vc_code build_problem(const vc_model *system, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    vc_builder_copy_sets(builder, VC_VARIABLES, &system->variables);
    vc_builder_copy_sets(builder, VC_ROWS, &system->rows);
    int mu = vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(INFINITY));
    int trace = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(1), vc_number_of(1));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, mu, vc_number_of(1));
    const vc_matrix *m = &system->a;
    for (int j = 0; j < m->columns; j++) {
        int sign = axis_at(&system->variables, j);
        vc_builder_add(builder, trace, j, vc_number_of(sign));
        for (int k = m->start[j]; k < m->start[j + 1]; k++) {
            add_to_row(builder, system, m->index[k], j, m->value[k]);
            if (sign != 0) {
                add_to_row(builder, system, m->index[k], mu,
                           vc_builder_scaled(builder, m->value[k], -sign, 0));
            }
        }
    }
    for (int i = 0; i < m->rows; i++) {
        add_to_row(builder, system, i, mu, vc_number_of(axis_at(&system->rows, i)));
    }
    return vc_builder_finish(builder, out, NULL);
}

vc_code vc_auxiliary_init(const vc_model *model, vc_side side, bool flat, vc_auxiliary *out) {
    *out = (vc_auxiliary){0};
    VC_TRY(side == VC_SIDE_PRIMAL ? vc_model_farkas_system(model, &out->system, NULL)
                                  : vc_model_ray_system(model, &out->system, NULL));
    vc_block *last = &out->system->rows.blocks[out->system->rows.block_count - 1];
    last->upper[last->size - 1] = vc_number_of(0);
    if (flat && vc_has_curved_cone(model)) {
        VC_TRY(flatten(out->system, &out->flat));
    }
    VC_TRY(build_stacked(out->flat ? out->flat : out->system, &out->stacked));
    return build_problem(out->flat ? out->flat : out->system, &out->problem);
}

void vc_auxiliary_clear(vc_auxiliary *auxiliary) {
    vc_model_free(auxiliary->problem);
    vc_model_free(auxiliary->stacked);
    vc_model_free(auxiliary->flat);
    vc_model_free(auxiliary->system);
    *auxiliary = (vc_auxiliary){0};
}

vc_code vc_auxiliary_vector(const vc_auxiliary *auxiliary, const vc_point *point, vc_point *v) {
    const vc_space *variables = &auxiliary->problem->variables;
    int size = auxiliary->system->variables.size;
    VC_TRY(vc_point_init(v, size, true));
    mpq_t mu;
    mpq_t scratch;
    mpq_inits(mu, scratch, NULL);
    bool finite = vc_point_get(point, size, mu);
    for (int j = 0; finite && j < size; j++) {
        finite = vc_point_get(point, j, v->exact[j]);
        vc_add_product(v->exact[j], vc_number_of(-axis_at(variables, j)), mu, scratch);
    }
    mpq_clears(mu, scratch, NULL);
    return finite ? VC_OK : VC_UNPROVEN;
}

vc_code vc_auxiliary_image(const vc_auxiliary *auxiliary, const vc_point *v, vc_point *image) {
    VC_TRY(vc_point_init(image, auxiliary->stacked->rows.size, true));
    vc_add_image(&auxiliary->stacked->a, v, image);
    return VC_OK;
}
