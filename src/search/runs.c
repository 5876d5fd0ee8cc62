#include "search/runs.h"

#include "findings/derived.h"
#include "findings/precision.h"
#include "search/budgets.h"
#include "witness/harvest.h"
#include "witness/mend.h"

#include <math.h>

static double largest_radius(const double *radius, int count) {
    double largest = 0;
    for (int k = 0; radius && k < count; k++) {
        largest = fmax(largest, radius[k]);
    }
    return largest;
}

/* Whether interval data is solved more accurately than it is known. */
static bool has_reached_radii(const vc_escalation *e) {
    const vc_model *m = e->findings->model;
    double radius = fmax(
        largest_radius(m->a.radius, m->a.start[m->a.columns]),
        fmax(largest_radius(m->b.radius, m->b.count), largest_radius(m->c.radius, m->c.count)));
    return e->summary.outcome == VC_IPM_SOLVED && radius > 0 &&
           log10(radius) - log10(2) * m->finer_bits >= e->summary.log10_error - RADIUS_MARGIN;
}

static bool is_done(const vc_escalation *e) {
    const vc_findings *findings = e->findings;
    return vc_findings_has_no_optimum(findings) || findings->exhausted ||
           (findings->nonconvex && e->summary.progress.bits > 0) || vc_should_stop(e->effort) ||
           vc_findings_settled(findings, e->effort);
}

bool vc_search_is_over(const vc_escalation *e) {
    return is_done(e) || has_reached_radii(e);
}

/* Proofs at a precision that cannot give the digits are wasted, once there are bounds to fall back
 * on and a higher precision follows. */
static bool is_only_warming_up(const vc_escalation *e) {
    int refused = 0;
    return e->effort->digits > vc_reachable_digits(e->bits) &&
           e->summary.outcome != VC_IPM_STOPPED && vc_findings_has_both_bounds(e->findings) &&
           vc_needs_interior(e->findings->model, e->effort) && !has_reached_radii(e) &&
           vc_next_precision(e->findings, e->effort, &e->summary, &refused) > 0;
}

static vc_code run_and_harvest(vc_escalation *e) {
    const vc_model *model = e->findings->model;
    VC_TRY(vc_escalation_run(e));
    if (is_only_warming_up(e)) {
        return VC_OK;
    }
    if (model->rows.size + (int64_t)model->variables.size > LARGE_MODEL) {
        /* The starting point is not worth the time that its proof takes. */
        if (e->summary.outcome == VC_IPM_STOPPED && e->summary.progress.iteration == 0) {
            return VC_OK;
        }
        vc_escalation_make_room(e);
    }
    return vc_harvest(e->findings, e->effort, e->solver, &e->summary);
}

static vc_ipm_request first_request(const vc_escalation *e, int bits) {
    bool interior = vc_needs_interior(e->findings->model, e->effort);
    double tolerance = -e->effort->digits - (interior ? INTERIOR_MARGIN : FACE_MARGIN);
    if (!interior) {
        tolerance = fmin(LOOSEST_FACE_TOLERANCE, fmax(tolerance, FACE_TOLERANCE * bits / 53));
    }
    return (vc_ipm_request){.log10_tolerance = fmax(tolerance, -vc_reachable_digits(bits)),
                            .cutoff = INFINITY,
                            .seek_interior = interior,
                            .insists = {e->insists[0], e->insists[1]}};
}

vc_code vc_run_and_prove(vc_escalation *e) {
    e->request = first_request(e, e->bits);
    vc_code code = run_and_harvest(e);
    /* The method may refuse a model that is not convex. */
    return !e->solver && e->findings->nonconvex ? vc_tolerate(code) : code;
}

static bool may_gain(const vc_escalation *e, int round) {
    return (vc_findings_has_both_bounds(e->findings) || !e->request.seek_interior || round == 1) &&
           e->summary.outcome == VC_IPM_SOLVED &&
           e->summary.log10_error > -vc_reachable_digits(e->bits) && !is_done(e) &&
           !is_only_warming_up(e);
}

