/* Eigenvalues of a dense symmetric matrix of doubles. */
#ifndef VC_LINALG_EIGEN_H
#define VC_LINALG_EIGEN_H

#include "runtime/parallel.h"

/* Reads the UPPER triangle of `a`, by columns, and overwrites it: `with_vectors`, by the
 * eigenvectors. The values ascend. VC_UNPROVEN if LAPACK fails, and VC_STOPPED if the team, which
 * may be NULL, says so. */
vc_code vc_eigen(const vc_team *team, int n, double *a, bool with_vectors, double *values);

#endif
