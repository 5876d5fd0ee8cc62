/* The exact points of a result. docs/guide/exact.md describes their JSON. */
#ifndef VC_REPORT_EXACT_POINT_H
#define VC_REPORT_EXACT_POINT_H

#include "report/result.h"

/* The caller frees `*out`, which is NULL after a failure. VC_UNPROVEN as for vc_explicit_point. */
vc_code vc_exact_point_json(const vc_result *result, vc_goal goal, json_t **out, vc_error *error);

/* Initialises the same point in rationals, which are near it where it is irrational. */
vc_code vc_exact_point_estimate(const vc_result *result, vc_goal goal, vc_point *out);

#endif
