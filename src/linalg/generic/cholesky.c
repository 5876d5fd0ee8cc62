/* Cholesky factors and inverses, by recursion on products and triangular solves. */
#include "linalg/kernels.h"

enum { LEAF = VC_REAL_BITS == 106 ? 8 : 16 };

/* Subtracts from column j, from the diagonal down, what the earlier columns contribute. */
static void update_column(int n, real *a, int64_t lda, int64_t j) {
    real *column = a + j * lda;
    if (VC_REAL_BITS > 106) {
        for (int64_t i = j; i < n; i++) {
            column[i] = real_sub(column[i], vc_dot_strided(j, a + i, lda, a + j, lda));
        }
        return;
    }
    for (int64_t p = 0; p < j; p++) {
        const real *earlier = a + p * lda;
        real factor = earlier[j];
        for (int64_t i = j; i < n; i++) {
            column[i] = real_msub(column[i], earlier[i], factor);
        }
    }
}

static int factor_leaf(int n, real *a, int64_t lda, const real *floors, const real *replacements) {
    int replaced = 0;
    for (int64_t j = 0; j < n; j++) {
        update_column(n, a, lda, j);
        real *pivot = a + j + j * lda;
        if (floors && real_is_finite(*pivot) && !real_gt(*pivot, floors[j])) {
            *pivot = replacements[j];
            replaced++;
        }
        if (!real_is_positive(*pivot) || !real_is_finite(*pivot)) {
            return -1;
        }
        *pivot = real_sqrt(*pivot);
        vc_scal(n - j - 1, real_inverse(*pivot), pivot + 1);
    }
    return replaced;
}

static bool is_stopped(const vc_team *team, int n) {
    return vc_is_long(team, (double)n * n * n) && vc_team_should_stop(team);
}

int vc_cholesky_guarded(vc_team *team, int n, real *a, int lda, const real *floors,
                        const real *replacements) {
    if (n <= LEAF) {
        return factor_leaf(n, a, lda, floors, replacements);
    }
    int half = vc_split_order(n);
    real *corner = a + half;
    real *tail = corner + (int64_t)half * lda;
    int in_head = vc_cholesky_guarded(team, half, a, lda, floors, replacements);
    if (in_head < 0 || is_stopped(team, n)) {
        return -1;
    }
    vc_trsm(team, VC_ON_RIGHT, VC_TRANSPOSED, n - half, half, a, lda, corner, lda);
    vc_syrk(team, VC_PLAIN, n - half, half, real_of(-1), corner, lda, real_of(1), tail, lda);
    int in_tail = vc_cholesky_guarded(team, n - half, tail, lda, floors ? floors + half : NULL,
                                      floors ? replacements + half : NULL);
    return in_tail < 0 || is_stopped(team, n) ? -1 : in_head + in_tail;
}

bool vc_cholesky(vc_team *team, int n, real *a, int lda) {
    return vc_cholesky_guarded(team, n, a, lda, NULL, NULL) == 0;
}

static void invert_leaf(int n, real *l, int64_t ldl) {
    for (int64_t j = n - 1; j >= 0; j--) {
        real *column = l + j * ldl;
        column[j] = real_inverse(column[j]);
        for (int64_t i = n - 1; i > j; i--) {
            real sum = vc_dot_strided(i - j, l + i + (j + 1) * ldl, ldl, column + j + 1, 1);
            column[i] = real_neg(real_mul(sum, column[j]));
        }
    }
}

/* Overwrites L with L^-1. */
static void invert_triangle(vc_team *team, int n, real *l, int ldl) {
    if (n <= LEAF) {
        invert_leaf(n, l, ldl);
    }
    if (n <= LEAF || is_stopped(team, n)) {
        return;
    }
    int half = vc_split_order(n);
    real *corner = l + half;
    real *tail = corner + (int64_t)half * ldl;
    invert_triangle(team, n - half, tail, ldl);
    vc_trmm(team, VC_ON_LEFT, VC_PLAIN, n - half, half, tail, ldl, corner, ldl);
    vc_trsm(team, VC_ON_RIGHT, VC_PLAIN, n - half, half, l, ldl, corner, ldl);
    for (int64_t j = 0; j < half; j++) {
        vc_scal(n - half, real_of(-1), corner + j * ldl);
    }
    invert_triangle(team, half, l, ldl);
}

/* Overwrites L with the lower triangle of L'L. */
static void square_triangle(vc_team *team, int n, real *l, int ldl) {
    if (n <= LEAF) {
        for (int64_t j = 0; j < n; j++) {
            for (int64_t i = j; i < n; i++) {
                l[i + j * ldl] = vc_dot(n - i, l + i + i * ldl, l + i + j * ldl);
            }
        }
    }
    if (n <= LEAF || is_stopped(team, n)) {
        return;
    }
    int half = vc_split_order(n);
    real *corner = l + half;
    real *tail = corner + (int64_t)half * ldl;
    square_triangle(team, half, l, ldl);
    vc_syrk(team, VC_TRANSPOSED, half, n - half, real_of(1), corner, ldl, real_of(1), l, ldl);
    vc_trmm(team, VC_ON_LEFT, VC_TRANSPOSED, n - half, half, tail, ldl, corner, ldl);
    square_triangle(team, n - half, tail, ldl);
}

void vc_cholesky_inverse(vc_team *team, int n, real *l, int ldl) {
    invert_triangle(team, n, l, ldl);
    square_triangle(team, n, l, ldl);
}
