/* Proves the tolerant problem unasked, where the answer as written hangs on rounding or none is
 * found. docs/theory/tolerance.md has the rules. */
#include "api/job.h"
#include "commands/tolerance/choose.h"
#include "commands/tolerance/signs.h"
#include "report/snap.h"
#include "search/search.h"

#include <math.h>

/* Seconds, and multiples of the time that has passed. */
#define PATIENCE 1.0       /* above doubles with a bound missing, before the tolerant problem */
#define PATIENCE_SHARE 4.0 /* that is about what one run at 106 bits takes */
#define ALLOWANCE 10.0     /* for the tolerant problem, and for the search that goes on after it */
#define ALLOWANCE_SHARE 4.0
#define MPFR_ALLOWANCE 5.0 /* that search gets less above 106 bits, where it seldom wins */
#define MPFR_ALLOWANCE_SHARE 1.0
enum { UNASKED_DIGITS = 7, CLOSE_DIGITS = 5 }; /* a tolerance of 1e-9 leaves no more meaning */

typedef struct {
    const vc_job *job;
    vc_work *work;
    double due, end; /* of the tolerant run, and of the search as written */
    double mpfr_end;
    int bits; /* of the latest iteration */
    bool has_run, was_cut;
    vc_code code;
} watch;

static vc_code search(const vc_job *job, vc_error *error) {
    return vc_search(job->findings, job->effort, error);
}

static double allowed_until(const watch *w, double least, double share) {
    double now = vc_now();
    return now + fmax(least, share * (now - w->job->effort->clock->start));
}

/* It has a clock of its own: that it runs out of time says nothing of the job. */
static void run_tolerant(watch *w, double latest) {
    vc_options options = *w->job->options;
    vc_clock clock = {.start = vc_now()};
    vc_effort effort = *w->job->effort;
    options.exact = false;
    options.digits = effort.digits =
        effort.digits < UNASKED_DIGITS ? effort.digits : UNASKED_DIGITS;
    effort.deadline = fmin(latest, allowed_until(w, ALLOWANCE, ALLOWANCE_SHARE));
    effort.clock = &clock;
    vc_job job = *w->job;
    job.options = &options;
    job.effort = &effort;
    w->has_run = true;
    w->code = vc_tolerate(
        vc_run_beside(&job, VC_USUAL_TOLERANCE, 0, options.integer ? w->work : search, NULL, NULL));
    w->job->effort->clock->verify_seconds += clock.verify_seconds;
}

static bool lacks_an_answer(const vc_findings *findings) {
    return !vc_findings_has_both_bounds(findings) && !vc_findings_has_no_optimum(findings);
}

/* Every run reports here, however deep in the search, so no excursion to high precision can keep
 * the tolerant problem waiting. */
static void follow(void *context, const vc_progress *progress) {
    watch *w = context;
    const vc_job *job = w->job;
    job->effort->report(job->effort->context, progress);
    w->bits = progress->bits;
    if (w->has_run || progress->bits <= 53 || !lacks_an_answer(job->findings)) {
        return;
    }
    double left = job->effort->deadline - vc_now();
    if (isnan(w->due)) {
        w->due = vc_looks_rounded(job->findings->model)
                     ? fmin(allowed_until(w, PATIENCE, PATIENCE_SHARE), vc_now() + left / 8)
                     : INFINITY;
    }
    if (vc_now() >= w->due) {
        run_tolerant(w, vc_now() + 0.75 * left);
        const vc_result *tolerant = job->result->beside;
        if (tolerant && vc_findings_has_both_bounds(&tolerant->findings) &&
            job->options->max_bits == 0 && !job->options->exact) {
            w->end = allowed_until(w, ALLOWANCE, ALLOWANCE_SHARE);
            w->mpfr_end = allowed_until(w, MPFR_ALLOWANCE, MPFR_ALLOWANCE_SHARE);
        }
    }
}

static bool is_over(void *context) {
    watch *w = context;
    const vc_effort *effort = w->job->effort;
    if (effort->interrupted(effort->context)) {
        w->was_cut = false;
        return true;
    }
    w->was_cut |= isfinite(w->end) && vc_now() > (w->bits > 106 ? w->mpfr_end : w->end) &&
                  lacks_an_answer(w->job->findings);
    return w->was_cut;
}

