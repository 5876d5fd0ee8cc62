/* Floating-point tests of a sparse symmetric matrix for definiteness. They only guide a proof. */
#ifndef VC_PROJECTION_CURVATURE_H
#define VC_PROJECTION_CURVATURE_H

#include "projection/arithmetic.h"

/* sign * Q on some of its indices, with a diagonal near 1. */
typedef struct {
    int order;
    const int *indices;
    double *scale;
    int64_t *starts; /* each column starts with an entry for the shift */
    int *rows;
    double *values; /* an entry that is no double comes as two */
    vc_ldl_analysis *analysis;
    const vc_arithmetic *arithmetic;
    void *factor;
    const vc_effort *effort; /* polled while factoring; NULL until the caller sets it */
} vc_curvature;

/* `q` has both triangles. `indices` must outlive `out`, which must be cleared after a failure. */
vc_code vc_curvature_init(vc_curvature *out, const vc_matrix *q, int sign, const int *indices,
                          int count);
void vc_curvature_clear(vc_curvature *curvature);

/* VC_OK if the matrix plus shift * I has a Cholesky factor at this precision, else VC_UNPROVEN. */
vc_code vc_curvature_test(vc_curvature *curvature, double shift, int bits);

/* For a matrix that fails the test with no shift: sets the entries `indices` of `direction` to
 * about an eigenvector of the lowest eigenvalue. */
vc_code vc_curvature_lowest(vc_curvature *curvature, int bits, double *direction);

#endif
