/* The exact optimum: explicit points on both sides, with the same objective. */
#include "algebraic/algebraic.h"
#include "algebraic/explicit.h"
#include "faces/recondition.h"
#include "faces/subface.h"
#include "field/witness.h"
#include "search/budgets.h"
#include "search/escalation.h"
#include "search/exact_level.h"
#include "theorem/conclusion.h"
#include "witness/polyhedral.h"

#include <math.h>

static bool bounds_coincide(const vc_findings *findings) {
    const vc_claim *upper = vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    const vc_claim *lower = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    return upper && lower && mpq_equal(upper->bound, lower->bound) &&
           mpq_sgn(upper->witness.radius) == 0 && mpq_sgn(lower->witness.radius) == 0;
}

/* Bounds that met before the first run may rest on steps, which hide their points. */
static bool is_over(const vc_escalation *e) {
    return (e->solver && bounds_coincide(e->findings)) || vc_should_stop(e->effort);
}

static vc_code solve_face(vc_escalation *e) {
    e->request =
        (vc_ipm_request){.log10_tolerance = EXACT_TOLERANCE_PER_BIT * e->bits, .cutoff = INFINITY};
    VC_TRY(vc_escalation_run(e));
    VC_TRY(e->summary.outcome == VC_IPM_STOPPED ? VC_STOPPED : VC_OK);
    vc_code code = vc_solve_optimal_face(e->findings, e->effort, e->solver, &e->summary);
    return code == VC_UNPROVEN ? VC_OK : code;
}

/* Raises the precision until the iterate shows the optimal face. */
static vc_code solve(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    static const vc_stage stages[] = {{"exact optimum", VC_PER_PRECISION, .run = solve_face}, {0}};
    return vc_escalate(&(vc_escalation){findings, effort, .error = error}, stages, is_over);
}

/* The solution file needs the points themselves, and so they take the place of the steps. */
static vc_code lift_point(const vc_derived *derived, vc_claim *claim) {
    vc_point reduced = claim->witness.point;
    claim->witness.point = (vc_point){0};
    vc_witness_clear(&claim->witness);
    vc_witness_init(&claim->witness);
    vc_code code =
        vc_chain_lift(derived->context, vc_goal_is_primal(claim->goal) ? VC_VARIABLES : VC_ROWS,
                      &reduced, 0, &claim->witness.point);
    vc_point_clear(&reduced);
    return code;
}

static vc_code solve_reconditioned(vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                                   vc_error *error) {
    int replaced = 0;
    VC_TRY(vc_chain_recondition(chain, effort, VC_SIDE_PRIMAL, &replaced));
    VC_TRY(vc_chain_recondition(chain, effort, VC_SIDE_DUAL, &replaced));
    if (replaced == 0) {
        return solve(findings, effort, error);
    }
    vc_derived derived = {findings, effort, .restate = lift_point, .context = chain};
    vc_code code = vc_derived_open(&derived, chain->model);
    code = code == VC_OK ? vc_derived_search(&derived, solve, effort, VC_CARRY_BOUNDS) : code;
    vc_derived_close(&derived);
    return code;
}

static vc_code solve_linear(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    vc_effort precise = *effort;
    precise.max_bits = effort->max_bits > 0 ? effort->max_bits : MOST_EXACT_BITS;
    vc_chain chain = vc_chain_start(findings->model);
    vc_code code = solve_reconditioned(&chain, findings, &precise, error);
    vc_chain_clear(&chain);
    VC_TRY(vc_may_go_on(code) ? VC_OK : code);
    if (bounds_coincide(findings)) {
        vc_findings_note(findings, "The optimal face was solved in rationals, on both sides.");
        return VC_OK;
    }
    VC_TRY(vc_should_stop(effort) ? VC_STOPPED : VC_OK);
    vc_findings_note(findings, "No exact optimum was found within %d bits.", precise.max_bits);
    return VC_UNPROVEN;
}

static bool has_exact_value(const vc_findings *findings) {
    vc_conclusion conclusion;
    vc_code code =
        vc_conclude(findings->model, vc_ledger_certificate(findings->ledger), 1, &conclusion);
    bool has = code == VC_OK && (conclusion.gap == 0 || conclusion.root.degree > 0);
    vc_conclusion_clear(&conclusion);
    return has;
}

/* Whether a side is finished. A bound that is not sharp may have a point too. */
static bool shows_point(const vc_findings *findings, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    if (!claim || claim->step_count > 0) {
        return false;
    }
    bool is_zero = mpq_sgn(claim->witness.radius) == 0 && !claim->witness.role;
    for (int k = 0; is_zero && k < claim->witness.point.size; k++) {
        is_zero = claim->witness.point.value[k] == 0;
    }
    return vc_claim_is_explicit(claim) || (is_zero && goal == VC_GOAL_LOWER);
}

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    int least_bits;
    bool is_brief;
    vc_side_outcome outcome[2];
} quest;

static int most_bits(const quest *q) {
    return q->outcome[0].bits > q->outcome[1].bits ? q->outcome[0].bits : q->outcome[1].bits;
}

static vc_code attempt(quest *q, vc_optimum_search search) {
    search.least_bits = q->least_bits;
    search.is_brief = q->is_brief || has_exact_value(q->findings);
    vc_code code = vc_round_optimum(q->findings, q->effort, &search);
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        vc_side_outcome *held = &q->outcome[goal];
        const vc_side_outcome *found = &search.outcome[goal];
        held->is_found |= found->is_found;
        held->diverges |= found->diverges && !found->is_found;
        held->bits = found->bits > held->bits ? found->bits : held->bits;
    }
    return code;
}

