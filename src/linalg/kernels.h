/* What the dense routines share among themselves. */
#ifndef VC_LINALG_KERNELS_H
#define VC_LINALG_KERNELS_H

#include "linalg/budgets.h"
#include "linalg/dense.h"

/* The time of a multiply-add, in units of a vectorised double-double one. */
#define REAL_COST (VC_REAL_BITS <= 106 ? 1.0 : VC_REAL_BITS * (double)VC_REAL_BITS / 1024)

/* The team, if that many multiply-adds repay waking it. */
static inline vc_team *vc_team_for(vc_team *team, double products) {
    return VC_REAL_BITS > 53 && products * REAL_COST > 2e5 ? team : NULL;
}

/* Whether that many multiply-adds must be done in pieces, so that the team can be polled. */
static inline bool vc_is_long(const vc_team *team, double products) {
    return team && products * (VC_REAL_BITS == 53 ? 1 : 20 * REAL_COST) > VC_PIECE_PRODUCTS;
}

static inline int vc_smaller(int a, int b) {
    return a < b ? a : b;
}

/* Where a recursion splits an order above 8: near the middle, at a multiple of the vector width. */
static inline int vc_split_order(int n) {
    return (n + 8) / 16 * 8;
}

/* Lines of a matrix: entry p of line i is at[i * line_step + p * entry_step]. */
typedef struct {
    const real *at;
    int64_t line_step, entry_step;
} vc_lines;

/* C(i, j) += alpha (line i of a) . (line j of b), for lines of k entries, i < m and j < n. Only
 * entries with i + below >= j are touched. */
typedef struct {
    int m, n, k;
    int below;
    real alpha;
    vc_lines a, b;
    real *c;
    int64_t ldc;
} vc_product;

#define vc_dot_strided VC_REAL(vc_dot_strided)
real vc_dot_strided(int64_t n, const real *x, int64_t x_step, const real *y, int64_t y_step);

#ifdef __x86_64__
static inline bool vc_has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
#endif

#if VC_REAL_BITS == 53 && defined(__x86_64__)
#define VC_DOUBLE_AVX2 1
double vc_double_dot_avx2(int64_t n, const double *x, const double *y);
void vc_double_axpy_avx2(int64_t n, double alpha, const double *x, double *y);
void vc_double_cross_avx2(const vc_crossing *c, double *out); /* lanes are a multiple of 4 */
void vc_double_combine_avx2(int n, int count, const double *weights, const int *index,
                            const double *lines, int64_t stride, double *y);
#endif

#if VC_REAL_BITS == 106 && defined(__x86_64__)
#define VC_PAIR_AVX2 1
enum { VC_PAIR_TILE_ROWS = 64, VC_PAIR_TILE_DEPTH = 128 };

/* The lengths are multiples of 4, and the product is at most one tile high and deep. */
real vc_pair_dot_avx2(int64_t n, const real *x, const real *y);
void vc_pair_axpy_avx2(int64_t n, real alpha, const real *x, real *y);
void vc_pair_combine_avx2(int n, int count, const real *weights, const int *index,
                          const real *lines, int64_t stride, real *y);
void vc_pair_cross_avx2(const vc_crossing *c, real *out);
void vc_pair_product_avx2(const vc_product *product);
#endif

#endif
