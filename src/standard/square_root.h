/* An approximate sparse factor F with F'F = Q, which lets the IPM treat a quadratic row as a cone.
 * No proof reads it. */
#ifndef VC_STANDARD_SQUARE_ROOT_H
#define VC_STANDARD_SQUARE_ROOT_H

#include "model/model.h"
#include "model/point.h"

typedef struct {
    int count;
    vc_combination *rows; /* of F, over the model's variables */
} vc_square_root;

/* Factors sign * Q in `bits` of precision. Directions with no positive curvature are left out.
 * `out` must be cleared even after a failure. */
vc_code vc_square_root_init(vc_square_root *out, const vc_quadratic *quadratic, int sign, int bits);
void vc_square_root_clear(vc_square_root *root);

#endif
