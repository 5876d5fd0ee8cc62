/* Write a direction as theta times the point plus a rest (dx, ds, dz), where theta = dtau / tau.
 * With the residuals r_s and r_x, their reductions eta, and C = s.z + tau kappa, the rest solves
 *
 *     A dx - ds = -(eta + theta) r_s,       ds + H dz = offset - 2 theta s,
 *     P dx - A'dz = -(eta + theta) r_x,     theta C = dx.r_x + dz.r_s.
 *
 * Neither b nor c appears, so nothing of size 1 / mu cancels when theta is found. */
#include "ipm/generic/newton.h"

static void multiply_cones(vc_newton *newton, int first, int end, const real *in, real *out) {
    for (vc_cone *cone = newton->cones.cones + first; cone < newton->cones.cones + end; cone++) {
        cone->methods->multiply(cone, newton->point, in, out);
    }
}

/* Solves for x and y = -dz on the vector rows, with the current offset. Returns dx.r_x + dz.r_s. */
static real solve_reduced(vc_newton *newton, const double reduction[2], real *solution) {
    const vc_form *form = newton->data->form;
    const vc_residuals *r = &newton->residuals;
    int n = form->columns;
    int kept = form->vector_rows;
    real *condensed = newton->row_work;
    for (int j = 0; j < n; j++) {
        solution[j] = real_scale(r->dual[j], -reduction[VC_DUAL]);
    }
    for (int i = 0; i < kept; i++) {
        solution[n + i] =
            real_sub(newton->offset[i], real_scale(r->primal[i], reduction[VC_PRIMAL]));
    }
    if (kept < form->rows) {
        vc_zero(kept, condensed);
        for (int i = kept; i < form->rows; i++) {
            real removed = real_scale(newton->weighted_residual[i], reduction[VC_PRIMAL]);
            condensed[i] = real_sub(newton->offset[i], removed);
        }
        vc_data_add_transposed(newton->data, 1, condensed, solution);
    }
    newton->kkt->solve(newton->kkt, solution);
    real pairing = vc_dot(n, solution, newton->reduced_residual);
    pairing = real_sub(pairing, vc_dot(kept, solution + n, r->primal));
    return real_add(pairing, vc_dot(form->rows - kept, condensed + kept, r->primal + kept));
}

/* G r_s, and r_x - A'G r_s. */
static void weigh_residual(vc_newton *newton) {
    const vc_form *form = newton->data->form;
    vc_copy(form->columns, newton->residuals.dual, newton->reduced_residual);
    vc_zero(form->rows, newton->weighted_residual);
    if (form->vector_rows < form->rows && !newton->primal_is_feasible) {
        multiply_cones(newton, form->vector_shapes, form->shape_count, newton->residuals.primal,
                       newton->weighted_residual);
        vc_data_add_transposed(newton->data, -1, newton->weighted_residual,
                               newton->reduced_residual);
    }
}

/* A residual at the level of rounding, and far below the slack's eigenvalues, is left alone. */
static bool is_primal_feasible(const vc_measures *m) {
    return m->residual[VC_PRIMAL] <= fmin(m->magnitude[VC_PRIMAL] + REAL_LOG10_EPSILON,
                                          real_log10(m->mu) - m->norm[VC_DUAL] - 4);
}

bool vc_newton_linearise(vc_newton *newton, const vc_iterate *point, bool tau_moves) {
    const vc_form *form = newton->data->form;
    newton->point = point;
    newton->tau_moves = tau_moves;
    if (!newton->kkt->factor(newton->kkt, point)) {
        return false;
    }
    newton->primal_is_feasible = is_primal_feasible(&point->measures);
    weigh_residual(newton);
    if (tau_moves) {
        for (int i = 0; i < form->rows; i++) {
            newton->offset[i] = real_scale(i < form->vector_rows ? point->s[i] : point->z[i], -2);
        }
        real pairing = solve_reduced(newton, (double[]){1, 1}, newton->tau_solution);
        real total = real_scale(point->measures.mu, (double)newton->cones.degree + 1);
        /* The curvature is at least tau kappa, but for rounding. */
        newton->tau_curvature =
            real_max(real_sub(total, pairing), real_mul(point->tau, point->kappa));
    }
    return true;
}

