/* Maps points of a model to the IPM's program: the inverse of recover.h, in doubles. */
#ifndef VC_IPM_STANDARD_PLACE_H
#define VC_IPM_STANDARD_PLACE_H

#include "ipm/standard/other_side.h"

/* The model has no quadratic, and the pair has both points. `out` must be cleared even after a
 * failure. */
vc_code vc_place_pair(const vc_layout *layout, const vc_model *program, const vc_pair *pair,
                      vc_pair *out);

/* The same from a pair of the program to one of its dual. */
vc_code vc_place_side(const vc_other_side *side, const vc_model *dual, const vc_pair *pair,
                      vc_pair *out);

#endif
