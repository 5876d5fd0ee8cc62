/* What the Schur complement needs from a semidefinite cone. */
#ifndef VC_IPM_SEMIDEFINITE_H
#define VC_IPM_SEMIDEFINITE_H

#include "ipm/generic/cone.h"

/* The whole matrix S^-1 of the latest scaling. */
#define vc_semidefinite_inverse VC_REAL(vc_semidefinite_inverse)
const real *vc_semidefinite_inverse(const vc_cone *cone);

#endif
