/* The one factorisation: of K = [I + factor P, A'; A, -I]. */
#ifndef VC_DRS_AFFINE_H
#define VC_DRS_AFFINE_H

#include "drs/scaled.h"
#include "runtime/parallel.h"

typedef struct vc_affine vc_affine;

/* The data and the team must outlive it. */
vc_code vc_affine_new(const vc_scaled *scaled, vc_team *team, vc_affine **out);
void vc_affine_free(vc_affine *affine);

/* v = K^-1 v. Factors again only if P is present and the factor changes.
 * VC_UNPROVEN if the factorisation breaks down. */
vc_code vc_affine_solve(vc_affine *affine, double factor, double *v);

/* Of one solve. */
double vc_affine_flops(const vc_affine *affine);

#endif
