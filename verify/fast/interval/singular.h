/* A lower bound of the smallest singular value of a wide sparse matrix. */
#ifndef VC_FAST_INTERVAL_SINGULAR_H
#define VC_FAST_INTERVAL_SINGULAR_H

#include "fast/interval/precise.h"

/* Compressed rows with no duplicates. Entry k is any number within radius[k] of value[k], times
 * 2^exponent[k]. `radius` may be NULL. */
typedef struct {
    int rows, columns;
    int *start, *index;
    vc_number *value;
    double *radius;
    int *exponent;
} vc_scaled_rows;

/* Multiplies row i by 2^scale[i], chosen so that its length is about 1/2 to 1. */
void vc_rows_normalise(vc_scaled_rows *matrix, int *scale);

/* VC_OK: every matrix M of the family has |M'z| >= bound |z| for all z, with bound > 0. The rows
 * should be normalised. Sets `position`, which must start as the identity, to each row's place in a
 * good elimination order for MM'. Both functions need the environment of fast/interval/rounding.h.
 */
vc_code vc_smallest_singular_value(const vc_scaled_rows *matrix, const vc_proof_effort *effort,
                                   mpfr_ptr bound, int *position);

#endif
