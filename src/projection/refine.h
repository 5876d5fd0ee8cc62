/* Iterative refinement of a witness's point onto the images that it holds. */
#ifndef VC_PROJECTION_REFINE_H
#define VC_PROJECTION_REFINE_H

#include "claim/witness.h"
#include "runtime/effort.h"

/* Moves the unknowns of role VC_MOVES, weighted by their scales, until the held images miss by
 * about 2^-bits of the point's size. The point becomes exact. It serves any cones, and tolerates
 * dependent images. VC_UNPROVEN, with the witness unchanged, if the iteration does not converge. */
vc_code vc_refine_witness(const vc_model *model, vc_goal goal, const vc_effort *effort, int bits,
                          vc_witness *witness);

#endif
