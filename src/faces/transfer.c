#include "faces/transfer.h"

#include "faces/budgets.h"
#include "findings/precision.h"

vc_code vc_offer_lifted_ray(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                            const vc_point *ray) {
    vc_claim *claim = vc_claim_new(VC_GOAL_RAY);
    vc_code code =
        claim ? vc_chain_lift(chain, VC_VARIABLES, ray, 0, &claim->witness.point) : VC_NO_MEMORY;
    return vc_findings_offer_if(code, findings, effort, claim);
}

static vc_code lift(const vc_derived *derived, vc_pair *out) {
    const vc_findings *reduced = &derived->findings;
    int reach = reduced->summary.progress.bits / 2 - 4;
    VC_TRY(vc_chain_lift(derived->context, VC_VARIABLES, &reduced->estimate.x, reach, &out->x));
    return vc_chain_lift(derived->context, VC_ROWS, &reduced->estimate.y, reach, &out->y);
}

/* More precision is wasted on a model that a deeper search may reduce further. So it is spent only
 * on one that is `final`, or that has shown an interior on both sides by yielding both bounds. The
 * bounds from doubles are offered at once, as a stop may leave no time for dearer ones. */
static vc_code search_doubles_first(vc_derived *derived, bool final, vc_search_method *search) {
    const vc_effort *effort = derived->effort;
    unsigned goals = VC_CARRY_BOUNDS | VC_CARRY_FEASIBILITY;
    vc_code code = VC_UNPROVEN;
    if (!final || effort->digits > vc_reachable_digits(53)) {
        vc_effort doubles = vc_effort_rough(effort);
        doubles.max_bits = 53;
        code = vc_derived_search(derived, search, &doubles, goals);
        if (!vc_may_go_on(code) || (effort->max_bits == 53 && doubles.digits == effort->digits) ||
            !(final || vc_findings_has_both_bounds(&derived->findings)) ||
            vc_findings_settled(&derived->findings, effort)) {
            return code;
        }
        derived->findings.exhausted = false;
    }
    return vc_join(code, vc_derived_search(derived, search, effort, goals));
}

vc_code vc_search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        bool final, vc_search_method *search) {
    vc_derived derived = {
        findings,     effort,           .steps = chain->steps,    .step_count = chain->count,
        .lift = lift, .context = chain, .label = "On the faces: "};
    vc_code code = vc_derived_open(&derived, chain->model);
    code = code == VC_OK ? search_doubles_first(&derived, final, search) : code;
    if (code == VC_OK) {
        findings->exhausted = vc_findings_has_both_bounds(findings) &&
                              vc_findings_reach(&derived.findings, NO_GAP_DIGITS) &&
                              vc_findings_reach(findings, NO_GAP_DIGITS);
        /* The origin's own estimate may not even have its value. */
        code = vc_derived_carry_estimate(&derived);
    }
    vc_derived_close(&derived);
    return code;
}
