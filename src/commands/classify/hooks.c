#include "commands/classify/hooks.h"

#include "commands/classify/stages.h"

/* Otherwise the points exist and only their proof is missing, so there is nothing to find. */
static bool seems_to_diverge(const vc_ipm_summary *summary) {
    return summary->outcome == VC_IPM_LARGE_SOLUTIONS ||
           summary->outcome == VC_IPM_PRIMAL_INFEASIBLE ||
           summary->outcome == VC_IPM_DUAL_INFEASIBLE ||
           (summary->outcome == VC_IPM_STALLED && summary->log10_error > VC_DIVERGED_LOG10_ERROR);
}

static vc_code seek_unboundedness(vc_inquiry *inquiry) {
    const vc_ipm_summary *summary = &inquiry->findings->summary;
    /* Then the objective was not in the way, and a search without it would only fail again. */
    bool seems_infeasible =
        summary->outcome == VC_IPM_PRIMAL_INFEASIBLE && summary->progress.bits > VC_PAIR_BITS;
    if (seems_infeasible || inquiry->low_memory || !inquiry->effort.reductions ||
        inquiry->facts.of[VC_SYSTEM_PROBLEM].floor.known) {
        return VC_OK;
    }
    VC_TRY(vc_decide_convexity(inquiry));
    VC_TRY(vc_decide_points(inquiry, VC_SYSTEM_PROBLEM));
    return inquiry->facts.of[VC_SYSTEM_PROBLEM].feasible ? vc_decide_boundedness(inquiry) : VC_OK;
}

vc_code vc_examine_descent(vc_findings *findings, const vc_effort *effort) {
    if (vc_model_is_family(findings->model)) {
        return VC_OK;
    }
    vc_inquiry inquiry;
    vc_inquiry_init(findings, effort, false, &inquiry);
    vc_code code = seek_unboundedness(&inquiry);
    vc_inquiry_clear(&inquiry);
    return code;
}

static vc_code explain(vc_inquiry *inquiry, bool is_small) {
    VC_TRY(seek_unboundedness(inquiry));
    if (vc_facts_within(&inquiry->facts, VC_CASES_UNBOUNDED | VC_CASES_INFEASIBLE)) {
        return VC_OK;
    }
    bool has_time = !vc_should_stop(&inquiry->effort);
    /* The points at hand give a bound for the price of one proof, so they do even after a stop. */
    inquiry->effort.finishing = !has_time;
    return vc_bound_norms(inquiry, has_time && is_small && !inquiry->low_memory);
}

vc_code vc_explain_unsettled(vc_findings *findings, const vc_effort *effort, bool low_memory) {
    bool is_small = vc_is_small(findings->model);
    if (!(is_small || seems_to_diverge(&findings->summary)) ||
        vc_model_is_family(findings->model) || vc_findings_settled(findings, effort)) {
        return VC_OK;
    }
    vc_inquiry inquiry;
    vc_inquiry_init(findings, effort, low_memory, &inquiry);
    vc_code code = explain(&inquiry, is_small);
    vc_inquiry_clear(&inquiry);
    return code;
}
