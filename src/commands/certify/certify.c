#include "commands/certify/certify.h"

#include "commands/budgets.h"
#include "commands/classify/hooks.h"
#include "integer/integer.h"
#include "model/coordinates.h"
#include "search/assumed.h"
#include "search/search.h"
#include "theorem/conclusion.h"
#include "witness/harvest.h"
#include "witness/mend.h"
#include "witness/polyhedral.h"

#include <math.h>
#include <string.h>

#define DRIFT_ROOM 4.0

typedef struct {
    vc_findings *findings;
    vc_effort effort; /* with the digits of the aim */
    const vc_inspection *look;
    int digits; /* that the user asked for */
    double aim;
} certifier;

static bool is_direct(const vc_claim *claim) {
    return claim->step_count == 0 && claim->evidence_count == 0 && claim->witness.point.value;
}

/* About how much a tolerance has improved the optimum: the multipliers times the moves of the rows.
 * That is its slope, and where there is no interior it grows like a root, so it gets some room. */
static double drift(const vc_findings *findings) {
    const vc_model *model = findings->model;
    const vc_claim *best = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    const vc_point *y = best && is_direct(best) ? &best->witness.point : &findings->estimate.y;
    double sum = 0;
    for (int i = 0; model->variant && i < y->size && i < model->origin->rows.size; i++) {
        const vc_block *block = vc_space_block(&model->rows, i);
        int entry = vc_sparse_find(&model->b, i);
        double end =
            block->kind == VC_SET_BOX ? vc_space_end(&model->rows, i, y->value[i] < 0).value : NAN;
        double move = isfinite(end)
                          ? fmax(1, fabs(end - (entry < 0 ? 0 : model->b.value[entry].value)))
                          : vc_cone_centre(block, i - block->start);
        sum += fabs(y->value[i] * move);
    }
    return isfinite(sum) && sum > 0 ? DRIFT_ROOM * mpq_get_d(model->variant->tolerance) * sum : 0;
}

vc_judgement vc_judge_findings(const vc_findings *findings, vc_assertion said, int digits) {
    vc_judgement judgement;
    said.drift = drift(findings) / fmax(1, fabs(said.value));
    vc_judge_value(findings->model, vc_ledger_certificate(findings->ledger), &said, digits,
                   &judgement);
    return judgement;
}

static vc_judgement judge(const certifier *c) {
    return vc_judge_findings(c->findings, c->look->said, c->digits);
}

/* Whether the problem is settled, or its relative gap is at most `gap`. */
static bool is_within(const certifier *c, double gap) {
    vc_conclusion conclusion;
    vc_conclude(c->findings->model, vc_ledger_certificate(c->findings->ledger), c->digits,
                &conclusion);
    bool holds = conclusion.gap <= gap || conclusion.status == VC_OPTIMAL ||
                 conclusion.status == VC_INFEASIBLE || conclusion.status == VC_UNBOUNDED;
    vc_conclusion_clear(&conclusion);
    return holds;
}

