#include "polyhedral/attempt.h"

#include "polyhedral/guess.h"
#include "polyhedral/recipe.h"
#include "polyhedral/settle.h"

#include <math.h>

static bool is_bound(vc_goal goal) {
    return goal == VC_GOAL_UPPER || goal == VC_GOAL_LOWER;
}

/* What one side may lose of the objective. */
static double budget(const vc_findings *findings, const vc_effort *effort) {
    double objective = fabs(findings->summary.progress.primal_objective);
    return TUNE("BUDGET", 0.2) * pow(10, -effort->digits) *
           (isfinite(objective) ? fmax(1, objective) : 1);
}

static vc_code orient(vc_system *system, const vc_attempt *attempt, double allowance) {
    if (vc_goal_is_primal(system->goal)) {
        return VC_OK;
    }
    double harmless = 0;
    if (attempt->start == VC_START_INSIDE) {
        /* A multiplier of the wrong sign is expected to be no larger than 1e-7 units. */
        harmless = system->goal == VC_GOAL_LOWER ? 1e7 * allowance / system->size : INFINITY;
    }
    if (attempt->balance) {
        vc_orient_multipliers(system, attempt->balance, harmless);
        return VC_OK;
    }
    double *signs = VC_NEW(double, system->size);
    if (!signs) {
        return VC_NO_MEMORY;
    }
    vc_multiplier_signs(system, attempt->point, signs);
    vc_orient_multipliers(system, signs, harmless);
    free(signs);
    return VC_OK;
}

static vc_code settle(vc_box_face *face, const vc_attempt *attempt, double allowance) {
    const vc_system *system = face->system;
    double log2_goal = -3.33 * face->effort->digits - 40;
    if (attempt->start == VC_START_BY_BALANCE) {
        vc_pin_by_balance(face, attempt->balance);
    } else if (attempt->start == VC_START_BY_SLACK) {
        double error = fmax(vc_box_face_violation(face), ldexp(face->magnitude, -attempt->bits));
        vc_pin_by_slack(face, attempt->reach * error);
    }
    if (!attempt->pair || !is_bound(system->goal)) {
        return vc_box_face_settle(face, NULL, log2_goal);
    }
    double *affordable = VC_NEW(double, system->size);
    vc_code code = affordable ? vc_affordable_slacks(system, attempt->pair, allowance, affordable)
                              : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = vc_box_face_settle(face, affordable, log2_goal);
    }
    free(affordable);
    return code;
}

static vc_code offer(vc_findings *findings, const vc_box_face *face, bool exact) {
    vc_claim *claim = vc_claim_new(face->system->goal);
    if (!claim) {
        return VC_NO_MEMORY;
    }
    double t0 = vc_now();
    vc_code code = exact ? vc_box_face_exact_witness(face, &claim->witness)
                         : vc_box_face_witness(face, &claim->witness);
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    double t1 = vc_now();
    code = vc_findings_offer(findings, face->effort, claim);
    TRACE("  recipe %.3f verify %.3f: %s\n", t1 - t0, vc_now() - t1,
          code ? findings->obstacles[face->system->goal].reason.message : "ok");
    return code;
}

vc_code vc_attempt_face(vc_findings *findings, const vc_effort *effort, const vc_attempt *attempt) {
    double allowance = budget(findings, effort);
    int bits = (int)fmax(attempt->bits + 53, 3.33 * effort->digits + 53);
    vc_system system;
    vc_box_face face = {0};
    double t0 = vc_now();
    TRACE("goal %d start %d bits %d error %.1f\n", attempt->goal, attempt->start, attempt->bits,
          findings->summary.log10_error);
    vc_code code = vc_system_init(&system, findings->model, attempt->goal, attempt->point);
    if (code == VC_OK) {
        code = orient(&system, attempt, allowance);
    }
    if (code == VC_OK) {
        code = vc_box_face_init(&face, &system, effort, attempt->point, bits);
    }
    if (code == VC_OK) {
        code = settle(&face, attempt, allowance);
    }
    TRACE("  settle %.3f code %d\n", vc_now() - t0, code);
    if (code == VC_OK) {
        code = offer(findings, &face, attempt->exact);
    }
    vc_box_face_clear(&face);
    vc_system_clear(&system);
    return code;
}
