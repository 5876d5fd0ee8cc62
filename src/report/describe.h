/* The last stage of a job: numbers, points, JSON and report from the ledger. */
#ifndef VC_REPORT_DESCRIBE_H
#define VC_REPORT_DESCRIBE_H

#include "report/result.h"

/* In this order. */
vc_code vc_describe_bounds(vc_result *result);
vc_code vc_describe_points(vc_result *result);
vc_code vc_describe_json(vc_result *result);
vc_code vc_describe_report(vc_result *result);

/* Why the upper or lower bound is missing, or NULL if it is not. */
const char *vc_missing_reason(const vc_result *result, bool upper, vc_error *buffer);

/* Whether the bounds rest on the assumption. If so, `text` says all that they need of it. */
bool vc_rests_on(const vc_result *result, const vc_assumption *assumption, vc_error *text);

/* What more effort could bring, or NULL if the result is settled. */
const char *vc_advice(const vc_result *result);

bool vc_has_integers(const vc_model *model);

/* An entry as "p/q" or "p". The caller frees it. NULL when memory is short. */
char *vc_entry_text(const vc_point *point, int index);

#endif
