/* Double-double kernels for processors with AVX2 and FMA. */
#define VC_REAL_BITS 106
#include "linalg/kernels.h"

#ifdef VC_PAIR_AVX2
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define AVX2_INLINE static inline __attribute__((target("avx2,fma"), always_inline))

enum { LANES = 4, COLUMNS = 4 };

typedef struct {
    __m256d high, low;
} pairs;

/* Loading and storing put entries in the lanes in this order. */
static const int lane_entry[LANES] = {0, 2, 1, 3};

AVX2_INLINE pairs load(const real *x) {
    __m256d first = _mm256_loadu_pd(&x[0].high);
    __m256d second = _mm256_loadu_pd(&x[2].high);
    return (pairs){_mm256_unpacklo_pd(first, second), _mm256_unpackhi_pd(first, second)};
}

AVX2_INLINE void store(pairs a, real *x) {
    _mm256_storeu_pd(&x[0].high, _mm256_unpacklo_pd(a.high, a.low));
    _mm256_storeu_pd(&x[2].high, _mm256_unpackhi_pd(a.high, a.low));
}

AVX2_INLINE pairs broadcast(const real *a) {
    return (pairs){_mm256_broadcast_sd(&a->high), _mm256_broadcast_sd(&a->low)};
}

AVX2_INLINE pairs zeros(void) {
    return (pairs){_mm256_setzero_pd(), _mm256_setzero_pd()};
}

/* sum + a b, not normalised. This is Knuth's two-sum of sum.high and the rounded product, where one
 * fused operation yields both the product's rounding error and its share of the sum's. */
AVX2_INLINE pairs accumulate(pairs sum, pairs a, pairs b) {
    __m256d high = sum.high + a.high * b.high;
    __m256d product_part = high - sum.high;
    __m256d error = _mm256_fmsub_pd(a.high, b.high, product_part);
    error = _mm256_fmadd_pd(a.high, b.low, error);
    error = _mm256_fmadd_pd(a.low, b.high, error);
    return (pairs){high, sum.low + (error + (sum.high - (high - product_part)))};
}

AVX2_INLINE pairs normalise(pairs a) {
    __m256d high = a.high + a.low;
    __m256d low_part = high - a.high;
    return (pairs){high, (a.high - (high - low_part)) + (a.low - low_part)};
}

AVX2 real vc_pair_dot_avx2(int64_t n, const real *x, const real *y) {
    pairs sum = zeros();
    for (int64_t k = 0; k < n; k += LANES) {
        sum = accumulate(sum, load(x + k), load(y + k));
        if (k % 256 == 256 - LANES) {
            sum = normalise(sum);
        }
    }
    real lanes[LANES];
    store(normalise(sum), lanes);
    return real_add(real_add(lanes[0], lanes[1]), real_add(lanes[2], lanes[3]));
}

AVX2 void vc_pair_axpy_avx2(int64_t n, real alpha, const real *x, real *y) {
    pairs factor = broadcast(&alpha);
    for (int64_t k = 0; k < n; k += LANES) {
        store(normalise(accumulate(load(y + k), factor, load(x + k))), y + k);
    }
}

AVX2_INLINE void combine_groups(int groups, int count, const real *weights, const int *index,
                                const real *lines, int64_t stride, real *y) {
    pairs sums[COLUMNS];
#pragma GCC unroll 4
    for (int64_t g = 0; g < groups; g++) {
        sums[g] = load(y + g * LANES);
    }
    for (int k = 0; k < count; k++) {
        const real *line = lines + index[k] * stride;
        pairs weight = broadcast(weights + k);
#pragma GCC unroll 4
        for (int64_t g = 0; g < groups; g++) {
            sums[g] = accumulate(sums[g], weight, load(line + g * LANES));
        }
    }
#pragma GCC unroll 4
    for (int64_t g = 0; g < groups; g++) {
        store(normalise(sums[g]), y + g * LANES);
    }
}

AVX2 void vc_pair_combine_avx2(int n, int count, const real *weights, const int *index,
                               const real *lines, int64_t stride, real *y) {
    for (int k = 0; k < count; k += VC_PAIR_TILE_DEPTH) {
        int depth = vc_smaller(VC_PAIR_TILE_DEPTH, count - k);
        int i = 0;
        for (; i + COLUMNS * LANES <= n; i += COLUMNS * LANES) {
            combine_groups(COLUMNS, depth, weights + k, index + k, lines + i, stride, y + i);
        }
        for (; i < n; i += LANES) {
            combine_groups(1, depth, weights + k, index + k, lines + i, stride, y + i);
        }
    }
}

