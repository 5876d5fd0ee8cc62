/* The step `recede`: facial reduction of the dual, as a relaxation of the model itself. Along a
 * direction r that stays in every set and does not raise the objective, a point x that is strictly
 * inside the relaxed sets gives a feasible x + t r for every large t. */
#include "derive/steps/change.h"

#include <math.h>

static vc_code relax_box(vc_change *change, vc_space_id space, const vc_block *box,
                         mpq_t *direction) {
    for (int k = 0; k < box->size; k++) {
        int sign = mpq_sgn(direction[k]);
        vc_number lower = box->lower[k];
        vc_number upper = box->upper[k];
        if ((sign > 0 && upper.value != INFINITY) || (sign < 0 && lower.value != -INFINITY)) {
            return VC_UNPROVEN;
        }
        if (sign != 0) {
            lower = vc_number_of(-INFINITY);
            upper = vc_number_of(INFINITY);
        }
        vc_change_keep_interval(change, space, box->start + k, lower, upper);
    }
    return VC_OK;
}

static vc_code relax_cone(vc_change *change, vc_space_id space, const vc_block *cone,
                          mpq_t *direction, vc_number margin) {
    vc_block dual = *cone;
    dual.kind = vc_dual_kind(cone->kind);
    vc_face face;
    vc_code code = vc_face_expose_until(&dual, direction, change->builder, change->stop, &face);
    if (code == VC_OK) {
        code = vc_change_relax(change, space, cone, &face, margin);
    }
    vc_face_clear(&face);
    return code;
}

static vc_code relax_space(vc_change *change, vc_space_id id, const vc_space *space,
                           const vc_point *direction, vc_number margin, vc_error *error) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        mpq_t *part = direction->exact + block->start;
        vc_code code = VC_OK;
        if (vc_entries_are_zero(part, block->size)) {
            vc_change_keep_block(change, id, block);
        } else if (block->kind == VC_SET_BOX) {
            code = relax_box(change, id, block, part);
        } else {
            code = relax_cone(change, id, block, part, margin);
        }
        if (code != VC_OK) {
            return vc_fail(error, code, "the direction does not stay in block %d of the %s (%s)", b,
                           id == VC_ROWS ? "rows" : "variables", vc_code_text(code));
        }
    }
    return VC_OK;
}

/* The sign of c.r. */
static int slope_sign(const vc_model *model, const vc_point *r) {
    mpq_t slope;
    mpq_t scratch;
    mpq_inits(slope, scratch, NULL);
    for (int k = 0; k < model->c.count; k++) {
        vc_add_product(slope, model->c.value[k], r->exact[model->c.index[k]], scratch);
    }
    int sign = mpq_sgn(slope);
    mpq_clears(slope, scratch, NULL);
    return sign;
}

/* UPPER needs a positive margin. The other goals need a relaxation, so theirs is 0. */
static vc_code read_margin(const vc_combination *argument, vc_goal goal, vc_builder *builder,
                           vc_number *margin, vc_error *error) {
    if (argument->count != 1 || argument->terms[0].index != 0 ||
        mpq_sgn(argument->terms[0].value) <= 0) {
        return vc_fail(error, VC_UNPROVEN, "the margin is not one positive number");
    }
    *margin = vc_number_of(0);
    if (goal != VC_GOAL_UPPER) {
        return VC_OK;
    }
    return vc_number_from_mpq(vc_builder_pool(builder), argument->terms[0].value, margin);
}

static vc_code relax_model(const vc_model *model, const vc_point *r, vc_point *image,
                           vc_number margin, vc_change *change, vc_error *error) {
    VC_TRY(vc_point_init(image, model->rows.size, true));
    vc_add_image(&model->a, r, image);
    if (slope_sign(model, r) > 0) {
        return vc_fail(error, VC_UNPROVEN, "the direction raises the objective");
    }
    VC_TRY(relax_space(change, VC_VARIABLES, &model->variables, r, margin, error));
    return relax_space(change, VC_ROWS, &model->rows, image, margin, error);
}

vc_code vc_step_recede(const vc_model *model, const vc_operation *step, vc_goal goal,
                       vc_change *change, vc_error *error) {
    vc_number margin = {0};
    VC_TRY(read_margin(&step->arguments[1], goal, change->builder, &margin, error));
    vc_point r = {0};
    vc_point image = {0};
    vc_code code = vc_argument_expand(&step->arguments[0], model->variables.size, &r, error);
    if (code == VC_OK) {
        code = relax_model(model, &r, &image, margin, change, error);
    }
    vc_point_clear(&r);
    vc_point_clear(&image);
    return code;
}
