/* An approximate sparse factor F with F'F = Q, which lets the IPM treat a quadratic row as a cone.
 * No proof reads it. */
#ifndef VC_IPM_STANDARD_SQUARE_ROOT_H
#define VC_IPM_STANDARD_SQUARE_ROOT_H

#include "model/builder.h"

/* Factors sign * Q well enough for an IPM of `bits`. Each column of `out` is a row of F, over the
 * model's variables in no order. Directions with no positive curvature are left out. The numbers
 * belong to the builder. `out` must be cleared even after a failure. */
vc_code vc_square_root(const vc_quadratic *quadratic, int sign, int bits, vc_builder *builder,
                       vc_matrix *out);

/* Its numerical part at one precision, on a lower triangle in the order of elimination. */
typedef vc_code vc_root_method(const vc_matrix *lower, int sign, bool as_doubles,
                               vc_builder *builder, vc_matrix *out);

#endif
