/* Solutions of other solvers, and the job that certifies them. */
#include "commands/certify/certify.h"

#include "api/job.h"
#include "base/modes.h"
#include "commands/tolerance/choose.h"
#include "integer/integer.h"
#include "report/describe_verdict.h"
#include "report/report.h"

#include <math.h>
#include <string.h>

#define ROOM_AROUND_POINT 100.0
enum { BESIDE_BITS = 106 };

struct vc_solution {
    vc_problem *problem;
    vc_answer answer;
    double read_seconds;
};

static vc_code allocate(const vc_problem *problem, vc_solution **out, vc_error *error) {
    if (!problem || !out) {
        return vc_fail(error, VC_BAD_INPUT,
                       "the problem and the place for the solution are required");
    }
    *out = VC_NEW(vc_solution, 1);
    if (!*out) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    (*out)->problem = vc_problem_hold(problem);
    (*out)->answer = vc_answer_empty("arrays");
    (*out)->answer.scope = VC_SCOPE_UNSTATED;
    return VC_OK;
}

static vc_code keep_if_sound(vc_code code, vc_solution **solution) {
    if (code != VC_OK) {
        vc_solution_free(*solution);
        *solution = NULL;
    }
    return code;
}

vc_code vc_solution_read(const vc_problem *problem, const char *path, vc_solution **out,
                         vc_error *error) {
    VC_TRY(allocate(problem, out, error));
    vc_modes modes;
    vc_modes_enter(&modes);
    double start = vc_now();
    vc_code code = path ? vc_answer_read(problem->model, path, &(*out)->answer, error)
                        : vc_fail(error, VC_BAD_INPUT, "the path of the solution is required");
    (*out)->read_seconds = vc_now() - start;
    vc_modes_leave(&modes);
    return keep_if_sound(code, out);
}

/* It takes an entry for each coordinate of the model, or of its file. */
static vc_code copy_array(const vc_model *model, vc_space_id space, const double *values,
                          int64_t count, vc_point *out, vc_error *error) {
    int size = vc_model_space(model, space)->size;
    if (!values) {
        return VC_OK;
    }
    if (count != size && count != vc_own_size(model, space)) {
        return vc_fail(error, VC_BAD_INPUT, "%s has %lld entries, and the problem needs %d",
                       space == VC_ROWS ? "y" : "x", (long long)count, vc_own_size(model, space));
    }
    vc_code code = vc_point_init(out, size, false);
    if (code == VC_OK) {
        memcpy(out->value, values, (size_t)count * sizeof *values);
        code = space == VC_VARIABLES && count != size ? vc_complete_point(model, out) : VC_OK;
    }
    return code == VC_OK ? VC_OK : vc_fail(error, code, "out of memory");
}

vc_code vc_solution_new(const vc_problem *problem, const double *x, int64_t x_count,
                        const double *y, int64_t y_count, vc_solution **out, vc_error *error) {
    VC_TRY(allocate(problem, out, error));
    const vc_model *model = problem->model;
    vc_pair *points = &(*out)->answer.points;
    vc_code code = copy_array(model, VC_VARIABLES, x, x_count, &points->x, error);
    code = code == VC_OK ? copy_array(model, VC_ROWS, y, y_count, &points->y, error) : code;
    return keep_if_sound(code, out);
}

void vc_solution_free(vc_solution *solution) {
    if (solution) {
        vc_answer_clear(&solution->answer);
        vc_problem_free(solution->problem);
        free(solution);
    }
}

vc_code vc_solution_set_claim(vc_solution *solution, vc_claimed claim, double value) {
    if (!solution || (unsigned)claim > VC_CLAIMS_NO_OPTIMUM) {
        return VC_BAD_INPUT;
    }
    solution->answer.states_claim = true;
    solution->answer.claim = claim;
    solution->answer.value = value;
    solution->answer.dual_value = NAN;
    return VC_OK;
}

vc_code vc_options_set_ipm_allowed(vc_options *options, int allowed) {
    options->points_only = allowed == 0;
    return VC_OK;
}

/* The work on one of the two problems: the tolerant one, or the one as written. */
typedef struct {
    const vc_review *review;
    const vc_findings *earlier; /* NULL, or about the other problem */
    vc_judgement *out;
} valuation;

/* A claim of optimality is followed to the optimum even once it is refuted, but only one time. */
static vc_code search_integers(const vc_job *job, const valuation *task, vc_error *error) {
    const vc_inspection *look = &task->review->look;
    int digits = job->effort->digits;
    if (task->earlier && task->out->verdict == VC_UNDECIDED) {
        for (int solves = 0; solves < 2; solves++) {
            VC_TRY(vc_offer_integer_point(job->findings, job->effort, &task->earlier->estimate.x,
                                          solves));
        }
        *task->out = vc_judge_findings(job->findings, look->said, digits);
    }
    bool wants_optimum = !task->earlier && look->said.claim == VC_CLAIMS_OPTIMAL;
    if (task->out->verdict != VC_UNDECIDED && !wants_optimum) {
        return VC_OK;
    }
    vc_integer_request request = {.start = look->points.x.value,
                                  .progress = job->options->progress,
                                  .context = job->options->progress_context};
    VC_TRY(vc_only_errors(vc_search_integers(job->findings, job->effort, &request, error)));
    *task->out = vc_judge_findings(job->findings, look->said, digits);
    return VC_OK;
}

static vc_code judge_value(const vc_job *job, const valuation *task, vc_error *error) {
    bool may_solve = !job->options->points_only;
    VC_TRY(
        vc_certify_answer(job->findings, job->effort, task->review, may_solve, task->out, error));
    return may_solve && vc_needs_integer_search(job->findings->model)
               ? search_integers(job, task, error)
               : VC_OK;
}

