/* The job that solves a problem. */
#include "api/job.h"
#include "commands/classify/hooks.h"
#include "drs/drs.h"
#include "search/assumed.h"
#include "search/search.h"
#include "witness/mend.h"

static vc_code search_by_splitting(const vc_job *job, vc_error *error) {
    vc_findings *findings = job->findings;
    vc_code code = vc_search_drs(findings, job->effort, error);
    VC_TRY(code == VC_STOPPED ? VC_OK : code);
    VC_TRY(vc_mend_estimate(findings, job->effort));
    return vc_prove_assumed(findings, job->effort, &findings->estimate, false, error);
}

static vc_code search(const vc_job *job, vc_error *error) {
    if (job->options->method == VC_METHOD_DRS) {
        return job->options->exact ? vc_fail(error, VC_UNSUPPORTED,
                                             "an exact optimum needs the interior-point method")
                                   : search_by_splitting(job, error);
    }
    if (!job->options->exact) {
        return vc_search_with(job->findings, job->effort, vc_examine_descent, error);
    }
    const vc_model *model = job->findings->model;
    if (!vc_model_is_linear_program(model) || vc_model_is_family(model)) {
        return vc_fail(error, VC_UNSUPPORTED,
                       "an exact optimum is offered only for linear programs with exact data");
    }
    VC_TRY(vc_search_with(job->findings, job->effort, vc_examine_descent, error));
    return vc_findings_has_no_optimum(job->findings)
               ? VC_OK
               : vc_prove_exact_optimum(job->findings, job->effort, error);
}

static vc_code solve(const vc_job *job, vc_error *error) {
    vc_code code = search(job, error);
    return code == VC_OK || code == VC_STOPPED ? vc_finish_unsettled(job) : code;
}

vc_code vc_solve(const vc_problem *problem, const vc_options *options, vc_result **out,
                 vc_error *error) {
    return vc_run_job(problem, options, solve, NULL, out, error);
}
