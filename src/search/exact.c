/* The exact optimum of an LP: rational points on both sides, with the same objective. */
#include "search/search.h"

#include "faces/recondition.h"
#include "faces/transfer.h"
#include "witness/prove.h"

#include <math.h>

#define LOG10_TOLERANCE_PER_BIT (-0.22)

enum { MOST_BITS = 1024 };

static bool bounds_coincide(const vc_findings *findings) {
    const vc_claim *upper = vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    const vc_claim *lower = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    return upper && lower && mpq_equal(upper->bound, lower->bound);
}

static vc_code solve_at(vc_findings *findings, const vc_effort *effort, vc_solver *solver, int bits,
                        vc_error *error) {
    if (bits > 53) {
        VC_TRY(vc_solver_set_precision(solver, bits, error));
    }
    vc_ipm_request request = {.log10_tolerance = LOG10_TOLERANCE_PER_BIT * bits,
                              .cutoff = INFINITY};
    vc_ipm_summary summary;
    VC_TRY(vc_solver_run(solver, &request, &summary));
    if (summary.outcome == VC_IPM_STOPPED) {
        return VC_STOPPED;
    }
    VC_TRY(vc_solve_optimal_face(findings, effort, solver, &summary));
    return bounds_coincide(findings) ? VC_OK : VC_UNPROVEN;
}

static int most_bits(const vc_effort *effort) {
    return effort->max_bits > 0 ? effort->max_bits : MOST_BITS;
}

/* Raises the precision until the iterate shows the optimal face. */
static vc_code solve(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    vc_solver *solver = NULL;
    VC_TRY(vc_solver_new(findings->model, effort, &solver, error));
    vc_code code = VC_UNPROVEN;
    for (int bits = 53; code == VC_UNPROVEN && bits > 0 && bits <= most_bits(effort);
         bits = vc_ipm_precision(bits + 1)) {
        code = solve_at(findings, effort, solver, bits, error);
    }
    vc_solver_free(solver);
    return code;
}

static vc_code solve_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                           vc_error *error) {
    vc_findings reduced;
    VC_TRY(vc_findings_init(&reduced, chain->model, NULL, 0));
    vc_code code = solve(&reduced, effort, error);
    for (vc_goal goal = VC_GOAL_UPPER; code == VC_OK && goal <= VC_GOAL_LOWER; goal++) {
        code = vc_offer_lifted(chain, findings, effort, goal,
                               &vc_ledger_best(reduced.ledger, goal)->witness.point);
    }
    vc_findings_clear(&reduced);
    return code == VC_OK && !bounds_coincide(findings) ? VC_UNPROVEN : code;
}

static vc_code solve_reconditioned(vc_findings *findings, const vc_effort *effort,
                                   vc_error *error) {
    vc_chain chain = vc_chain_start(findings->model);
    int replaced = 0;
    vc_code code = VC_OK;
    for (vc_side side = VC_SIDE_PRIMAL; code == VC_OK && side <= VC_SIDE_DUAL; side++) {
        code = vc_chain_recondition(&chain, effort, side, &replaced);
    }
    if (code == VC_OK) {
        code = replaced > 0 ? solve_chain(&chain, findings, effort, error)
                            : solve(findings, effort, error);
    }
    vc_chain_clear(&chain);
    return code;
}

vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    if (!vc_model_is_linear_program(findings->model) || vc_model_is_family(findings->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "an exact optimum needs an LP with exact data");
    }
    vc_code code = solve_reconditioned(findings, effort, error);
    if (code == VC_OK) {
        vc_findings_note(findings, "The optimal face was solved in rationals, on both sides.");
    } else if (code == VC_UNPROVEN) {
        vc_findings_note(findings, "No exact optimum was found within %d bits.", most_bits(effort));
    }
    return code;
}
