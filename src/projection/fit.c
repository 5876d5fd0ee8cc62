#define VC_REAL_BITS 53

#include "projection/fit.h"

#include "linalg/krylov.h"
#include "projection/budgets.h"

#include <string.h>

vc_code vc_fit_init(vc_fit *fit, const vc_view *view) {
    *fit = (vc_fit){.view = view,
                    .weight = VC_NEW(double, view->size),
                    .wish = VC_NEW(double, view->size),
                    .mobility = VC_NEW(double, view->unknowns),
                    .change = VC_NEW(double, view->size),
                    .work = VC_NEW(double, view->size + 2 * ((size_t)view->unknowns + 1))};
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

/* In the iteration, a vector has an entry for each unknown and then one for the share. */
typedef struct {
    vc_fit *fit;
    double share_mobility, reduction;
    double goal; /* of the squared gradient; NaN before the first */
} fitting;

/* The transposed map times the weighted `values`, which may be the work space. */
static void pull_weighted(const vc_fit *fit, const double *values, double *out) {
    double along_extra = 0;
    for (int k = 0; k < fit->view->size; k++) {
        fit->work[k] = fit->weight[k] * values[k];
        along_extra += fit->work[k] * extra_at(fit, k);
    }
    vc_view_pull(fit->view, fit->work);
    vc_copy(fit->view->unknowns, fit->work, out);
    out[fit->view->unknowns] = along_extra;
}

static void push_step(const vc_view *view, const double *step, double *change) {
    vc_copy(view->unknowns, step, change);
    vc_zero(view->size - view->unknowns, change + view->unknowns);
    vc_view_push(view, change);
}

static void multiply(void *context, const double *direction, double *effect) {
    const vc_fit *fit = ((fitting *)context)->fit;
    push_step(fit->view, direction, fit->work);
    if (fit->extra) {
        vc_axpy(fit->view->size, direction[fit->view->unknowns], fit->extra, fit->work);
    }
    pull_weighted(fit, fit->work, effect);
}

static bool precondition(void *context, const double *descent, double *direction) {
    fitting *f = context;
    int n = f->fit->view->unknowns;
    for (int k = 0; k <= n; k++) {
        direction[k] = (k < n ? f->fit->mobility[k] : f->share_mobility) * descent[k];
    }
    double square = vc_dot(n + 1, descent, direction);
    f->goal = isnan(f->goal) ? square * f->reduction * f->reduction : f->goal;
    return square > f->goal && !(f->fit->effort && vc_should_stop(f->fit->effort));
}

void vc_fit_solve(vc_fit *fit, double reduction) {
    int n = fit->view->unknowns + 1;
    double *step = fit->work + fit->view->size;
    double *descent = step + n;
    double extra_square = 0;
    for (int k = 0; fit->extra && k < fit->view->size; k++) {
        extra_square += fit->weight[k] * fit->extra[k] * fit->extra[k];
    }
    fitting f = {fit, extra_square > 0 ? 1 / extra_square : 0, reduction, NAN};
    vc_krylov krylov = {VC_CONJUGATE_GRADIENTS, n, n, VC_FIT_ITERATIONS, &f, precondition,
                        .multiply = multiply};
    vc_zero(n, step);
    pull_weighted(fit, fit->wish, descent);
    vc_krylov_solve(&krylov, step, descent);
    push_step(fit->view, step, fit->change);
    fit->share = step[n - 1];
}
