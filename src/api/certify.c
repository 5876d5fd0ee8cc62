/* Solutions of other solvers, and the job that certifies them. */
#include "commands/certify/certify.h"

#include "api/job.h"
#include "base/modes.h"
#include "report/describe_verdict.h"

#include <math.h>
#include <string.h>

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

static vc_code copy_array(const char *name, const double *values, int64_t count, int size,
                          vc_point *out, vc_error *error) {
    if (!values) {
        return VC_OK;
    }
    if (count != size) {
        return vc_fail(error, VC_BAD_INPUT, "%s has %lld entries, and the problem needs %d", name,
                       (long long)count, size);
    }
    if (vc_point_init(out, size, false) != VC_OK) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    memcpy(out->value, values, (size_t)size * sizeof *values);
    return VC_OK;
}

vc_code vc_solution_new(const vc_problem *problem, const double *x, int64_t x_count,
                        const double *y, int64_t y_count, vc_solution **out, vc_error *error) {
    VC_TRY(allocate(problem, out, error));
    const vc_model *model = problem->model;
    vc_pair *points = &(*out)->answer.points;
    vc_code code = copy_array("x", x, x_count, model->variables.size, &points->x, error);
    code = code == VC_OK ? copy_array("y", y, y_count, model->rows.size, &points->y, error) : code;
    return keep_if_sound(code, out);
}

void vc_solution_free(vc_solution *solution) {
    if (solution) {
        vc_pair_clear(&solution->answer.points);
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

static vc_code certify(const vc_job *job, vc_error *error) {
    const vc_solution *solution = job->input;
    const vc_answer *answer = &solution->answer;
    bool may_solve = !job->options->points_only;
    job->result->read_seconds += solution->read_seconds;
    vc_review review;
    vc_error hint;
    vc_code code = vc_certify_answer(job->findings, job->effort, answer, may_solve, &review, error);
    if (code == VC_OK) {
        job->result->verdict = review.judgement.verdict;
        job->result->correct_digits = review.judgement.digits;
        code = vc_find_hint(job->findings, job->effort, answer, may_solve, &review, &hint);
    }
    code = code == VC_OK ? vc_describe_verdict(job, answer->format, &review, hint.message) : code;
    vc_pair_clear(&review.look.points);
    return code;
}

vc_code vc_certify(const vc_solution *solution, const vc_options *options, vc_result **out,
                   vc_error *error) {
    if (!solution) {
        return vc_fail(error, VC_BAD_INPUT, "the solution is required");
    }
    return vc_run_job(solution->problem, options, certify, solution, out, error);
}

vc_verdict vc_result_verdict(const vc_result *result) {
    return result->verdict;
}

int vc_result_correct_digits(const vc_result *result) {
    return result->correct_digits;
}
