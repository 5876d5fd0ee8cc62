/* Euclidean projections onto cones. A semidefinite block is given with its off-diagonal entries
 * multiplied by sqrt(2), so that the norm is Frobenius's. */
#ifndef VC_CONES_PROJECT_H
#define VC_CONES_PROJECT_H

#include "model/model.h"

/* Work space for eigenvalues, which grows as needed. Zeroed memory is ready for use. */
typedef struct {
    double *reals;
    int *integers;
    size_t real_capacity, integer_capacity;
} vc_cone_work;

void vc_cone_work_clear(vc_cone_work *work);

/* In place, for any block but a box. VC_UNPROVEN if the eigenvalues cannot be computed. */
vc_code vc_project_cone(const vc_block *block, vc_cone_work *work, double *z);

void vc_project_exponential(double z[3]);
void vc_project_power(const vc_block *block, double *z);

#endif
