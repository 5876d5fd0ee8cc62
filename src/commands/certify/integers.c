/* Integer points, as witnesses in which the marked variables stay where they are. */
#include "commands/certify/certify.h"
#include "findings/derived.h"
#include "search/search.h"
#include "witness/polyhedral.h"

#include <math.h>

/* Gives `fixed` blocks of its own, whose boxes hold the marked variables at x. */
static vc_code fix_marked(const vc_model *model, const double *x, vc_number *ends,
                          vc_space *fixed) {
    const vc_space *space = &model->variables;
    VC_TRY(
        vc_duplicate(space->blocks, (size_t)space->block_count, sizeof(vc_block), &fixed->blocks));
    for (int n = 0; n < space->block_count; n++) {
        const vc_block *own = &space->blocks[n];
        vc_block *box = &fixed->blocks[n];
        if (own->kind != VC_SET_BOX) {
            continue;
        }
        box->lower = ends + own->start;
        box->upper = box->lower + space->size;
        for (int k = 0, j = own->start; k < own->size; k++, j++) {
            box->lower[k] = model->integer[j] ? vc_number_of(x[j]) : own->lower[k];
            box->upper[k] = model->integer[j] ? vc_number_of(x[j]) : own->upper[k];
        }
    }
    return VC_OK;
}

static void round_marked(const vc_model *model, const double *x, vc_point *out) {
    for (int j = 0; j < out->size; j++) {
        if (model->integer[j]) {
            out->value[j] = fabs(x[j]) < VC_LARGEST_MAGNITUDE ? round(x[j]) : 0;
            if (out->exact) {
                mpq_set_d(out->exact[j], out->value[j]);
            }
        }
    }
}

/* The ends of the fixed model are not the problem's, so the witness states those entries itself. */
static vc_code keep_marked(const vc_derived *derived, vc_claim *claim) {
    const vc_model *model = derived->origin->model;
    vc_witness *witness = &claim->witness;
    VC_TRY(claim->step_count == 0 ? VC_OK : VC_UNPROVEN);
    round_marked(model, derived->context, &witness->point);
    for (int j = 0; witness->role && j < witness->point.size; j++) {
        witness->role[j] = model->integer[j] ? VC_STAYS : witness->role[j];
    }
    return VC_OK;
}

static vc_code prove_fixed(vc_derived *derived, const vc_point *x, bool may_solve) {
    vc_findings *found = &derived->findings;
    const vc_effort *effort = derived->effort;
    if (may_solve) {
        return vc_derived_search(derived, vc_search_directly, effort, 1 << VC_GOAL_UPPER);
    }
    VC_TRY(vc_tolerate(vc_findings_offer_point(found, effort, VC_GOAL_UPPER, false, x)));
    if (!vc_needs_interior(found->model, effort)) {
        VC_TRY(vc_tolerate(vc_derived_carry(derived, VC_GOAL_UPPER)));
        VC_TRY(vc_tolerate(vc_prove_point_on_box_faces(found, effort, VC_GOAL_UPPER, x)));
    }
    return vc_derived_carry(derived, VC_GOAL_UPPER);
}

vc_code vc_offer_integer_point(vc_findings *findings, const vc_effort *effort, const vc_point *x,
                               bool may_solve) {
    const vc_model *model = findings->model;
    vc_effort quiet = *effort;
    quiet.report = NULL;
    vc_point rounded = {0};
    vc_model fixed = *model;
    fixed.variables.blocks = NULL;
    fixed.integer = NULL;
    vc_derived derived = {.origin = findings, .effort = &quiet, .restate = keep_marked};
    vc_number *ends = VC_NEW(vc_number, 2 * (size_t)model->variables.size);
    vc_code code = !ends ? VC_NO_MEMORY : x->value ? vc_point_copy(x, &rounded) : VC_UNPROVEN;
    if (code == VC_OK) {
        round_marked(model, x->value, &rounded);
        derived.context = rounded.value;
        code = fix_marked(model, rounded.value, ends, &fixed.variables);
    }
    code = code == VC_OK ? vc_derived_open(&derived, &fixed) : code;
    code = code == VC_OK ? prove_fixed(&derived, &rounded, may_solve) : code;
    vc_derived_close(&derived);
    vc_point_clear(&rounded);
    free(fixed.variables.blocks);
    free(ends);
    return vc_tolerate(code);
}
