#include "search/exact_level.h"

#include "algebraic/algebraic.h"
#include "derive/steps/step.h"
#include "derive/subjects/copy.h"
#include "field/witness.h"
#include "findings/derived.h"
#include "search/search.h"

#include <flint/fmpq.h>

enum { CHANCE_BITS = 10 }; /* one enclosure in 2^this holds so simple a fraction by chance */

bool vc_guess_level(const vc_findings *findings, mpq_ptr level) {
    if (!vc_findings_has_both_bounds(findings)) {
        return false;
    }
    fmpq_t lower, upper, simplest;
    fmpq *all[] = {lower, upper, simplest};
    for (int k = 0; k < 3; k++) {
        fmpq_init(all[k]);
    }
    fmpq_set_mpq(lower, vc_ledger_best(findings->ledger, VC_GOAL_LOWER)->bound);
    fmpq_set_mpq(upper, vc_ledger_best(findings->ledger, VC_GOAL_UPPER)->bound);
    fmpq_simplest_between(simplest, lower, upper);
    fmpq_get_mpq(level, simplest);
    fmpq_sub(upper, upper, lower);
    fmpq_mul_fmpz(upper, upper, fmpq_denref(simplest));
    fmpq_mul_fmpz(upper, upper, fmpq_denref(simplest));
    fmpq_mul_2exp(upper, upper, CHANCE_BITS);
    bool is_telling = fmpq_cmp_ui(upper, 1) <= 0;
    for (int k = 0; k < 3; k++) {
        fmpq_clear(all[k]);
    }
    flint_cleanup();
    return is_telling;
}

/* The constraints, and one more row that fixes the objective. */
static vc_code fix_objective(const vc_model *model, mpq_srcptr level, int sign, vc_model **out) {
    vc_builder *builder = vc_builder_new();
    VC_TRY(builder ? VC_OK : VC_NO_MEMORY);
    vc_copy_constraints(builder, model);
    vc_number end = vc_builder_scaled(builder, vc_builder_number(builder, level), sign, 0);
    vc_copy_objective(builder, model, vc_builder_box(builder, VC_ROWS, 1, end, end), 1, 0,
                      VC_CONSTANT_COLUMN);
    return vc_builder_finish(builder, out, NULL);
}

/* Only an explicit point with no steps is as much a point of the model without that row. */
static vc_code find_point(vc_findings *fixed, const vc_effort *effort, vc_error *error) {
    VC_TRY(vc_search(fixed, effort, error));
    const vc_claim *guide = vc_ledger_best(fixed->ledger, VC_GOAL_UPPER);
    VC_TRY(guide ? VC_OK : VC_UNPROVEN);
    if (vc_claim_is_explicit(guide) && guide->step_count == 0) {
        return VC_OK;
    }
    return vc_round_optimum(fixed, effort,
                            &(vc_optimum_search){1U << VC_GOAL_UPPER, guide, .needs_point = true});
}

static vc_code restore_goal(const vc_derived *derived, vc_claim *claim) {
    claim->goal = *(const vc_goal *)derived->context;
    return vc_claim_is_explicit(claim) && claim->step_count == derived->step_count ? VC_OK
                                                                                   : VC_UNPROVEN;
}

vc_code vc_reach_level(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                       mpq_srcptr level) {
    static const vc_operation to_dual = {.name = "dual"};
    VC_TRY(findings->model->quadratic_count == 0 ? VC_OK : VC_UNPROVEN);
    bool is_dual = goal == VC_GOAL_LOWER;
    vc_model *dual = NULL;
    vc_model *fixed = NULL;
    vc_effort quiet = vc_effort_rough(effort);
    quiet.report = NULL;
    vc_derived derived = {
        findings,        effort, .steps = &to_dual, .step_count = is_dual, .restate = restore_goal,
        .context = &goal};
    vc_code code = is_dual ? vc_model_dual(findings->model, &dual, NULL) : VC_OK;
    if (code == VC_OK) {
        code = fix_objective(is_dual ? dual : findings->model, level, is_dual ? -1 : 1, &fixed);
    }
    code = code == VC_OK ? vc_derived_open(&derived, fixed) : code;
    code =
        code == VC_OK ? vc_derived_search(&derived, find_point, &quiet, 1U << VC_GOAL_UPPER) : code;
    if (code == VC_OK) {
        vc_findings_note(findings, "With the objective fixed, the %s was found feasible.",
                         is_dual ? "dual" : "problem");
    }
    vc_derived_close(&derived);
    vc_model_free(fixed);
    vc_model_free(dual);
    return code == VC_OK || code == VC_NO_MEMORY ? code : VC_UNPROVEN;
}
