/* A priori bounds, as changes of the model. The proofs are in docs/theory/assumptions.md. */
#ifndef VC_DERIVE_ASSUME_ASSUME_H
#define VC_DERIVE_ASSUME_ASSUME_H

#include "derive/assume/limits.h"

/* For LOWER, the problem with its primal assumptions as constraints: if they hold, its optimal
 * value is at most the problem's. For UPPER, the problem with elastic variables priced by its dual
 * assumptions: if they hold, its optimal value is at least that of the problem's dual. The
 * problem's variables and rows keep their places. `out` may use the numbers of `problem`. */
vc_code vc_model_assume(const vc_model *problem, const vc_assumption *assumptions, int count,
                        vc_goal goal, vc_model **out, vc_error *error);

/* The same, with the limits and what was added for each. Their bounds live as long as `out`.
 * `limits->items` must be freed even after a failure. */
vc_code vc_model_assume_listed(const vc_model *problem, const vc_assumption *assumptions, int count,
                               vc_goal goal, vc_model **out, vc_limits *limits, vc_error *error);

#endif
