/* Dense Cholesky factorisation with a known backward error. BLAS only multiplies and adds. */
#ifndef VC_FAST_INTERVAL_CHOLESKY_H
#define VC_FAST_INTERVAL_CHOLESKY_H

#include "fast/interval/effort.h"
#include "fast/interval/rounding.h"

/* Factors in place the lower triangle of a square array stored by rows. Each l_ij is
 * (a_ij - sum_k l_ik l_jk) / l_jj, and l_ii the root of that numerator, summed in some order and
 * rounded in some mode. On VC_UNPROVEN, row `*failed` holds its multipliers and its pivot. */
vc_code vc_dense_cholesky(double *a, int order, const vc_proof_effort *effort, int *failed);

/* Let A have entries of magnitude at most 4. If a Cholesky factorisation succeeds after each a_ii
 * is lowered by this much, A is positive definite, even with its entries changed by underflow.
 * Row i of the factor has `terms` entries before the diagonal, and row i of L + L' has `degree`. */
static inline double vc_cholesky_margin(double diagonal, double terms, double degree) {
    return vc_gamma(terms + 3) * degree * fabs(diagonal) + VC_UNDERFLOW;
}

#endif
