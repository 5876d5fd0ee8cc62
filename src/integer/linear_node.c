/* A node whose relaxation is linear, with any cones approximated from outside. */
#include "integer/budgets.h"
#include "integer/state.h"
#include "integer/tableau.h"

#include <limits.h>
#include <string.h>

bool vc_closes_by_multipliers(vc_worker *worker) {
    if (worker->mip->seeks_any_point) {
        return false;
    }
    double bound = -INFINITY;
    double start = vc_now();
    vc_code code = vc_cursor_bound(worker->cursor, vc_lp_multipliers(worker->lp), &bound);
    worker->mip->recording_seconds = worker->mip->recording_seconds + (vc_now() - start);
    return vc_worked(worker, code) && bound == INFINITY;
}

static bool refute(vc_worker *worker, vc_entries ray) {
    return ray.count > 0 && vc_worked(worker, vc_cursor_refute(worker->cursor, ray));
}

/* Clp does not always leave a ray. The row of a basic variable beyond its ends may be one. */
static bool refute_by_tableau(vc_worker *worker) {
    vc_lp *lp = worker->lp;
    vc_tableau *tableau = NULL;
    bool is_refuted = false;
    if (vc_worked(worker, vc_tableau_new(lp, &tableau))) {
        for (int c = 0; !is_refuted && c < lp->columns; c++) {
            int j = lp->variable_of[c];
            is_refuted = (lp->x[j] < worker->lower[j] || lp->x[j] > worker->upper[j]) &&
                         refute(worker, vc_tableau_row(tableau, j));
        }
    }
    vc_tableau_free(tableau);
    return is_refuted;
}

static bool closes(vc_worker *worker, vc_lp_outcome outcome) {
    bool is_high = worker->lp->objective > worker->limit;
    if (outcome == VC_LP_OPTIMAL) {
        return is_high && vc_closes_by_multipliers(worker);
    }
    if (outcome == VC_LP_UNFINISHED) {
        return vc_closes_by_multipliers(worker); /* the dual method has a bound at any time */
    }
    return (outcome == VC_LP_CUT_OFF || outcome == VC_LP_INFEASIBLE) &&
           ((is_high && vc_closes_by_multipliers(worker)) || refute(worker, vc_lp_ray(worker->lp)));
}

vc_node_outcome vc_relax(vc_worker *worker) {
    vc_lp *lp = worker->lp;
    vc_lp_outcome outcome = vc_lp_solve(lp, worker->lower, worker->upper, worker->limit, INT_MAX);
    if (closes(worker, outcome)) {
        return VC_NODE_CLOSED;
    }
    if (outcome == VC_LP_CUT_OFF) {
        outcome = vc_lp_solve(lp, worker->lower, worker->upper, INFINITY, INT_MAX);
        if (closes(worker, outcome)) {
            return VC_NODE_CLOSED;
        }
    }
    if (outcome != VC_LP_OPTIMAL && !vc_should_stop(&worker->effort)) {
        if (outcome == VC_LP_INFEASIBLE && refute_by_tableau(worker)) {
            return VC_NODE_CLOSED;
        }
        outcome = vc_lp_solve_afresh(lp, worker->lower, worker->upper);
        if (closes(worker, outcome)) {
            return VC_NODE_CLOSED;
        }
    }
    if (outcome != VC_LP_OPTIMAL) {
        return VC_NODE_UNSOLVED;
    }
    memcpy(worker->x, lp->x, (size_t)worker->program->columns * sizeof(double));
    worker->value = lp->objective;
    vc_list_fractional(worker, worker->x, INTEGRALITY);
    return VC_NODE_SOLVED;
}

/* Solves again while planes cut the point off: a few times if it is fractional. */
static vc_node_outcome approach_cones(vc_worker *worker) {
    vc_node_outcome outcome = VC_NODE_SOLVED;
    for (int round = 0; outcome == VC_NODE_SOLVED; round++) {
        bool is_integral = worker->fractional_count == 0;
        if (round >= (is_integral ? LEAF_SUPPORT_ROUNDS : NODE_SUPPORT_ROUNDS)) {
            break;
        }
        bool improved = is_integral && round > 0 && vc_try_point(worker, worker->x);
        if ((vc_add_shared_cuts(worker) == 0 && vc_add_supports(worker) == 0 && !improved) ||
            !vc_worker_move(worker, worker->branch)) {
            break;
        }
        outcome = vc_propagate(worker, VC_RECORD_INTEGERS) ? vc_relax(worker) : VC_NODE_CLOSED;
    }
    return outcome;
}

/* A big-M row can make a point infeasible whose integers are off by next to nothing. */
static vc_node_outcome settle_integral(vc_worker *worker) {
    vc_try_integers(worker, worker->x);
    if (!vc_worker_move(worker, worker->branch) || !vc_propagate(worker, VC_RECORD_INTEGERS)) {
        return VC_NODE_CLOSED;
    }
    vc_node_outcome outcome = vc_relax(worker);
    if (outcome != VC_NODE_SOLVED) {
        return outcome;
    }
    return vc_closes_by_multipliers(worker)                   ? VC_NODE_CLOSED
           : vc_list_fractional(worker, worker->x, 1e-11) > 0 ? VC_NODE_SOLVED
                                                              : VC_NODE_UNSOLVED;
}

vc_node_outcome vc_solve_linear_node(vc_worker *worker, const vc_open_node *node) {
    vc_node_outcome outcome = vc_relax(worker);
    if (outcome != VC_NODE_SOLVED) {
        return outcome;
    }
    if (worker->program->has_cones) {
        outcome = approach_cones(worker);
    } else if (node->basis && vc_add_shared_cuts(worker) > 0) {
        outcome = vc_relax(worker);
    }
    if (outcome != VC_NODE_SOLVED) {
        return outcome;
    }
    vc_observe_gain(worker, node);
    if (worker->fractional_count == 0) {
        return settle_integral(worker);
    }
    if (vc_closes_by_multipliers(worker)) {
        return VC_NODE_CLOSED;
    }
    if (vc_fix_by_reduced_costs(worker) > 0 && !vc_propagate(worker, VC_RECORD_INTEGERS)) {
        return VC_NODE_CLOSED;
    }
    vc_lp_age(worker->lp, CUT_PATIENCE);
    if (vc_list_fractional(worker, worker->x, INTEGRALITY) == 0) {
        return vc_solve_linear_node(worker, &(vc_open_node){.variable = -1});
    }
    vc_round_point(worker);
    double share = isinf(worker->limit) ? 4 * DIVING_SHARE : DIVING_SHARE;
    if (node->basis && (double)worker->diving_work < share * (double)vc_node_work(worker)) {
        vc_dive(worker);
    }
    return VC_NODE_SOLVED;
}
