/* Dense linear algebra on `real`, after BLAS and LAPACK. Matrices are column-major, and each is
 * followed by its leading dimension. Symmetric and triangular matrices live in the LOWER triangle;
 * the upper one is neither read nor written. With beta = 0 the output need not be initialised.
 *
 * Doubles go to OpenBLAS, which has its own threads; other types use the team, which may
 * be NULL. Long routines poll the team for a stop: see vc_team_watch. */
#ifndef VC_LINALG_DENSE_H
#define VC_LINALG_DENSE_H

#include "linalg/real.h"
#include "runtime/parallel.h"

typedef enum { VC_PLAIN, VC_TRANSPOSED } vc_transpose;
typedef enum { VC_ON_LEFT, VC_ON_RIGHT } vc_operand_side;

#define vc_cross VC_REAL(vc_cross)
#define vc_gemv VC_REAL(vc_gemv)
#define vc_symv VC_REAL(vc_symv)
#define vc_trsv VC_REAL(vc_trsv)
#define vc_gemm VC_REAL(vc_gemm)
#define vc_gemm_lower VC_REAL(vc_gemm_lower)
#define vc_syrk VC_REAL(vc_syrk)
#define vc_trmm VC_REAL(vc_trmm)
#define vc_trsm VC_REAL(vc_trsm)
#define vc_mirror_lower VC_REAL(vc_mirror_lower)
#define vc_cholesky VC_REAL(vc_cholesky)
#define vc_cholesky_guarded VC_REAL(vc_cholesky_guarded)
#define vc_cholesky_inverse VC_REAL(vc_cholesky_inverse)
#define vc_tridiagonal_smallest VC_REAL(vc_tridiagonal_smallest)

/* The team, if a loop of ours with that many multiply-adds repays waking it. */
static inline vc_team *vc_team_for_pass(vc_team *team, double products) {
    return products > (VC_REAL_BITS == 53 ? 1e5 : VC_REAL_BITS == 106 ? 2e4 : 1e3) ? team : NULL;
}

/* Entries of U + U' for several matrices U at once, one in each lane. Entry i of the two vectors
 * whose outer product is term t of a lane is at index (i * terms + t) * lanes + lane. */
typedef struct {
    int lanes, terms;
    int count;
    const int *first, *second; /* of each entry */
    const real *left, *right;
    bool keep; /* add to the old values */
} vc_crossing;

/* Entry k of a lane goes to out[k * lanes + lane]. */
void vc_cross(const vc_crossing *crossing, real *out);

/* y = alpha op(A) x + beta y, where A itself is m by n. */
void vc_gemv(vc_transpose op, int m, int n, real alpha, const real *a, int lda, const real *x,
             real beta, real *y);

/* y = alpha A x + beta y, for a symmetric A. */
void vc_symv(int n, real alpha, const real *a, int lda, const real *x, real beta, real *y);

/* x = op(L)^-1 x */
void vc_trsv(vc_transpose op, int n, const real *l, int ldl, real *x);

/* C = alpha op(A) op(B) + beta C, where C is m by n and the inner dimension is k. */
void vc_gemm(vc_team *team, vc_transpose op_a, vc_transpose op_b, int m, int n, int k, real alpha,
             const real *a, int lda, const real *b, int ldb, real beta, real *c, int ldc);

/* The same for the lower triangle of an n by n matrix C only, at half the cost. */
void vc_gemm_lower(vc_team *team, vc_transpose op_a, vc_transpose op_b, int n, int k, real alpha,
                   const real *a, int lda, const real *b, int ldb, real beta, real *c, int ldc);

/* C = alpha op(A) op(A)' + beta C, where op(A) is n by k. */
void vc_syrk(vc_team *team, vc_transpose op, int n, int k, real alpha, const real *a, int lda,
             real beta, real *c, int ldc);

/* B = op(L) B (left) or B op(L) (right), where B is m by n. */
void vc_trmm(vc_team *team, vc_operand_side side, vc_transpose op, int m, int n, const real *l,
             int ldl, real *b, int ldb);

/* B = op(L)^-1 B (left) or B op(L)^-1 (right), where B is m by n. */
void vc_trsm(vc_team *team, vc_operand_side side, vc_transpose op, int m, int n, const real *l,
             int ldl, real *b, int ldb);

/* Copies the lower triangle into the upper one. */
void vc_mirror_lower(int n, real *a, int lda);

/* Overwrites A with L, where A = L L'. False if a pivot is not positive and finite. */
bool vc_cholesky(vc_team *team, int n, real *a, int lda);

/* The same, but a pivot j (before its square root) that is not above floors[j] becomes
 * replacements[j]. A huge replacement drops that unknown. Returns how many were replaced, or -1 if
 * a pivot is not finite. */
int vc_cholesky_guarded(vc_team *team, int n, real *a, int lda, const real *floors,
                        const real *replacements);

/* Overwrites L with the lower triangle of (L L')^-1. */
void vc_cholesky_inverse(vc_team *team, int n, real *l, int ldl);

/* The smallest eigenvalue of a symmetric tridiagonal matrix with n >= 1, to about double precision
 * relative to its norm. If `last` is not NULL, it gets the magnitude of the last entry of the unit
 * eigenvector, which Lanczos' error bound needs. */
real vc_tridiagonal_smallest(int n, const real *diagonal, const real *off_diagonal, real *last);

#endif