vc_code vc_run_tighter(vc_escalation *e) {
    static const char *const endings[] = {
        [VC_IPM_SOLVED] = "converged",
        [VC_IPM_LARGE_SOLUTIONS] = "found that solutions are very large, or do not exist,",
        [VC_IPM_PRIMAL_INFEASIBLE] = "found signs of infeasibility",
        [VC_IPM_DUAL_INFEASIBLE] = "found signs of an improving ray",
        [VC_IPM_STALLED] = "stalled",
        [VC_IPM_CUT_OFF] = "passed the cutoff",
        [VC_IPM_STOPPED] = "was stopped"};
    double *tolerance = &e->request.log10_tolerance;
    for (int round = 1; round <= MOST_TIGHTENINGS && may_gain(e, round); round++) {
        *tolerance = fmin(*tolerance, e->summary.log10_error) - TIGHTENING * round;
        if (!e->request.seek_interior) {
            *tolerance = fmin(*tolerance, FACE_TOLERANCE * e->bits / 53);
        }
        if (e->bits > 53 && !vc_findings_has_both_bounds(e->findings)) {
            *tolerance = fmin(*tolerance, -OBSTACLE_SHARE * vc_reachable_digits(e->bits));
        }
        VC_TRY(run_and_harvest(e));
    }
    if (e->solver) {
        vc_findings_note(
            e->findings, "At %d bits, the interior-point method %s after iteration %d.",
            e->summary.progress.bits, endings[e->summary.outcome], e->summary.progress.iteration);
    }
    return VC_OK;
}

static bool has_insisted_enough(const vc_escalation *e) {
    return vc_search_is_over(e) ||
           (e->summary.progress.bits >= MOST_INSISTING_BITS && e->effort->max_bits == 0 &&
            !vc_findings_has_both_bounds(e->findings));
}

vc_code vc_run_insisting(vc_escalation *e) {
    static const vc_stage stages[] = {
        {"insisting run", VC_PER_PRECISION, .run = vc_run_and_prove},
        {"tighter run", VC_PER_PRECISION, .run = vc_run_tighter, .even_if_over = true},
        {0}};
    vc_escalation second = {e->findings, e->effort,
                            .insists = {!vc_findings_has(e->findings, VC_GOAL_UPPER),
                                        !vc_findings_has(e->findings, VC_GOAL_LOWER)}};
    vc_escalation_make_room(e);
    vc_findings_note(e->findings, "A second run looked for a thin interior.");
    return vc_tolerate(vc_escalate(&second, stages, has_insisted_enough));
}

/* A stop that comes after a number of iterations. */
typedef struct {
    const vc_effort *effort;
    int iteration, last;
} pause;

static void count_iteration(void *context, const vc_progress *progress) {
    ((pause *)context)->iteration = progress->iteration;
}

static bool is_pause(void *context) {
    const pause *p = context;
    return p->iteration >= p->last || vc_should_stop(p->effort);
}

static vc_code prove_at_pauses(vc_derived *derived, vc_escalation *early, pause *p) {
    vc_findings *found = &derived->findings;
    const vc_model *model = found->model;
    bool is_small = model->rows.size + (int64_t)model->variables.size <= FEW_COORDINATES;
    VC_TRY(vc_search_prepare(found, derived->effort));
    VC_TRY(vc_solver_new(model, early->effort, &early->solver, NULL));
    for (p->last = 0; p->last <= (is_small ? LAST_SMALL_ITERATION : LAST_EARLY_ITERATION) &&
                      !vc_findings_has_both_bounds(derived->origin) && !vc_should_stop(p->effort);
         p->last = is_small ? p->last + 1 : 2 * p->last + 1) {
        early->effort->clock->stopped = false;
        VC_TRY(vc_escalation_run(early));
        VC_TRY(early->summary.outcome == VC_IPM_STOPPED ? VC_OK : VC_UNPROVEN);
        found->summary.log10_error = INFINITY; /* so that this iterate becomes the estimate */
        VC_TRY(vc_harvest(found, p->effort, early->solver, &early->summary));
        VC_TRY(vc_needs_interior(model, p->effort) ? vc_mend_estimate(found, p->effort) : VC_OK);
        VC_TRY(vc_tolerate(vc_derived_carry(derived, VC_GOAL_UPPER)));
        VC_TRY(vc_tolerate(vc_derived_carry(derived, VC_GOAL_LOWER)));
    }
    return VC_OK;
}

/* It has findings of its own, as the estimate and the obstacles of the best points say more. */
vc_code vc_run_briefly(vc_escalation *e) {
    vc_clock clock = {0};
    pause p = {e->effort, .last = 1};
    vc_effort brief = *e->effort;
    brief.clock = &clock;
    brief.interrupted = is_pause;
    brief.report = count_iteration;
    brief.context = &p;
    vc_escalation early = {.effort = &brief, .bits = 53, .request = first_request(e, 53)};
    vc_derived derived = {e->findings, .effort = e->effort};
    vc_escalation_make_room(e);
    vc_code code = vc_derived_open(&derived, e->findings->model);
    code = code == VC_OK ? prove_at_pauses(&derived, &early, &p) : code;
    vc_derived_close(&derived);
    vc_solver_free(early.solver);
    return vc_tolerate(code);
}
