/* The part of the JSON and of the report that is about a solver's answer. */
#ifndef VC_REPORT_DESCRIBE_VERDICT_H
#define VC_REPORT_DESCRIBE_VERDICT_H

#include "commands/certify/certify.h"
#include "report/result.h"

typedef struct {
    const char *format;
    const vc_review *review;
    vc_judgement written, within; /* of the value */
    vc_judgement overall;
    vc_error hint;
} vc_verdicts;

vc_code vc_describe_verdict(const vc_job *job, const vc_verdicts *verdicts);

/* These read the keys that it adds, and expect none. */
vc_verdict vc_verdict_in(const json_t *object, vc_aspect aspect);
void vc_print_verdicts(const json_t *object, FILE *out);

#endif
