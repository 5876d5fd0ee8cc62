/* Anderson acceleration of a fixed-point iteration z <- z + r(z). */
#ifndef VC_DRS_ANDERSON_H
#define VC_DRS_ANDERSON_H

#include "base/base.h"

enum { VC_ANDERSON_MEMORY = 10 };

typedef struct {
    int size;
    int seen;                   /* steps since the last reset */
    double *images, *residuals; /* a column of differences per remembered step */
    double *last_image, *last_residual;
    double gram[VC_ANDERSON_MEMORY][VC_ANDERSON_MEMORY];
} vc_anderson;

/* `out` must be cleared even after a failure. */
vc_code vc_anderson_init(int size, vc_anderson *out);
void vc_anderson_clear(vc_anderson *anderson);

/* Replaces z by the combination of recent images z + r whose residuals combine to the least norm.
 * Returns false if that is just z + r, which `last_image` holds in any case. */
bool vc_anderson_advance(vc_anderson *anderson, const double *residual, double *z);

#endif
