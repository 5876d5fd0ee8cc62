/* A dual proof takes the tangents of all quadratics at one point w. The multipliers (z0, z1, z) of
 * each row's cone (slack, 1, Fx) ask for Fw = -z / z0, and the objective asks for Pw = Px. The
 * IPM's x meets that only to the root of its gap, and not at all in an infeasible problem. */
#ifndef VC_IPM_STANDARD_TANGENT_H
#define VC_IPM_STANDARD_TANGENT_H

#include "ipm/standard/layout.h"
#include "ipm/standard/solver.h"

/* Replaces the x of a pair of the program by the w that is nearest to those wishes. Its bound is at
 * least that of the cones. A Farkas vector has no objective, and needs no x. */
typedef vc_code vc_tangent_method(const vc_model *model, const vc_layout *layout,
                                  const vc_model *program, bool is_farkas, vc_pair *pair);

#endif
