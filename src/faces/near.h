/* Equations that are independent, but so nearly dependent that doubles cannot tell. */
#ifndef VC_FACES_NEAR_H
#define VC_FACES_NEAR_H

#include "claim/claim.h"
#include "runtime/effort.h"

/* Initialises the step `combine` (goal UPPER) or `shear` (LOWER) that makes such equations of the
 * goal about orthogonal to the others. VC_UNPROVEN if there are none. Equations that are exactly
 * dependent are left alone. `step` must be cleared even after a failure. */
vc_code vc_find_near_dependencies(const vc_model *model, vc_goal goal, const vc_effort *effort,
                                  vc_operation *step);

#endif
