#include "search/search.h"

#include "faces/facial.h"
#include "faces/recondition.h"
#include "findings/precision.h"
#include "search/assumed.h"
#include "witness/family.h"
#include "witness/fractions.h"
#include "witness/harvest.h"
#include "witness/mend.h"
#include "witness/polyhedral.h"

#include <math.h>

/* Powers of ten. A run aims this far below the gap asked for, and further if the proofs lose more.
 */
#define INTERIOR_MARGIN 0.2
#define FACE_MARGIN 1.0
#define TIGHTENING 1.0
#define FACE_TOLERANCE (-11.0) /* in doubles; the faces of boxes give the remaining digits */
#define DIVERGED_ERROR (-3.0)
#define CONVERGED_ERROR (-6.0)

enum { MOST_TIGHTENINGS = 2, MOST_INSISTING_BITS = 256, LARGE_MODEL = 200000 /* coordinates */ };

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    bool facial;
    bool reconditioned, insisted;
    bool insists[2]; /* as in vc_ipm_request */
    vc_facial_depth next_depth;
    vc_solver *solver;
    vc_ipm_summary summary; /* of the latest run */
    vc_error *error;
} search;

static bool has(const vc_findings *findings, vc_goal goal) {
    return vc_ledger_best(findings->ledger, goal) != NULL;
}

static bool is_over(const search *s) {
    return vc_findings_settled(s->findings, s->effort) || vc_findings_has_no_optimum(s->findings) ||
           s->findings->exhausted || vc_should_stop(s->effort);
}

static void note_run(const search *s) {
    static const char *const endings[] = {
        [VC_IPM_SOLVED] = "converged",
        [VC_IPM_LARGE_SOLUTIONS] = "found that solutions are very large, or do not exist,",
        [VC_IPM_PRIMAL_INFEASIBLE] = "found signs of infeasibility",
        [VC_IPM_DUAL_INFEASIBLE] = "found signs of an improving ray",
        [VC_IPM_STALLED] = "stalled",
        [VC_IPM_CUT_OFF] = "passed the cutoff",
        [VC_IPM_STOPPED] = "was stopped"};
    vc_findings_note(s->findings, "At %d bits, the interior-point method %s after iteration %d.",
                     s->summary.progress.bits, endings[s->summary.outcome],
                     s->summary.progress.iteration);
}

static vc_ipm_request first_request(const search *s, int bits) {
    bool interior = vc_needs_interior(s->findings->model, s->effort);
    double tolerance = -s->effort->digits - (interior ? INTERIOR_MARGIN : FACE_MARGIN);
    if (!interior) {
        tolerance = fmin(-8, fmax(tolerance, FACE_TOLERANCE * bits / 53));
    }
    return (vc_ipm_request){.log10_tolerance = fmax(tolerance, -vc_reachable_digits(bits)),
                            .cutoff = INFINITY,
                            .seek_interior = interior,
                            .insists = {s->insists[0], s->insists[1]}};
}

/* Proofs at a precision that cannot give the digits are wasted, once there are bounds to fall back
 * on and a higher precision follows. */
static bool is_only_warming_up(const search *s) {
    const vc_model *model = s->findings->model;
    int refused = 0;
    return s->effort->digits > vc_reachable_digits(s->summary.progress.bits) &&
           s->summary.outcome != VC_IPM_STOPPED && vc_findings_has_both_bounds(s->findings) &&
           vc_needs_interior(model, s->effort) &&
           vc_next_precision(s->findings, s->effort, &s->summary, &refused) > 0;
}

/* Nearly dependent equations are sought once, when a bound is missing. */
static vc_code recondition(search *s) {
    if (s->reconditioned || !s->facial || vc_findings_has_both_bounds(s->findings) || is_over(s)) {
        return VC_OK;
    }
    s->reconditioned = true;
    return vc_tolerate(vc_search_reconditioned(s->findings, s->effort, vc_search_directly));
}

static bool is_blocked_by_equations(const vc_findings *findings, vc_goal goal) {
    return !has(findings, goal) && findings->obstacles[goal].kind == VC_OBSTACLE_EQUATIONS;
}

