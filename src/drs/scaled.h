/* A model in doubles and in the coordinates z = (x, s) of the splitting:
 *
 *     minimise constant + c.x + x'Px/2   subject to  s = Ax + b,  z in the product of the sets.
 *
 * Coordinate k of the model is offset[k] + scale[k] z[k], and its multiplier is ours / scale[k].
 * Free variables are given next to no weight and equations a large one, so that distances are
 * those of the constrained coordinates, within the equations. */
#ifndef VC_DRS_SCALED_H
#define VC_DRS_SCALED_H

#include "model/model.h"

typedef struct {
    const vc_model *model;         /* has the patterns of A and P; no quadratic rows */
    int n, size;                   /* of x, and of z */
    const vc_quadratic *quadratic; /* or NULL */
    double *a, *p;
    double *data; /* c, then b */
    double constant;
    double *scale, *offset;
    double *stiffness;     /* the factor of `scale` that is due to the weight */
    double *lower, *upper; /* infinite in cones */
    double *centre;        /* a direction into each cone and half-line, and into its dual */
} vc_scaled;

/* Without `equilibrate`, distances are the model's own, and nearly exactly so. `out` must be
 * cleared even after a failure. */
vc_code vc_scaled_init(const vc_model *model, bool equilibrate, vc_scaled *out);
void vc_scaled_clear(vc_scaled *scaled);

/* out = (factor Px + A'v_s, Av_x) for v = (v_x, v_s), where x is v_x. */
void vc_scaled_multiply(const vc_scaled *scaled, double factor, const double *v, double *out);

#endif
