/* A node that the interior-point method solves, and whose proof is an ordinary claim. */
#include "integer/budgets.h"
#include "integer/state.h"
#include "search/search.h"

#include <string.h>

typedef struct {
    vc_worker *worker;
    vc_model *model;
    vc_model posed; /* that model, with no linear objective if any point will do */
    vc_findings findings;
    vc_solver *solver;
    vc_ipm_summary summary;
    bool has_point;
} attempt;

/* Records the findings' best claim, and returns whether that closes the branch. */
static bool record(attempt *a) {
    const vc_claim *claim = vc_ledger_best(a->findings.ledger, VC_GOAL_INFEASIBLE);
    if (!claim && !a->worker->mip->seeks_any_point) {
        claim = vc_ledger_best(a->findings.ledger, VC_GOAL_LOWER);
    }
    double bound = -INFINITY;
    return claim && vc_worked(a->worker, vc_cursor_claim(a->worker->cursor, claim, &bound)) &&
           bound == INFINITY;
}

static vc_code unknowns(attempt *a, vc_goal goal, vc_point_choice choice, vc_point *out) {
    vc_pair pair = {0};
    vc_code code = vc_solver_dual_points(a->solver, choice, &pair);
    code = code == VC_OK ? vc_pair_unknowns(&a->posed, &pair, goal, out) : code;
    vc_pair_clear(&pair);
    return code;
}

static bool closes_by_iterate(attempt *a, vc_goal goal, vc_point_choice choice) {
    vc_worker *worker = a->worker;
    vc_point point = {0};
    vc_point anchor = {0};
    double start = vc_now();
    if (goal == VC_GOAL_LOWER) {
        vc_worked(worker, unknowns(a, goal, VC_POINT_ANCHOR, &anchor));
    }
    bool is_proven = vc_worked(worker, unknowns(a, goal, choice, &point)) &&
                     vc_worked(worker, vc_findings_offer_blend(&a->findings, &worker->effort, goal,
                                                               &point, &anchor));
    vc_point_clear(&point);
    vc_point_clear(&anchor);
    worker->mip->recording_seconds = worker->mip->recording_seconds + (vc_now() - start);
    return is_proven && record(a);
}

static void take_point(attempt *a, const vc_point *x, double value) {
    vc_worker *worker = a->worker;
    a->has_point = x->value && isfinite(value);
    for (int j = 0; a->has_point && j < worker->program->columns; j++) {
        a->has_point = isfinite(worker->x[j] = x->value[j]);
    }
    worker->value = value;
}

static bool run(attempt *a, double cutoff) {
    int digits = a->worker->effort.digits < 9 ? a->worker->effort.digits : 9;
    vc_ipm_request request = {
        .log10_tolerance = -fmax(digits, 6) - 1, .cutoff = cutoff, .seek_interior = true};
    return vc_worked(a->worker, vc_solver_run(a->solver, &request, &a->summary));
}

/* One run in double precision, which ends as soon as it passes the limit. */
static bool closes_quickly(attempt *a) {
    vc_worker *worker = a->worker;
    double cutoff = worker->limit + 1e-9 * fmax(1, fabs(worker->limit));
    if (!vc_worked(worker, vc_solver_new(&a->posed, &worker->effort, &a->solver, NULL)) ||
        !run(a, cutoff)) {
        return false;
    }
    if (a->summary.outcome == VC_IPM_CUT_OFF) {
        if (closes_by_iterate(a, VC_GOAL_LOWER, VC_POINT_INTERIOR)) {
            return true;
        }
        if (!run(a, INFINITY)) {
            return false;
        }
    }
    if (a->summary.outcome == VC_IPM_PRIMAL_INFEASIBLE) {
        return closes_by_iterate(a, VC_GOAL_INFEASIBLE, VC_POINT_LAST);
    }
    vc_pair pair = {0};
    if (a->summary.outcome != VC_IPM_DUAL_INFEASIBLE && a->summary.log10_error < -3 &&
        vc_worked(worker, vc_solver_points(a->solver, VC_POINT_LAST, &pair))) {
        take_point(a, &pair.x, a->summary.progress.dual_objective);
    }
    vc_pair_clear(&pair);
    return false;
}

