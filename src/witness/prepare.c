#include "witness/prepare.h"

#include "fast/interval/rounding.h"
#include "witness/polyhedral.h"

vc_code vc_offer_zero(vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    vc_obstacle obstacle = findings->obstacles[goal];
    vc_claim *claim = vc_claim_new(goal);
    int size = vc_unknown_count(findings->model, goal);
    vc_code code = claim ? vc_point_init(&claim->witness.point, size, false) : VC_NO_MEMORY;
    code = vc_findings_offer_if(code, findings, effort, claim);
    findings->obstacles[goal] = obstacle;
    return vc_tolerate(code);
}

static vc_code examine_convexity(vc_findings *findings, const vc_effort *effort) {
    vc_point_clear(&findings->curvature);
    vc_code code =
        vc_find_convexity(findings, effort, &findings->curvature_row, &findings->curvature);
    findings->nonconvex = code == VC_UNPROVEN;
    if (findings->nonconvex) {
        char name[256];
        vc_curvature_name(findings, name, sizeof name);
        vc_obstacle *obstacle = &findings->obstacles[VC_GOAL_LOWER];
        obstacle->kind = VC_OBSTACLE_CONVEXITY;
        vc_explain(&obstacle->reason,
                   findings->curvature.value ? "%s makes the problem nonconvex"
                                             : "the curvature of %s is not proven right",
                   name);
    }
    return vc_tolerate(code);
}

vc_code vc_search_prepare(vc_findings *findings, const vc_effort *effort) {
    const vc_model *model = findings->model;
    vc_rounding saved;
    bool can_prove = vc_rounding_enter(&saved);
    vc_rounding_leave(&saved);
    if (!can_prove) {
        vc_findings_note(findings,
                         "Rounding cannot be directed on this machine, so no proof was sought.");
        findings->exhausted = true;
        return VC_OK;
    }
    if (vc_space_first_empty(&model->variables) >= 0 || vc_space_first_empty(&model->rows) >= 0) {
        vc_findings_note(findings, "A lower bound exceeds its upper bound.");
        return vc_offer_zero(findings, effort, VC_GOAL_INFEASIBLE);
    }
    if (model->quadratic_count > 0 && findings->convexity_count == 0) {
        VC_TRY(examine_convexity(findings, effort));
    }
    return vc_has_objective(model) ? VC_OK : vc_offer_zero(findings, effort, VC_GOAL_LOWER);
}
