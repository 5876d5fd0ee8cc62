#include "witness/harvest.h"

#include "witness/budgets.h"
#include "witness/polyhedral.h"

#include <math.h>

typedef struct {
    vc_findings *findings;
    vc_effort effort;
    vc_solver *solver;
    const vc_ipm_summary *summary;
} harvest;

/* Leaves `out` absent where the solver has no such point. */
static vc_code unknowns(const harvest *h, vc_point_choice choice, vc_goal goal, vc_point *out) {
    const vc_model *model = h->findings->model;
    vc_pair pair;
    *out = (vc_point){0};
    vc_code code = (vc_goal_is_primal(goal) ? vc_solver_points
                                            : vc_solver_dual_points)(h->solver, choice, &pair);
    code = code == VC_OK ? vc_pair_unknowns(model, &pair, goal, out) : code;
    vc_pair_clear(&pair);
    return vc_tolerate(code);
}

static bool same_point(const vc_point *left, const vc_point *right) {
    bool same = left->value && right->value;
    for (int k = 0; same && k < left->size; k++) {
        same = left->exact && right->exact ? mpq_equal(left->exact[k], right->exact[k])
                                           : left->value[k] == right->value[k];
    }
    return same;
}

/* Whether other points of this run could give a bound that is worth their proof. */
static bool may_improve(const harvest *h, vc_goal goal) {
    vc_effort within_reach = h->effort;
    within_reach.digits = (int)fmax(0, fmin(h->effort.digits, floor(-h->summary->log10_error)));
    return vc_findings_lack(h->findings, &within_reach, goal);
}

static vc_code offer_interior_then_last(const harvest *h, vc_goal goal) {
    vc_point interior;
    vc_point anchor = {0};
    vc_point last = {0};
    vc_code code = unknowns(h, VC_POINT_INTERIOR, goal, &interior);
    code = code == VC_OK ? unknowns(h, VC_POINT_ANCHOR, goal, &anchor) : code;
    if (code == VC_OK && interior.value) {
        code =
            vc_tolerate(vc_findings_offer_blend(h->findings, &h->effort, goal, &interior, &anchor));
    }
    if (code == VC_OK && (!interior.value || may_improve(h, goal))) {
        code = unknowns(h, VC_POINT_LAST, goal, &last);
    }
    if (code == VC_OK && last.value && !same_point(&last, &interior)) {
        code = vc_tolerate(vc_findings_offer_blend(h->findings, &h->effort, goal, &last, &anchor));
    }
    vc_point_clear(&interior);
    vc_point_clear(&anchor);
    vc_point_clear(&last);
    return code;
}

/* The solver's own x is too rough a point for the tangents of quadratic rows. */
static vc_code prove_on_box_faces(const harvest *h, vc_goal goal) {
    if (vc_goal_is_primal(goal) || !vc_model_has_quadratic_rows(h->findings->model)) {
        return vc_prove_on_box_faces(h->findings, &h->effort, h->solver, h->summary, goal);
    }
    vc_point point;
    VC_TRY(unknowns(h, VC_POINT_LAST, goal, &point));
    vc_code code = point.value ? vc_prove_point_on_box_faces(h->findings, &h->effort, goal, &point)
                               : VC_UNPROVEN;
    vc_point_clear(&point);
    return code;
}

static vc_code try_box_faces(const harvest *h, vc_goal goal) {
    const vc_model *model = h->findings->model;
    bool may_help = vc_space_has_inequality(&model->variables) ||
                    vc_space_has_inequality(&model->rows) ||
                    h->findings->obstacles[goal].kind == VC_OBSTACLE_EQUATIONS ||
                    !vc_needs_interior(model, &h->effort);
    if (!may_help || !h->effort.reductions || vc_model_is_family(model)) {
        return VC_OK;
    }
    vc_clock *clock = h->effort.clock;
    double verify_seconds = clock->verify_seconds - vc_now();
    vc_code code = prove_on_box_faces(h, goal);
    clock->verify_seconds = verify_seconds + vc_now();
    return vc_tolerate(code);
}

