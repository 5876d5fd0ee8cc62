/* Linear least squares on a view, by conjugate gradients. */
#ifndef VC_PROJECTION_FIT_H
#define VC_PROJECTION_FIT_H

#include "projection/view.h"
#include "runtime/effort.h"

/* A step of the unknowns changes the coordinates by (step, linear part of its images). The fit
 * minimises the sum of weight * (change + share * extra - wish)^2 over the step and the share.
 * Arrays have an entry per coordinate, but `mobility` has one per unknown. */
typedef struct {
    const vc_view *view;
    const vc_effort *effort; /* a stop ends the iteration; NULL until the caller sets it */
    double *weight, *wish;
    double *mobility;    /* the preconditioner; an unknown with 0 stays */
    const double *extra; /* may be NULL */
    double *change;      /* the result, which starts with the step */
    double share;
    double *work;
} vc_fit;

/* All arrays start as zeros. `fit` must be cleared even after a failure. */
vc_code vc_fit_init(vc_fit *fit, const vc_view *view);
void vc_fit_clear(vc_fit *fit);

/* Starts from no change, and ends when the gradient has shrunk by `reduction` or soon after.
 * When memory is short it ends early. */
void vc_fit_solve(vc_fit *fit, double reduction);

/* Per unknown, the sum over the images of weight * coefficient^2. With `of_images`, per image the
 * sum over the unknowns of mobility * coefficient^2. */
void vc_fit_squares(const vc_fit *fit, bool of_images, double *out);

#endif
