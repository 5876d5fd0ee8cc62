/* Eigenvalue bounds for sparse symmetric matrices, in doubles. They need the environment of
 * fast/interval/rounding.h. Arrays of entries follow the pattern. */
#ifndef VC_FAST_INTERVAL_SPARSE_H
#define VC_FAST_INTERVAL_SPARSE_H

#include "fast/interval/cholesky.h"
#include "fast/interval/elimination.h"

/* Radii off the diagonal count this many times, so that a checker may scale a little otherwise. */
enum { VC_RADIUS_SLACK = 2 };

/* The power of two s with 1/2 <= s^2 diagonal < 2, or 0 unless 2^-900 <= diagonal <= 2^900. */
double vc_diagonal_scale(double diagonal);

/* VC_OK: every symmetric matrix within `radius` of `mid` is positive definite. */
vc_code vc_sparse_definite(const vc_pattern *pattern, const double *mid, const double *radius,
                           const vc_proof_effort *effort);

/* VC_OK: A - diag(shift) has no eigenvalue below `*bound`, which is positive, and usually about
 * half of the smallest. The entries must be at most 4 in magnitude, and no shift negative. Sets
 * `position` as vc_pattern_order does. */
vc_code vc_sparse_smallest(const vc_pattern *pattern, const double *entries, const double *shift,
                           const vc_proof_effort *effort, double *bound, int *position);

/* Inverse iteration starts from these values, which follow no pattern that a matrix would. */
static inline double vc_starting_value(int index) {
    uint32_t hash = ((uint32_t)index + 1) * UINT32_C(2654435761);
    hash = (hash ^ hash >> 15) * UINT32_C(2246822519);
    return (hash >> 8) * 0x1p-24 - 0.4;
}

enum { VC_INVERSE_ITERATIONS = 5, VC_SHIFT_ATTEMPTS = 4, VC_SHIFT_DIVISOR = 8 };

#endif
