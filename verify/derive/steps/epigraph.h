/* The semidefinite block that stands for a quadratic. */
#ifndef VC_DERIVE_STEPS_EPIGRAPH_H
#define VC_DERIVE_STEPS_EPIGRAPH_H

#include "model/builder.h"

/* Adds sign * t to the quadratic's row for a new variable t, and appends the block [2t, (Mx)'; Mx,
 * M] of this order, for M = sign * Q. `line` places each variable in it from 1, or leaves it out by
 * 0. */
void vc_append_epigraph(vc_builder *builder, const vc_quadratic *q, int sign, int order,
                        const int *line);

#endif
