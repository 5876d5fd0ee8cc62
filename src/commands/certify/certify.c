#include "commands/certify/certify.h"

#include "search/assumed.h"
#include "search/search.h"
#include "witness/harvest.h"
#include "witness/mend.h"
#include "witness/polyhedral.h"

#include <math.h>

/* Relative gaps. The work aims at a multiple of the solver's own gap, within limits. */
#define OWN_GAPS 8.0
#define WIDEST_AIM 1e-6
#define NARROWEST_AIM 1e-14
#define MENDABLE_AIMS 30.0 /* a point whose error is more aims than this goes to the IPM first */
#define WIDEST_WARM_ERROR 0.1

typedef struct {
    vc_findings *findings;
    vc_effort effort; /* with the digits of the aim */
    const vc_inspection *look;
    int digits; /* that the user asked for */
    double aim;
} certifier;

static vc_code is_done(const certifier *c, bool *done) {
    vc_judgement judgement;
    VC_TRY(vc_judge(c->findings, c->look, c->digits, &judgement));
    vc_effort asked = c->effort;
    asked.digits = c->digits;
    *done = vc_findings_settled(c->findings, &asked) || judgement.gap <= c->aim ||
            (judgement.verdict != VC_UNDECIDED && vc_findings_has_no_optimum(c->findings));
    return VC_OK;
}

static bool is_wanted(const certifier *c, vc_goal goal) {
    if (vc_ledger_best(c->findings->ledger, VC_GOAL_INFEASIBLE)) {
        return false;
    }
    return goal > VC_GOAL_LOWER ? !vc_findings_has_no_optimum(c->findings)
                                : vc_findings_lack(c->findings, &c->effort, goal);
}

static vc_code offer_unknowns(const certifier *c, vc_goal goal, const vc_point *point) {
    vc_findings *findings = c->findings;
    const vc_model *model = findings->model;
    bool on_faces = !vc_needs_interior(model, &c->effort);
    vc_effort finishing = vc_effort_finishing(&c->effort);
    vc_code code = VC_UNPROVEN;
    if (on_faces || point->exact) {
        code = vc_findings_offer_point(findings, &c->effort, goal, false, point);
    }
    if (on_faces && code != VC_NO_MEMORY && is_wanted(c, goal)) {
        code = vc_prove_point_on_box_faces(findings, &finishing, goal, point);
    }
    bool is_missing = !vc_ledger_best(findings->ledger, goal);
    if (code != VC_NO_MEMORY && (is_missing || (!on_faces && is_wanted(c, goal)))) {
        code = vc_offer_mended(findings, &c->effort, goal, point);
    }
    if (!on_faces && code == VC_UNPROVEN && !vc_ledger_best(findings->ledger, goal)) {
        code = vc_findings_offer_point(findings, &c->effort, goal, false, point);
    }
    return code;
}

/* A missing point is taken as 0 where the data may make a bound of that. */
static vc_code offer_side(const certifier *c, vc_goal goal) {
    const vc_model *model = c->findings->model;
    if (!is_wanted(c, goal) || (goal == VC_GOAL_LOWER && c->findings->nonconvex)) {
        return VC_OK;
    }
    vc_point point;
    vc_code code = vc_pair_unknowns(model, &c->look->points, goal, &point);
    if (code == VC_UNPROVEN && goal <= VC_GOAL_LOWER) {
        code = vc_point_init(&point, vc_unknown_count(model, goal), false);
    }
    code = code == VC_OK ? vc_tolerate(offer_unknowns(c, goal, &point)) : code;
    /* The guess of the sign may be wrong, and multipliers of both signs may give a bound. */
    if (code == VC_OK && goal == VC_GOAL_LOWER && c->look->dual.negated && is_wanted(c, goal)) {
        vc_point_negate(&(vc_point){model->rows.size, point.value, point.exact});
        code = offer_unknowns(c, goal, &point);
    }
    vc_point_clear(&point);
    return vc_tolerate(code);
}

static vc_code offer_points(const certifier *c) {
    vc_claimed claim = c->look->claim;
    if (claim == VC_CLAIMS_INFEASIBLE || claim == VC_CLAIMS_NO_OPTIMUM) {
        VC_TRY(offer_side(c, VC_GOAL_INFEASIBLE));
    }
    if (claim == VC_CLAIMS_UNBOUNDED || claim == VC_CLAIMS_NO_OPTIMUM) {
        VC_TRY(offer_side(c, VC_GOAL_RAY));
    }
    VC_TRY(offer_side(c, VC_GOAL_UPPER));
    return vc_findings_has_no_optimum(c->findings) ? VC_OK : offer_side(c, VC_GOAL_LOWER);
}

