/* The part of a result that is not proven: its points, and its guess of the value. */
#include "field/witness.h"
#include "report/exact_point.h"
#include "report/report.h"

/* The IPM's objective, moved inside the proven bounds. */
static double estimated_value(const vc_result *result) {
    const vc_findings *findings = &result->findings;
    const vc_progress *progress = &findings->summary.progress;
    vc_ipm_outcome outcome = findings->summary.outcome;
    vc_status status = vc_result_status(result);
    double lower = vc_result_lower(result);
    double upper = vc_result_upper(result);
    if (status == VC_OPTIMAL) {
        return lower / 2 + upper / 2;
    }
    bool has_optimum = status != VC_INFEASIBLE && status != VC_UNBOUNDED &&
                       status != VC_DUAL_INFEASIBLE && outcome != VC_IPM_PRIMAL_INFEASIBLE &&
                       outcome != VC_IPM_DUAL_INFEASIBLE;
    double value = progress->primal_objective / 2 + progress->dual_objective / 2;
    if (!has_optimum || progress->bits == 0 || isnan(value)) {
        return status == VC_BOUNDED ? lower / 2 + upper / 2 : NAN;
    }
    return fmin(fmax(findings->model->maximise ? -value : value, lower), upper);
}

static void put_on_ends(const vc_model *model, const unsigned char *role, vc_point *x) {
    for (int j = 0; role && j < x->size; j++) {
        if (role[j] != VC_AT_LOWER && role[j] != VC_AT_UPPER) {
            continue;
        }
        vc_number end = vc_space_end(&model->variables, j, role[j] == VC_AT_UPPER);
        x->value[j] = end.value;
        if (x->exact) {
            vc_number_to_mpq(end, x->exact[j]);
        }
    }
}

/* The point of the claim where it is in the problem's own coordinates, or else the estimate. */
static vc_code choose_point(const vc_result *result, vc_goal goal, vc_point *estimate,
                            vc_point *out) {
    const vc_model *model = result->findings.model;
    const vc_claim *claim = vc_ledger_best(result->findings.ledger, goal);
    bool superseded =
        vc_result_status(result) != VC_OPTIMAL && estimate->value && vc_goal_is_bound(goal);
    const vc_model *written = vc_model_as_written(model);
    int size = vc_goal_is_primal(goal) ? written->variables.size : written->rows.size;
    if (claim && vc_claim_is_explicit(claim) && !superseded) {
        vc_code code = vc_exact_point_estimate(result, goal, out);
        if (code != VC_UNPROVEN) {
            vc_point_clear(estimate);
            return code;
        }
    }
    if (!claim || claim->step_count > 0 || claim->witness.point.size < size || superseded) {
        vc_point own = {size, estimate->value, estimate->exact};
        vc_code code = estimate->value && estimate->size >= size ? vc_point_copy(&own, out) : VC_OK;
        vc_point_clear(estimate);
        return code;
    }
    const vc_point *point = &claim->witness.point;
    vc_point head = {size, point->value, point->exact};
    vc_point_clear(estimate);
    VC_TRY(vc_point_copy(&head, out));
    VC_TRY(result->exact ? vc_point_make_exact(out) : VC_OK);
    if (goal == VC_GOAL_UPPER) {
        put_on_ends(model, claim->witness.role, out);
    }
    return VC_OK;
}

vc_code vc_choose_estimates(vc_result *result) {
    result->estimate = estimated_value(result);
    vc_status status = vc_result_status(result);
    vc_pair *estimate = &result->findings.estimate;
    bool ray = status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE;
    if (status != VC_INFEASIBLE) {
        VC_TRY(choose_point(result, ray ? VC_GOAL_RAY : VC_GOAL_UPPER, &estimate->x,
                            &result->points.x));
    }
    if (!ray) {
        vc_goal goal = status == VC_INFEASIBLE ? VC_GOAL_INFEASIBLE : VC_GOAL_LOWER;
        VC_TRY(choose_point(result, goal, &estimate->y, &result->points.y));
    }
    return VC_OK;
}