static vc_code run_and_prove(search *s, int bits) {
    const vc_model *model = s->findings->model;
    vc_ipm_request request = first_request(s, bits);
    for (int round = 0; round <= MOST_TIGHTENINGS; round++) {
        VC_TRY(vc_solver_run(s->solver, &request, &s->summary));
        if (is_only_warming_up(s)) {
            break;
        }
        if (model->rows.size + (int64_t)model->variables.size > LARGE_MODEL) {
            vc_solver_release_work(s->solver);
        }
        VC_TRY(vc_harvest(s->findings, s->effort, s->solver, &s->summary));
        if (is_blocked_by_equations(s->findings, VC_GOAL_UPPER) ||
            is_blocked_by_equations(s->findings, VC_GOAL_LOWER)) {
            VC_TRY(recondition(s));
        }
        bool may_gain =
            vc_findings_has_both_bounds(s->findings) || !request.seek_interior || round == 0;
        if (is_over(s) || s->summary.outcome != VC_IPM_SOLVED || !may_gain ||
            s->findings->nonconvex || s->summary.log10_error <= -vc_reachable_digits(bits)) {
            break;
        }
        request.log10_tolerance =
            fmin(request.log10_tolerance, s->summary.log10_error) - TIGHTENING * (round + 1);
        if (!request.seek_interior) {
            request.log10_tolerance = fmin(request.log10_tolerance, FACE_TOLERANCE * bits / 53);
        }
        /* The obstacle may be far smaller than the gap, as in data that is infeasible by 1e-17. */
        if (bits > 53 && !vc_findings_has_both_bounds(s->findings)) {
            request.log10_tolerance =
                fmin(request.log10_tolerance, -0.75 * vc_reachable_digits(bits));
        }
    }
    note_run(s);
    return VC_OK;
}

/* Each depth is tried at most once, and includes those before it. */
static vc_code search_faces(search *s, vc_facial_depth depth) {
    if (!s->facial || s->next_depth > depth || is_over(s)) {
        return VC_OK;
    }
    if (s->solver) {
        vc_solver_release_work(s->solver);
    }
    s->next_depth = depth + 1;
    return vc_tolerate(vc_search_on_faces(s->findings, s->effort, depth, vc_search_directly));
}

/* Returns VC_UNPROVEN when no higher precision is to be had. */
static vc_code raise_precision(search *s, int *bits) {
    int refused = 0;
    *bits = vc_next_precision(s->findings, s->effort, &s->summary, &refused);
    if (refused > 0) {
        vc_findings_note(s->findings, "Going on to %d bits would take long, and was not tried.",
                         refused);
    }
    if (*bits == 0) {
        return VC_UNPROVEN;
    }
    vc_error cause = {{0}};
    vc_code code = vc_solver_set_precision(s->solver, *bits, &cause);
    if (code != VC_OK && code != VC_NO_MEMORY) {
        vc_findings_note(s->findings, "There is no going on to %d bits: %.300s", *bits,
                         cause.message);
        return VC_UNPROVEN;
    }
    return code;
}

/* A missing bound points to a side with no interior, and so does a run above doubles that gets
 * less than half of its digits. Any other wide gap points to a lack of precision. */
static bool suggests_no_interior(const search *s, int bits) {
    return !vc_findings_has_both_bounds(s->findings) ||
           (bits > 53 && s->summary.log10_error > -0.5 * vc_reachable_digits(bits));
}

static bool has_direct_bound(const vc_findings *findings, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    return claim && claim->step_count == 0 && !claim->assumed;
}

/* Direct bounds that nearly meet point to an interior on both sides. Looking for a face all the
 * same can take longer than the whole solve. */
static bool has_shown_interiors(const search *s) {
    vc_effort rough = *s->effort;
    rough.digits = (int)-CONVERGED_ERROR;
    return has_direct_bound(s->findings, VC_GOAL_UPPER) &&
           has_direct_bound(s->findings, VC_GOAL_LOWER) && vc_findings_settled(s->findings, &rough);
}

/* What the data's own bounds, its radii and the user's assumptions make of the estimate. Only the
 * first run is followed by further solves. */
static vc_code prove_from_premises(search *s, bool is_first) {
    vc_findings *findings = s->findings;
    bool diverges = s->summary.outcome == VC_IPM_PRIMAL_INFEASIBLE ||
                    s->summary.outcome == VC_IPM_DUAL_INFEASIBLE;
    if (vc_model_is_family(findings->model) && (is_first || diverges)) {
        vc_solver_release_work(s->solver);
        VC_TRY(vc_prove_family(findings, s->effort));
    }
    if (is_first && !diverges && vc_needs_interior(findings->model, s->effort)) {
        VC_TRY(vc_mend_estimate(findings, s->effort));
    }
    return vc_prove_assumed(findings, s->effort, &findings->estimate, is_first && !diverges,
                            s->error);
}

/* A bound is still missing though the method converges and no face is found. So the interior may
 * be thin, as where a system is barely controllable. A second run insists on reaching it. */
