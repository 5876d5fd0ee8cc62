#ifndef VC_PROJECTION_OBJECTIVE_H
#define VC_PROJECTION_OBJECTIVE_H

#include "claim/witness.h"

/* In plain doubles, the bound that a goal's unknowns would give if they were feasible. NaN for a
 * ray, with quadratic rows, or when memory is short. */
double vc_objective_estimate(const vc_model *model, vc_goal goal, const vc_point *point);

#endif
