/* Eigenvalues and eigenvectors of symmetric matrices. */
#include "linalg/kernels.h"

#include <float.h>

#if VC_REAL_BITS == 53
#include <lapacke.h>

static vc_code decompose(int n, real *a, int lda, bool vectors, real *values) {
    double size = 64.0 * n + 1 + (vectors ? 2.0 * n * n : 0);
    if (size > INT32_MAX) {
        return VC_LIMIT;
    }
    lapack_int integer_count = 5 * n + 3;
    real *work = VC_NEW(real, size);
    lapack_int *integers = VC_NEW(lapack_int, integer_count);
    vc_code code = VC_NO_MEMORY;
    if (work && integers) {
        lapack_int info =
            LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, vectors ? 'V' : 'N', 'L', n, a, lda, values, work,
                                (lapack_int)size, integers, integer_count);
        code = info == 0 ? VC_OK : VC_UNPROVEN;
    }
    free(work);
    free(integers);
    return code;
}
#else
static real hypotenuse(real a, real b) {
    real both[] = {a, b};
    return vc_norm2(2, both);
}

/* Turns x into the v for which (I - v v') x is a multiple of e_1, and returns that multiple. */
static real make_reflector(int n, real *x) {
    real head = x[0];
    if (real_is_zero(vc_norm_inf(n - 1, x + 1))) {
        x[0] = real_of(0);
        return head;
    }
    real norm = vc_norm2(n, x);
    real image = real_is_positive(head) ? real_neg(norm) : norm;
    x[0] = real_sub(head, image);
    vc_scal(n, real_inverse(real_mul(real_sqrt(norm), real_sqrt(real_abs(x[0])))), x);
    return image;
}

/* Householder's reduction. Reflector j stays below the diagonal of column j. */
static void tridiagonalise(int n, real *a, int lda, real *diagonal, real *off, real *w) {
    for (int64_t j = 0; j + 1 < n; j++) {
        int rest = n - (int)j - 1;
        real *v = a + j + 1 + j * lda;
        real *tail = v + lda;
        diagonal[j] = v[-1];
        off[j] = make_reflector(rest, v);
        vc_symv(rest, real_of(1), tail, lda, v, real_of(0), w);
        vc_axpy(rest, real_scale(vc_dot(rest, v, w), -0.5), v, w);
        for (int64_t k = 0; k < rest; k++) {
            vc_axpy(rest - k, real_neg(w[k]), v + k, tail + k + k * lda);
            vc_axpy(rest - k, real_neg(v[k]), w + k, tail + k + k * lda);
        }
    }
    diagonal[n - 1] = a[(n - 1) * (lda + (int64_t)1)];
}

/* Replaces the reflectors by their product. */
static void multiply_reflectors(int n, real *a, int64_t lda) {
    for (int64_t j = n - 1; j >= 0; j--) {
        vc_zero(n, a + j * lda);
        a[j + j * lda] = real_of(1);
        for (int64_t k = j; j > 0 && k < n; k++) {
            const real *v = a + j + (j - 1) * lda;
            real *column = a + j + k * lda;
            vc_axpy(n - j, real_neg(vc_dot(n - j, v, column)), v, column);
        }
    }
}

/* One implicit QR step with Wilkinson's shift on the rows from `first` to `last`. */
static void sweep(int first, int last, real *diagonal, real *off, int n, real *q, int64_t ldq) {
    real gap = real_scale(real_sub(diagonal[last - 1], diagonal[last]), 0.5);
    real radius = hypotenuse(gap, off[last - 1]);
    real far = real_is_positive(gap) ? real_add(gap, radius) : real_sub(gap, radius);
    real shift = real_msub(diagonal[last], off[last - 1], real_div(off[last - 1], far));
    real x = real_sub(diagonal[first], shift);
    real bulge = off[first];
    for (int k = first; k < last; k++) {
        real length = hypotenuse(x, bulge);
        real c = real_is_zero(length) ? real_of(1) : real_div(x, length);
        real s = real_is_zero(length) ? real_of(0) : real_div(bulge, length);
        if (k > first) {
            off[k - 1] = length;
        }
        real mixed = real_madd(real_mul(s, real_sub(diagonal[k + 1], diagonal[k])),
                               real_scale(c, 2), off[k]);
        diagonal[k] = real_madd(diagonal[k], s, mixed);
        diagonal[k + 1] = real_msub(diagonal[k + 1], s, mixed);
        off[k] = real_sub(real_mul(c, mixed), off[k]);
        x = off[k];
        if (k + 1 < last) {
            bulge = real_mul(s, off[k + 1]);
            off[k + 1] = real_mul(c, off[k + 1]);
        }
        if (q) {
            vc_rotate(n, c, real_neg(s), q + k * ldq, q + (k + 1) * ldq);
        }
    }
}

