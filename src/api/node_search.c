/* Proofs about a node that need a search: repaired multipliers, and the interior-point method. */
#include "api/node_search.h"

#include "search/search.h"
#include "witness/polyhedral.h"

#include <math.h>

#define ANCHOR_LOG10_TOLERANCE (-3.0)

/* One call's findings, which are about a snapshot of the node. */
typedef struct {
    vc_node *node;
    vc_modes modes;
    vc_model *model;
    vc_findings findings;
    vc_error *error;
} attempt;

/* `conclude` must follow, even after a failure. */
static vc_code begin(attempt *a, vc_node *node, const vc_options *options, vc_error *error) {
    *a = (attempt){.node = node, .error = error};
    vc_modes_enter(&a->modes);
    node->search->options = options ? *options : vc_options_default();
    node->search->effort = vc_options_effort(&node->search->options, &node->search->clock);
    VC_TRY(vc_workspace_snapshot(&node->work, &a->model, error));
    VC_TRY(vc_findings_init(&a->findings, a->model, NULL, 0));
    return a->model->quadratic_count > 0 ? vc_search_prepare(&a->findings, &node->search->effort)
                                         : VC_OK;
}

/* Without memory for the copy, a recording has to find its own claim. */
static void remember_claim(const attempt *a) {
    const vc_claim *claim = vc_ledger_best(a->findings.ledger, VC_GOAL_INFEASIBLE);
    claim = claim ? claim : vc_ledger_best(a->findings.ledger, VC_GOAL_LOWER);
    if (claim) {
        vc_claim_free(a->node->search->claim);
        vc_claim_copy(claim, &a->node->search->claim);
    }
}

static vc_code conclude(attempt *a, vc_code code) {
    if (a->node->search->recording && a->findings.ledger) {
        remember_claim(a);
    }
    vc_findings_clear(&a->findings);
    if (a->model != a->node->search->solved) {
        a->node->work.snapshot = NULL;
        vc_model_free(a->model);
    }
    vc_modes_leave(&a->modes);
    return code == VC_NO_MEMORY ? vc_fail(a->error, code, "out of memory") : vc_only_errors(code);
}

/* Gives the node the best proof found, and returns whether there is one. */
static bool adopt(attempt *a) {
    return vc_workspace_adopt(&a->node->work, a->findings.ledger);
}

static vc_code search(attempt *a) {
    VC_TRY(vc_only_errors(vc_search(&a->findings, &a->node->search->effort, a->error)));
    adopt(a);
    return VC_OK;
}

/* Solves the problem itself roughly, once. */
static vc_code seek_anchor(attempt *a) {
    vc_node *node = a->node;
    if (node->search->anchor_was_sought) {
        return VC_OK;
    }
    vc_solver *solver = NULL;
    vc_pair pair = {0};
    vc_ipm_summary summary;
    vc_ipm_request request = {
        .log10_tolerance = ANCHOR_LOG10_TOLERANCE, .cutoff = INFINITY, .seek_interior = true};
    vc_code code = vc_solver_new(node->work.model, &node->search->effort, &solver, a->error);
    code = code == VC_OK ? vc_solver_run(solver, &request, &summary) : code;
    code = code == VC_OK ? vc_solver_points(solver, VC_POINT_ANCHOR, &pair) : code;
    code = code == VC_OK ? vc_pair_unknowns(node->work.model, &pair, VC_GOAL_LOWER, &node->anchor)
                         : code;
    node->search->anchor_was_sought = !vc_should_stop(&node->search->effort) || node->anchor.value;
    vc_pair_clear(&pair);
    vc_solver_free(solver);
    return code == VC_NO_MEMORY ? code : VC_OK;
}

/* Blends in the anchor, in which each cut has the multiplier 0. */
static vc_code offer_with_anchor(attempt *a, const vc_point *point) {
    const vc_point *anchor = &a->node->anchor;
    int own = a->node->work.model->rows.size;
    vc_point padded;
    VC_TRY(vc_point_init(&padded, point->size, false));
    for (int k = 0; k < anchor->size; k++) {
        padded.value[k < own ? k : k + a->node->work.cut_count] = anchor->value[k];
    }
    vc_code code = vc_findings_offer_blend(&a->findings, &a->node->search->effort, VC_GOAL_LOWER,
                                           point, &padded);
    vc_point_clear(&padded);
    return vc_only_errors(code);
}

/* Copies y, with this sign for the multipliers and 0 for what is not finite. */
static void load_point(const attempt *a, const double *y, int sign, vc_point *point) {
    for (int k = 0; k < point->size; k++) {
        point->value[k] = !isfinite(y[k]) ? 0 : k < a->model->rows.size ? sign * y[k] : y[k];
    }
}

