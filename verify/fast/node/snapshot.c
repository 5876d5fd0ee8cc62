/* The way to the general verifier and back: the node as a model, and the proofs about that. */
#include "derive/subjects/copy.h"
#include "fast/node/rounded.h"

static void add_space(vc_builder *builder, const vc_workspace *work, vc_space_id id) {
    const vc_space *space = vc_model_space(work->model, id);
    vc_builder_copy_sets(builder, id, space);
    for (int i = 0; i < work->spaces[id].size; i++) {
        const vc_node_line *line = &work->spaces[id].lines[i];
        vc_number lower = vc_copy_number(builder, line->box.lower, 1);
        vc_number upper = vc_copy_number(builder, line->box.upper, 1);
        if (i >= space->size) {
            vc_builder_box(builder, id, 1, lower, upper);
            continue;
        }
        if (vc_space_block(space, i)->kind == VC_SET_BOX) {
            vc_builder_set_bounds(builder, id, i, lower, upper);
        }
        if (space->names && space->names[i]) {
            vc_builder_name(builder, id, i, space->names[i]);
        }
    }
}

static void add_rows(vc_builder *builder, const vc_workspace *work) {
    const vc_matrix *a = &work->model->a;
    vc_copy_matrix(builder, a, 0, 0);
    for (int i = 0; i < a->rows; i++) {
        const vc_node_line *line = &work->spaces[VC_ROWS].lines[i];
        vc_builder_add_interval(builder, i, VC_CONSTANT_COLUMN,
                                vc_copy_number(builder, line->constant, 1), line->radius);
    }
    for (int k = 0; k < work->cut_count; k++) {
        const vc_cut_term *terms = work->terms + work->cuts[k].first;
        for (size_t t = 0; t < work->cuts[k].count; t++) {
            vc_builder_add(builder, a->rows + k, terms[t].column,
                           vc_copy_number(builder, terms[t].value, 1));
        }
    }
}

/* The builder wants the user's objective, which is minus the model's in a maximisation. */
static void add_objective_and_quadratics(vc_builder *builder, const vc_model *model) {
    int sense = model->maximise ? -1 : 1;
    vc_builder_maximise(builder, model->maximise);
    vc_copy_objective(builder, model, VC_OBJECTIVE_ROW, sense, 0, VC_CONSTANT_COLUMN);
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *form = &model->quadratics[q];
        vc_copy_quadratic(builder, form, form->row, form->row == VC_OBJECTIVE_ROW ? sense : 1, 0);
    }
}

vc_code vc_workspace_model(const vc_workspace *work, vc_model **out, vc_error *error) {
    const vc_model *model = work->model;
    vc_builder *builder = vc_builder_new();
    if (builder) {
        add_space(builder, work, VC_VARIABLES);
        add_space(builder, work, VC_ROWS);
        add_rows(builder, work);
        add_objective_and_quadratics(builder, model);
        for (int j = 0; model->integer && j < model->variables.size; j++) {
            if (model->integer[j]) {
                vc_builder_integer(builder, j);
            }
        }
    }
    VC_TRY(vc_builder_finish(builder, out, error));
    (*out)->format = model->format;
    return VC_OK;
}

vc_code vc_workspace_snapshot(vc_workspace *work, vc_model **out, vc_error *error) {
    vc_forget_proof(work);
    VC_TRY(vc_workspace_model(work, out, error));
    work->snapshot = *out;
    return VC_OK;
}

static void widen(vc_span *span, double amount) {
    *span = (vc_span){vc_sub_down(span->lower, amount), span->upper + amount};
}

/* Encloses the reduced costs of the witness's exact point, which is within `radii` of
 * its doubles. */
static bool enclose_witness(vc_workspace *work, const vc_witness *witness, double *radii) {
    double radius = 0;
    double error = 0;
    vc_rational_enclose(witness->radius, &radius, &error);
    radius += error;
    for (int i = 0; i < witness->point.size; i++) {
        work->multipliers[i] = witness->point.value[i];
        if (witness->point.exact) {
            vc_rational_enclose(witness->point.exact[i], &work->multipliers[i], &radii[i]);
        }
        if (witness->role && witness->role[i] == VC_MOVES) {
            radii[i] += ldexp(radius, witness->scale ? witness->scale[i] : 0) + VC_UNDERFLOW;
        }
        if (!isfinite(radii[i])) {
            return false;
        }
    }
    vc_enclose_reduced(work, true);
    const vc_matrix *a = &work->model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            widen(&work->reduced[j],
                  (fabs(work->value[k]) + vc_entry_error(work, k)) * radii[a->index[k]]);
        }
    }
    for (int k = 0; k < work->cut_count; k++) {
        const vc_cut_term *terms = work->terms + work->cuts[k].first;
        for (size_t t = 0; t < work->cuts[k].count; t++) {
            widen(&work->reduced[terms[t].column],
                  vc_number_magnitude(terms[t].value) * radii[a->rows + k]);
        }
    }
    return true;
}

static VC_ROUNDED void adopt_claim(vc_workspace *work, const vc_claim *claim) {
    double mid = 0;
    double radius = 0;
    vc_rational_enclose(claim->bound, &mid, &radius);
    work->bound = vc_sub_down(mid, radius);
    if (claim->step_count == 0 && claim->evidence_count == 0 && work->model->quadratic_count == 0 &&
        isfinite(work->bound)) {
        double *radii = VC_NEW(double, claim->witness.point.size);
        work->has_reduced = radii && enclose_witness(work, &claim->witness, radii);
        free(radii);
    }
}

bool vc_workspace_adopt(vc_workspace *work, const vc_ledger *ledger) {
    vc_forget_proof(work);
    if (work->empty_count > 0 || vc_ledger_problem(ledger) != work->snapshot) {
        return work->bound > -INFINITY;
    }
    const vc_claim *claim = vc_ledger_best(ledger, VC_GOAL_LOWER);
    if (vc_ledger_best(ledger, VC_GOAL_INFEASIBLE)) {
        work->bound = INFINITY;
    } else if (claim) {
        vc_rounding rounding;
        if (vc_rounding_enter(&rounding)) {
            adopt_claim(work, claim);
        }
        vc_rounding_leave(&rounding);
    }
    return work->bound > -INFINITY;
}
