#include "witness/family.h"

#include "witness/budgets.h"
#include "witness/mend.h"
#include "witness/tighten.h"

#include <math.h>

/* By round, how many times the margin that the latest point asks for. */
static const double cautions[] = {1.05, 1.4, 3, 10};

/* VC_UNPROVEN if the tightened problem seems to have no solution. */
static vc_code solve(const vc_model *model, const vc_effort *effort, vc_goal goal, vc_pair *out) {
    vc_solver *solver = NULL;
    vc_ipm_summary summary;
    vc_ipm_request request = {
        .log10_tolerance = FAMILY_TOLERANCE, .cutoff = INFINITY, .seek_interior = true};
    vc_code code = vc_solver_new(model, effort, &solver, NULL);
    code = code == VC_OK ? vc_solver_run(solver, &request, &summary) : code;
    if (code == VC_OK) {
        bool has_point = summary.outcome == VC_IPM_SOLVED || summary.outcome == VC_IPM_STALLED;
        code = has_point ? vc_solver_points(solver, VC_POINT_INTERIOR, out) : VC_UNPROVEN;
    }
    bool needs_x = goal == VC_GOAL_UPPER || model->quadratic_count > 0;
    if (code == VC_OK && ((needs_x && !out->x.value) || (goal == VC_GOAL_LOWER && !out->y.value))) {
        vc_pair_clear(out);
        code = vc_solver_points(solver, VC_POINT_LAST, out);
    }
    vc_solver_free(solver);
    return code;
}

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    vc_goal goal;
    bool scaled;
    bool has_equations;
    vc_pair points; /* the latest */
    vc_view view;   /* of those */
} attempt;

static vc_code look_at(attempt *a, const vc_pair *points) {
    vc_view_clear(&a->view);
    const vc_point *own = a->goal == VC_GOAL_UPPER ? &points->x : &points->y;
    return vc_view_init(&a->view, a->findings->model, a->goal, own->value, points->x.value);
}

/* The verifier finds a witness's radius before it tests any set. */
static vc_code find_radius(attempt *a, vc_witness *witness) {
    VC_TRY(vc_family_witness(&a->view, a->scaled, witness));
    a->has_equations = witness->held_count > 0;
    if (!a->has_equations) {
        return VC_OK;
    }
    vc_obstacle obstacle;
    double start = vc_now();
    vc_code code = vc_prove(a->view.model, a->goal, false, witness, NULL, NULL, &obstacle);
    a->effort->clock->verify_seconds += vc_now() - start;
    return obstacle.kind == VC_OBSTACLE_EQUATIONS ? code : vc_tolerate(code);
}

/* Moves to the solution of the problem that is tightened around the latest point. */
static vc_code move(attempt *a, double caution) {
    vc_witness witness;
    vc_witness_init(&witness);
    vc_model *tightened = NULL;
    double *shift = VC_NEW(double, a->view.size);
    vc_code code = shift ? find_radius(a, &witness) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_tighten(&a->view, &witness, caution, shift, &tightened) : code;
    vc_witness_clear(&witness);
    vc_pair_clear(&a->points);
    code = code == VC_OK ? solve(tightened, a->effort, a->goal, &a->points) : code;
    vc_point *own = a->goal == VC_GOAL_UPPER ? &a->points.x : &a->points.y;
    for (int k = 0; code == VC_OK && k < own->size; k++) {
        own->value[k] += shift[k];
    }
    vc_model_free(tightened);
    free(shift);
    return code == VC_OK ? look_at(a, &a->points) : code;
}

static vc_code offer(const attempt *a) {
    vc_claim *claim = vc_claim_new(a->goal);
    vc_code code = claim ? vc_family_witness(&a->view, a->scaled, &claim->witness) : VC_NO_MEMORY;
    return vc_findings_offer_if(code, a->findings, a->effort, claim);
}

static vc_code tighten_until_proven(attempt *a) {
    VC_TRY(look_at(a, &a->findings->estimate));
    vc_code code = VC_UNPROVEN;
    for (size_t round = 0; code == VC_UNPROVEN && round < sizeof cautions / sizeof *cautions;
         round++) {
        VC_TRY(move(a, cautions[round]));
        code = offer(a);
    }
    return code;
}

/* With equations, either choice of weights may give the tighter bound. */
static vc_code prove_bound(vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    attempt a = {.findings = findings, .effort = effort, .goal = goal, .scaled = true};
    vc_code code = vc_tolerate(tighten_until_proven(&a));
    if (code == VC_OK && a.has_equations && !vc_should_stop(effort)) {
        a.scaled = false;
        code = vc_tolerate(tighten_until_proven(&a));
    }
    vc_view_clear(&a.view);
    vc_pair_clear(&a.points);
    return code;
}

static vc_code prove_ray(vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    vc_point point;
    vc_code code = vc_pair_unknowns(findings->model, &findings->estimate, goal, &point);
    code = code == VC_OK ? vc_offer_mended(findings, effort, goal, &point) : code;
    vc_point_clear(&point);
    return vc_tolerate(code);
}

vc_code vc_prove_family(vc_findings *findings, const vc_effort *effort) {
    vc_ipm_outcome outcome = findings->summary.outcome;
    if (vc_findings_has_no_optimum(findings)) {
        return VC_OK;
    }
    if (vc_suggests_ray(&findings->summary)) {
        vc_goal goal = outcome == VC_IPM_PRIMAL_INFEASIBLE ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY;
        return prove_ray(findings, effort, goal);
    }
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (!vc_should_stop(effort) && vc_findings_lack(findings, effort, goal)) {
            VC_TRY(prove_bound(findings, effort, goal));
        }
    }
    return VC_OK;
}
