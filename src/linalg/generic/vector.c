/* Operations on vectors. */
#include "linalg/kernels.h"

#include <string.h>
#include <sys/mman.h>

real *vc_reals_new(int64_t n) {
    real *reals = VC_NEW(real, n);
#ifdef MADV_HUGEPAGE
    const size_t large_page = (size_t)2 << 20;
    size_t bytes = (size_t)n * sizeof(real);
    if (reals && bytes >= 2 * large_page) {
        size_t skipped = large_page - (uintptr_t)reals % large_page;
        madvise((char *)reals + skipped, (bytes - skipped) / large_page * large_page,
                MADV_HUGEPAGE);
    }
#endif
    return reals;
}

#if VC_REAL_BITS <= 106
real vc_dot_strided(int64_t n, const real *x, int64_t x_step, const real *y, int64_t y_step) {
    real even = real_of(0);
    real odd = real_of(0);
    int64_t k = 0;
    for (; k + 1 < n; k += 2) {
        even = real_madd(even, x[k * x_step], y[k * y_step]);
        odd = real_madd(odd, x[(k + 1) * x_step], y[(k + 1) * y_step]);
    }
    if (k < n) {
        even = real_madd(even, x[k * x_step], y[k * y_step]);
    }
    return real_add(even, odd);
}
#endif

real vc_dot(int64_t n, const real *x, const real *y) {
#ifdef VC_DOUBLE_AVX2
    if (n >= 8 && vc_has_avx2()) {
        return vc_double_dot_avx2(n, x, y);
    }
#elif defined(VC_PAIR_AVX2)
    if (n >= 8 && vc_has_avx2()) {
        int64_t body = n - n % 4;
        return real_add(vc_pair_dot_avx2(body, x, y),
                        vc_dot_strided(n - body, x + body, 1, y + body, 1));
    }
#endif
    return vc_dot_strided(n, x, 1, y, 1);
}

#if VC_REAL_BITS <= 106
real vc_dot_gather(int64_t n, const real *x, const int *index, const real *y) {
    real sum = real_of(0);
    for (int64_t k = 0; k < n; k++) {
        sum = real_madd(sum, x[k], y[index[k]]);
    }
    return sum;
}

void vc_axpy(int64_t n, real alpha, const real *x, real *y) {
    int64_t k = 0;
#ifdef VC_DOUBLE_AVX2
    if (n >= 8 && vc_has_avx2()) {
        vc_double_axpy_avx2(n, alpha, x, y);
        return;
    }
#elif defined(VC_PAIR_AVX2)
    if (n >= 4 && vc_has_avx2()) {
        k = n - n % 4;
        vc_pair_axpy_avx2(k, alpha, x, y);
    }
#endif
    for (; k < n; k++) {
        y[k] = real_madd(y[k], alpha, x[k]);
    }
}

void vc_combine(int n, int count, const real *weights, const int *index, const real *lines,
                int64_t stride, real *y) {
#ifdef VC_DOUBLE_AVX2
    if (vc_has_avx2()) {
        vc_double_combine_avx2(n, count, weights, index, lines, stride, y);
        return;
    }
#elif defined(VC_PAIR_AVX2)
    if (vc_has_avx2()) {
        int body = n - n % 4;
        vc_pair_combine_avx2(body, count, weights, index, lines, stride, y);
        n -= body;
        lines += body;
        y += body;
    }
#endif
    for (int k = 0; n > 0 && k < count; k++) {
        vc_axpy(n, weights[k], lines + index[k] * stride, y);
    }
}
#endif

static inline real cross_lane(const vc_crossing *c, int64_t i, int64_t j, real sum) {
    if (VC_REAL_BITS > 106 && c->terms > 2) {
        sum =
            real_add(sum, vc_dot_strided(c->terms, c->left + i, c->lanes, c->right + j, c->lanes));
        return real_add(sum,
                        vc_dot_strided(c->terms, c->left + j, c->lanes, c->right + i, c->lanes));
    }
    for (int t = 0; t < c->terms; t++, i += c->lanes, j += c->lanes) {
        sum = real_madd(real_madd(sum, c->left[i], c->right[j]), c->left[j], c->right[i]);
    }
    return sum;
}

void vc_cross(const vc_crossing *crossing, real *out) {
    int64_t lanes = crossing->lanes;
#ifdef VC_DOUBLE_AVX2
    if (lanes % 4 == 0 && vc_has_avx2()) {
        vc_double_cross_avx2(crossing, out);
        return;
    }
#elif defined(VC_PAIR_AVX2)
    if (lanes % 4 == 0 && vc_has_avx2()) {
        vc_pair_cross_avx2(crossing, out);
        return;
    }
#endif
    int64_t step = lanes * crossing->terms;
    for (int k = 0; k < crossing->count; k++, out += lanes) {
        int64_t i = crossing->first[k] * step;
        int64_t j = crossing->second[k] * step;
        for (int64_t lane = 0; lane < lanes; lane++) {
            real sum = crossing->keep ? out[lane] : real_of(0);
            out[lane] = cross_lane(crossing, i + lane, j + lane, sum);
        }
    }
}

void vc_scal(int64_t n, real alpha, real *x) {
    for (int64_t k = 0; k < n; k++) {
        x[k] = real_mul(alpha, x[k]);
    }
}

void vc_copy(int64_t n, const real *from, real *to) {
    if (n > 0) {
        memmove(to, from, (size_t)n * sizeof(real));
    }
}

void vc_zero(int64_t n, real *x) {
    if (n > 0) {
        memset(x, 0, (size_t)n * sizeof(real));
    }
}

real vc_norm2(int64_t n, const real *x) {
    real square = vc_dot(n, x, x);
    double size = real_to_double(square);
    if (VC_REAL_BITS > 106 || (size > 1e-250 && size < 1e300)) {
        return real_sqrt(square);
    }
    /* The squares may have left the range of doubles. */
    real largest = vc_norm_inf(n, x);
    if (real_is_zero(largest) || !real_is_finite(largest)) {
        return largest;
    }
    square = real_of(0);
    for (int64_t k = 0; k < n; k++) {
        square = real_add(square, real_square(real_div(x[k], largest)));
    }
    return real_mul(largest, real_sqrt(square));
}

real vc_norm_inf(int64_t n, const real *x) {
    real largest = real_of(0);
    for (int64_t k = 0; k < n; k++) {
        real size = real_abs(x[k]);
        if (!real_le(size, largest)) {
            if (!real_is_positive(size)) {
                return size;
            }
            largest = size;
        }
    }
    return largest;
}