/* Makes the solver's points the estimate. Any run of the IPM replaces it. */
static vc_code adopt_estimate(const certifier *c) {
    const vc_inspection *look = c->look;
    vc_ipm_summary summary = {.outcome = VC_IPM_SOLVED, .log10_error = INFINITY};
    summary.progress.bits = 53;
    double value = look->dual.negated && !look->primal.present ? NAN : look->value;
    summary.progress.primal_objective = summary.progress.dual_objective =
        c->findings->model->maximise ? -value : value;
    vc_pair copy = {0};
    vc_code code = look->points.x.value ? vc_point_copy(&look->points.x, &copy.x) : VC_OK;
    code = code == VC_OK && look->points.y.value ? vc_point_copy(&look->points.y, &copy.y) : code;
    vc_findings_estimate(c->findings, &copy, &summary);
    return code;
}

static vc_code continue_from_points(const certifier *c) {
    vc_solver *solver = NULL;
    vc_ipm_summary summary;
    vc_ipm_request request = {
        .log10_tolerance = log10(c->aim / 2), .cutoff = INFINITY, .seek_interior = true};
    vc_code code = vc_solver_new(c->findings->model, &c->effort, &solver, NULL);
    code = code == VC_OK ? vc_solver_start_from(solver, &c->look->points, c->look->error) : code;
    code = code == VC_OK ? vc_solver_run(solver, &request, &summary) : code;
    if (code == VC_OK) {
        vc_findings_note(c->findings,
                         "The interior-point method went on from the points for %d "
                         "iterations.",
                         summary.progress.iteration);
        code = vc_harvest(c->findings, &c->effort, solver, &summary);
    }
    vc_solver_free(solver);
    return vc_tolerate(code);
}

/* Bounds that are merely wider than the aim do not justify a search, once the claim is decided. */
static vc_code search_if_undecided(const certifier *c, bool has_continued, vc_error *error) {
    vc_judgement judgement;
    VC_TRY(vc_judge(c->findings, c->look, c->digits, &judgement));
    if (has_continued && judgement.verdict != VC_UNDECIDED && judgement.gap <= 1e2 * WIDEST_AIM) {
        return VC_OK;
    }
    vc_findings_note(c->findings, "The points did not suffice, so the problem was solved anew.");
    vc_error cause = {{0}};
    vc_code code = vc_search(c->findings, &c->effort, &cause);
    if (code == VC_LIMIT || code == VC_UNSUPPORTED) {
        vc_findings_note(c->findings, "That failed: %.300s", cause.message);
        return VC_OK;
    }
    return code == VC_OK ? VC_OK : vc_fail(error, code, "%s", cause.message);
}

static vc_code use_points(const certifier *c, bool may_solve, bool *done, vc_error *error) {
    VC_TRY(offer_points(c));
    VC_TRY(vc_prove_assumed(c->findings, &c->effort, &c->look->points, false, error));
    VC_TRY(is_done(c, done));
    *done = *done || !may_solve || vc_should_stop(&c->effort);
    return VC_OK;
}

static vc_code certify(const certifier *c, bool may_solve, vc_error *error) {
    const vc_inspection *look = c->look;
    const vc_model *model = c->findings->model;
    bool can_continue = may_solve && look->claim <= VC_CLAIMS_FEASIBLE &&
                        look->error <= WIDEST_WARM_ERROR && vc_needs_interior(model, &c->effort) &&
                        !vc_model_is_family(model);
    bool is_rough = can_continue && look->error > MENDABLE_AIMS * c->aim;
    bool done = false;
    VC_TRY(is_rough ? VC_OK : use_points(c, may_solve, &done, error));
    if (!done && can_continue) {
        VC_TRY(continue_from_points(c));
        VC_TRY(is_done(c, &done));
    }
    if (!done && is_rough) {
        VC_TRY(use_points(c, may_solve, &done, error));
    }
    return done || vc_should_stop(&c->effort) ? VC_OK : search_if_undecided(c, can_continue, error);
}

vc_code vc_certify_answer(vc_findings *findings, const vc_effort *effort,
                          const vc_inspection *inspection, bool may_solve, vc_error *error) {
    certifier c = {findings, *effort, inspection, effort->digits, 0};
    double own = vc_needs_interior(findings->model, effort) ? inspection->own_gap : 0;
    c.aim = fmax(pow(10, -effort->digits), fmin(fmax(OWN_GAPS * own, NARROWEST_AIM), WIDEST_AIM));
    c.effort.digits = (int)fmin(effort->digits, ceil(-log10(c.aim) - 0.01));
    VC_TRY(vc_tolerate(vc_search_prepare(findings, effort)));
    VC_TRY(adopt_estimate(&c));
    return certify(&c, may_solve, error);
}