AVX2 void vc_pair_cross_avx2(const vc_crossing *c, real *out) {
    int64_t lanes = c->lanes;
    int64_t step = lanes * c->terms;
    for (int k = 0; k < c->count; k++, out += lanes) {
        int64_t i = c->first[k] * step;
        int64_t j = c->second[k] * step;
        for (int64_t lane = 0; lane < lanes; lane += LANES) {
            pairs sum = c->keep ? load(out + lane) : zeros();
            for (int64_t at = lane; at < step; at += lanes) {
                sum = accumulate(sum, load(c->left + i + at), load(c->right + j + at));
                sum = accumulate(sum, load(c->left + j + at), load(c->right + i + at));
            }
            store(normalise(sum), out + lane);
        }
    }
}

/* Packs up to LANES lines side by side. The last line fills the spare lanes. */
AVX2 static void pack(vc_lines a, int first, int count, int depth, pairs *panel) {
    const real *start = a.at + first * a.line_step;
    if (a.line_step == 1 && count == LANES) {
        for (int p = 0; p < depth; p++) {
            panel[p] = load(start + p * a.entry_step);
        }
        return;
    }
    const double *line[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        line[lane] = &start[vc_smaller(lane_entry[lane], count - 1) * a.line_step].high;
    }
    for (int p = 0; p < depth; p++) {
        int64_t at = 2 * a.entry_step * p;
        __m256d even = _mm256_loadu2_m128d(line[2] + at, line[0] + at);
        __m256d odd = _mm256_loadu2_m128d(line[3] + at, line[1] + at);
        panel[p] = (pairs){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
    }
}

/* Adds alpha times the sums to the entries of column j from row i on that are to be touched. */
AVX2_INLINE void deposit(const vc_product *product, int i, int j, pairs sums) {
    if (j >= product->n) {
        return;
    }
    real *c = product->c + i + j * product->ldc;
    int first = j - product->below - i;
    int end = vc_smaller(LANES, product->m - i);
    sums = normalise(sums);
    if (first <= 0 && end == LANES) {
        store(normalise(accumulate(load(c), broadcast(&product->alpha), sums)), c);
        return;
    }
    real entries[LANES];
    store(sums, entries);
    for (int row = first > 0 ? first : 0; row < end; row++) {
        c[row] = real_madd(c[row], product->alpha, entries[row]);
    }
}

AVX2 static void multiply_panels(const vc_product *product, int i, int j, const pairs *a,
                                 const real *b) {
    pairs sum0 = zeros();
    pairs sum1 = zeros();
    pairs sum2 = zeros();
    pairs sum3 = zeros();
    for (int p = 0; p < product->k; p++, b += COLUMNS) {
        sum0 = accumulate(sum0, a[p], broadcast(b));
        sum1 = accumulate(sum1, a[p], broadcast(b + 1));
        sum2 = accumulate(sum2, a[p], broadcast(b + 2));
        sum3 = accumulate(sum3, a[p], broadcast(b + 3));
    }
    deposit(product, i, j, sum0);
    deposit(product, i, j + 1, sum1);
    deposit(product, i, j + 2, sum2);
    deposit(product, i, j + 3, sum3);
}

AVX2 void vc_pair_product_avx2(const vc_product *product) {
    pairs a[VC_PAIR_TILE_ROWS / LANES * VC_PAIR_TILE_DEPTH];
    real b[COLUMNS * VC_PAIR_TILE_DEPTH];
    int depth = product->k;
    for (int i = 0; i < product->m; i += LANES) {
        pack(product->a, i, vc_smaller(LANES, product->m - i), depth, a + i / LANES * depth);
    }
    for (int j = 0; j < product->n; j += COLUMNS) {
        for (int column = 0; column < COLUMNS; column++) {
            const real *line =
                product->b.at + vc_smaller(j + column, product->n - 1) * product->b.line_step;
            for (int p = 0; p < depth; p++) {
                b[p * COLUMNS + column] = line[p * product->b.entry_step];
            }
        }
        for (int i = 0; i < product->m; i += LANES) {
            if (i + LANES + product->below > j) {
                multiply_panels(product, i, j, a + i / LANES * depth, b);
            }
        }
    }
}
#endif