void vc_newton_expand(vc_newton *newton, const vc_recovery *recovery, vc_iterate *direction) {
    const vc_form *form = newton->data->form;
    const real *y = newton->solution + form->columns;
    real *work = newton->row_work;
    vc_copy(form->columns, newton->solution, direction->x);
    if (form->vector_rows < form->rows) {
        vc_zero(form->rows, work);
        vc_data_add_product(newton->data, direction->x, work);
    }
    multiply_cones(newton, 0, form->vector_shapes, y, work);
    vc_axpy(form->rows, real_of(1), work, direction->s);
    for (int i = 0; i < form->vector_rows; i++) {
        direction->z[i] = real_neg(y[i]);
    }
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        vc_cone *cone = &newton->cones.cones[k];
        cone->methods->recover(cone, newton->point, recovery, direction);
    }
}

static void find_kappa(const vc_iterate *point, const vc_centring *centring, real theta,
                       vc_iterate *direction) {
    real product = centring->target;
    if (centring->predictor) {
        product = real_msub(product, centring->predictor->tau, centring->predictor->kappa);
    }
    direction->tau = real_mul(theta, point->tau);
    direction->kappa =
        real_msub(real_div(product, point->tau), point->kappa, real_add(real_of(1), theta));
}

void vc_newton_solve(vc_newton *newton, const vc_newton_goal *goal) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    vc_iterate *direction = newton->direction;
    int kept = form->vector_rows;
    for (int k = 0; k < form->shape_count; k++) {
        vc_cone *cone = &newton->cones.cones[k];
        cone->methods->offset(cone, point, &goal->centring, newton->offset);
    }
    real pairing = solve_reduced(newton, goal->reduction, newton->solution);
    real theta = real_of(0);
    if (newton->tau_moves) {
        theta = real_div(pairing, newton->tau_curvature);
        vc_axpy(form->columns + kept, theta, newton->tau_solution, newton->solution);
    }
    real removed = real_add(real_of(goal->reduction[VC_PRIMAL]), theta);
    if (newton->primal_is_feasible) {
        removed = real_of(0);
    }
    for (int i = 0; i < form->rows; i++) {
        direction->s[i] = i < kept ? real_msub(newton->offset[i], real_scale(theta, 2), point->s[i])
                                   : real_mul(removed, newton->residuals.primal[i]);
    }
    vc_recovery recovery = {goal->centring.target, real_add(real_of(1), theta),
                            goal->centring.predictor != NULL};
    vc_newton_expand(newton, &recovery, direction);
    if (newton->tau_moves) {
        vc_axpy((int64_t)form->columns + form->rows + kept, theta, point->x, direction->x);
        find_kappa(point, &goal->centring, theta, direction);
    } else {
        direction->tau = direction->kappa = real_of(0);
    }
}

void vc_newton_add_change(const vc_newton *newton, const vc_iterate *direction, real *errors) {
    const vc_data *data = newton->data;
    int n = data->form->columns;
    int kept = data->form->vector_rows;
    vc_axpy(n, direction->tau, data->c, errors);
    vc_data_add_quadratic(data, direction->x, errors);
    vc_data_add_transposed(data, -1, direction->z, errors);
    if (kept > 0) {
        vc_axpy(kept, direction->tau, data->b, errors + n);
        vc_axpy(kept, real_of(-1), direction->s, errors + n);
        vc_data_add_product(data, direction->x, errors + n);
    }
}

double vc_newton_excess(const vc_form *form, const real *errors, const double tolerance[2]) {
    double dual = real_log10(vc_norm_inf(form->columns, errors));
    double primal = real_log10(vc_norm_inf(form->vector_rows, errors + form->columns));
    if (isnan(primal) || isnan(dual)) {
        return INFINITY;
    }
    return fmax(primal - tolerance[VC_PRIMAL], dual - tolerance[VC_DUAL]);
}