static bool is_worth_trying(const vc_findings *findings, vc_status status) {
    if (vc_model_enforces_integers(findings->model)) {
        return status == VC_INFEASIBLE && vc_looks_rounded(findings->model);
    }
    return (status != VC_OPTIMAL && status != VC_INFEASIBLE && status != VC_UNBOUNDED) ||
           vc_may_hang_on_rounding(findings);
}

static vc_doubt compare(const vc_conclusion *written, const vc_result *tolerant) {
    vc_status status = vc_result_status(tolerant);
    double lower = vc_result_lower(tolerant);
    double upper = vc_result_upper(tolerant);
    bool has_value = isfinite(lower) && isfinite(upper);
    bool differs = has_value && !tolerant->size_decides;
    if (written->status == VC_INFEASIBLE) {
        differs = vc_findings_has(&tolerant->findings, VC_GOAL_UPPER);
    } else if (written->status == VC_OPTIMAL) {
        differs &=
            fmax(mpq_get_d(written->lower.value) - upper, lower - mpq_get_d(written->upper.value)) >
            VC_SAME_VALUE * fmax(1, fabs(upper));
    } else if (written->status != VC_UNBOUNDED && written->status != VC_DUAL_INFEASIBLE) {
        bool is_better = has_value ? tolerant->proven.statement.conclusion.gap < written->gap
                                   : status == VC_INFEASIBLE || status == VC_UNBOUNDED;
        is_better |= (isfinite(lower) && written->lower.infinite) ||
                     (isfinite(upper) && written->upper.infinite);
        return is_better ? VC_DOUBT_UNANSWERED : VC_DOUBT_NONE;
    }
    return differs ? VC_DOUBT_ROUNDING : VC_DOUBT_NONE;
}

static vc_code weigh(watch *w) {
    const vc_job *job = w->job;
    int digits = job->options->digits < CLOSE_DIGITS ? job->options->digits : CLOSE_DIGITS;
    vc_conclusion written;
    vc_code code = vc_conclude(job->findings->model, vc_ledger_certificate(job->findings->ledger),
                               digits, &written);
    if (code == VC_OK && !w->has_run && is_worth_trying(job->findings, written.status) &&
        !job->effort->clock->stopped && vc_now() < job->effort->deadline) {
        run_tolerant(w, job->effort->deadline);
    }
    if (code == VC_OK && job->result->beside) {
        job->result->doubt = compare(&written, job->result->beside);
    }
    vc_conclusion_clear(&written);
    return code == VC_OK ? w->code : code;
}

static vc_code work_watched(watch *w, vc_error *error) {
    vc_effort effort = *w->job->effort;
    effort.report = follow;
    effort.interrupted = is_over;
    effort.context = w;
    vc_job job = *w->job;
    job.effort = &effort;
    vc_code code = w->work(&job, error);
    if (w->was_cut) {
        effort.clock->stopped = false;
        effort.clock->stop_time = 0;
        vc_findings_note(job.findings,
                         "High precision was given up, as the tolerant problem has an "
                         "answer. With --max-bits, the search goes on.");
        return vc_only_errors(code);
    }
    return code;
}

static vc_code work_and_doubt(const vc_job *job, vc_error *error) {
    watch w = {job, *(vc_work *const *)job->input, .due = NAN, .end = INFINITY};
    const vc_options *options = job->options;
    vc_result *result = job->result;
    if (vc_variant_is_tolerant(job->findings->model->variant) || options->assumption_count > 0 ||
        vc_model_is_family(job->findings->model) || options->method == VC_METHOD_DRS) {
        return w.work(job, error);
    }
    vc_code code = options->integer ? w.work(job, error) : work_watched(&w, error);
    VC_TRY(vc_only_errors(code));
    VC_TRY(weigh(&w));
    if (result->doubt == VC_DOUBT_NONE) {
        vc_drop_beside(result);
        return code;
    }
    vc_clock clock = {.start = vc_now()};
    vc_effort effort = *job->effort;
    effort.clock = &clock;
    VC_TRY(vc_tolerate(
        vc_rounding_cause(vc_model_as_written(job->findings->model), &effort, &result->cause)));
    return code;
}

vc_code vc_run_doubting(const vc_problem *problem, const vc_options *options, vc_work *work,
                        vc_result **out, vc_error *error) {
    return vc_run_job(problem, options, work_and_doubt, (const void *)&work, out, error);
}