static vc_code certify_beside(const vc_job *job, vc_error *error) {
    return judge_value(job, job->input, error);
}

/* A size that leaves room around the solver's point. None where the claim may be unboundedness. */
static double choose_size(const vc_model *model, const vc_point *x, vc_claimed claim) {
    double largest = 0;
    for (int j = 0; claim <= VC_CLAIMS_FEASIBLE && j < x->size; j++) {
        largest = isfinite(x->value[j]) ? fmax(largest, fabs(x->value[j])) : largest;
    }
    return claim >= VC_CLAIMS_UNBOUNDED
               ? INFINITY
               : vc_power_of_ten_above(fmax(vc_choose_size(model), ROOM_AROUND_POINT * largest));
}

/* Leaves `out` undecided where a second search could add nothing, or is refused. */
static vc_code ask_beside(const vc_job *job, const vc_review *review, vc_judgement *out,
                          vc_error *error) {
    const vc_model *model = job->findings->model;
    const vc_assertion *said = &review->look.said;
    vc_verdict own = review->judgement.verdict;
    bool is_tolerant = vc_variant_is_tolerant(model->variant);
    bool may_differ = own == VC_REFUTED || (own == VC_UNDECIDED && !said->about_integers);
    *out = (vc_judgement){.reason = {"no search was made for it"}};
    if (said->claim == VC_CLAIMS_NOTHING || !(is_tolerant || may_differ) ||
        vc_should_stop(job->effort)) {
        return VC_OK;
    }
    /* Who gives a tolerance does not want to wait for the last bits of rounded data. */
    vc_effort effort = *job->effort;
    effort.max_bits = is_tolerant && effort.max_bits == 0 ? BESIDE_BITS : effort.max_bits;
    vc_job second = *job;
    second.effort = &effort;
    double size = choose_size(vc_model_as_written(model), &review->look.points.x, said->claim);
    vc_code code =
        vc_run_beside(&second, is_tolerant ? 0 : VC_USUAL_TOLERANCE, is_tolerant ? 0 : size,
                      certify_beside, &(valuation){review, job->findings, out}, error);
    return code == VC_UNSUPPORTED || code == VC_LIMIT ? VC_OK : code;
}

static vc_code judge_point(const vc_job *job, const vc_answer *answer, vc_review *review) {
    const vc_model *model = vc_model_as_written(job->findings->model);
    const vc_options *options = job->options;
    vc_effort finishing = vc_effort_finishing(job->effort);
    VC_TRY(vc_inspect(model, &finishing, answer, &review->look));
    review->look.said.about_integers |= options->integer && vc_has_integers(model);
    double tolerance = options->tolerance > 0 ? options->tolerance : VC_POINT_TOLERANCE;
    VC_TRY(vc_review_point(model, job->effort, answer, tolerance, review));
    if (review->has_point && options->progress) {
        options->progress(options->progress_context, review->point.within.reason.message);
    }
    return VC_OK;
}

static vc_code review_answer(const vc_job *job, const vc_answer *answer, vc_review *review,
                             vc_error *error) {
    bool may_solve = !job->options->points_only;
    bool is_tolerant = vc_variant_is_tolerant(job->findings->model->variant);
    const vc_assertion *said = &review->look.said;
    vc_judgement beside;
    vc_verdicts verdicts = {.format = answer->format, .review = review};
    VC_TRY(judge_point(job, answer, review));
    VC_TRY(judge_value(job, &(valuation){review, NULL, &review->judgement}, error));
    VC_TRY(ask_beside(job, review, &beside, error));
    verdicts.written = is_tolerant ? beside : review->judgement;
    verdicts.within = vc_judge_within(job->findings->model, said, &verdicts.written,
                                      is_tolerant ? &review->judgement : &beside);
    review->judgement = is_tolerant ? verdicts.within : verdicts.written;
    vc_judge_flaw(said, &review->point.flaw, &review->judgement);
    verdicts.overall = vc_judge_overall(said, &review->judgement,
                                        review->has_point ? &review->point.within : NULL);
    job->result->verdict = review->judgement.verdict;
    job->result->correct_digits = review->judgement.digits;
    VC_TRY(vc_find_hint(job->findings, job->effort, answer, may_solve, review, &verdicts.hint));
    return vc_describe_verdict(job, &verdicts);
}

static vc_code certify(const vc_job *job, vc_error *error) {
    const vc_solution *solution = job->input;
    job->result->read_seconds += solution->read_seconds;
    vc_review review = {0};
    vc_code code = review_answer(job, &solution->answer, &review, error);
    vc_review_clear(&review);
    return code;
}

vc_code vc_certify(const vc_solution *solution, const vc_options *options, vc_result **out,
                   vc_error *error) {
    if (!solution) {
        return vc_fail(error, VC_BAD_INPUT, "the solution is required");
    }
    const vc_answer *answer = &solution->answer;
    vc_options chosen = options ? *options : vc_options_default();
    if (chosen.tolerance > 0 && chosen.size == 0) {
        vc_modes modes;
        vc_modes_enter(&modes);
        chosen.size = choose_size(solution->problem->model, &answer->points.x, answer->claim);
        vc_modes_leave(&modes);
    }
    return vc_run_job(solution->problem, &chosen, certify, solution, out, error);
}

vc_verdict vc_result_verdict_on(const vc_result *result, vc_aspect aspect) {
    return vc_verdict_in(result->details, aspect);
}

vc_verdict vc_result_verdict(const vc_result *result) {
    return result->verdict;
}

int vc_result_correct_digits(const vc_result *result) {
    return result->correct_digits;
}
