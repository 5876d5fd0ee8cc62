/* The frame around solve, certify and classify: modes, clock, ledger and result. */
#ifndef VC_API_JOB_H
#define VC_API_JOB_H

#include "api/handles.h"

typedef struct {
    const vc_options *options; /* never NULL */
    const vc_effort *effort;
    vc_findings *findings;
    vc_result *result; /* for `details` */
    FILE *text;        /* becomes `details_text` */
    const void *input;
} vc_job;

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

/* Sets a key, taking the value. VC_NO_MEMORY if the value is NULL. */
vc_code vc_json_set(json_t *object, const char *key, json_t *value);
/* A JSON string; bytes that are not UTF-8 become "?". */
json_t *vc_json_text(const char *text);
/* A JSON number, or null if it is not finite. */
json_t *vc_json_number(double value);

/* Prints text from a file with control characters escaped, so that it cannot steer a terminal. */
void vc_print_safely(FILE *out, const char *text);

/* Closes a stream of open_memstream, and says whether all was written. */
vc_code vc_close_text(FILE *stream);

#endif