static bool closes_by_bound(attempt *a) {
    return closes_by_iterate(a, VC_GOAL_LOWER, VC_POINT_INTERIOR) ||
           (a->worker->value > a->worker->limit &&
            closes_by_iterate(a, VC_GOAL_LOWER, VC_POINT_LAST));
}

/* With exact reductions and more precision. */
static bool closes_slowly(attempt *a) {
    vc_worker *worker = a->worker;
    if (!vc_worked(worker, vc_search_fully(worker->mip, &a->findings, &worker->effort))) {
        return false;
    }
    const vc_ipm_summary *summary = &a->findings.summary;
    if (a->findings.estimate.x.value && !vc_suggests_ray(summary) && summary->log10_error < -3) {
        take_point(a, &a->findings.estimate.x, summary->progress.dual_objective);
    }
    return record(a);
}

static bool is_fractional(attempt *a, double tolerance) {
    return a->has_point && vc_list_fractional(a->worker, a->worker->x, tolerance) > 0;
}

static void try_integers(attempt *a) {
    if (a->has_point && vc_try_point(a->worker, a->worker->x)) {
        vc_worker_move(a->worker, a->worker->branch);
    }
}

/* Bounds of inner nodes matter only if the search is stopped, and so few are proven. */
static vc_node_outcome solve(attempt *a, const vc_open_node *node) {
    vc_worker *worker = a->worker;
    if (vc_findings_has(&a->findings, VC_GOAL_INFEASIBLE) ? record(a) : closes_quickly(a)) {
        return VC_NODE_CLOSED;
    }
    if (a->has_point) {
        vc_observe_gain(worker, node);
        bool is_inner = is_fractional(a, 100 * INTEGRALITY);
        if (!is_inner ||
            worker->mip->node_count % (isinf(worker->limit) ? 4 : NODES_PER_ROUNDING) == 1) {
            try_integers(a);
        }
        if ((!is_inner || worker->value > worker->limit || node->depth < SHALLOW ||
             node->depth % 3 == 0) &&
            closes_by_bound(a)) {
            return VC_NODE_CLOSED;
        }
        if (is_fractional(a, 100 * INTEGRALITY) && worker->value <= worker->limit) {
            return VC_NODE_SOLVED;
        }
    }
    if (vc_should_stop(&worker->effort)) {
        return VC_NODE_UNSOLVED;
    }
    if (closes_slowly(a)) {
        return VC_NODE_CLOSED;
    }
    if (!is_fractional(a, INTEGRALITY)) {
        try_integers(a);
        if (record(a)) {
            return VC_NODE_CLOSED;
        }
    }
    return is_fractional(a, 0) ? VC_NODE_SOLVED : VC_NODE_UNSOLVED;
}

vc_node_outcome vc_solve_conic_node(vc_worker *worker, const vc_open_node *node) {
    attempt a = {.worker = worker};
    vc_node_outcome outcome = VC_NODE_UNSOLVED;
    if (vc_worked(worker, vc_cursor_model(worker->cursor, NULL, 0, &a.model))) {
        a.posed = *a.model;
        a.posed.c.count = worker->mip->seeks_any_point ? 0 : a.posed.c.count;
        if (vc_worked(worker, vc_findings_init(&a.findings, &a.posed, NULL, 0)) &&
            vc_worked(worker, vc_search_prepare(&a.findings, &worker->effort))) {
            outcome = solve(&a, node);
        }
    }
    vc_solver_free(a.solver);
    vc_findings_clear(&a.findings);
    vc_model_free(a.model);
    return outcome;
}
