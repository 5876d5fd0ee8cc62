/* The frame around solve, certify and classify: modes, clock, ledger and result. */
#ifndef VC_API_JOB_H
#define VC_API_JOB_H

#include "api/handles.h"

/* Runs `work` rounding to nearest in the C locale, then draws the conclusion from the ledger and
 * writes the JSON and the report. VC_UNPROVEN and VC_STOPPED from `work` are no failures. */
vc_code vc_run_job(const vc_problem *problem, const vc_options *options, vc_work *work,
                   const void *input, vc_result **out, vc_error *error);

/* From within a job: runs `work` on the problem with this tolerance and size, under the job's other
 * options and its deadline. A size of 0 is chosen from the data, and INFINITY is none. With both 0
 * it is the problem as written. The outcome replaces `job->result->beside`. If it is tolerant and
 * the job is not, it joins the certificate and the JSON. */
vc_code vc_run_beside(const vc_job *job, double tolerance, double size, vc_work *work,
                      const void *input, vc_error *error);

void vc_drop_beside(vc_result *result);

/* As vc_run_job, with no input. Where the answer as written hangs on rounding, or none is found, it
 * proves the tolerant problem beside it. */
vc_code vc_run_doubting(const vc_problem *problem, const vc_options *options, vc_work *work,
                        vc_result **out, vc_error *error);

/* Proving nothing and being stopped are outcomes of a call, and no errors. */
static inline vc_code vc_only_errors(vc_code code) {
    return code == VC_UNPROVEN || code == VC_STOPPED ? VC_OK : code;
}

/* Starts the clock. The options and the clock must outlive the effort. */
vc_effort vc_options_effort(vc_options *options, vc_clock *clock);

#endif
