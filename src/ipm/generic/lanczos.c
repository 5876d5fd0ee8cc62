#include "ipm/generic/lanczos.h"

#include "ipm/budgets.h"
#include "linalg/dense.h"

/* A fixed vector that no structure of the data is likely to be orthogonal to. */
static void fill_start(int order, real *v) {
    uint32_t state = 1;
    for (int i = 0; i < order; i++) {
        state = state * 1664525U + 1013904223U;
        v[i] = real_of(state / 4294967296.0 - 0.5);
    }
    vc_scal(order, real_inverse(vc_norm2(order, v)), v);
}

double vc_lanczos_reach(int order, vc_symmetric_map *map, void *context, double limit, real *work) {
    int steps = order < VC_LANCZOS_STEPS ? order : VC_LANCZOS_STEPS;
    real *previous = work;
    real *current = previous + order;
    real *next = current + order;
    real *input = next + order;
    real *diagonal = input + order;
    real *off_diagonal = diagonal + steps;
    fill_start(order, current);
    double bound = 0;
    for (int k = 0; k < steps; k++) {
        vc_copy(order, current, input);
        if (!map(context, input, next)) {
            return 0;
        }
        if (k > 0) {
            vc_axpy(order, real_neg(off_diagonal[k - 1]), previous, next);
        }
        diagonal[k] = vc_dot(order, current, next);
        vc_axpy(order, real_neg(diagonal[k]), current, next);
        off_diagonal[k] = vc_norm2(order, next);
        double length = real_to_double(off_diagonal[k]);
        if (!isfinite(length)) {
            return 0;
        }
        bool exhausted = k + 1 == steps || length * limit < 1e-9;
        if (exhausted || (k >= 5 && k % 2 == 1)) {
            real last;
            double ritz =
                real_to_double(vc_tridiagonal_smallest(k + 1, diagonal, off_diagonal, &last));
            double error = k + 1 == order ? 0 : length * real_to_double(last);
            bound = ritz - error;
            if (exhausted || error <= VC_LANCZOS_ERROR * fmax(-ritz, 1 / limit)) {
                break;
            }
        }
        vc_scal(order, real_inverse(off_diagonal[k]), next);
        real *oldest = previous;
        previous = current;
        current = next;
        next = oldest;
    }
    return bound * limit >= -1 ? limit : -1 / bound;
}
