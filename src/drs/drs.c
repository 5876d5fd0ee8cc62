#include "drs/drs.h"

#include "drs/budgets.h"
#include "drs/flowchart.h"
#include "witness/prepare.h"

#include <math.h>

typedef struct {
    vc_drs drs;
    vc_iteration it;
    vc_ipm_summary summary;
    double error, least_error;
    double proof_error;  /* the next proof is due at this error */
    int proof_iteration; /* of the latest proof */
    int tuned_at, tunings;
    double imbalance; /* the sum of log(dual / primal residual) since then */
    int next_review, idle_reviews;
    double reviewed_error;
} search;

static bool is_over(const search *s) {
    return vc_findings_settled(s->drs.findings, s->drs.effort) ||
           s->idle_reviews >= VC_DRS_MOST_IDLE_REVIEWS;
}

static void measure(search *s) {
    vc_progress progress = vc_iteration_measure(&s->it);
    double gap = fabs(progress.primal_objective - progress.dual_objective) /
                 fmax(1, fabs(progress.primal_objective));
    s->error = fmax(gap, fmax(progress.primal_residual, progress.dual_residual));
    s->least_error = fmin(s->least_error, s->error);
    s->summary = (vc_ipm_summary){.outcome = s->error <= VC_DRS_FIRST_PROOF_ERROR ? VC_IPM_SOLVED
                                                                                  : VC_IPM_STALLED,
                                  .progress = progress,
                                  .log10_error = log10(fmax(s->error, VC_DRS_LEAST_ERROR))};
    if (s->drs.effort->report) {
        s->drs.effort->report(s->drs.effort->context, &progress);
    }
}

/* A larger gamma serves the dual residual, and a smaller one the primal. Changes get rarer and
 * smaller, so that the iteration settles. */
static vc_code tune(search *s) {
    const vc_progress *progress = &s->summary.progress;
    vc_iteration *it = &s->it;
    if (!vc_has_objective(s->drs.findings->model)) {
        return VC_OK;
    }
    s->imbalance += log(fmax(progress->dual_residual, VC_DRS_LEAST_ERROR) /
                        fmax(progress->primal_residual, VC_DRS_LEAST_ERROR));
    int gap = it->iteration - s->tuned_at;
    if (gap < VC_DRS_LEAST_TUNING_GAP + s->tuned_at / 5) {
        return VC_OK;
    }
    double mean = s->imbalance * VC_DRS_MEASURE_EVERY / gap;
    s->imbalance = 0;
    s->tuned_at = it->iteration;
    if (fabs(mean) < log(VC_DRS_IMBALANCE)) {
        return VC_OK;
    }
    double most = log(2) + 12.0 / (4 + s->tunings++);
    double factor = exp(fmax(-most, fmin(most, mean / 2)));
    for (int k = 0; k < it->splitting->scaled.size; k++) {
        it->z[k] = it->cone[k] + factor * (it->z[k] - it->cone[k]);
    }
    it->gamma *= factor;
    return vc_iteration_restart(it);
}

static vc_code prove(search *s) {
    vc_findings *findings = s->drs.findings;
    vc_pair pair;
    s->proof_iteration = s->it.iteration;
    VC_TRY(vc_iteration_points(&s->it, VC_READ_AFFINE, &pair));
    vc_findings_estimate(findings, &pair, &s->summary);
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (vc_findings_lack(findings, s->drs.effort, goal)) {
            VC_TRY(vc_drs_offer(&s->drs, &s->it, goal));
        }
    }
    /* Until the digits are within reach, a proof only guards against an early stop. */
    double wanted = pow(10, -s->drs.effort->digits);
    s->proof_error = fmin(s->error / 3, fmax(wanted, s->error / 100));
    return VC_OK;
}

/* With little progress, the iteration may have no fixed point. */
static vc_code review(search *s) {
    bool is_idle = s->least_error > s->reviewed_error / 2;
    s->reviewed_error = s->least_error;
    s->next_review *= 4;
    bool is_cheap = s->it.iteration * vc_splitting_flops(&s->drs.splitting) < VC_DRS_CHEAP_FLOPS;
    s->idle_reviews = is_idle && !is_cheap ? s->idle_reviews + 1 : 0;
    const vc_ledger *ledger = s->drs.findings->ledger;
    if ((!is_idle && s->error < VC_DRS_FIRST_PROOF_ERROR) ||
        (!is_idle && s->it.iteration <= VC_DRS_FIRST_REVIEW) ||
        (vc_ledger_best(ledger, VC_GOAL_UPPER) && vc_ledger_best(ledger, VC_GOAL_LOWER))) {
        return VC_OK;
    }
    vc_drs_evidence evidence;
    return vc_drs_examine(&s->drs, s->it.iteration, VC_TEST_BOUNDEDNESS, &evidence);
}

static vc_code iterate(search *s, int iterations) {
    while (s->it.iteration < iterations && s->error > VC_DRS_LEAST_ERROR) {
        VC_TRY(vc_should_stop(s->drs.effort) ? VC_STOPPED : vc_iteration_advance(&s->it));
        if (s->it.iteration % VC_DRS_MEASURE_EVERY != 0) {
            continue;
        }
        measure(s);
        bool proves = s->error <= s->proof_error;
        bool reviews = s->it.iteration >= s->next_review;
        VC_TRY(proves ? prove(s) : VC_OK);
        VC_TRY(reviews && !is_over(s) ? review(s) : VC_OK);
        if ((proves || reviews) && is_over(s)) {
            break;
        }
        VC_TRY(tune(s));
    }
    return VC_OK;
}

static vc_code run(search *s, int iterations) {
    vc_findings *findings = s->drs.findings;
    vc_operator both = {.right_hand_side = true, .objective = true};
    VC_TRY(vc_iteration_init(&s->drs.splitting, both, true, &s->it));
    vc_code code = iterate(s, iterations);
    VC_TRY(vc_tolerate(code));
    if (code != VC_UNPROVEN && s->it.iteration > s->proof_iteration &&
        !vc_findings_has_no_optimum(findings)) {
        measure(s);
        s->summary.outcome = s->summary.outcome == VC_IPM_SOLVED ? VC_IPM_SOLVED : VC_IPM_STOPPED;
        VC_TRY(prove(s));
    }
    vc_findings_note(findings,
                     "Douglas-Rachford splitting took %d iterations, to an error of %.0e.",
                     s->it.iteration, s->error);
    return VC_OK;
}

vc_code vc_search_drs_within(vc_findings *findings, const vc_effort *effort, int iterations,
                             vc_error *error) {
    VC_TRY(vc_search_prepare(findings, effort));
    if (vc_findings_has_no_optimum(findings) || vc_should_stop(effort)) {
        return VC_OK;
    }
    if (findings->nonconvex) {
        vc_findings_note(findings, "Douglas-Rachford splitting needs a convex problem.");
        return VC_OK;
    }
    search s = {.error = INFINITY,
                .least_error = INFINITY,
                .proof_error = VC_DRS_FIRST_PROOF_ERROR,
                .next_review = VC_DRS_FIRST_REVIEW,
                .reviewed_error = 0.1};
    vc_code code = vc_drs_init(findings, effort, &s.drs, error);
    code = code == VC_OK ? run(&s, iterations) : code;
    vc_iteration_clear(&s.it);
    vc_drs_clear(&s.drs);
    return code == VC_UNPROVEN || code == VC_STOPPED ? VC_OK : code;
}

vc_code vc_search_drs(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return vc_search_drs_within(findings, effort, VC_DRS_MOST_ITERATIONS, error);
}
