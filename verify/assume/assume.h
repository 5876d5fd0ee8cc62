/* A priori bounds and interval data, as changes of the model. */
#ifndef VC_ASSUME_ASSUME_H
#define VC_ASSUME_ASSUME_H

#include "certificate/claim.h"

/* For LOWER, the problem with its primal assumptions as constraints. For UPPER, the problem with
 * elastic variables priced by its dual assumptions. `out` may use the numbers of `problem`. */
vc_code vc_model_assume(const vc_model *problem, const vc_assumption *assumptions, int count,
                        vc_goal goal, vc_model **out, vc_error *error);

/* The assumption as a sentence, in the file's own names. */
void vc_assumption_describe(const vc_model *problem, const vc_assumption *assumption, char *out,
                            size_t size);

#endif
