/* How deep a vector lies in a cone, in doubles. With `dual`, it is a multiplier of the block. */
#ifndef VC_CONES_DEPTH_H
#define VC_CONES_DEPTH_H

#include "model/model.h"

/* Adds amount * e to z. The unit e, such as the identity matrix, is inside the cone and
 * its dual. */
void vc_cone_add_unit(const vc_block *block, double amount, double *z);

/* About the largest t with z - t e in the cone, such as the smallest eigenvalue, or `enough` if
 * that is less. -INFINITY if z is not finite. */
vc_code vc_cone_depth(const vc_block *block, bool dual, const double *z, double enough,
                      double *depth);

/* Adds the negative part of the matrix z to `out`, which may be z itself: the least semidefinite
 * matrix whose sum with z is semidefinite. */
vc_code vc_add_negative_part(const vc_block *block, bool dual, const double *z, double *out);

/* Infinite if an entry is not finite. */
double vc_largest_magnitude(const double *z, int size);

#endif
