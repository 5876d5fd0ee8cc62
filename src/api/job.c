#include "api/job.h"
#include "commands/tolerance/choose.h"
#include "commands/tolerance/signs.h"
#include "derive/refine.h"
#include "derive/variant.h"
#include "model/cone.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

static bool is_interrupted(void *context) {
    const vc_options *options = context;
    return options->interrupt && options->interrupt(options->interrupt_context) != 0;
}

static void report_progress(void *context, const vc_progress *progress) {
    const vc_options *options = context;
    if (!options->progress) {
        return;
    }
    char line[160];
    double gap = fabs(progress->primal_objective - progress->dual_objective) /
                 fmax(1, fabs(progress->primal_objective));
    snprintf(line, sizeof line, "%4d bits %3d: estimate %+.10e gap %.0e residuals %.0e %.0e",
             progress->bits, progress->iteration, progress->primal_objective, gap,
             progress->primal_residual, progress->dual_residual);
    options->progress(options->progress_context, line);
}

vc_effort vc_options_effort(vc_options *options, vc_clock *clock) {
    *clock = (vc_clock){.start = vc_now()};
    return (vc_effort){.digits = options->digits,
                       .threads = options->threads,
                       .max_bits = options->max_bits,
                       .reductions = options->reductions,
                       .deadline = clock->start + options->time_limit,
                       .clock = clock,
                       .interrupted = is_interrupted,
                       .report = report_progress,
                       .context = options};
}

static vc_code run(vc_result *result, const vc_options *options, const vc_effort *effort,
                   vc_work *work, const void *input, vc_error *error) {
    result->digits = options->digits;
    result->exact = options->exact;
    result->details = json_object();
    VC_TRY(vc_findings_init(&result->findings, result->proven.problem->model, options->assumptions,
                            options->assumption_count));
    for (const char *line = result->proven.problem->model->notes; line && *line;
         line = strchr(line, '\n') + 1) {
        vc_findings_note(&result->findings, "%s", line);
    }
    size_t length = 0;
    FILE *text = result->details ? open_memstream(&result->details_text, &length) : NULL;
    if (!text) {
        return VC_NO_MEMORY;
    }
    vc_job job = {options, effort, &result->findings, result, text, input};
    vc_code code = work(&job, error);
    VC_TRY(vc_close_text(text));
    VC_TRY(vc_only_errors(code));
    result->stopped = code == VC_STOPPED || vc_was_stopped(effort);
    result->size_decides = vc_size_decides(&result->findings);
    VC_TRY(vc_proven_conclude(&result->proven, result->findings.ledger, options->digits));
    return vc_choose_estimates(result);
}

/* What the points, witnesses and enclosures of a space take at least, under any method. */
static double least_bytes(const vc_space *space) {
    double bytes = 0;
    for (int b = 0; b < space->block_count; b++) {
        bytes +=
            space->blocks[b].size * (vc_cone_of(space->blocks[b].kind)->has_order ? 80.0 : 300.0);
    }
    return bytes;
}

/* Holds the problem that the options ask about: the one given, or a variant of it. */
static vc_code pose(const vc_problem *problem, const vc_options *options, const vc_effort *effort,
                    vc_problem **out, vc_error *error) {
    if (!options->integer && options->tolerance == 0 && options->size == 0) {
        *out = vc_problem_hold(problem);
        return VC_OK;
    }
    vc_variant *variant = NULL;
    VC_TRY(vc_choose_variant(problem->model, effort, options->tolerance, options->size, &variant));
    variant->integer = options->integer;
    vc_model *model = NULL;
    VC_TRY(vc_model_vary(problem->model, variant, &model, error));
    return vc_problem_wrap(model, problem, out, error);
}

/* `*out` is NULL after a failure. */
static vc_code attempt(const vc_problem *problem, const vc_options *options,
                       const vc_effort *effort, vc_work *work, const void *input, vc_result **out,
                       vc_error *error) {
    *out = VC_NEW(vc_result, 1);
    VC_TRY(*out ? VC_OK : VC_NO_MEMORY);
    (*out)->read_seconds = problem->read_seconds;
    vc_code code = pose(problem, options, effort, &(*out)->proven.problem, error);
    code = code == VC_OK ? run(*out, options, effort, work, input, error) : code;
    if (code != VC_OK) {
        vc_result_free(*out);
        *out = NULL;
    }
    return code;
}

static bool is_cramped(const vc_result *result) {
    return result->size_decides || vc_result_status(result) == VC_INFEASIBLE;
}

