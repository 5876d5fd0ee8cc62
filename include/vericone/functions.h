/* Convex functions, stated directly. Each call adds one constraint on existing variables, as an
 * exact reformulation in cones that appends its own variables and rows to the draft. */
#ifndef VERICONE_FUNCTIONS_H
#define VERICONE_FUNCTIONS_H

#include "vericone/problem.h"

/* t <= -sum x_i log x_i, with x >= 0. */
VC_API void vc_draft_add_entropy(vc_draft *draft, int64_t t, int64_t count, const int64_t *x);

/* t >= sum x_i log(x_i / y_i), with x >= 0 and y >= 0. */
VC_API void vc_draft_add_relative_entropy(vc_draft *draft, int64_t t, int64_t count,
                                          const int64_t *x, const int64_t *y);

/* t >= log sum exp x_i. */
VC_API void vc_draft_add_log_sum_exp(vc_draft *draft, int64_t t, int64_t count, const int64_t *x);

/* t >= |x|_p for p = numerator / denominator >= 1. A denominator of 0 is the maximum norm. */
VC_API void vc_draft_add_p_norm(vc_draft *draft, int64_t t, int64_t count, const int64_t *x,
                                int32_t numerator, int32_t denominator);

/* t >= the largest singular value of the matrix whose entry (i, j) is x[i * columns + j]. */
VC_API void vc_draft_add_spectral_norm(vc_draft *draft, int64_t t, int64_t rows, int64_t columns,
                                       const int64_t *x);

/* t >= the sum of its singular values. */
VC_API void vc_draft_add_nuclear_norm(vc_draft *draft, int64_t t, int64_t rows, int64_t columns,
                                      const int64_t *x);

#endif
