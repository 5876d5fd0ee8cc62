#include "projection/fit.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 100 };

vc_code vc_fit_init(vc_fit *fit, const vc_view *view) {
    *fit = (vc_fit){.view = view,
                    .weight = VC_NEW(double, view->size),
                    .wish = VC_NEW(double, view->size),
                    .mobility = VC_NEW(double, view->unknowns),
                    .change = VC_NEW(double, view->size),
                    .work = VC_NEW(double, 2 * (size_t)view->size)};
    return fit->weight && fit->wish && fit->mobility && fit->change && fit->work ? VC_OK
                                                                                 : VC_NO_MEMORY;
}

void vc_fit_clear(vc_fit *fit) {
    free(fit->weight);
    free(fit->wish);
    free(fit->mobility);
    free(fit->change);
    free(fit->work);
    *fit = (vc_fit){0};
}

void vc_fit_squares(const vc_fit *fit, bool of_images, double *out) {
    const vc_view *view = fit->view;
    const vc_matrix *a = &view->model->a;
    memset(out, 0,
           (size_t)(of_images ? view->size - view->unknowns : view->unknowns) * sizeof *out);
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            int unknown = view->dual ? a->index[k] : j;
            int image = view->dual ? j : a->index[k];
            double factor =
                of_images ? fit->mobility[unknown] : fit->weight[view->unknowns + image];
            out[of_images ? image : unknown] += factor * a->value[k].value * a->value[k].value;
        }
    }
}

static double extra_at(const vc_fit *fit, int k) {
    return fit->extra ? fit->extra[k] : 0;
}

/* Fills the unknowns of `descent` with minus half the gradient, and returns that for the share. */
static double find_descent(const vc_fit *fit, double *descent) {
    double along_extra = 0;
    for (int k = 0; k < fit->view->size; k++) {
        descent[k] =
            fit->weight[k] * (fit->wish[k] - fit->change[k] - fit->share * extra_at(fit, k));
        along_extra += descent[k] * extra_at(fit, k);
    }
    vc_view_pull(fit->view, descent);
    return along_extra;
}

static double weighted_square(const vc_fit *fit, const double *change, double share) {
    double sum = 0;
    for (int k = 0; k < fit->view->size; k++) {
        double entry = change[k] + share * extra_at(fit, k);
        sum += fit->weight[k] * entry * entry;
    }
    return sum;
}

void vc_fit_solve(vc_fit *fit, double reduction) {
    const vc_view *view = fit->view;
    double *descent = fit->work;
    double *direction = fit->work + view->size;
    memset(fit->change, 0, (size_t)view->size * sizeof(double));
    memset(direction, 0, (size_t)view->size * sizeof(double));
    fit->share = 0;
    double extra_square = weighted_square(fit, direction, 1);
    double share_mobility = extra_square > 0 ? 1 / extra_square : 0;
    double share_direction = 0;
    double goal = 0;
    double previous = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double share_descent = find_descent(fit, descent);
        double square = share_mobility * share_descent * share_descent;
        for (int k = 0; k < view->unknowns; k++) {
            square += fit->mobility[k] * descent[k] * descent[k];
        }
        goal = iteration == 0 ? square * reduction * reduction : goal;
        if (!(square > goal)) {
            return;
        }
        double momentum = square / previous;
        previous = square;
        share_direction = share_mobility * share_descent + momentum * share_direction;
        for (int k = 0; k < view->size; k++) {
            direction[k] =
                k < view->unknowns ? fit->mobility[k] * descent[k] + momentum * direction[k] : 0;
        }
        vc_view_push(view, direction);
        double length = square / weighted_square(fit, direction, share_direction);
        if (!isfinite(length)) {
            return;
        }
        fit->share += length * share_direction;
        for (int k = 0; k < view->size; k++) {
            fit->change[k] += length * direction[k];
        }
    }
}
