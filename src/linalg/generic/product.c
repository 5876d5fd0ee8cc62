/* Products of dense matrices. */
#include "linalg/kernels.h"

#if VC_REAL_BITS == 53
#include <cblas.h>

/* Below this many multiply-adds, a call to OpenBLAS costs more than plain loops. */
enum { SMALLEST_BLAS_PRODUCT = 100 };

static bool suits_blas(int m, int n, int k) {
    return (double)m * n * k >= SMALLEST_BLAS_PRODUCT;
}

static enum CBLAS_TRANSPOSE blas_op(vc_transpose op) {
    return op == VC_PLAIN ? CblasNoTrans : CblasTrans;
}
#endif

#ifdef VC_PAIR_AVX2
enum { TILE = VC_PAIR_TILE_ROWS, DEPTH = VC_PAIR_TILE_DEPTH };
#else
enum { TILE = 16, DEPTH = 256 };
#endif

static vc_transpose flipped(vc_transpose op) {
    return op == VC_PLAIN ? VC_TRANSPOSED : VC_PLAIN;
}

/* The rows of op(A). */
static vc_lines rows_of(vc_transpose op, const real *a, int lda) {
    return op == VC_PLAIN ? (vc_lines){a, 1, lda} : (vc_lines){a, lda, 1};
}

static const real *entry_at(vc_lines lines, int line, int entry) {
    return lines.at + line * lines.line_step + entry * lines.entry_step;
}

/* Unlike a product with 0, beta = 0 also clears a NaN. */
static void rescale(int n, real beta, real *x) {
    if (real_is_zero(beta)) {
        vc_zero(n, x);
    } else if (!real_is_zero(real_sub(beta, real_of(1)))) {
        vc_scal(n, beta, x);
    }
}

static void multiply_tile(const vc_product *tile) {
#ifdef VC_PAIR_AVX2
    if (vc_has_avx2()) {
        vc_pair_product_avx2(tile);
        return;
    }
#endif
    vc_lines a = tile->a;
    vc_lines b = tile->b;
    for (int j = 0; j < tile->n; j++) {
        real *column = tile->c + j * tile->ldc;
        for (int i = j > tile->below ? j - tile->below : 0; i < tile->m; i++) {
            real sum = vc_dot_strided(tile->k, a.at + i * a.line_step, a.entry_step,
                                      b.at + j * b.line_step, b.entry_step);
            column[i] = real_madd(column[i], tile->alpha, sum);
        }
    }
}

static int tile_count(int length) {
    return (length + TILE - 1) / TILE;
}

static void tile_task(void *context, int64_t index, int worker) {
    (void)worker;
    const vc_product *whole = context;
    int i = (int)(index % tile_count(whole->m)) * TILE;
    int j = (int)(index / tile_count(whole->m)) * TILE;
    vc_product tile = *whole;
    tile.m = vc_smaller(TILE, whole->m - i);
    tile.n = vc_smaller(TILE, whole->n - j);
    tile.below = whole->below + i - j;
    tile.c += i + j * whole->ldc;
    for (int p = 0; p < whole->k && tile.m + tile.below > 0; p += DEPTH) {
        tile.k = vc_smaller(DEPTH, whole->k - p);
        tile.a.at = entry_at(whole->a, i, p);
        tile.b.at = entry_at(whole->b, j, p);
        multiply_tile(&tile);
    }
}

/* Scales the part of C that the product touches by beta, then adds the product. */
static void multiply(vc_team *team, vc_product *product, real beta) {
    for (int j = 0; j < product->n; j++) {
        int first = j > product->below ? j - product->below : 0;
        rescale(product->m - first, beta, product->c + first + j * product->ldc);
    }
    vc_parallel_for(vc_team_for(team, (double)product->m * product->n * product->k),
                    (int64_t)tile_count(product->m) * tile_count(product->n), tile_task, product);
}

void vc_gemv(vc_transpose op, int m, int n, real alpha, const real *a, int lda, const real *x,
             real beta, real *y) {
    rescale(op == VC_PLAIN ? m : n, beta, y);
#if VC_REAL_BITS == 53
    if (suits_blas(m, n, 1)) {
        cblas_dgemv(CblasColMajor, blas_op(op), m, n, alpha, a, lda, x, 1, 1, y, 1);
        return;
    }
#endif
    if (op == VC_TRANSPOSED) {
        for (int64_t j = 0; j < n; j++) {
            y[j] = real_madd(y[j], alpha, vc_dot(m, a + j * lda, x));
        }
    } else if (VC_REAL_BITS > 106) {
        for (int i = 0; i < m; i++) {
            y[i] = real_madd(y[i], alpha, vc_dot_strided(n, a + i, lda, x, 1));
        }
    } else {
        for (int64_t j = 0; j < n; j++) {
            vc_axpy(m, real_mul(alpha, x[j]), a + j * lda, y);
        }
    }
}

