/* A Farkas proof takes the tangents of the quadratic rows at one point w. The IPM's x is no such
 * point, but the multipliers (z0, z1, z) of each row's cone (slack, 1, Fx) ask for Fw = -z / z0. */
#ifndef VC_STANDARD_TANGENT_H
#define VC_STANDARD_TANGENT_H

#include "standard/layout.h"
#include "standard/solver.h"

/* Replaces the x of a pair of the program by the w that is nearest to all those wishes, in doubles.
 * Its bound is at least that of the cones. */
vc_code vc_find_tangent_point(const vc_model *model, const vc_layout *layout,
                              const vc_model *program, vc_pair *pair);

#endif
