/* The part of the JSON and of the report that is about a solver's answer. */
#ifndef VC_REPORT_DESCRIBE_VERDICT_H
#define VC_REPORT_DESCRIBE_VERDICT_H

#include "commands/certify/verdict.h"
#include "report/result.h"

vc_code vc_describe_verdict(const vc_job *job, const char *format, const vc_inspection *inspection,
                            const vc_judgement *judgement);

#endif