static vc_code offer_on_faces(attempt *a, const vc_point *point) {
    return vc_only_errors(
        vc_prove_point_on_box_faces(&a->findings, &a->node->search->effort, VC_GOAL_LOWER, point));
}

/* The bound of the formula for an LP, and -INFINITY for any other problem. */
static double formula_bound(vc_node *node, const double *y) {
    vc_workspace_bound(&node->work, y, node->anchor.value);
    return node->work.bound;
}

/* Faces lose less than the anchor does, but seldom mend a point outside a cone. */
static vc_code repair_bound(attempt *a, const double *y, vc_point *point) {
    vc_node *node = a->node;
    bool is_linear = node->work.is_linear;
    load_point(a, y, 1, point);
    VC_TRY(vc_only_errors(
        vc_findings_offer_point(&a->findings, &node->search->effort, VC_GOAL_LOWER, false, point)));
    if (is_linear ? formula_bound(node, y) == -INFINITY : !adopt(a)) {
        VC_TRY(seek_anchor(a));
    }
    VC_TRY(is_linear && !adopt(a) ? offer_on_faces(a, point) : VC_OK);
    VC_TRY(node->anchor.value && !adopt(a) ? offer_with_anchor(a, point) : VC_OK);
    VC_TRY(!is_linear && !adopt(a) ? offer_on_faces(a, point) : VC_OK);
    double repaired = adopt(a) ? node->work.bound : -INFINITY;
    return formula_bound(node, y) > repaired || adopt(a) ? VC_OK : search(a);
}

static vc_code repair_ray(attempt *a, const double *y, vc_point *point) {
    for (int sign = 1; sign >= -1; sign -= 2) {
        load_point(a, y, sign, point);
        VC_TRY(vc_only_errors(vc_findings_offer_point(&a->findings, &a->node->search->effort,
                                                      VC_GOAL_INFEASIBLE, false, point)));
        if (adopt(a)) {
            return VC_OK;
        }
    }
    return search(a);
}

static vc_code search_from(vc_node *node, const vc_options *options, vc_goal goal, const double *y,
                           vc_error *error) {
    attempt a;
    vc_point point = {0};
    vc_code code = begin(&a, node, options, error);
    code = code == VC_OK ? vc_point_init(&point, vc_unknown_count(a.model, goal), false) : code;
    if (code == VC_OK) {
        code = (goal == VC_GOAL_LOWER ? repair_bound : repair_ray)(&a, y, &point);
    }
    vc_point_clear(&point);
    return conclude(&a, code);
}

vc_code vc_node_new(const vc_problem *problem, vc_node **out, vc_error *error) {
    if (!problem || !out) {
        return vc_fail(error, VC_BAD_INPUT, "the problem and the place for the node are required");
    }
    vc_code code = VC_NO_MEMORY;
    *out = VC_NEW(vc_node, 1);
    if (*out) {
        (*out)->search = VC_NEW(struct vc_node_search, 1);
        (*out)->search_from = search_from;
        (*out)->problem = vc_problem_hold(problem);
        code = (*out)->search ? vc_workspace_init(&(*out)->work, problem->model) : code;
    }
    if (code != VC_OK) {
        vc_node_free(*out);
        *out = NULL;
        vc_explain(error, "%s",
                   code == VC_UNSUPPORTED ? "this machine does not round upward when asked to"
                                          : vc_code_text(code));
    }
    return code;
}

void vc_node_free(vc_node *node) {
    if (node && node->search) {
        vc_pair_clear(&node->search->points);
        vc_solver_free(node->search->solver);
        vc_model_free(node->search->solved);
        vc_claim_free(node->search->claim);
        vc_recording_free(node->search->recording);
    }
    if (node) {
        free(node->search);
        vc_point_clear(&node->anchor);
        vc_workspace_clear(&node->work);
        vc_problem_free(node->problem);
        free(node);
    }
}

/* Points the solver at the snapshot, which the node then owns. */
static vc_code restart_solver(attempt *a) {
    vc_node *node = a->node;
    vc_code code =
        node->search->solver
            ? vc_solver_restart(node->search->solver, a->model, a->error)
            : vc_solver_new(a->model, &node->search->effort, &node->search->solver, a->error);
    if (code != VC_OK) {
        vc_solver_free(node->search->solver);
        node->search->solver = NULL;
    }
    vc_model_free(node->search->solved);
    node->search->solved = a->model;
    return code;
}