static bool is_roomier(const vc_result *next, const vc_result *held) {
    vc_status status = vc_result_status(next);
    if (isinf(next->proven.statement.size)) {
        return status == VC_INFEASIBLE ||
               (status == VC_UNBOUNDED && vc_has_steep_ray(&next->findings));
    }
    return vc_result_status(held) == VC_INFEASIBLE ? vc_findings_has(&next->findings, VC_GOAL_UPPER)
                                                   : status == VC_OPTIMAL && !next->size_decides;
}

/* Where the size that was chosen shows in the answer, tries none, and then larger ones. */
static vc_code make_room(const vc_problem *problem, const vc_options *options,
                         const vc_effort *effort, vc_work *work, const void *input,
                         vc_result **held) {
    static const struct {
        double growth;
        int bits; /* an answer that needs more is no plain one */
    } tries[] = {{INFINITY, 53}, {1e3, 106}, {1e6, 106}};
    double size = (*held)->proven.statement.size;
    for (size_t k = 0; k < sizeof tries / sizeof *tries && is_cramped(*held) &&
                       isfinite((*held)->proven.statement.size) && !vc_should_stop(effort);
         k++) {
        vc_options larger = *options;
        vc_effort brief = *effort;
        larger.size = k == 0 ? INFINITY : vc_power_of_ten_above(size * tries[k].growth);
        brief.max_bits = effort->max_bits > 0 && k > 0 ? effort->max_bits : tries[k].bits;
        vc_result *next = NULL;
        VC_TRY(vc_tolerate(attempt(problem, &larger, &brief, work, input, &next, NULL)));
        if (next && is_roomier(next, *held)) {
            vc_result_free(*held);
            *held = next;
        } else {
            vc_result_free(next);
        }
    }
    return VC_OK;
}

static vc_code make_result(const vc_problem *problem, const vc_options *options,
                           const vc_effort *effort, vc_work *work, const void *input,
                           vc_result **out, vc_error *error) {
    VC_TRY(attempt(problem, options, effort, work, input, out, error));
    vc_code code = options->tolerance > 0 && options->size == 0
                       ? make_room(problem, options, effort, work, input, out)
                       : VC_OK;
    const vc_clock *clock = effort->clock;
    (*out)->verify_seconds = clock->verify_seconds;
    (*out)->solve_seconds = fmax(0, vc_now() - clock->start - clock->verify_seconds);
    code = code == VC_OK ? vc_describe(*out) : code;
    if (code != VC_OK) {
        vc_result_free(*out);
        *out = NULL;
    }
    return code;
}

void vc_drop_beside(vc_result *result) {
    vc_result_free(result->beside);
    result->beside = NULL;
    result->proven.also = NULL;
}

vc_code vc_run_beside(const vc_job *job, double tolerance, double size, vc_work *work,
                      const void *input, vc_error *error) {
    vc_result *result = job->result;
    const vc_problem *posed = result->proven.problem;
    vc_options options = *job->options;
    options.tolerance = tolerance;
    options.size = size;
    options.assumption_count = 0; /* they are about the job's own problem */
    options.search_file = NULL;   /* and so is that */
    vc_drop_beside(result);
    VC_TRY(make_result(posed->model->variant ? posed->parent : posed, &options, job->effort, work,
                       input, &result->beside, error));
    if (!vc_variant_is_tolerant(posed->model->variant) &&
        vc_variant_is_tolerant(result->beside->findings.model->variant)) {
        result->proven.also = &result->beside->proven;
    }
    return VC_OK;
}

vc_code vc_run_job(const vc_problem *problem, const vc_options *options, vc_work *work,
                   const void *input, vc_result **out, vc_error *error) {
    if (!problem || !out) {
        return vc_fail(error, VC_BAD_INPUT,
                       "the problem and the place for the result are required");
    }
    *out = NULL;
    const vc_model *model = problem->model;
    VC_TRY(vc_require_memory(least_bytes(&model->variables) + least_bytes(&model->rows), "solving",
                             error));
    vc_error cause = {{0}};
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_options chosen = options ? *options : vc_options_default();
    vc_clock clock;
    vc_effort effort = vc_options_effort(&chosen, &clock);
    vc_model *finer = NULL;
    vc_problem *refined = NULL;
    vc_code code = vc_model_for_digits(model, chosen.digits, &finer);
    code = finer ? vc_problem_wrap(finer, problem, &refined, &cause) : code;
    if (code == VC_OK) {
        code = make_result(refined ? refined : problem, &chosen, &effort, work, input, out, &cause);
    }
    vc_problem_free(refined);
    vc_modes_leave(&modes);
    if (code != VC_OK) {
        bool explained = cause.message[0] && code != VC_NO_MEMORY;
        vc_explain(error, "%s", explained ? cause.message : vc_code_text(code));
    }
    return code;
}
