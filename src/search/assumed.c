#include "search/assumed.h"

#include "derive/assume/assume.h"
#include "findings/derived.h"
#include "search/budgets.h"
#include "search/search.h"
#include "witness/cover.h"
#include "witness/mend.h"

#include <math.h>

/* The work on one bound. */
typedef struct {
    vc_findings *outer;
    const vc_effort *effort;
    vc_goal goal;
    vc_model *model;
    vc_limits limits;
    vc_derived derived; /* its findings are about `model` */
} assumed_search;

static vc_code offer_covered(assumed_search *s, const double *unknowns, const double *linearisation,
                             int attempt) {
    vc_view view;
    vc_point point = {0};
    vc_code code = vc_view_init(&view, s->outer->model, s->goal, unknowns, linearisation);
    if (code == VC_OK) {
        vc_effort finishing = vc_effort_finishing(s->effort);
        code =
            vc_cover(&view, &finishing, s->model, &s->limits, pow(CAUTION_GROWTH, attempt), &point);
    }
    vc_view_clear(&view);
    if (code == VC_OK) {
        code = vc_findings_offer_point(&s->derived.findings, s->effort, s->goal, false, &point);
    }
    if (code == VC_UNPROVEN && attempt == MOST_COVERS - 1) {
        code = vc_offer_mended(&s->derived.findings, s->effort, s->goal, &point);
    }
    vc_point_clear(&point);
    return code;
}

static vc_code offer_from(assumed_search *s, const double *unknowns, const double *linearisation) {
    vc_code code = VC_UNPROVEN;
    for (int attempt = 0; code == VC_UNPROVEN && attempt < MOST_COVERS; attempt++) {
        code = offer_covered(s, unknowns, linearisation, attempt);
    }
    return code;
}

/* An elastic matrix can make the model far larger than the problem. */
static bool is_worth_solving(const assumed_search *s) {
    const vc_model *problem = s->outer->model;
    int64_t added = s->model->variables.size - problem->variables.size;
    return added <= FEW_VARIABLES + 2 * (int64_t)problem->variables.size ||
           vc_model_is_linear_program(problem);
}

static vc_code prove(assumed_search *s, const vc_pair *points, bool may_solve) {
    vc_findings *inner = &s->derived.findings;
    VC_TRY(vc_derived_open(&s->derived, s->model));
    VC_TRY(vc_tolerate(vc_search_prepare(inner, s->effort)));
    const double *unknowns = (s->goal == VC_GOAL_UPPER ? &points->x : &points->y)->value;
    vc_code code = offer_from(s, unknowns, points->x.value);
    if (code == VC_UNPROVEN && (unknowns || points->x.value)) {
        code = offer_from(s, NULL, NULL);
    }
    VC_TRY(vc_tolerate(code));
    inner->summary = s->outer->summary;
    bool lacks = vc_findings_lack(inner, s->effort, s->goal);
    inner->summary = (vc_ipm_summary){.outcome = VC_IPM_STOPPED, .log10_error = INFINITY};
    if (may_solve && lacks && is_worth_solving(s) && !vc_should_stop(s->effort)) {
        vc_effort doubles = *s->effort;
        doubles.max_bits = 53;
        code = vc_derived_search(&s->derived, vc_search_directly, &doubles, 1U << s->goal);
    } else {
        code = vc_derived_carry(&s->derived, s->goal);
    }
    if (vc_findings_has(inner, s->goal == VC_GOAL_LOWER ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY)) {
        vc_findings_note(s->outer, "No feasible %spoint satisfies the assumptions.",
                         s->goal == VC_GOAL_LOWER ? "" : "dual ");
    }
    return vc_tolerate(code);
}

static bool has_assumption_for(const vc_certificate *certificate, vc_goal goal) {
    for (int k = 0; k < certificate->assumption_count; k++) {
        if (certificate->assumptions[k].dual == (goal == VC_GOAL_UPPER)) {
            return true;
        }
    }
    return false;
}

vc_code vc_prove_assumed(vc_findings *findings, const vc_effort *effort, const vc_pair *points,
                         bool may_solve, vc_error *error) {
    const vc_certificate *certificate = vc_ledger_certificate(findings->ledger);
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (!has_assumption_for(certificate, goal) || vc_findings_has_no_optimum(findings) ||
            !vc_findings_lack(findings, effort, goal) || vc_findings_settled(findings, effort)) {
            continue;
        }
        assumed_search s = {.outer = findings,
                            .effort = effort,
                            .goal = goal,
                            .derived = {findings, effort, .assumed = true}};
        vc_code code =
            vc_model_assume_listed(findings->model, certificate->assumptions,
                                   certificate->assumption_count, goal, &s.model, &s.limits, error);
        code = code == VC_OK ? prove(&s, points, may_solve) : code;
        vc_derived_close(&s.derived);
        free(s.limits.items);
        vc_model_free(s.model);
        VC_TRY(code);
    }
    return VC_OK;
}
