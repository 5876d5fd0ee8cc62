/* The part of the JSON and of the report that is about a solver's answer. */
#ifndef VC_REPORT_DESCRIBE_VERDICT_H
#define VC_REPORT_DESCRIBE_VERDICT_H

#include "commands/certify/certify.h"
#include "report/result.h"

vc_code vc_describe_verdict(const vc_job *job, const char *format, const vc_review *review,
                            const char *hint);

#endif
