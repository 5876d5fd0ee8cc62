#include "derive/resolve.h"

#include "derive/assume/assume.h"
#include "derive/narrow.h"
#include "derive/steps/step.h"
#include "derive/subjects/derive.h"
#include "field/witness.h"

/* A rational ray has a multiple that is integral. Rational equations and inequalities that have a
 * ray have a rational one. */
static bool carries_to_integers(const vc_model *problem, const vc_claim *claim) {
    if (claim->goal == VC_GOAL_RAY) {
        bool is_rational = claim->step_count == 0 && !vc_claim_is_explicit(claim) &&
                           claim->witness.held_count == 0;
        return !vc_model_is_family(problem) && (is_rational || !vc_model_has_cone(problem));
    }
    return claim->goal != VC_GOAL_UPPER || vc_claim_obeys_marks(problem, claim);
}

static vc_code check_form(const vc_model *problem, const vc_claim *claim, vc_error *error) {
    bool derived = claim->subject.name[0] != '\0';
    if (!vc_goal_is_bound(claim->goal) && claim->goal != VC_GOAL_INFEASIBLE &&
        claim->goal != VC_GOAL_RAY) {
        return vc_fail(error, VC_UNPROVEN, "the claim has no known goal");
    }
    if (claim->evidence_count > 0 && !vc_claim_is_explicit(claim)) {
        return vc_fail(error, VC_UNPROVEN, "the claim's value or evidence is of no known kind");
    }
    if (vc_claim_has_tree(claim)) {
        return vc_fail(error, VC_UNPROVEN, "a tree is no witness");
    }
    if (vc_model_enforces_integers(problem) && (derived || !carries_to_integers(problem, claim))) {
        return vc_fail(error, VC_UNPROVEN, "a point of the relaxation is no integer point");
    }
    if (claim->assumed && (derived || !vc_goal_is_bound(claim->goal))) {
        return vc_fail(error, VC_UNPROVEN, "only a bound on the problem itself may be assumed");
    }
    if (claim->strict &&
        (claim->goal != VC_GOAL_UPPER || claim->assumed || claim->step_count > 0)) {
        return vc_fail(error, VC_UNPROVEN,
                       "only an upper bound with no steps and no assumptions may be strict");
    }
    if ((derived || claim->step_count > 0) && vc_model_is_family(problem)) {
        return vc_fail(error, VC_UNPROVEN, "interval data allows no steps and no derived subject");
    }
    return VC_OK;
}

static void adopt(vc_resolved *resolved, vc_model *model) {
    resolved->owned[resolved->owned_count++] = model;
    resolved->model = model;
}

static vc_code apply_steps(const vc_claim *claim, const vc_stop *stop, vc_resolved *out,
                           vc_error *error) {
    for (int k = 0; k < claim->step_count; k++) {
        vc_model *next = NULL;
        vc_error cause = {""};
        vc_code code = vc_step_apply_until(out->model, &claim->steps[k], &out->goal, &out->negated,
                                           stop, &next, &cause);
        if (code != VC_OK) {
            return vc_fail(error, code, "step %d (%s): %s", k + 1, claim->steps[k].name,
                           cause.message[0] ? cause.message : vc_code_text(code));
        }
        adopt(out, next);
    }
    /* A bound keeps its side, or changes both side and sign. */
    if (vc_goal_is_bound(claim->goal) &&
        (!vc_goal_is_bound(out->goal) || (out->goal != claim->goal) != out->negated)) {
        return vc_fail(error, VC_UNPROVEN, "the steps do not lead to the bound that is claimed");
    }
    return VC_OK;
}

vc_code vc_claim_resolve(const vc_model *problem, const vc_certificate *certificate,
                         const vc_claim *claim, vc_resolved *out, vc_error *error) {
    return vc_claim_resolve_until(problem, certificate, claim, NULL, out, error);
}

vc_code vc_claim_resolve_until(const vc_model *problem, const vc_certificate *certificate,
                               const vc_claim *claim, const vc_stop *stop, vc_resolved *out,
                               vc_error *error) {
    *out = (vc_resolved){.model = problem, .goal = claim->goal};
    VC_TRY(check_form(problem, claim, error));
    out->owned = VC_NEW(vc_model *, claim->step_count + 1);
    if (!out->owned) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    vc_model *subject = NULL;
    if (claim->assumed) {
        VC_TRY(vc_model_assume(problem, certificate->assumptions, certificate->assumption_count,
                               claim->goal, &subject, error));
        adopt(out, subject);
    } else if (claim->subject.name[0] != '\0') {
        VC_TRY(vc_derive(problem, &claim->subject, &subject, error));
        adopt(out, subject);
    }
    return apply_steps(claim, stop, out, error);
}

void vc_resolved_clear(vc_resolved *resolved) {
    /* Each model may use the numbers of those before it. */
    for (int k = resolved->owned_count - 1; k >= 0; k--) {
        vc_model_free(resolved->owned[k]);
    }
    free(resolved->owned);
    *resolved = (vc_resolved){0};
}
