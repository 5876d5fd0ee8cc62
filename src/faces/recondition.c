#include "faces/recondition.h"

#include "faces/budgets.h"
#include "faces/facial.h"
#include "faces/near.h"

vc_code vc_chain_recondition(vc_chain *chain, const vc_effort *effort, vc_side side,
                             int *replaced) {
    vc_goal goal = side == VC_SIDE_PRIMAL ? VC_GOAL_UPPER : VC_GOAL_LOWER;
    vc_code code = vc_chain_remove_dependents(chain, effort, side);
    for (int k = 0; code == VC_OK && k < MOST_RECONDITIONINGS; k++) {
        vc_operation step;
        code = vc_find_near_dependencies(chain->model, goal, effort, &step);
        int count = step.argument_count;
        code = code == VC_OK ? vc_chain_push(chain, &step) : code;
        vc_operation_clear(&step);
        *replaced = code == VC_OK && count > *replaced ? count : *replaced;
    }
    return code == VC_UNPROVEN ? VC_OK : code;
}

static vc_code recondition_and_search(vc_chain *chain, vc_findings *findings,
                                      const vc_effort *effort, vc_search_method *search) {
    int equations = 0;
    int variables = 0;
    if (!vc_ledger_best(findings->ledger, VC_GOAL_UPPER)) {
        VC_TRY(vc_chain_recondition(chain, effort, VC_SIDE_PRIMAL, &equations));
    }
    if (!vc_ledger_best(findings->ledger, VC_GOAL_LOWER) && chain->model->quadratic_count == 0) {
        VC_TRY(vc_chain_recondition(chain, effort, VC_SIDE_DUAL, &variables));
    }
    if (equations > 0) {
        vc_findings_note(findings,
                         "The equations are nearly dependent, so rounding the data may change the "
                         "optimum greatly; exact combinations replaced %d of them.",
                         equations);
    }
    if (variables > 0) {
        vc_findings_note(findings,
                         "The free variables are nearly dependent, so rounding the data may change "
                         "the optimum greatly; exact combinations replaced %d of them.",
                         variables);
    }
    return equations + variables > 0 ? vc_search_chain(chain, findings, effort, true, search)
                                     : VC_UNPROVEN;
}

vc_code vc_search_reconditioned(vc_findings *findings, const vc_effort *effort,
                                vc_search_method *search) {
    if (!effort->reductions || vc_model_is_family(findings->model)) {
        return VC_UNPROVEN;
    }
    vc_chain chain = vc_chain_start(findings->model);
    vc_code code = recondition_and_search(&chain, findings, effort, search);
    vc_chain_clear(&chain);
    return code;
}
