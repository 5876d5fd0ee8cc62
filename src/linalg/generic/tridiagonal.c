/* The smallest eigenvalue of a symmetric tridiagonal matrix, by bisection. */
#include "linalg/kernels.h"

#include <float.h>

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