/* The steps of the bound at hand have removed what keeps the method from converging. Some of them
 * hide the point, and then the side may have none. Sets the goal's bit in `direct` if it has no
 * steps, as one run then serves both sides. */
static vc_code round_behind_steps(quest *q, vc_goal goal, unsigned *direct) {
    const vc_claim *guide = vc_ledger_best(q->findings->ledger, goal);
    if (!guide || guide->step_count == 0) {
        bool is_done = has_exact_value(q->findings) && shows_point(q->findings, goal);
        *direct |= (unsigned)!is_done << goal;
        return VC_OK;
    }
    bool hides_point = vc_steps_that_keep_points(guide) < guide->step_count;
    if (hides_point && !has_exact_value(q->findings)) {
        VC_TRY(attempt(q, (vc_optimum_search){1U << goal, .guide = guide}));
        guide = vc_ledger_best(q->findings->ledger, goal);
    }
    return attempt(
        q, (vc_optimum_search){1U << goal, guide, .needs_point = true, .is_doubtful = hides_point});
}

static vc_code round_sides(quest *q) {
    unsigned direct = 0;
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        bool is_constant = goal == VC_GOAL_LOWER && !vc_has_objective(q->findings->model);
        q->outcome[goal].is_found = is_constant;
        VC_TRY(is_constant ? VC_OK : round_behind_steps(q, goal, &direct));
    }
    return direct ? attempt(q, (vc_optimum_search){.goals = direct}) : VC_OK;
}

static vc_code reach_level(quest *q) {
    VC_TRY(vc_offer_zero(q->findings, q->effort, VC_GOAL_LOWER));
    mpq_t level;
    mpq_init(level);
    vc_code code = vc_guess_level(q->findings, level) ? VC_OK : VC_UNPROVEN;
    for (vc_goal goal = VC_GOAL_UPPER; code == VC_OK && goal <= VC_GOAL_LOWER; goal++) {
        if (!mpq_equal(level, vc_ledger_best(q->findings->ledger, goal)->bound)) {
            code = q->outcome[goal].diverges ? VC_UNPROVEN
                                             : vc_reach_level(q->findings, q->effort, goal, level);
        }
    }
    mpq_clear(level);
    return vc_tolerate(code);
}

static void explain_failure(const quest *q) {
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (q->outcome[goal].diverges) {
            vc_findings_note(q->findings,
                             "No exact optimum was found: the optimal value of the %s appears not "
                             "to be attained.",
                             goal == VC_GOAL_UPPER ? "problem" : "dual");
            return;
        }
    }
    vc_findings_note(q->findings,
                     "No exact optimum was found: within %d bits, no field of degree up to %d was "
                     "recognised.",
                     most_bits(q) > 53 ? most_bits(q) : 53, vc_most_degree());
}

static vc_code solve_algebraic(vc_findings *findings, const vc_effort *effort) {
    quest q = {findings, effort, .is_brief = true};
    VC_TRY(vc_has_objective(findings->model) ? VC_OK
                                             : vc_offer_zero(findings, effort, VC_GOAL_LOWER));
    VC_TRY(round_sides(&q));
    VC_TRY(has_exact_value(findings) ? VC_OK : reach_level(&q));
    /* Then come the precisions that take long. Both points may also be optimal to all the digits of
     * a rough run, and yet not exactly. */
    while (!has_exact_value(findings) && !q.outcome[0].diverges && !q.outcome[1].diverges &&
           (q.is_brief ||
            (q.outcome[0].is_found && q.outcome[1].is_found && most_bits(&q) < MOST_EXACT_BITS))) {
        q.is_brief = false;
        q.least_bits = most_bits(&q) + 1;
        VC_TRY(round_sides(&q));
    }
    VC_TRY(vc_should_stop(effort) ? VC_STOPPED : VC_OK);
    if (!has_exact_value(findings)) {
        explain_failure(&q);
    }
    return VC_OK;
}

/* For a Farkas vector or a ray. One that is only enclosed, or behind steps, cannot be shown. */
static vc_code make_explicit(vc_findings *findings, const vc_effort *effort) {
    vc_goal goal = vc_findings_has(findings, VC_GOAL_INFEASIBLE) ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY;
    const vc_model *model = findings->model;
    if (!vc_findings_has(findings, goal) || !vc_model_has_cone(model) ||
        model->quadratic_count > 0) {
        return VC_OK;
    }
    vc_field_point point;
    vc_code code = vc_explicit_point(findings->ledger, goal, &point, NULL);
    vc_field_point_clear(&point);
    return vc_tolerate(code == VC_UNPROVEN
                           ? vc_search_system(findings, effort, goal, vc_search_over_field)
                           : code);
}

static bool is_unbounded(const vc_findings *findings) {
    return vc_findings_reach(findings, 1) && !vc_findings_has(findings, VC_GOAL_LOWER);
}

vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    if (vc_model_is_family(findings->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "an exact optimum needs exact data");
    }
    if (vc_findings_has_no_optimum(findings) || is_unbounded(findings)) {
        return make_explicit(findings, effort);
    }
    if (vc_model_is_linear_program(findings->model)) {
        return solve_linear(findings, effort, error);
    }
    if (findings->nonconvex || !vc_model_is_algebraic(findings->model)) {
        vc_findings_note(findings, "No exact optimum is sought with %s.",
                         findings->nonconvex ? "a quadratic that is not convex"
                                             : "exponential or power cones");
        return VC_OK;
    }
    vc_code code = solve_algebraic(findings, effort);
    if (code == VC_STOPPED && !has_exact_value(findings)) {
        vc_findings_note(findings, "No exact optimum was found before the stop.");
    }
    return code;
}