static vc_code prove_bound(const harvest *h, vc_goal goal) {
    if (!vc_findings_lack(h->findings, &h->effort, goal)) {
        return VC_OK;
    }
    if (vc_needs_interior(h->findings->model, &h->effort)) {
        VC_TRY(offer_interior_then_last(h, goal));
        if (!may_improve(h, goal)) {
            return VC_OK;
        }
    }
    return try_box_faces(h, goal);
}

static vc_code prove_ray(const harvest *h, vc_goal goal) {
    vc_point point;
    if (vc_ledger_best(h->findings->ledger, goal)) {
        return VC_OK;
    }
    VC_TRY(unknowns(h, VC_POINT_LAST, goal, &point));
    vc_code code = vc_findings_offer_point(h->findings, &h->effort, goal, false, &point);
    vc_point_clear(&point);
    return code == VC_UNPROVEN ? try_box_faces(h, goal) : vc_tolerate(code);
}

/* Large solutions may be a ray that the method could not finish. */
static vc_code prove_hidden_ray(const harvest *h) {
    const vc_ledger *ledger = h->findings->ledger;
    if (!vc_ledger_best(ledger, VC_GOAL_UPPER) && h->summary->progress.dual_objective > 0) {
        VC_TRY(prove_ray(h, VC_GOAL_INFEASIBLE));
    }
    if (!vc_ledger_best(ledger, VC_GOAL_LOWER) && h->summary->progress.primal_objective < 0 &&
        !vc_findings_has_no_optimum(h->findings)) {
        VC_TRY(prove_ray(h, VC_GOAL_RAY));
    }
    return VC_OK;
}

static vc_code prove_bounds(const harvest *h) {
    VC_TRY(prove_bound(h, VC_GOAL_UPPER));
    return h->findings->nonconvex ? VC_OK : prove_bound(h, VC_GOAL_LOWER);
}

/* With cheap bounds at hand, the digits beyond them get no grace period. */
static vc_code prove_rough_bounds_first(vc_findings *findings, const vc_effort *effort,
                                        vc_solver *solver, const vc_ipm_summary *summary) {
    harvest h = {findings, vc_effort_finishing(effort), solver, summary};
    harvest rough = {findings, vc_effort_rough(&h.effort), solver, summary};
    if (rough.effort.digits < effort->digits && !vc_findings_has_both_bounds(findings)) {
        VC_TRY(prove_bounds(&rough));
        h.effort.finishing = effort->finishing;
    }
    return vc_should_stop(&h.effort) ? VC_OK : prove_bounds(&h);
}

vc_code vc_harvest(vc_findings *findings, const vc_effort *effort, vc_solver *solver,
                   const vc_ipm_summary *summary) {
    harvest h = {findings, vc_effort_finishing(effort), solver, summary};
    vc_pair last;
    vc_code code = vc_solver_points(solver, VC_POINT_LAST, &last);
    if (code != VC_OK) {
        return vc_tolerate(code);
    }
    vc_findings_estimate(findings, &last, summary);
    if (summary->outcome == VC_IPM_PRIMAL_INFEASIBLE) {
        return prove_ray(&h, VC_GOAL_INFEASIBLE);
    }
    if (summary->outcome == VC_IPM_DUAL_INFEASIBLE) {
        return prove_ray(&h, VC_GOAL_RAY);
    }
    VC_TRY(prove_rough_bounds_first(findings, effort, solver, summary));
    bool may_hide_ray = summary->outcome == VC_IPM_LARGE_SOLUTIONS ||
                        (summary->outcome == VC_IPM_STALLED && summary->log10_error > RAY_ERROR);
    return may_hide_ray ? prove_hidden_ray(&h) : VC_OK;
}
