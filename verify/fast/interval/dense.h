/* Proofs that a dense matrix of doubles is positive definite. */
#ifndef VC_FAST_INTERVAL_DENSE_H
#define VC_FAST_INTERVAL_DENSE_H

#include "fast/interval/cholesky.h"

/* A symmetric matrix, best with its diagonal near 1. `row` writes the entries (i, 0) to (i, i). */
typedef struct {
    int order;
    void (*row)(const void *context, int i, double *out);
    const void *context;
} vc_dense;

/* VC_OK: the matrix is positive definite, even with its entries changed by underflow. On
 * VC_UNPROVEN, `*close` guesses whether it is within rounding errors of being so. It needs the
 * environment of fast/interval/rounding.h, as does the next function. */
vc_code vc_dense_definite(const vc_dense *matrix, const vc_proof_effort *effort, bool *close);

/* Sets `*excess` to at most the smallest eigenvalue of A - LL', for any lower triangular L, stored
 * by rows in a square array. It is -inf if a row of L is longer than 2. */
vc_code vc_dense_residual(const vc_dense *matrix, const double *factor,
                          const vc_proof_effort *effort, double *excess);

#endif