/* Offers one of the solver's points, blended with its anchor. */
static vc_code offer_iterate(attempt *a, vc_goal goal, vc_point_choice choice) {
    vc_point points[2] = {{0}};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < (goal == VC_GOAL_LOWER ? 2 : 1); k++) {
        vc_pair pair = {0};
        code = vc_solver_points(a->node->search->solver, k == 0 ? choice : VC_POINT_ANCHOR, &pair);
        code = code == VC_OK ? vc_only_errors(vc_pair_unknowns(a->model, &pair, goal, &points[k]))
                             : code;
        vc_pair_clear(&pair);
    }
    if (code == VC_OK && points[0].value) {
        code = vc_findings_offer_blend(&a->findings, &a->node->search->effort, goal, points,
                                       points + 1);
    }
    vc_point_clear(&points[0]);
    vc_point_clear(&points[1]);
    adopt(a);
    return vc_only_errors(code);
}

static vc_code run_solver(attempt *a, double cutoff, vc_ipm_summary *summary) {
    vc_node *node = a->node;
    vc_ipm_request request = {.log10_tolerance = -node->search->effort.digits - 0.5,
                              .cutoff = cutoff,
                              .seek_interior = true};
    VC_TRY(vc_solver_run(node->search->solver, &request, summary));
    node->search->iterations = summary->progress.iteration;
    vc_pair_clear(&node->search->points);
    return vc_solver_points(node->search->solver, VC_POINT_LAST, &node->search->points);
}

/* Whether the bound is far from the method's estimate, by a hundred times the error that
 * it claims. */
static bool is_weak(const vc_node *node, const vc_ipm_summary *summary) {
    double estimate = summary->progress.dual_objective;
    double error = pow(10, fmax(summary->log10_error, -node->search->effort.digits) + 2);
    return !(estimate - node->work.bound <= error * fmax(1, fabs(estimate)));
}

static vc_code solve(attempt *a, double incumbent) {
    vc_node *node = a->node;
    vc_ipm_summary summary;
    VC_TRY(restart_solver(a));
    VC_TRY(run_solver(a, vc_node_signed(node, incumbent) - node->step, &summary));
    if (summary.outcome == VC_IPM_CUT_OFF) {
        VC_TRY(offer_iterate(a, VC_GOAL_LOWER, VC_POINT_INTERIOR));
        if (vc_node_can_prune(node, incumbent)) {
            return VC_OK;
        }
        VC_TRY(run_solver(a, INFINITY, &summary));
    }
    if (summary.outcome == VC_IPM_PRIMAL_INFEASIBLE) {
        VC_TRY(offer_iterate(a, VC_GOAL_INFEASIBLE, VC_POINT_LAST));
        return node->work.bound == INFINITY ? VC_OK : search(a);
    }
    if (node->search->points.y.value &&
        vc_workspace_bound(&node->work, node->search->points.y.value, NULL) &&
        !is_weak(node, &summary)) {
        return VC_OK;
    }
    VC_TRY(offer_iterate(a, VC_GOAL_LOWER, VC_POINT_LAST));
    if (is_weak(node, &summary)) {
        VC_TRY(offer_iterate(a, VC_GOAL_LOWER, VC_POINT_INTERIOR));
    }
    return is_weak(node, &summary) && !vc_node_can_prune(node, incumbent) ? search(a) : VC_OK;
}

vc_code vc_node_solve(vc_node *node, const vc_options *options, double incumbent, double *bound,
                      vc_error *error) {
    vc_code code = VC_OK;
    if (isnan(incumbent)) {
        code = vc_fail(error, VC_BAD_INPUT, "the incumbent is not a number");
        return vc_node_report(node, code, bound, error);
    }
    vc_pair_clear(&node->search->points);
    node->search->iterations = 0;
    if (node->work.empty_count == 0) {
        attempt a;
        code = begin(&a, node, options, error);
        code = conclude(&a, code == VC_OK ? solve(&a, incumbent) : code);
    }
    return vc_node_report(node, code, bound, error);
}

vc_code vc_node_point(const vc_node *node, vc_space_kind space, double *values, int64_t count) {
    if (count != vc_node_count(node, space) || (count > 0 && !values)) {
        return VC_BAD_INPUT;
    }
    const vc_point *point =
        space == VC_SPACE_ROWS ? &node->search->points.y : &node->search->points.x;
    if (!point->value || point->size != count) {
        return VC_UNPROVEN;
    }
    for (int k = 0; k < point->size; k++) {
        values[k] = point->value[k];
    }
    return VC_OK;
}

int vc_node_iterations(const vc_node *node) {
    return node->search->iterations;
}
