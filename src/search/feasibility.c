/* Feasibility by itself, where the objective is in the way. */
#include "search/search.h"

#include "findings/derived.h"
#include "search/budgets.h"

#include <string.h>

/* Lengthens an array, unless it is NULL, by items that are 0. */
static vc_code pad(void *array_address, size_t count, size_t new_count, size_t size) {
    char *array = NULL;
    memcpy(&array, array_address, sizeof array);
    if (array) {
        VC_TRY(vc_reserve(array_address, &(size_t){count}, new_count, size));
        memcpy(&array, array_address, sizeof array);
        memset(array + count * size, 0, (new_count - count) * size);
    }
    return VC_OK;
}

static vc_code pad_with_zeros(vc_witness *witness, int size) {
    vc_point *point = &witness->point;
    VC_TRY(pad(&witness->role, point->size, size, sizeof *witness->role));
    VC_TRY(pad(&witness->scale, point->size, size, sizeof *witness->scale));
    VC_TRY(pad(&point->value, point->size, size, sizeof *point->value));
    VC_TRY(pad(&point->exact, point->size, size, sizeof *point->exact));
    for (; point->size < size; point->size++) {
        if (point->exact) {
            mpq_init(point->exact[point->size]);
        }
    }
    return VC_OK;
}

static vc_code restore_objective(const vc_derived *derived, vc_claim *claim) {
    const vc_model *model = derived->origin->model;
    vc_witness *witness = &claim->witness;
    if (witness->convexity_count != model->quadratic_count) {
        vc_convexities_free(witness->convexity, witness->convexity_count);
        witness->convexity = NULL;
        witness->convexity_count = 0;
    }
    /* The point of linearisation is there only for the objective, and may be 0. */
    int size = vc_unknown_count(model, claim->goal);
    return claim->step_count == 0 && claim->evidence_count == 0 && witness->point.size < size
               ? pad_with_zeros(witness, size)
               : VC_OK;
}

vc_code vc_decide_feasibility(vc_findings *findings, const vc_effort *effort,
                              vc_search_method *search) {
    vc_model constraints = *findings->model;
    constraints.c = (vc_sparse){0};
    constraints.constant = vc_number_of(0);
    if (constraints.quadratic_count > 0 && constraints.quadratics[0].row == VC_OBJECTIVE_ROW) {
        constraints.quadratics++;
        constraints.quadratic_count--;
    }
    vc_effort inner = *effort;
    inner.digits = effort->digits < FEASIBILITY_DIGITS ? effort->digits : FEASIBILITY_DIGITS;
    vc_findings_note(findings, "Feasibility was examined by itself, without the objective%s.",
                     search == vc_search_directly ? " or facial reduction" : "");
    vc_derived derived = {findings, effort, .restate = restore_objective};
    vc_code code = vc_derived_open(&derived, &constraints);
    if (code == VC_OK) {
        code = vc_tolerate(vc_derived_search(&derived, search, &inner, VC_CARRY_FEASIBILITY));
    }
    bool stranded = code == VC_OK && vc_findings_has(&derived.findings, VC_GOAL_UPPER) &&
                    !vc_findings_has(findings, VC_GOAL_UPPER);
    vc_derived_close(&derived);
    /* A face of the dual side may be one only while there is no objective. */
    if (stranded && search != vc_search_directly) {
        return vc_decide_feasibility(findings, effort, vc_search_directly);
    }
    return code;
}