static vc_code seek_thin_interior(search *s) {
    vc_findings *findings = s->findings;
    if (s->insisted || is_over(s) || vc_findings_has_both_bounds(findings) ||
        !(findings->summary.log10_error < CONVERGED_ERROR) ||
        !vc_needs_interior(findings->model, s->effort)) {
        return VC_OK;
    }
    s->insisted = true;
    vc_solver_release_work(s->solver);
    search second = {findings, s->effort,
                     .insists = {!has(findings, VC_GOAL_UPPER), !has(findings, VC_GOAL_LOWER)}};
    vc_findings_note(findings, "A second run looked for a thin interior.");
    vc_code code = vc_solver_new(findings->model, s->effort, &second.solver, NULL);
    for (int bits = 53; code == VC_OK;) {
        code = run_and_prove(&second, bits);
        bool is_in_vain = bits >= MOST_INSISTING_BITS && s->effort->max_bits == 0 &&
                          !vc_findings_has_both_bounds(findings);
        if (code != VC_OK || is_over(&second) || is_in_vain) {
            break;
        }
        code = raise_precision(&second, &bits);
    }
    vc_solver_free(second.solver);
    return vc_tolerate(code);
}

/* More precision only follows such an objective further down. */
static vc_code examine_descent(search *s) {
    vc_findings *findings = s->findings;
    bool descends =
        s->summary.outcome == VC_IPM_DUAL_INFEASIBLE ||
        (s->summary.outcome != VC_IPM_PRIMAL_INFEASIBLE &&
         s->summary.log10_error > DIVERGED_ERROR && s->summary.progress.primal_objective < 0);
    if (!findings->on_descent || !descends || has(findings, VC_GOAL_LOWER) || is_over(s) ||
        !vc_needs_interior(findings->model, s->effort)) {
        return VC_OK;
    }
    vc_solver_release_work(s->solver);
    vc_code code = findings->on_descent(findings, s->effort);
    findings->on_descent = NULL;
    return code;
}

/* Facial reduction does not see the faces of quadratic rows. */
static vc_code round_to_fractions(const search *s) {
    if (has(s->findings, VC_GOAL_UPPER) || is_over(s) || !s->effort->reductions ||
        !vc_model_has_quadratic_rows(s->findings->model)) {
        return VC_OK;
    }
    return vc_tolerate(vc_offer_simple_fractions(s->findings, s->effort));
}

static vc_code escalate(search *s) {
    for (int bits = 53;;) {
        VC_TRY(run_and_prove(s, bits));
        VC_TRY(prove_from_premises(s, bits == 53));
        if (s->findings->nonconvex ||
            (vc_model_is_family(s->findings->model) && s->summary.outcome == VC_IPM_SOLVED)) {
            return VC_OK;
        }
        VC_TRY(recondition(s));
        VC_TRY(round_to_fractions(s));
        VC_TRY(bits > 53 ? examine_descent(s) : VC_OK);
        if (suggests_no_interior(s, bits)) {
            VC_TRY(search_faces(s, bits == 53 ? VC_FACIAL_DOUBLE : VC_FACIAL_PRECISE));
        }
        VC_TRY(bits > 53 ? seek_thin_interior(s) : VC_OK);
        if (is_over(s)) {
            return VC_OK;
        }
        vc_code code = raise_precision(s, &bits);
        if (code == VC_UNPROVEN) {
            return has_shown_interiors(s) ? VC_OK : search_faces(s, VC_FACIAL_PRECISE);
        }
        VC_TRY(code);
    }
}

static vc_code optimise(vc_findings *findings, const vc_effort *effort, bool facial,
                        vc_error *error) {
    search s = {findings, effort, facial, .next_depth = VC_FACIAL_EVIDENT, .error = error};
    VC_TRY(vc_search_prepare(findings, effort));
    VC_TRY(search_faces(&s, VC_FACIAL_EVIDENT));
    if (is_over(&s)) {
        return VC_OK;
    }
    vc_code code = vc_solver_new(findings->model, effort, &s.solver, error);
    if (code == VC_OK) {
        code = escalate(&s);
    } else if (code == VC_STOPPED || findings->nonconvex) {
        code = vc_tolerate(code);
    }
    vc_solver_free(s.solver);
    return code;
}

static vc_code search_all(vc_findings *findings, const vc_effort *effort, bool facial,
                          vc_error *error) {
    VC_TRY(optimise(findings, effort, facial, error));
    bool misled_by_objective = has(findings, VC_GOAL_RAY) || findings->nonconvex ||
                               findings->summary.outcome == VC_IPM_DUAL_INFEASIBLE;
    if (!misled_by_objective || !vc_has_objective(findings->model) ||
        has(findings, VC_GOAL_UPPER) || has(findings, VC_GOAL_INFEASIBLE) ||
        vc_should_stop(effort)) {
        return VC_OK;
    }
    return vc_decide_feasibility(findings, effort, facial ? vc_search : vc_search_directly);
}

vc_code vc_search(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return search_all(findings, effort, true, error);
}

vc_code vc_search_directly(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return search_all(findings, effort, false, error);
}

vc_code vc_search_with(vc_findings *findings, const vc_effort *effort, vc_descent_method *descent,
                       vc_error *error) {
    findings->on_descent = descent;
    return vc_search(findings, effort, error);
}
