#include "derive/narrow.h"

#include "derive/steps/step.h"
#include "derive/subjects/copy.h"

#include <math.h>
#include <string.h>

/* Keeps a variable within more ends. The builder has the model's coordinates in their places. */
static void confine(vc_builder *builder, const vc_space *space, int j, vc_number ends[2]) {
    if (vc_space_block(space, j)->kind != VC_SET_BOX) {
        int row = vc_builder_box(builder, VC_ROWS, 1, ends[0], ends[1]);
        vc_builder_add(builder, row, j, vc_number_of(1));
        return;
    }
    for (int side = 0; side < 2; side++) {
        vc_number own = vc_space_end(space, j, side);
        if (vc_number_compare(own, ends[side]) * (side ? -1 : 1) > 0) {
            ends[side] = vc_copy_number(builder, own, 1);
        }
    }
    vc_builder_set_bounds(builder, VC_VARIABLES, j, ends[0], ends[1]);
}

vc_code vc_model_narrow(const vc_model *model, const vc_combination *ends,
                        const vc_combination *rows, int count, vc_model **out, vc_error *error) {
    *out = NULL;
    vc_builder *builder = vc_builder_new();
    VC_TRY(builder ? VC_OK : VC_NO_MEMORY);
    vc_copy_model(builder, model);
    for (int k = 0; k < ends->count;) {
        int j = ends->terms[k].index / 2;
        vc_number pair[2] = {vc_number_of(-INFINITY), vc_number_of(INFINITY)};
        for (; k < ends->count && ends->terms[k].index / 2 == j; k++) {
            pair[ends->terms[k].index & 1] = vc_builder_number(builder, ends->terms[k].value);
        }
        confine(builder, &model->variables, j, pair);
    }
    for (const vc_combination *form = rows; count > 0; form++, count--) {
        int row = vc_append_at_least(builder, VC_ROWS, 0);
        for (int k = 0; k < form->count; k++) {
            int j = form->terms[k].index;
            vc_builder_add(builder, row, j < model->variables.size ? j : VC_CONSTANT_COLUMN,
                           vc_builder_number(builder, form->terms[k].value));
        }
    }
    return vc_builder_finish(builder, out, error);
}

static bool is_whole(mpq_srcptr value) {
    return mpz_cmp_ui(mpq_denref(value), 1) == 0;
}

vc_code vc_step_fix(const vc_model *model, const vc_operation *step, vc_goal goal,
                    vc_change *change, vc_error *error) {
    (void)goal;
    vc_point x;
    vc_code code = vc_argument_expand(&step->arguments[0], model->variables.size, &x, error);
    vc_change_keep_space(change, VC_VARIABLES, &model->variables, NULL);
    vc_change_keep_space(change, VC_ROWS, &model->rows, NULL);
    for (int j = 0; code == VC_OK && j < model->variables.size; j++) {
        bool marked = model->integer && model->integer[j];
        if (marked ? !is_whole(x.exact[j]) : mpq_sgn(x.exact[j]) != 0) {
            code = vc_fail(error, VC_UNPROVEN, "variable %d or its value is no integer", j);
        } else if (marked) {
            vc_number value = vc_builder_number(change->builder, x.exact[j]);
            confine(change->builder, &model->variables, j, (vc_number[]){value, value});
        }
    }
    vc_point_clear(&x);
    return code;
}

vc_code vc_fix_integers(const vc_model *model, const double *x, vc_operation *step, vc_model **out,
                        vc_error *error) {
    *out = NULL;
    vc_code code = vc_operation_init(step, "fix", 1);
    mpq_t value;
    mpq_init(value);
    for (int j = 0; code == VC_OK && model->integer && j < model->variables.size; j++) {
        if (model->integer[j] && round(x[j]) != 0) {
            code = vc_mpq_set_double(value, round(x[j]))
                       ? vc_combination_append(&step->arguments[0], j, value)
                       : vc_fail(error, VC_UNPROVEN, "the point is not finite");
        }
    }
    mpq_clear(value);
    vc_goal goal = VC_GOAL_UPPER;
    bool negated = false;
    code = code == VC_OK ? vc_step_apply(model, step, &goal, &negated, out, error) : code;
    if (code != VC_OK) {
        vc_operation_clear(step);
    }
    return code;
}

static bool is_whole_entry(const vc_space *space, const vc_witness *witness, int j, mpq_ptr entry) {
    int role = witness->role ? witness->role[j] : VC_STAYS;
    if (role == VC_STAYS) {
        return vc_point_get(&witness->point, j, entry) && is_whole(entry);
    }
    if (role == VC_MOVES || vc_space_block(space, j)->kind != VC_SET_BOX ||
        isinf(vc_space_end(space, j, role == VC_AT_UPPER).value)) {
        return false;
    }
    vc_number_to_mpq(vc_space_end(space, j, role == VC_AT_UPPER), entry);
    return is_whole(entry);
}

bool vc_claim_obeys_marks(const vc_model *problem, const vc_claim *claim) {
    if (claim->goal != VC_GOAL_UPPER || claim->assumed || claim->subject.name[0] != '\0') {
        return false;
    }
    if (!problem->integer || claim->step_count > 0) {
        return !problem->integer || strcmp(claim->steps[0].name, "fix") == 0;
    }
    bool holds = claim->witness.point.size == problem->variables.size &&
                 claim->evidence_count == 0 && claim->value.name[0] == '\0';
    mpq_t entry;
    mpq_init(entry);
    for (int j = 0; holds && j < problem->variables.size; j++) {
        holds =
            !problem->integer[j] || is_whole_entry(&problem->variables, &claim->witness, j, entry);
    }
    mpq_clear(entry);
    return holds;
}
