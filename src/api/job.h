/* The frame around solve, certify and classify: modes, clock, ledger and result. */
#ifndef VC_API_JOB_H
#define VC_API_JOB_H

#include "api/handles.h"

/* Runs `work` rounding to nearest in the C locale, then draws the conclusion from the ledger and
 * writes the JSON and the report. VC_UNPROVEN and VC_STOPPED from `work` are no failures. */
vc_code vc_run_job(const vc_problem *problem, const vc_options *options,
                   vc_code (*work)(const vc_job *, vc_error *), const void *input, vc_result **out,
                   vc_error *error);

/* Proving nothing and being stopped are outcomes of a call, and no errors. */
static inline vc_code vc_only_errors(vc_code code) {
    return code == VC_UNPROVEN || code == VC_STOPPED ? VC_OK : code;
}

/* Starts the clock. The options and the clock must outlive the effort. */
vc_effort vc_options_effort(vc_options *options, vc_clock *clock);

#endif
