/* How deep a vector lies in a cone, in doubles. With `dual`, it is a multiplier of the block. */
#ifndef VC_CERTIFY_DEPTH_H
#define VC_CERTIFY_DEPTH_H

#include "certify/view.h"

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

/* The depth that a proof is likely to need in a cone of the view, and in a box coordinate. */
double vc_cone_margin(const vc_view *view, vc_view_part part);
double vc_box_margin(const vc_view *view, int coordinate);

#endif
