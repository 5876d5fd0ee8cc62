/* The part of the JSON and of the report that is about a solver's answer. */
#ifndef VC_API_DESCRIBE_VERDICT_H
#define VC_API_DESCRIBE_VERDICT_H

#include "api/job.h"
#include "commands/certify/verdict.h"

vc_code vc_describe_verdict(const vc_job *job, const char *format, const vc_inspection *inspection,
                            const vc_judgement *judgement);

#endif
