#include "drs/witness.h"

#include "drs/budgets.h"
#include "witness/harvest.h"
#include "witness/polyhedral.h"

#include <cblas.h>
#include <math.h>

vc_code vc_drs_init(vc_findings *findings, const vc_effort *effort, vc_drs *out, vc_error *error) {
    *out =
        (vc_drs){.findings = findings, .effort = effort, .finishing = vc_effort_finishing(effort)};
    VC_TRY(vc_splitting_init(findings->model, true, effort, &out->splitting, error));
    /* A broken iteration leaves no point to prove, so one under way gets the grace period. */
    vc_team_watch(out->splitting.team, &out->finishing);
    return VC_OK;
}

void vc_drs_clear(vc_drs *drs) {
    vc_splitting_clear(&drs->splitting);
    for (int goal = 0; goal <= VC_GOAL_RAY; goal++) {
        vc_point_clear(&drs->anchors[goal]);
    }
}

static vc_code unknowns(const vc_drs *drs, const vc_iteration *it, vc_reading reading, vc_goal goal,
                        vc_point *out) {
    vc_pair pair;
    *out = (vc_point){0};
    VC_TRY(vc_iteration_points(it, reading, &pair));
    vc_code code = vc_pair_unknowns(drs->findings->model, &pair, goal, out);
    vc_pair_clear(&pair);
    return code;
}

/* Starts from the goal's side of `from`, and returns that side's size per unit of the centre. */
static double start_near(vc_iteration *it, const vc_iteration *from, vc_goal goal) {
    const vc_scaled *s = &it->splitting->scaled;
    double size = 0;
    for (int k = 0; k < s->size; k++) {
        it->z[k] = goal == VC_GOAL_UPPER ? from->cone[k] : from->z[k] - from->cone[k];
        size += s->stiffness[k] == 1 ? it->z[k] * it->z[k] : 0;
    }
    size = sqrt(size) / fmax(1, cblas_dnrm2(s->size, s->centre, 1));
    return size > 0 ? size : 1;
}

/* The affine point is inside the sets once the step is well below the margin. VC_UNPROVEN if that
 * does not happen. */
static vc_code reach_margin(vc_iteration *it, const vc_effort *effort, vc_goal goal, double margin,
                            int budget) {
    if (vc_goal_is_primal(goal)) {
        it->op.primal_margin = margin;
    } else {
        it->op.dual_margin = margin / it->gamma;
    }
    VC_TRY(vc_iteration_restart(it));
    for (int k = 0; k < budget && it->step_norm > margin / 100; k++) {
        VC_TRY(vc_should_stop(effort) ? VC_STOPPED : vc_iteration_advance(it));
    }
    return it->step_norm <= margin / 4 ? VC_OK : VC_UNPROVEN;
}

/* Solves the goal's own feasibility problem, T2 or T3 or their common cone, with a margin. */
static vc_code find_anchor(vc_drs *drs, const vc_iteration *from, const vc_effort *effort,
                           vc_goal goal) {
    int budget = VC_DRS_ANCHOR_ITERATIONS + from->iteration / 8;
    if (drs->anchors[goal].value || budget < 2 * drs->anchor_budgets[goal]) {
        return VC_OK;
    }
    drs->anchor_budgets[goal] = budget;
    vc_operator op = {.right_hand_side = goal == VC_GOAL_UPPER, .objective = goal == VC_GOAL_LOWER};
    vc_iteration it;
    vc_code code = vc_iteration_init(&drs->splitting, op, true, &it);
    it.gamma = from->gamma;
    if (code == VC_OK && !vc_goal_is_bound(goal)) {
        code = reach_margin(&it, effort, goal, 1, VC_DRS_MARGINS_TRIED * budget);
    } else if (code == VC_OK) {
        code = VC_UNPROVEN;
        for (int k = 0; code == VC_UNPROVEN && k < VC_DRS_MARGINS_TRIED; k++) {
            double margin = start_near(&it, from, goal) / 4 * pow(16, -k);
            code = reach_margin(&it, effort, goal, margin, budget);
        }
    }
    if (code == VC_OK) {
        code = unknowns(drs, &it, VC_READ_AFFINE, goal, &drs->anchors[goal]);
    }
    vc_iteration_clear(&it);
    return vc_tolerate(code);
}

