/* Feasibility by itself, where the objective is in the way. */
#include "search/search.h"

static vc_code pad_with_zeros(vc_witness *witness, int size) {
    vc_point old = witness->point;
    unsigned char *role = VC_NEW(unsigned char, size);
    int16_t *scale = VC_NEW(int16_t, size);
    vc_code code = role && scale ? vc_point_init(&witness->point, size, old.exact) : VC_NO_MEMORY;
    if (code != VC_OK) {
        witness->point = old;
        free(role);
        free(scale);
        return code;
    }
    for (int k = 0; k < old.size; k++) {
        witness->point.value[k] = old.value[k];
        if (old.exact) {
            mpq_set(witness->point.exact[k], old.exact[k]);
        }
        role[k] = witness->role ? witness->role[k] : VC_STAYS;
        scale[k] = (int16_t)(witness->scale ? witness->scale[k] : 0);
    }
    vc_point_clear(&old);
    free(witness->role);
    free(witness->scale);
    witness->role = role;
    witness->scale = scale;
    return VC_OK;
}

static vc_code transfer(const vc_findings *from, vc_findings *to, const vc_effort *effort,
                        vc_goal goal) {
    vc_claim *claim = NULL;
    if (!vc_ledger_best(from->ledger, goal)) {
        return VC_OK;
    }
    VC_TRY(vc_claim_copy(vc_ledger_best(from->ledger, goal), &claim));
    vc_witness *witness = &claim->witness;
    if (witness->convexity_count != to->model->quadratic_count) {
        vc_convexities_free(witness->convexity, witness->convexity_count);
        witness->convexity = NULL;
        witness->convexity_count = 0;
    }
    /* The point of linearisation is there only for the objective, and may be 0. */
    int size = vc_unknown_count(to->model, goal);
    vc_code code = claim->step_count == 0 && witness->point.size < size
                       ? pad_with_zeros(witness, size)
                       : VC_OK;
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    return vc_tolerate(vc_findings_offer(to, effort, claim));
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
    inner.digits = effort->digits < 9 ? effort->digits : 9;
    vc_findings found;
    VC_TRY(vc_findings_init(&found, &constraints, NULL, 0));
    vc_findings_note(findings, "Feasibility was examined by itself, without the objective%s.",
                     search == vc_search_directly ? " or facial reduction" : "");
    vc_code code = vc_tolerate(search(&found, &inner, NULL));
    code = code == VC_OK ? transfer(&found, findings, effort, VC_GOAL_UPPER) : code;
    code = code == VC_OK ? transfer(&found, findings, effort, VC_GOAL_INFEASIBLE) : code;
    bool stranded = vc_ledger_best(found.ledger, VC_GOAL_UPPER) &&
                    !vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    vc_findings_clear(&found);
    /* A face of the dual side may be one only while there is no objective. */
    if (code == VC_OK && stranded && search != vc_search_directly) {
        return vc_decide_feasibility(findings, effort, vc_search_directly);
    }
    return code;
}
