/* Approximate geometry of the exponential and power cones and their duals. */
#ifndef VC_CONES_CURVED_H
#define VC_CONES_CURVED_H

#include "model/model.h"

/* Whether a coordinate is 0 on the cone's flat faces, and on no other. It counts from the block. */
bool vc_is_curving_coordinate(const vc_block *cone, int k);

/* Sets `depth`, at its own precision, to a measure of the way from a point to the boundary. It is
 * positive exactly inside the cone, and scales with the point. */
void vc_curved_depth(const vc_block *cone, mpq_t *z, mpf_ptr depth);

#endif