/* The anchor of a cone of certificates need not have the sign that makes it one: add little of it.
 */
static vc_code offer_tilted(vc_drs *drs, const vc_effort *effort, vc_goal goal, vc_point *point) {
    static const double shares[] = {1e-8, 1e-5, 1e-3, 1e-1};
    const vc_point *anchor = &drs->anchors[goal];
    double length = anchor->value ? cblas_dnrm2(anchor->size, anchor->value, 1) : 0;
    vc_code code = vc_findings_offer_point(drs->findings, effort, goal, false, point);
    for (size_t k = 0; code == VC_UNPROVEN && length > 0 && k < sizeof shares / sizeof *shares;
         k++) {
        double factor = shares[k] * cblas_dnrm2(point->size, point->value, 1) / length;
        cblas_daxpy(point->size, factor, anchor->value, 1, point->value, 1);
        code = vc_findings_offer_point(drs->findings, effort, goal, false, point);
    }
    return code;
}

static vc_code offer_inside(vc_drs *drs, const vc_iteration *it, const vc_effort *effort,
                            vc_goal goal) {
    vc_point point;
    VC_TRY(find_anchor(drs, it, effort, goal));
    VC_TRY(unknowns(drs, it, vc_goal_is_bound(goal) ? VC_READ_AFFINE : VC_READ_STEP, goal, &point));
    /* The anchor's objective may be far off, so start from a smaller share of it. */
    vc_effort finer = *effort;
    finer.digits += 3;
    vc_code code = vc_goal_is_bound(goal) ? vc_findings_offer_blend(drs->findings, &finer, goal,
                                                                    &point, &drs->anchors[goal])
                                          : offer_tilted(drs, effort, goal, &point);
    vc_point_clear(&point);
    return code;
}

/* This also serves dependent equations. Cones still need some of the anchor. */
static vc_code offer_on_faces(vc_drs *drs, const vc_iteration *it, const vc_effort *effort,
                              vc_goal goal) {
    vc_point point;
    VC_TRY(unknowns(drs, it, vc_goal_is_bound(goal) ? VC_READ_CONE : VC_READ_STEP, goal, &point));
    const vc_point *anchor = &drs->anchors[goal];
    bool blends =
        vc_goal_is_bound(goal) && anchor->value && vc_needs_interior(drs->findings->model, effort);
    vc_code code =
        blends ? VC_UNPROVEN : vc_prove_point_on_box_faces(drs->findings, effort, goal, &point);
    for (int k = 2; blends && code == VC_UNPROVEN && k >= 0; k--) {
        double share = 0.5 * pow(10, -fmin(effort->digits, 10) * k / 2 - k);
        cblas_dscal(point.size, 1 - share, point.value, 1);
        cblas_daxpy(point.size, share, anchor->value, 1, point.value, 1);
        code = vc_prove_point_on_box_faces(drs->findings, effort, goal, &point);
    }
    vc_point_clear(&point);
    return code;
}

vc_code vc_drs_offer(vc_drs *drs, const vc_iteration *it, vc_goal goal) {
    const vc_model *model = drs->findings->model;
    vc_effort effort = vc_effort_finishing(drs->effort);
    bool has_faces = effort.reductions && !vc_model_is_family(model);
    bool polyhedral = !vc_needs_interior(model, &effort);
    vc_code code = polyhedral ? offer_on_faces(drs, it, &effort, goal) : VC_UNPROVEN;
    if (code == VC_UNPROVEN) {
        code = offer_inside(drs, it, &effort, goal);
    }
    if (code == VC_UNPROVEN && has_faces && !polyhedral) {
        code = offer_on_faces(drs, it, &effort, goal);
    }
    return vc_tolerate(code);
}
