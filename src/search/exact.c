/* The exact optimum of an LP: rational points on both sides, with the same objective. */
#include "faces/recondition.h"
#include "search/budgets.h"
#include "search/escalation.h"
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

vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    if (!vc_model_is_linear_program(findings->model) || vc_model_is_family(findings->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "an exact optimum needs an LP with exact data");
    }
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
