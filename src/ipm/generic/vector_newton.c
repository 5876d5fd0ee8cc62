/* With y = -dz and theta = dtau / tau, a direction solves
 *
 *     P dx + A'y + theta tau c = -eta r_x,     A dx - H y + theta tau b = offset - eta r_s,
 *
 * and the equation of kappa gives theta. Near a solution that equation cancels, so the direction is
 * taken as theta times the point plus a rest, as in newton.c. Near a ray it is the other way round:
 * the rest is then large, and the direction is solved for as it stands. */
#include "ipm/generic/vector_newton.h"

/* In powers of ten: a pass of refinement that gains less is slow. */
#define SLOW_GAIN 0.2

enum { MAX_PASSES = 8, MAX_SLOW_PASSES = 2 };

struct vc_vector_work {
    bool near_ray;
    real *slope;       /* times a reduced solution, it gives theta times the curvature */
    real gap_residual; /* tau times the residual of kappa's equation */
    /* The corrections of one refinement, and the orthogonal changes that they make to
     * the errors. */
    vc_iterate *corrections[MAX_PASSES];
    real *changes;
    real squares[MAX_PASSES];
};

static int64_t unknown_count(const vc_form *form) {
    return (int64_t)form->columns + form->rows;
}

vc_code vc_vector_work_new(const vc_form *form, vc_vector_work **out) {
    vc_vector_work *work = *out = VC_NEW(vc_vector_work, 1);
    if (!work || !(work->slope = VC_NEW(real, (1 + MAX_PASSES) * unknown_count(form)))) {
        return VC_NO_MEMORY;
    }
    work->changes = work->slope + unknown_count(form);
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        if (!(work->corrections[pass] = vc_iterate_new(form))) {
            return VC_NO_MEMORY;
        }
    }
    return VC_OK;
}

void vc_vector_work_free(vc_vector_work *work) {
    if (work) {
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            vc_iterate_hold(&work->corrections[pass], NULL);
        }
        free(work->slope);
        free(work);
    }
}

static void set_scaled(int64_t count, real factor, const real *from, real *to) {
    for (int64_t k = 0; k < count; k++) {
        to[k] = real_mul(factor, from[k]);
    }
}

/* These two set the slope and the right-hand side of a unit of theta. They return the curvature,
 * but for the part that depends on the solution. */
static real pose_near_solution(vc_newton *newton, real *right) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    real *slope = newton->vector_work->slope;
    vc_copy(form->columns, newton->residuals.dual, slope);
    set_scaled(form->rows, real_of(-1), newton->residuals.primal, slope + form->columns);
    set_scaled(form->columns, real_of(-1), newton->residuals.dual, right);
    vc_copy(form->rows, slope + form->columns, right + form->columns);
    vc_axpy(form->rows, real_of(-2), point->s, right + form->columns);
    return real_scale(point->measures.mu, (double)newton->cones.degree + 1);
}

static real pose_near_ray(vc_newton *newton, real *right) {
    const vc_data *data = newton->data;
    const vc_iterate *point = newton->point;
    int n = data->form->columns;
    real *slope = newton->vector_work->slope;
    set_scaled(n, real_neg(point->tau), data->c, right);
    set_scaled(data->form->rows, real_neg(point->tau), data->b, right + n);
    vc_zero(n, slope);
    vc_data_add_quadratic(data, point->x, slope);
    real curvature = real_madd(vc_dot(n, point->x, slope), point->tau, point->kappa);
    vc_scal(n, real_of(2), slope);
    vc_axpy(n, point->tau, data->c, slope);
    vc_copy(data->form->rows, right + n, slope + n);
    real gain = real_add(point->measures.ray_gain[VC_PRIMAL], point->measures.ray_gain[VC_DUAL]);
    newton->vector_work->gap_residual = real_msub(curvature, point->tau, gain);
    return curvature;
}

bool vc_vector_linearise(vc_newton *newton, const vc_iterate *point, bool tau_moves) {
    vc_vector_work *work = newton->vector_work;
    newton->point = point;
    newton->tau_moves = tau_moves;
    work->near_ray = tau_moves && vc_is_near_ray(point);
    if (!newton->kkt->factor(newton->kkt, point)) {
        return false;
    }
    if (tau_moves) {
        real *solution = newton->tau_solution;
        real curvature = (work->near_ray ? pose_near_ray : pose_near_solution)(newton, solution);
        newton->kkt->solve(newton->kkt, solution);
        curvature =
            real_sub(curvature, vc_dot(unknown_count(newton->data->form), work->slope, solution));
        /* It is at least tau kappa, but for rounding. */
        newton->tau_curvature = real_max(curvature, real_mul(point->tau, point->kappa));
    }
    return true;
}

/* Makes a direction from the right-hand side in `solution`. The offset may be NULL. `product` is
 * the change wanted of tau kappa, and `reduction` that of the residual of kappa's equation. */
static void complete(vc_newton *newton, const real *offset, real product, real reduction,
                     vc_iterate *out) {
    const vc_form *form = newton->data->form;
    const vc_vector_work *work = newton->vector_work;
    const vc_iterate *point = newton->point;
    const real *y = newton->solution + form->columns;
    newton->kkt->solve(newton->kkt, newton->solution);
    real theta = real_of(0);
    out->tau = out->kappa = theta;
    if (newton->tau_moves) {
        theta = vc_dot(unknown_count(form), work->slope, newton->solution);
        if (work->near_ray) {
            theta = real_madd(real_add(theta, product), reduction, work->gap_residual);
        }
        theta = real_div(theta, newton->tau_curvature);
        vc_axpy(unknown_count(form), theta, newton->tau_solution, newton->solution);
        out->tau = real_mul(theta, point->tau);
        out->kappa = real_msub(real_div(product, point->tau), theta, point->kappa);
    }
    real along = work->near_ray ? real_of(0) : theta;
    for (vc_cone *cone = newton->cones.cones; cone < newton->cones.cones + form->shape_count;
         cone++) {
        cone->methods->multiply(cone, point, y, out->s);
    }
    for (int j = 0; j < form->columns; j++) {
        out->x[j] = real_madd(newton->solution[j], along, point->x[j]);
    }
    for (int i = 0; i < form->rows; i++) {
        real change = offset ? real_add(out->s[i], offset[i]) : out->s[i];
        out->s[i] = real_msub(change, along, point->s[i]);
        out->z[i] = real_sub(real_mul(along, point->z[i]), y[i]);
    }
}

