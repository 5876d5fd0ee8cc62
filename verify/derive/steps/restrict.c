/* The steps `face` and `restrict`: each block is confined to the face on which a normal
 * is least. */
#include "derive/steps/change.h"

#include <math.h>

/* The end of a box coordinate at which its nonzero normal is least. */
static vc_number least_end(const vc_block *box, int k, mpq_srcptr normal) {
    return mpq_sgn(normal) > 0 ? box->lower[k] : box->upper[k];
}

static vc_code restrict_box(vc_change *change, vc_space_id space, const vc_block *box,
                            mpq_t *normal) {
    for (int k = 0; k < box->size; k++) {
        vc_number lower = box->lower[k];
        vc_number upper = box->upper[k];
        if (mpq_sgn(normal[k]) != 0) {
            vc_number end = least_end(box, k, normal[k]);
            if (!isfinite(end.value)) {
                return VC_UNPROVEN;
            }
            /* An empty interval must stay empty. */
            if (vc_number_compare(lower, upper) <= 0) {
                lower = end;
                upper = end;
            }
        }
        vc_change_keep_interval(change, space, box->start + k, lower, upper);
    }
    return VC_OK;
}

/* Halves the off-diagonal entries of the normal of a matrix. */
static vc_code restrict_cone(vc_change *change, vc_space_id space, const vc_block *cone,
                             mpq_t *normal) {
    for (int k = 0; k < cone->size; k++) {
        mpq_div_2exp(normal[k], normal[k], (mp_bitcnt_t)vc_block_doubling(cone, cone->start + k));
    }
    vc_face face;
    vc_code code = vc_face_expose_until(cone, normal, change->builder, change->stop, &face);
    if (code == VC_OK) {
        code = vc_change_restrict(change, space, cone, &face);
    }
    vc_face_clear(&face);
    return code;
}

/* VC_OK proves that the infimum of normal.z over each block is finite, and 0 for a cone. */
static vc_code restrict_space(vc_change *change, vc_space_id id, const vc_space *space,
                              vc_point *normal, vc_error *error) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        mpq_t *part = normal->exact + block->start;
        vc_code code = VC_OK;
        if (vc_entries_are_zero(part, block->size)) {
            vc_change_keep_block(change, id, block);
        } else if (block->kind == VC_SET_BOX) {
            code = restrict_box(change, id, block, part);
        } else {
            code = restrict_cone(change, id, block, part);
        }
        if (code != VC_OK) {
            return vc_fail(error, code, "the normal on block %d of the %s exposes no face (%s)", b,
                           id == VC_ROWS ? "rows" : "variables", vc_code_text(code));
        }
    }
    return VC_OK;
}

static vc_code restrict_model(const vc_model *model, vc_point *d, vc_point *y, vc_change *change,
                              vc_error *error) {
    VC_TRY(restrict_space(change, VC_VARIABLES, &model->variables, d, error));
    return restrict_space(change, VC_ROWS, &model->rows, y, error);
}

vc_code vc_step_restrict(const vc_model *model, const vc_operation *step, vc_goal goal,
                         vc_change *change, vc_error *error) {
    (void)goal;
    vc_point d = {0};
    vc_point y = {0};
    vc_code code = vc_argument_expand(&step->arguments[0], model->variables.size, &d, error);
    if (code == VC_OK) {
        code = vc_argument_expand(&step->arguments[1], model->rows.size, &y, error);
    }
    if (code == VC_OK) {
        code = restrict_model(model, &d, &y, change, error);
    }
    vc_point_clear(&d);
    vc_point_clear(&y);
    return code;
}

/* Adds the least values of normal.z over the boxes, but for infinite ones. */
static void add_box_infima(const vc_space *space, const vc_point *normal, mpq_ptr sum,
                           mpq_ptr scratch) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *box = &space->blocks[b];
        for (int k = 0; box->kind == VC_SET_BOX && k < box->size; k++) {
            mpq_srcptr entry = normal->exact[box->start + k];
            vc_number end = least_end(box, k, entry);
            if (isfinite(end.value)) {
                vc_add_product(sum, end, entry, scratch);
            }
        }
    }
}

/* Sets d = -A'y. Returns the sign that L has if it is finite. */
static int evaluate(const vc_model *model, const vc_point *y, vc_point *d) {
    const vc_matrix *a = &model->a;
    mpq_t bound;
    mpq_t scratch;
    mpq_inits(bound, scratch, NULL);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            vc_add_product(d->exact[j], a->value[k], y->exact[a->index[k]], scratch);
        }
        mpq_neg(d->exact[j], d->exact[j]);
    }
    for (int k = 0; k < model->b.count; k++) {
        vc_add_product(bound, model->b.value[k], y->exact[model->b.index[k]], scratch);
    }
    mpq_neg(bound, bound);
    add_box_infima(&model->variables, d, bound, scratch);
    add_box_infima(&model->rows, y, bound, scratch);
    int sign = mpq_sgn(bound);
    mpq_clears(bound, scratch, NULL);
    return sign;
}

/* For a feasible x with rows s, (d.x - inf d.x) + (y.s - inf y.s) = -L. So L = 0 puts every
 * feasible point on the faces, and L > 0 shows that there is none. */
static vc_code restrict_by_multipliers(const vc_model *model, vc_point *d, vc_point *y,
                                       vc_change *change, vc_error *error) {
    for (int k = 0; k < model->quadratic_count; k++) {
        int row = model->quadratics[k].row;
        if (row != VC_OBJECTIVE_ROW && mpq_sgn(y->exact[row]) != 0) {
            return vc_fail(error, VC_UNPROVEN, "quadratic row %d has a multiplier", row);
        }
    }
    int sign = evaluate(model, y, d);
    if (sign < 0) {
        return vc_fail(error, VC_UNPROVEN, "the multipliers give a negative bound");
    }
    VC_TRY(restrict_model(model, d, y, change, error));
    if (sign > 0) {
        vc_change_clear(change);
        VC_TRY(vc_change_init(change, model));
        vc_builder_box(change->builder, VC_VARIABLES, 1, vc_number_of(1), vc_number_of(0));
    }
    return VC_OK;
}

vc_code vc_step_face(const vc_model *model, const vc_operation *step, vc_goal goal,
                     vc_change *change, vc_error *error) {
    (void)goal;
    vc_point d = {0};
    vc_point y = {0};
    vc_code code = vc_argument_expand(&step->arguments[0], model->rows.size, &y, error);
    if (code == VC_OK) {
        code = vc_point_init(&d, model->variables.size, true);
    }
    if (code == VC_OK) {
        code = restrict_by_multipliers(model, &d, &y, change, error);
    }
    vc_point_clear(&d);
    vc_point_clear(&y);
    return code;
}
