/* Shorthands for tests that go through the public API. */
#ifndef VC_API_DRAFTING_H
#define VC_API_DRAFTING_H

#include "support/testing.h"
#include "vericone/vericone.h"

int64_t draft_variable(vc_draft *draft, double lower, double upper);
int64_t draft_row(vc_draft *draft, double lower, double upper);
void draft_entry(vc_draft *draft, int64_t row, int64_t column, double value);

/* Finishes the draft and solves it. */
vc_result *draft_solve(vc_draft *draft, const vc_options *options);

/* The result is optimal, and meets the interval value +- slack. Frees the result. */
void expect_optimum(vc_result *result, double value, double slack);

#endif
