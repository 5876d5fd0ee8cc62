/* An exact test of a rational symmetric matrix for semidefiniteness, with its range and kernel.
 *
 * Matrices are packed as in vericone/status.h, and hold their true entries: halve the off-diagonal
 * entries of a multiplier first. The work is about order^2 * rank operations on rationals, and
 * less for a sparse matrix. */
#ifndef VC_MODEL_SEMIDEFINITE_H
#define VC_MODEL_SEMIDEFINITE_H

#include "base/stop.h"
#include "model/point.h"

/* A work limit counts products of limbs, with an overhead per operation: 1e9 is about a second. */
#define VC_UNLIMITED_WORK INT64_MAX

/* A subspace of Q^order, by its unique basis in reduced echelon form from the right. An index p is
 * a *pivot* if a vector of the subspace has its last nonzero entry there. Its basis vector is
 * e_p + tail[p], where tail[p] has only indices below p that are not pivots, in decreasing order.
 * The orthogonal complement has the basis e_j - sum_p tail[p][j] e_p over the j that are not
 * pivots. Zeroed memory may be cleared. */
typedef struct {
    int order, rank;
    bool *is_pivot;
    vc_combination *tail;
} vc_subspace;

void vc_subspace_clear(vc_subspace *subspace);

/* VC_OK proves that the matrix is positive semidefinite with the range `range`, whose complement is
 * its kernel. VC_UNPROVEN: it is not semidefinite. VC_LIMIT: the work ran out. The entries come by
 * strictly increasing packed index. `range` must be cleared even after a failure. */
vc_code vc_exact_semidefinite_until(int order, const vc_combination *entries, int64_t work_limit,
                                    const vc_stop *stop, vc_subspace *range);

static inline vc_code vc_exact_semidefinite_range(int order, const vc_combination *entries,
                                                  int64_t work_limit, vc_subspace *range) {
    return vc_exact_semidefinite_until(order, entries, work_limit, NULL, range);
}

#endif