void vc_symv(int n, real alpha, const real *a, int lda, const real *x, real beta, real *y) {
    rescale(n, beta, y);
#if VC_REAL_BITS == 53
    if (suits_blas(n, n, 1)) {
        cblas_dsymv(CblasColMajor, CblasLower, n, alpha, a, lda, x, 1, 1, y, 1);
        return;
    }
#endif
    for (int64_t j = 0; j < n; j++) {
        const real *diagonal = a + j + j * lda;
        real sum = vc_dot(n - j, diagonal, x + j);
        if (VC_REAL_BITS > 106) {
            sum = real_add(sum, vc_dot_strided(j, a + j, lda, x, 1));
        } else {
            vc_axpy(n - j - 1, real_mul(alpha, x[j]), diagonal + 1, y + j + 1);
        }
        y[j] = real_madd(y[j], alpha, sum);
    }
}

void vc_gemm(vc_team *team, vc_transpose op_a, vc_transpose op_b, int m, int n, int k, real alpha,
             const real *a, int lda, const real *b, int ldb, real beta, real *c, int ldc) {
    vc_product product = {m, n,  k, n, alpha, rows_of(op_a, a, lda), rows_of(flipped(op_b), b, ldb),
                          c, ldc};
    if (vc_is_long(team, (double)m * n * k)) {
        if (vc_team_should_stop(team)) {
            return;
        }
        /* The second half starts at (i, j, p), of which the longest dimension alone is not 0. */
        int p = k > m && k > n ? k / 2 : 0;
        int i = p == 0 && m >= n ? m / 2 : 0;
        int j = p + i == 0 ? n / 2 : 0;
        vc_gemm(team, op_a, op_b, i ? i : m, j ? j : n, p ? p : k, alpha, a, lda, b, ldb, beta, c,
                ldc);
        vc_gemm(team, op_a, op_b, m - i, n - j, k - p, alpha, entry_at(product.a, i, p), lda,
                entry_at(product.b, j, p), ldb, p ? real_of(1) : beta, c + i + j * product.ldc,
                ldc);
        return;
    }
#if VC_REAL_BITS == 53
    if (suits_blas(m, n, k)) {
        cblas_dgemm(CblasColMajor, blas_op(op_a), blas_op(op_b), m, n, k, alpha, a, lda, b, ldb,
                    beta, c, ldc);
        return;
    }
#endif
    multiply(team, &product, beta);
}

/* BLAS has no lower product of two matrices. A full one of this order wastes little. */
enum { LOWER_LEAF = 48 };

void vc_gemm_lower(vc_team *team, vc_transpose op_a, vc_transpose op_b, int n, int k, real alpha,
                   const real *a, int lda, const real *b, int ldb, real beta, real *c, int ldc) {
    vc_product product = {n, n,  k, 0, alpha, rows_of(op_a, a, lda), rows_of(flipped(op_b), b, ldb),
                          c, ldc};
    bool halve = n > 8 && vc_is_long(team, 0.5 * n * n * k);
    if (halve && vc_team_should_stop(team)) {
        return;
    }
#if VC_REAL_BITS == 53
    if (!halve && suits_blas(n, n / 2, k)) {
        if (a == b && lda == ldb && op_a != op_b) {
            cblas_dsyrk(CblasColMajor, CblasLower, blas_op(op_a), n, k, alpha, a, lda, beta, c,
                        ldc);
            return;
        }
        if (n <= LOWER_LEAF) {
            real full[LOWER_LEAF * LOWER_LEAF];
            vc_gemm(NULL, op_a, op_b, n, n, k, alpha, a, lda, b, ldb, 0, full, n);
            for (int64_t j = 0; j < n; j++) {
                rescale(n - (int)j, beta, c + j + j * ldc);
                vc_axpy(n - j, 1, full + j + j * n, c + j + j * ldc);
            }
            return;
        }
        halve = true;
    }
#endif
    if (!halve) {
        multiply(team, &product, beta);
        return;
    }
    int half = vc_split_order(n);
    const real *a_rest = entry_at(product.a, half, 0);
    vc_gemm_lower(team, op_a, op_b, half, k, alpha, a, lda, b, ldb, beta, c, ldc);
    vc_gemm(team, op_a, op_b, n - half, half, k, alpha, a_rest, lda, b, ldb, beta, c + half, ldc);
    vc_gemm_lower(team, op_a, op_b, n - half, k, alpha, a_rest, lda, entry_at(product.b, half, 0),
                  ldb, beta, c + half + half * product.ldc, ldc);
}

void vc_syrk(vc_team *team, vc_transpose op, int n, int k, real alpha, const real *a, int lda,
             real beta, real *c, int ldc) {
    vc_gemm_lower(team, op, flipped(op), n, k, alpha, a, lda, a, lda, beta, c, ldc);
}

void vc_mirror_lower(int n, real *a, int lda) {
    enum { STRIP = 16 }; /* rows whose mirror images stay in the cache together */
    for (int first = 0; first < n; first += STRIP) {
        int end = vc_smaller(first + STRIP, n);
        for (int64_t j = 0; j < end; j++) {
            for (int64_t i = j < first ? first : j + 1; i < end; i++) {
                a[j + i * lda] = a[i + j * lda];
            }
        }
    }
}
