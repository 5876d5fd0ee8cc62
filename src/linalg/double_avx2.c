/* Vector kernels on doubles for processors with AVX2 and FMA. Unlike those of OpenBLAS, they cost
 * little to call and wake no threads. */
#define VC_REAL_BITS 53
#include "linalg/kernels.h"

#ifdef VC_DOUBLE_AVX2
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define AVX2_INLINE static inline __attribute__((target("avx2,fma"), always_inline))

enum { LANES = 4, MOST_REGISTERS = 8 };

AVX2 double vc_double_dot_avx2(int64_t n, const double *x, const double *y) {
    enum { SUMS = 4, STEP = SUMS * LANES };
    __m256d sums[SUMS] = {{0}};
    int64_t k = 0;
    for (; k + STEP <= n; k += STEP) {
#pragma GCC unroll 4
        for (int64_t r = 0; r < SUMS; r++) {
            sums[r] = _mm256_fmadd_pd(_mm256_loadu_pd(x + k + r * LANES),
                                      _mm256_loadu_pd(y + k + r * LANES), sums[r]);
        }
    }
    __m256d total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; k + LANES <= n; k += LANES) {
        total = _mm256_fmadd_pd(_mm256_loadu_pd(x + k), _mm256_loadu_pd(y + k), total);
    }
    double sum = (total[0] + total[2]) + (total[1] + total[3]);
    for (; k < n; k++) {
        sum = fma(x[k], y[k], sum);
    }
    return sum;
}

AVX2 void vc_double_axpy_avx2(int64_t n, double alpha, const double *x, double *y) {
    __m256d factor = _mm256_set1_pd(alpha);
    int64_t k = 0;
#pragma GCC unroll 2
    for (; k + LANES <= n; k += LANES) {
        _mm256_storeu_pd(y + k,
                         _mm256_fmadd_pd(factor, _mm256_loadu_pd(x + k), _mm256_loadu_pd(y + k)));
    }
    for (; k < n; k++) {
        y[k] = fma(alpha, x[k], y[k]);
    }
}

AVX2_INLINE void cross_registers(int registers, const vc_crossing *c, int lane, double *out) {
    int64_t lanes = c->lanes;
    int64_t step = lanes * c->terms;
    const double *left = c->left + lane;
    const double *right = c->right + lane;
    out += lane;
    for (int k = 0, count = c->count; k < count; k++, out += lanes) {
        int64_t i = c->first[k] * step;
        int64_t j = c->second[k] * step;
        __m256d sums[MOST_REGISTERS];
#pragma GCC unroll 8
        for (int64_t r = 0; r < registers; r++) {
            sums[r] = c->keep ? _mm256_loadu_pd(out + r * LANES) : _mm256_setzero_pd();
        }
        for (int64_t end = i + step; i < end; i += lanes, j += lanes) {
#pragma GCC unroll 8
            for (int64_t r = 0; r < registers; r++) {
                int64_t at = r * LANES;
                __m256d half = _mm256_loadu_pd(left + i + at) * _mm256_loadu_pd(right + j + at);
                sums[r] += _mm256_fmadd_pd(_mm256_loadu_pd(left + j + at),
                                           _mm256_loadu_pd(right + i + at), half);
            }
        }
#pragma GCC unroll 8
        for (int64_t r = 0; r < registers; r++) {
            _mm256_storeu_pd(out + r * LANES, sums[r]);
        }
    }
}

AVX2 void vc_double_cross_avx2(const vc_crossing *c, double *out) {
    int lane = 0;
    for (; lane + 4 * LANES <= c->lanes; lane += 4 * LANES) {
        cross_registers(4, c, lane, out);
    }
    if (lane + 2 * LANES <= c->lanes) {
        cross_registers(2, c, lane, out);
        lane += 2 * LANES;
    }
    if (lane < c->lanes) {
        cross_registers(1, c, lane, out);
    }
}

/* Combines as many entries as fill the registers. */
AVX2_INLINE void combine_registers(int registers, int count, const double *weights,
                                   const int *index, const double *lines, int64_t stride,
                                   double *y) {
    __m256d sums[MOST_REGISTERS];
#pragma GCC unroll 8
    for (int64_t r = 0; r < registers; r++) {
        sums[r] = _mm256_loadu_pd(y + r * LANES);
    }
    for (int k = 0; k < count; k++) {
        const double *line = lines + index[k] * stride;
        __m256d weight = _mm256_broadcast_sd(weights + k);
#pragma GCC unroll 8
        for (int64_t r = 0; r < registers; r++) {
            sums[r] = _mm256_fmadd_pd(weight, _mm256_loadu_pd(line + r * LANES), sums[r]);
        }
    }
#pragma GCC unroll 8
    for (int64_t r = 0; r < registers; r++) {
        _mm256_storeu_pd(y + r * LANES, sums[r]);
    }
}

AVX2 void vc_double_combine_avx2(int n, int count, const double *weights, const int *index,
                                 const double *lines, int64_t stride, double *y) {
    int i = 0;
    for (; i + MOST_REGISTERS * LANES <= n; i += MOST_REGISTERS * LANES) {
        combine_registers(MOST_REGISTERS, count, weights, index, lines + i, stride, y + i);
    }
    if (i + 4 * LANES <= n) {
        combine_registers(4, count, weights, index, lines + i, stride, y + i);
        i += 4 * LANES;
    }
    if (i + 2 * LANES <= n) {
        combine_registers(2, count, weights, index, lines + i, stride, y + i);
        i += 2 * LANES;
    }
    if (i + LANES <= n) {
        combine_registers(1, count, weights, index, lines + i, stride, y + i);
        i += LANES;
    }
    for (; i < n; i++) {
        double sum = y[i];
        for (int k = 0; k < count; k++) {
            sum = fma(weights[k], lines[index[k] * stride + i], sum);
        }
        y[i] = sum;
    }
}
#endif