static bool diagonalise(int n, real *diagonal, real *off, real *q, int ldq) {
    real norm = real_max(vc_norm_inf(n, diagonal), vc_norm_inf(n - 1, off));
    real negligible = real_mul(norm, real_epsilon());
    int64_t sweeps_left = 60 * (int64_t)n;
    for (int last = n - 1; last > 0;) {
        int first = last;
        while (first > 0 && !real_le(real_abs(off[first - 1]), negligible)) {
            first--;
        }
        if (first == last) {
            last--;
        } else if (sweeps_left-- == 0) {
            return false;
        } else {
            sweep(first, last, diagonal, off, n, q, ldq);
        }
    }
    return true;
}

static void swap(int n, real *x, real *y) {
    for (int k = 0; k < n; k++) {
        real kept = x[k];
        x[k] = y[k];
        y[k] = kept;
    }
}

static void sort_ascending(int n, real *values, real *q, int64_t ldq) {
    for (int j = 0; j < n; j++) {
        int least = j;
        for (int k = j + 1; k < n; k++) {
            least = real_lt(values[k], values[least]) ? k : least;
        }
        swap(1, values + j, values + least);
        if (q) {
            swap(n, q + j * ldq, q + least * ldq);
        }
    }
}

static vc_code decompose(int n, real *a, int lda, bool vectors, real *values) {
    real *off = VC_NEW(real, 2 * (int64_t)n);
    if (!off) {
        return VC_NO_MEMORY;
    }
    tridiagonalise(n, a, lda, values, off, off + n);
    if (vectors) {
        multiply_reflectors(n, a, lda);
    }
    bool converged = diagonalise(n, values, off, vectors ? a : NULL, lda);
    sort_ascending(n, values, vectors ? a : NULL, lda);
    free(off);
    return converged ? VC_OK : VC_UNPROVEN;
}
#endif

vc_code vc_symmetric_eigen(int n, real *a, int lda, bool vectors, real *values) {
    for (int64_t j = 0; j < n; j++) {
        if (!real_is_finite(vc_norm_inf(n - j, a + j + j * lda))) {
            return VC_UNPROVEN;
        }
    }
    return n == 0 ? VC_OK : decompose(n, a, lda, vectors, values);
}

/* A tridiagonal matrix, read as doubles of magnitude at most 1. */
typedef struct {
    int n;
    const real *diagonal, *off;
    real scale;
} tridiagonal;

static double scaled(const tridiagonal *t, real entry) {
    return real_to_double(real_mul(entry, t->scale));
}

/* Eliminates T - shift from the last row up, and says whether it is positive definite. If so, and
 * if `last` is not NULL, it gets |x_n| / |x| for the solution of (T - shift) x = e_1. */
static bool is_below_spectrum(const tridiagonal *t, double shift, double *last) {
    double pivot = scaled(t, t->diagonal[t->n - 1]) - shift;
    double last_share = 1; /* of x_n^2 and x_k^2 in the squared norm of x_k .. x_n */
    double share = 1;
    for (int k = t->n - 2; k >= 0 && pivot > 0; k--) {
        double off = scaled(t, t->off[k]);
        if (last) {
            double added = share * pivot * pivot;
            double total = added + off * off + DBL_MIN;
            share = added / total;
            last_share *= off * off / total;
        }
        pivot = scaled(t, t->diagonal[k]) - shift - off * off / pivot;
    }
    if (last) {
        *last = sqrt(last_share);
    }
    return pivot > 0;
}

real vc_tridiagonal_smallest(int n, const real *diagonal, const real *off_diagonal, real *last) {
    real norm = real_add(vc_norm_inf(n, diagonal), vc_norm_inf(n - 1, off_diagonal));
    if (last) {
        *last = real_of(1);
    }
    if (real_is_zero(norm) || !real_is_finite(norm)) {
        return norm;
    }
    tridiagonal t = {n, diagonal, off_diagonal, real_inverse(norm)};
    double below = -3;
    double above = 1;
    while (above - below > 2 * DBL_EPSILON) {
        double middle = (below + above) / 2;
        *(is_below_spectrum(&t, middle, NULL) ? &below : &above) = middle;
    }
    if (last) {
        double entry = 1;
        is_below_spectrum(&t, below, &entry);
        *last = real_of(entry);
    }
    return real_scale(norm, below);
}
