/* Where a solver may have read the problem's file in another way. Nothing here is proven. */
#include "commands/budgets.h"
#include "commands/certify/certify.h"

#include <math.h>

/* Compares the stated value with the objective at the point, under each convention. */
static void compare_values(const vc_model *model, const vc_inspection *look, vc_error *hint) {
    static const char *const constants[] = {"", "without its constant",
                                            "with the opposite sign of its constant"};
    double sense = model->maximise ? -1 : 1;
    double constant = sense * model->constant.value;
    double own = sense * (look->primal.present ? look->primal.value : look->dual.value);
    double stated = look->said.value;
    double difference = fabs(stated - own);
    if (!(difference > VC_SMALL_ERROR * fmax(1, fabs(stated)))) {
        return;
    }
    for (int k = 1; k < 6 && !hint->message[0]; k++) {
        double other = (k < 3 ? 1 : -1) * (own - k % 3 * constant);
        if (fabs(stated - other) <= VC_GROSS_ERROR * fmin(difference, fmax(1, fabs(stated)))) {
            vc_explain(hint, "the solver's value is %sthe objective at its point%s%s",
                       k < 3 ? "" : "minus ", k % 3 ? ", " : "", constants[k % 3]);
        }
    }
}

static vc_code negate_objective(vc_model *model) {
    const vc_number *own = model->c.value;
    model->maximise = !model->maximise;
    model->pool = (vc_pool){0};
    model->c.value = VC_NEW(vc_number, model->c.count);
    VC_TRY(model->c.value ? VC_OK : VC_NO_MEMORY);
    for (int k = 0; k < model->c.count; k++) {
        VC_TRY(vc_number_scale(&model->pool, own[k], -1, 0, &model->c.value[k]));
    }
    return vc_number_scale(&model->pool, model->constant, -1, 0, &model->constant);
}

static vc_code try_opposite_sense(const vc_model *model, const vc_effort *effort,
                                  const vc_answer *answer, bool may_solve, bool *fits) {
    vc_model opposite = *model;
    opposite.variant = NULL;
    opposite.origin = NULL;
    vc_findings findings = {0};
    vc_review review = {0};
    vc_effort quiet = *effort;
    quiet.report = NULL;
    quiet.digits = (int)-log10(VC_WIDEST_AIM);
    quiet.max_bits = 53;
    may_solve &= model->variables.size + (int64_t)model->rows.size <= VC_HINT_COORDINATES;
    vc_code code = negate_objective(&opposite);
    code = code == VC_OK ? vc_findings_init(&findings, &opposite, NULL, 0) : code;
    code = code == VC_OK ? vc_inspect(&opposite, &quiet, answer, &review.look) : code;
    if (code == VC_OK) {
        code = vc_certify_answer(&findings, &quiet, &review, may_solve, &review.judgement, NULL);
    }
    *fits = review.judgement.verdict == VC_CONFIRMED;
    vc_review_clear(&review);
    vc_findings_clear(&findings);
    vc_pool_clear(&opposite.pool);
    free(opposite.c.value);
    return vc_tolerate(code);
}

vc_code vc_find_hint(const vc_findings *findings, const vc_effort *effort, const vc_answer *answer,
                     bool may_solve, const vc_review *review, vc_error *hint) {
    const vc_model *model = vc_model_as_written(findings->model);
    const vc_inspection *look = &review->look;
    bool is_opposite = answer->sense == (model->maximise ? 1 : -1);
    *hint = (vc_error){{0}};
    if (!is_opposite) {
        compare_values(model, look, hint);
    }
    /* A value that is too good in one sense is always reached in the other. */
    if (!hint->message[0] && look->said.claim != VC_CLAIMS_FEASIBLE && answer->sense == 0 &&
        review->judgement.verdict == VC_REFUTED && vc_model_is_linear_program(model) &&
        !vc_should_stop(effort) && !vc_ledger_best(findings->ledger, VC_GOAL_INFEASIBLE)) {
        VC_TRY(try_opposite_sense(model, effort, answer, may_solve, &is_opposite));
    }
    vc_judgement relaxed;
    vc_judge_value(findings->model, vc_ledger_certificate(findings->ledger),
                   &(vc_assertion){VC_CLAIMS_OPTIMAL, .value = look->said.value}, effort->digits,
                   &relaxed);
    if (is_opposite) {
        vc_explain(hint, "the answer is for the opposite sense: the solver %s",
                   model->maximise ? "minimised" : "maximised");
    } else if (look->said.about_integers && !vc_model_enforces_integers(findings->model) &&
               relaxed.verdict == VC_CONFIRMED && vc_first_fraction(model, &look->points.x) >= 0) {
        vc_explain(hint, "the value is that of the relaxation, which ignores integrality");
    }
    return VC_OK;
}