/* The residuals, each times `sign` and its reduction. */
static void scale_residuals(const vc_newton *newton, const vc_newton_goal *goal, double sign,
                            real *out) {
    const vc_form *form = newton->data->form;
    set_scaled(form->columns, real_of(sign * goal->reduction[VC_DUAL]), newton->residuals.dual,
               out);
    set_scaled(form->rows, real_of(sign * goal->reduction[VC_PRIMAL]), newton->residuals.primal,
               out + form->columns);
}

void vc_vector_solve(vc_newton *newton, const vc_newton_goal *goal) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    const vc_centring *centring = &goal->centring;
    for (vc_cone *cone = newton->cones.cones; cone < newton->cones.cones + form->shape_count;
         cone++) {
        cone->methods->offset(cone, point, centring, newton->offset);
    }
    real product = real_msub(centring->target, point->tau, point->kappa);
    if (centring->predictor) {
        product = real_msub(product, centring->predictor->tau, centring->predictor->kappa);
    }
    scale_residuals(newton, goal, -1, newton->solution);
    vc_axpy(form->rows, real_of(1), newton->offset, newton->solution + form->columns);
    complete(newton, newton->offset, product,
             real_sub(real_of(1), real_div(centring->target, point->measures.mu)),
             newton->direction);
}

static void add_direction(const vc_form *form, real factor, const vc_iterate *from,
                          vc_iterate *to) {
    vc_axpy(vc_iterate_length(form), factor, from->x, to->x);
    to->tau = real_madd(to->tau, factor, from->tau);
    to->kappa = real_madd(to->kappa, factor, from->kappa);
}

void vc_vector_recentre(vc_newton *newton, const double step[2], real target) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    const vc_iterate *direction = newton->direction;
    vc_zero(form->rows, newton->offset);
    for (vc_cone *cone = newton->cones.cones; cone < newton->cones.cones + form->shape_count;
         cone++) {
        if (cone->methods->recentre) {
            cone->methods->recentre(cone, point, direction, step, target, newton->offset);
        }
    }
    vc_zero(form->columns, newton->solution);
    vc_copy(form->rows, newton->offset, newton->solution + form->columns);
    real tau = real_add(point->tau, real_scale(direction->tau, step[VC_PRIMAL]));
    real kappa = real_add(point->kappa, real_scale(direction->kappa, step[VC_DUAL]));
    complete(newton, newton->offset, vc_centrality_change(real_mul(tau, kappa), target), real_of(0),
             newton->correction);
    add_direction(form, real_of(1), direction, newton->correction);
}

/* The inner product of errors in which the primal's count `weight` times. */
static real error_product(const vc_form *form, real weight, const real *left, const real *right) {
    int n = form->columns;
    return real_madd(vc_dot(n, left, right), weight, vc_dot(form->rows, left + n, right + n));
}

/* One pass of the generalised conjugate residual method. False if it breaks down. */
static bool reduce_errors(vc_newton *newton, int pass, real weight, real *errors) {
    const vc_form *form = newton->data->form;
    vc_vector_work *work = newton->vector_work;
    int64_t count = unknown_count(form);
    vc_iterate *correction = work->corrections[pass];
    real *change = work->changes + pass * count;
    vc_copy(count, errors, newton->solution);
    complete(newton, NULL, real_of(0), real_of(0), correction);
    vc_zero(count, change);
    vc_newton_add_change(newton, correction, change);
    for (int k = 0; k < pass; k++) {
        const real *earlier = work->changes + k * count;
        real factor = real_div(error_product(form, weight, change, earlier), work->squares[k]);
        vc_axpy(count, real_neg(factor), earlier, change);
        add_direction(form, real_neg(factor), work->corrections[k], correction);
    }
    work->squares[pass] = error_product(form, weight, change, change);
    real factor = real_div(error_product(form, weight, change, errors), work->squares[pass]);
    if (!real_is_finite(factor)) {
        return false;
    }
    vc_axpy(count, real_neg(factor), change, errors);
    add_direction(form, real_neg(factor), correction, newton->direction);
    return true;
}

double vc_vector_refine(vc_newton *newton, const vc_newton_goal *goal, const double tolerance[2]) {
    const vc_form *form = newton->data->form;
    real *errors = newton->errors[0];
    scale_residuals(newton, goal, 1, errors);
    vc_newton_add_change(newton, newton->direction, errors);
    double miss = vc_newton_excess(form, errors, tolerance);
    real weight = real_of(pow(100, fmin(fmax(tolerance[VC_DUAL] - tolerance[VC_PRIMAL], -20), 20)));
    for (int pass = 0, slow = 0; pass < MAX_PASSES && slow < MAX_SLOW_PASSES && miss > 0 &&
                                 reduce_errors(newton, pass, weight, errors);
         pass++) {
        double before = miss;
        miss = vc_newton_excess(form, errors, tolerance);
        slow = before - miss > SLOW_GAIN ? 0 : slow + 1;
    }
    return miss;
}