static bool is_done(const certifier *c) {
    return is_within(c, c->aim) || vc_should_stop(&c->effort) ||
           (vc_findings_has_no_optimum(c->findings) && judge(c).verdict != VC_UNDECIDED);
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
    vc_claimed claim = c->look->said.claim;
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
    double value = look->dual.negated && !look->primal.present ? NAN : look->said.value;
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

static vc_code search_anew(const certifier *c, vc_error *error) {
    vc_findings_note(c->findings, "The points did not suffice, so the problem was solved anew.");
    vc_error cause = {{0}};
    vc_code code = vc_search_with(c->findings, &c->effort, vc_examine_descent, &cause);
    if (code == VC_LIMIT || code == VC_UNSUPPORTED) {
        vc_findings_note(c->findings, "That failed: %.300s", cause.message);
        return VC_OK;
    }
    VC_TRY(code == VC_OK ? VC_OK : vc_fail(error, code, "%s", cause.message));
    return judge(c).verdict == VC_UNDECIDED ? vc_explain_unsettled(c->findings, &c->effort, false)
                                            : VC_OK;
}

static vc_code use_points(const certifier *c, vc_error *error) {
    VC_TRY(offer_points(c));
    return vc_prove_assumed(c->findings, &c->effort, &c->look->points, false, error);
}

static vc_code bound_relaxation(const certifier *c, bool may_solve, vc_error *error) {
    const vc_inspection *look = c->look;
    const vc_model *model = c->findings->model;
    bool can_continue = may_solve && look->said.claim <= VC_CLAIMS_FEASIBLE &&
                        look->error <= VC_WIDEST_WARM_ERROR &&
                        vc_needs_interior(model, &c->effort) && !vc_model_is_family(model);
    bool is_rough = can_continue && look->error > VC_MENDABLE_AIMS * c->aim;
    VC_TRY(is_rough ? VC_OK : use_points(c, error));
    VC_TRY(can_continue && !is_done(c) ? continue_from_points(c) : VC_OK);
    VC_TRY(is_rough && !is_within(c, c->aim) ? use_points(c, error) : VC_OK);
    if (!may_solve || is_done(c) ||
        (can_continue && is_within(c, VC_PASSABLE_GAP) && judge(c).verdict != VC_UNDECIDED)) {
        return VC_OK;
    }
    return search_anew(c, error);
}

/* Rounds the solver's point and then the relaxation's: each as it is, and then with its other
 * variables optimised. */
static vc_code seek_integer_point(const certifier *c, bool may_solve) {
    const vc_model *model = c->findings->model;
    may_solve &= memchr(model->integer, false, (size_t)model->variables.size) != NULL;
    int steps = vc_needs_integer_search(model) ? 2 : 4; /* that leaves the relaxation unsolved */
    for (int step = 0; step < steps && judge(c).verdict == VC_UNDECIDED;
         step += may_solve ? 1 : 2) {
        const vc_claim *best = vc_ledger_best(c->findings->ledger, VC_GOAL_UPPER);
        const vc_point *x = step < 2                  ? &c->look->points.x
                            : best && is_direct(best) ? &best->witness.point
                                                      : &c->findings->estimate.x;
        VC_TRY(vc_offer_integer_point(c->findings, &c->effort, x, step % 2));
    }
    return VC_OK;
}

static vc_code certify(vc_findings *findings, const vc_effort *effort, const vc_inspection *look,
                       bool is_flawed, bool may_solve, vc_judgement *out, vc_error *error) {
    const vc_assertion *said = &look->said;
    certifier c = {findings, *effort, look, effort->digits, 0};
    double own = vc_needs_interior(findings->model, effort) ? said->own_gap : 0;
    double aim = fmin(fmax(VC_AIM_IN_OWN_GAPS * own, VC_NARROWEST_AIM), VC_WIDEST_AIM);
    bool is_fine = look->points.x.exact && aim == VC_NARROWEST_AIM; /* doubles miss its gap */
    c.aim = fmax(pow(10, -effort->digits), is_fine ? 0 : aim);
    c.effort.digits = (int)fmin(effort->digits, ceil(-log10(c.aim) - 0.01));
    VC_TRY(vc_tolerate(vc_search_prepare(findings, effort)));
    VC_TRY(adopt_estimate(&c));
    vc_code code = !vc_needs_integer_search(findings->model)
                       ? bound_relaxation(&c, may_solve, error)
                   : look->points.y.value ? offer_side(&c, VC_GOAL_LOWER)
                                          : VC_OK;
    VC_TRY(code == VC_UNPROVEN || code == VC_STOPPED ? VC_OK : code);
    if (said->about_integers && said->claim != VC_CLAIMS_NOTHING && !is_flawed) {
        VC_TRY(seek_integer_point(&c, may_solve));
    }
    *out = judge(&c);
    return VC_OK;
}

vc_code vc_certify_answer(vc_findings *findings, const vc_effort *effort, const vc_review *review,
                          bool may_solve, vc_judgement *out, vc_error *error) {
    vc_inspection look = review->look;
    const vc_point *y = &review->look.points.y;
    int rows = findings->model->rows.size;
    vc_point longer = {0}; /* a tolerant problem may have more rows */
    if (y->value && y->size < rows) {
        VC_TRY(vc_point_init(&longer, rows, false));
        memcpy(longer.value, y->value, (size_t)y->size * sizeof *y->value);
        look.points.y = longer;
    }
    bool is_flawed = review->point.flaw.message[0] != '\0';
    vc_code code = certify(findings, effort, &look, is_flawed, may_solve, out, error);
    vc_point_clear(&longer);
    return code;
}

void vc_review_clear(vc_review *review) {
    vc_pair_clear(&review->look.points);
    free(review->point.objective);
}
