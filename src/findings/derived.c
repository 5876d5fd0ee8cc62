#include "findings/derived.h"

#include "projection/refine.h"

#include <string.h>

vc_code vc_derived_open(vc_derived *derived, const vc_model *model) {
    return vc_findings_init(&derived->findings, model, NULL, 0);
}

void vc_derived_close(vc_derived *derived) {
    for (const char *line = derived->findings.log; derived->label && line && *line;) {
        size_t length = strcspn(line, "\n");
        bool has_label = strncmp(line, derived->label, strlen(derived->label)) == 0;
        vc_findings_note(derived->origin, "%s%.*s", has_label ? "" : derived->label, (int)length,
                         line);
        line += length + (line[length] == '\n');
    }
    vc_findings_clear(&derived->findings);
}

/* A subject's bound, or one that is restated, is not comparable with the origin's. */
static bool is_superseded(const vc_derived *derived, const vc_claim *claim) {
    const vc_claim *held = vc_ledger_best(derived->origin->ledger, claim->goal);
    if (!held || derived->subject || derived->restate) {
        return false;
    }
    int order = mpq_cmp(claim->bound, held->bound);
    return claim->goal == VC_GOAL_UPPER ? order >= 0 : order <= 0;
}

static vc_code follow_route(const vc_derived *derived, vc_claim *claim) {
    claim->assumed = derived->assumed;
    if (derived->subject) {
        vc_operation_clear(&claim->subject);
        VC_TRY(vc_operation_copy(derived->subject, &claim->subject));
    }
    if (derived->step_count > 0) {
        claim->strict = false;
        VC_TRY(vc_claim_prepend(claim, claim->goal, derived->steps, derived->step_count));
    }
    return derived->restate ? derived->restate(derived, claim) : VC_OK;
}

static vc_code offer_copy(vc_derived *derived, const vc_claim *best, bool projects) {
    vc_claim *claim = NULL;
    VC_TRY(vc_claim_copy(best, &claim));
    vc_code code = VC_OK;
    if (projects) {
        vc_effort finishing = vc_effort_finishing(derived->effort);
        int bits = 53 + (int)vc_point_bits(&claim->witness.point);
        code = vc_refine_witness(derived->findings.model, claim->goal, &finishing, bits,
                                 &claim->witness);
    }
    code = code == VC_OK ? follow_route(derived, claim) : code;
    return vc_findings_offer_if(code, derived->origin, derived->effort, claim);
}

vc_code vc_derived_carry(vc_derived *derived, vc_goal goal) {
    const vc_claim *best = vc_ledger_best(derived->findings.ledger, goal);
    if (!best || is_superseded(derived, best)) {
        return VC_UNPROVEN;
    }
    vc_code code = offer_copy(derived, best, false);
    /* A second proof takes the equations in another order, and may need a wider radius. */
    bool is_marginal = code == VC_UNPROVEN && best->step_count == 0 &&
                       best->witness.held_count > 0 && !vc_model_is_family(derived->findings.model);
    return is_marginal ? offer_copy(derived, best, true) : code;
}

vc_code vc_derived_search(vc_derived *derived, vc_search_method *search, const vc_effort *effort,
                          unsigned goals) {
    VC_TRY(vc_tolerate(search(&derived->findings, effort, NULL)));
    vc_code code = VC_UNPROVEN;
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_RAY && vc_may_go_on(code); goal++) {
        code = goals & 1U << goal ? vc_join(code, vc_derived_carry(derived, goal)) : code;
    }
    return code;
}

vc_code vc_derived_carry_estimate(vc_derived *derived) {
    const vc_findings *found = &derived->findings;
    vc_pair lifted = {0};
    bool lifts = derived->lift && found->estimate.x.value && found->estimate.y.value;
    vc_code code = lifts ? derived->lift(derived, &lifted) : VC_UNPROVEN;
    vc_pair_clear(code == VC_OK ? &derived->origin->estimate : &lifted);
    if (code == VC_OK) {
        derived->origin->estimate = lifted;
        derived->origin->summary = found->summary;
    }
    return vc_tolerate(code);
}
