/* What a result says of the tolerant problem, in JSON and in words. */
#ifndef VC_REPORT_TOLERANCE_H
#define VC_REPORT_TOLERANCE_H

#include "report/result.h"

/* The keys `tolerance`, `size` and `size_decides`, or else `within_tolerance`, where they apply. */
vc_code vc_tolerance_json(const vc_result *result, json_t *object);

/* Words such as " within tolerance 1e-09 and size 1e+06", or nothing. */
void vc_print_limits(const vc_statement *proven, FILE *out);
/* For a result about a tolerant problem: how that differs from the user's. */
void vc_print_tolerant_scope(const vc_result *result, FILE *out);
/* For a result that has a doubt: the first lines of its report. */
void vc_print_doubt(const vc_result *result, const json_t *object, FILE *out);

#endif
