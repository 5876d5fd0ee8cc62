/* Maps the IPM's results back to the model. */
#ifndef VC_IPM_STANDARD_RECOVER_H
#define VC_IPM_STANDARD_RECOVER_H

#include "ipm/standard/other_side.h"
#include "ipm/standard/tower.h"

/* Replaces a pair of the program with towers by the pair of the one without. */
vc_code vc_recover_towers(const vc_towers *towers, vc_pair *pair);

/* Replaces a pair of the dual program by the pair of the original one. */
vc_code vc_recover_side(const vc_other_side *side, vc_pair *pair);

/* Replaces a pair of the program by the model's. In a ray, fixed variables are 0. */
vc_code vc_recover_pair(const vc_model *model, const vc_layout *layout, bool x_is_ray,
                        vc_pair *pair);

/* `balance` has one entry per inequality of the program. See vc_solver_balance. */
void vc_recover_balance(const vc_model *model, const vc_layout *layout, const double *balance,
                        double *variables, double *rows);

#endif
