/* Sparse factorisation K = F S F' of a quasi-definite matrix, where S holds the known signs of the
 * pivots and F is a lower triangle with permuted rows. With all signs positive it is Cholesky's.
 * Analyse the pattern once (sparse_analysis.h), then factor as often as the values change. */
#ifndef VC_LINALG_SPARSE_LDL_H
#define VC_LINALG_SPARSE_LDL_H

#include "linalg/real.h"
#include "linalg/sparse_analysis.h"
#include "runtime/parallel.h"

typedef struct vc_ldl vc_ldl;

/* All amounts are magnitudes, which take the sign of their pivot. */
typedef struct {
    const real *shifts; /* static: added to each diagonal entry; may be NULL */
    /* The size of pivot j is its magnitude plus those of its updates. This part of it is
     * added too. A few epsilons cover the rounding errors, which then cannot turn a sign. */
    real relative_shift;
    /* Dynamic: a pivot is too small unless it exceeds floor + relative_floor * size. It then
     * becomes replacement + relative_replacement * size. A huge replacement drops that unknown. */
    real floor, relative_floor;
    real replacement, relative_replacement;
} vc_ldl_regularisation;

#define vc_ldl_new VC_REAL(vc_ldl_new)
#define vc_ldl_free VC_REAL(vc_ldl_free)
#define vc_ldl_factor VC_REAL(vc_ldl_factor)
#define vc_ldl_solve VC_REAL(vc_ldl_solve)

/* The analysis and the team, which may be NULL, must outlive the factor. */
vc_code vc_ldl_new(const vc_ldl_analysis *analysis, vc_team *team, vc_ldl **out);
void vc_ldl_free(vc_ldl *ldl);

/* `values` runs parallel to the pattern's rows. Returns how many pivots were replaced, or -1 on
 * failure: the team says stop, or a pivot is not finite or, when `regularisation` is NULL, does not
 * have its sign. */
int vc_ldl_factor(vc_ldl *ldl, const real *values, const vc_ldl_regularisation *regularisation);

/* x = K^-1 x, for `count` columns that lie `stride` apart. Columns solved together cost less than
 * one by one. It uses the factor's work space, so only one solve may run at a time. */
void vc_ldl_solve(vc_ldl *ldl, int count, real *x, int64_t stride);

#endif
