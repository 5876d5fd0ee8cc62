/* Write a direction as theta times the point plus a rest (dx, ds, dz), where theta = dtau / tau.
 * With the residuals r_s and r_x, their reductions eta, and C = s.z + tau kappa, the rest solves
 *
 *     A dx - ds = -(eta + theta) r_s,       ds + H dz = offset - 2 theta s,
 *     P dx - A'dz = -(eta + theta) r_x,     theta C = dx.r_x + dz.r_s.
 *
 * Neither b nor c appears, so nothing of size 1 / mu cancels when theta is found. Near a ray it is
 * the other way round: the rest is then large, and the direction is solved for as it stands. */
#include "ipm/generic/newton.h"

#include "linalg/krylov.h"

/* The unknowns of kkt.h: dx, and y = -dz on the vector rows. */
static int64_t unknown_count(const vc_form *form) {
    return (int64_t)form->columns + form->vector_rows;
}

static void set_scaled(int64_t count, real factor, const real *from, real *to) {
    for (int64_t k = 0; k < count; k++) {
        to[k] = real_mul(factor, from[k]);
    }
}

static void multiply_cones(vc_newton *newton, int first, int end, const real *in, real *out) {
    for (vc_cone *cone = newton->cones.cones + first; cone < newton->cones.cones + end; cone++) {
        cone->methods->multiply(cone, newton->point, in, out);
    }
}

/* A residual at the level of rounding, and far below the slack's eigenvalues, is left alone. */
static bool is_primal_feasible(const vc_measures *m) {
    return m->residual[VC_PRIMAL] <= fmin(m->magnitude[VC_PRIMAL] + REAL_LOG10_EPSILON,
                                          real_log10(m->mu) - m->norm[VC_DUAL] - 4);
}

/* G r_s, and the slope (r_x - A'G r_s, -r_s). */
static void weigh_residuals(vc_newton *newton) {
    const vc_form *form = newton->data->form;
    vc_copy(form->columns, newton->residuals.dual, newton->slope);
    set_scaled(form->vector_rows, real_of(-1), newton->residuals.primal,
               newton->slope + form->columns);
    if (form->vector_rows < form->rows) {
        vc_zero(form->rows, newton->weighted_residual);
    }
    if (form->vector_rows < form->rows && !newton->primal_is_feasible) {
        multiply_cones(newton, form->vector_shapes, form->shape_count, newton->residuals.primal,
                       newton->weighted_residual);
        vc_data_add_transposed(newton->data, -1, newton->weighted_residual, newton->slope);
    }
}

/* The right-hand side for `offset` and these reductions. Returns the part of dz.r_s that does not
 * depend on the solution. */
static real pose(vc_newton *newton, const double reduction[2], real *right) {
    const vc_form *form = newton->data->form;
    const vc_residuals *r = &newton->residuals;
    int kept = form->vector_rows;
    set_scaled(form->columns, real_of(-reduction[VC_DUAL]), r->dual, right);
    for (int i = 0; i < kept; i++) {
        right[form->columns + i] =
            real_sub(newton->offset[i], real_scale(r->primal[i], reduction[VC_PRIMAL]));
    }
    if (kept == form->rows) {
        return real_of(0);
    }
    real *condensed = newton->row_work;
    vc_zero(kept, condensed);
    for (int i = kept; i < form->rows; i++) {
        condensed[i] = real_sub(newton->offset[i],
                                real_scale(newton->weighted_residual[i], reduction[VC_PRIMAL]));
    }
    vc_data_add_transposed(newton->data, 1, condensed, right);
    return vc_dot(form->rows - kept, condensed + kept, r->primal + kept);
}

/* These two set the right-hand side of a unit of theta. They return the curvature, but for the part
 * that depends on the solution. */
static real pose_near_solution(vc_newton *newton, real *right) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    for (int i = 0; i < form->rows; i++) {
        newton->offset[i] = real_scale(i < form->vector_rows ? point->s[i] : point->z[i], -2);
    }
    real total = real_scale(point->measures.mu, (double)newton->cones.degree + 1);
    return real_sub(total, pose(newton, (double[]){1, 1}, right));
}

static real pose_near_ray(vc_newton *newton, real *right) {
    const vc_data *data = newton->data;
    const vc_iterate *point = newton->point;
    int n = data->form->columns;
    real *slope = newton->slope;
    set_scaled(n, real_neg(point->tau), data->c, right);
    set_scaled(data->form->rows, real_neg(point->tau), data->b, right + n);
    vc_zero(n, slope);
    vc_data_add_quadratic(data, point->x, slope);
    real curvature = real_madd(vc_dot(n, point->x, slope), point->tau, point->kappa);
    vc_scal(n, real_of(2), slope);
    vc_axpy(n, point->tau, data->c, slope);
    vc_copy(data->form->rows, right + n, slope + n);
    real gain = real_add(point->measures.ray_gain[VC_PRIMAL], point->measures.ray_gain[VC_DUAL]);
    newton->gap_residual = real_msub(curvature, point->tau, gain);
    return curvature;
}

bool vc_newton_linearise(vc_newton *newton, const vc_iterate *point, bool tau_moves) {
    const vc_form *form = newton->data->form;
    newton->point = point;
    newton->tau_moves = tau_moves;
    newton->near_ray = tau_moves && vc_is_near_ray(point) && form->vector_rows == form->rows;
    if (!newton->kkt->factor(newton->kkt, point)) {
        return false;
    }
    newton->primal_is_feasible = is_primal_feasible(&point->measures);
    weigh_residuals(newton);
    if (tau_moves) {
        real *solution = newton->tau_solution;
        real curvature = (newton->near_ray ? pose_near_ray : pose_near_solution)(newton, solution);
        newton->kkt->solve(newton->kkt, solution);
        curvature = real_sub(curvature, vc_dot(unknown_count(form), newton->slope, solution));
        /* It is at least tau kappa, but for rounding. */
        newton->tau_curvature = real_max(curvature, real_mul(point->tau, point->kappa));
    }
    return true;
}

void vc_newton_expand(vc_newton *newton, const vc_recovery *recovery, vc_iterate *direction) {
    const vc_form *form = newton->data->form;
    const real *y = newton->solution + form->columns;
    real *work = newton->row_work;
    direction->tau = direction->kappa = real_of(0);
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

/* What a direction needs beyond its right-hand side and `offset`. Zero asks for no change. */
typedef struct {
    real pairing;         /* from `pose` */
    real product;         /* the change of tau kappa */
    real gap_reduction;   /* of the residual of kappa's equation */
    double reduction;     /* of r_s */
    vc_recovery recovery; /* of the matrix cones, for theta = 0 */
} remainder_terms;

/* Makes a direction from the right-hand side in `solution`. */
static void complete(vc_newton *newton, remainder_terms terms, vc_iterate *out) {
    const vc_form *form = newton->data->form;
    const vc_iterate *point = newton->point;
    int kept = form->vector_rows;
    newton->kkt->solve(newton->kkt, newton->solution);
    real theta = real_of(0);
    if (newton->tau_moves) {
        theta =
            real_add(terms.pairing, vc_dot(unknown_count(form), newton->slope, newton->solution));
        if (newton->near_ray) {
            theta = real_madd(real_add(theta, terms.product), terms.gap_reduction,
                              newton->gap_residual);
        }
        theta = real_div(theta, newton->tau_curvature);
        vc_axpy(unknown_count(form), theta, newton->tau_solution, newton->solution);
    }
    real along = newton->near_ray ? real_of(0) : theta;
    real removed =
        newton->primal_is_feasible ? real_of(0) : real_add(real_of(terms.reduction), theta);
    for (int i = 0; i < kept; i++) {
        out->s[i] = real_msub(newton->offset[i], real_scale(along, 2), point->s[i]);
    }
    set_scaled(form->rows - kept, removed, newton->residuals.primal + kept, out->s + kept);
    terms.recovery.weight = real_add(terms.recovery.weight, theta);
    vc_newton_expand(newton, &terms.recovery, out);
    if (newton->tau_moves) {
        out->tau = real_mul(theta, point->tau);
        out->kappa = real_msub(real_div(terms.product, point->tau), theta, point->kappa);
    }
    if (!real_is_zero(along)) {
        vc_axpy((int64_t)form->columns + form->rows + kept, along, point->x, out->x);
    }
}

void vc_newton_solve(vc_newton *newton, const vc_newton_goal *goal) {
    const vc_iterate *point = newton->point;
    const vc_centring *centring = &goal->centring;
    for (int k = 0; k < newton->data->form->shape_count; k++) {
        vc_cone *cone = &newton->cones.cones[k];
        cone->methods->offset(cone, point, centring, newton->offset);
    }
    remainder_terms terms = {
        .pairing = pose(newton, goal->reduction, newton->solution),
        .product = real_msub(centring->target, point->tau, point->kappa),
        .gap_reduction = real_sub(real_of(1), real_div(centring->target, point->measures.mu)),
        .reduction = goal->reduction[VC_PRIMAL],
        .recovery = {centring->target, real_of(1), centring->predictor != NULL}};
    if (centring->predictor) {
        terms.product =
            real_msub(terms.product, centring->predictor->tau, centring->predictor->kappa);
    }
    complete(newton, terms, newton->direction);
}

/* Sets `correction` to `direction` plus the answer to `offset`, these reductions and `product`. */
static void correct(vc_newton *newton, const double reduction[2], real product) {
    remainder_terms terms = {.pairing = pose(newton, reduction, newton->solution),
                             .product = product,
                             .reduction = reduction[VC_PRIMAL]};
    complete(newton, terms, newton->correction);
    vc_iterate_move(newton->data->form, newton->direction, newton->correction, (double[]){1, 1},
                    newton->correction);
}

void vc_newton_recentre(vc_newton *newton, const double step[2], real target) {
    const vc_iterate *point = newton->point;
    const vc_iterate *direction = newton->direction;
    vc_zero(newton->data->form->rows, newton->offset);
    for (int k = 0; k < newton->data->form->shape_count; k++) {
        vc_cone *cone = &newton->cones.cones[k];
        if (cone->methods->recentre) {
            cone->methods->recentre(cone, point, direction, step, target, newton->offset);
        }
    }
    real tau = real_add(point->tau, real_scale(direction->tau, step[VC_PRIMAL]));
    real kappa = real_add(point->kappa, real_scale(direction->kappa, step[VC_DUAL]));
    correct(newton, (double[]){0, 0}, vc_centrality_change(real_mul(tau, kappa), target));
}

void vc_newton_reduce_further(vc_newton *newton, const double reduction[2]) {
    vc_zero(newton->data->form->rows, newton->offset);
    correct(newton, reduction, real_of(0));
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

/* The Krylov method sees a direction as its vectors, followed by tau and kappa. */
typedef struct {
    vc_newton *newton;
    const double *tolerance;
    double miss;
    int slow_passes;
} refinement;

static void append_scalars(const vc_form *form, vc_iterate *direction) {
    direction->x[vc_iterate_length(form)] = direction->tau;
    direction->x[vc_iterate_length(form) + 1] = direction->kappa;
}

static bool propose(void *context, const real *errors, real *direction) {
    refinement *r = context;
    vc_newton *newton = r->newton;
    const vc_form *form = newton->data->form;
    double miss = vc_newton_excess(form, errors, r->tolerance);
    r->slow_passes = r->miss - miss > VC_SLOW_GAIN ? 0 : r->slow_passes + 1;
    r->miss = miss;
    if (miss <= 0 || r->slow_passes >= VC_MOST_SLOW_PASSES) {
        return false;
    }
    vc_zero(form->rows, newton->offset);
    vc_copy(unknown_count(form), errors, newton->solution);
    complete(newton, (remainder_terms){.reduction = 0}, newton->correction);
    append_scalars(form, newton->correction);
    vc_copy(vc_iterate_length(form) + 2, newton->correction->x, direction);
    return true;
}

static void change_of_proposal(void *context, const real *direction, real *change) {
    (void)direction;
    const vc_newton *newton = ((refinement *)context)->newton;
    const vc_form *form = newton->data->form;
    vc_zero((int64_t)form->columns + form->rows, change);
    vc_newton_add_change(newton, newton->correction, change);
    vc_zero(form->rows - form->vector_rows, change + unknown_count(form));
}

double vc_newton_minimise_errors(vc_newton *newton, const vc_newton_goal *goal,
                                 const double tolerance[2]) {
    const vc_form *form = newton->data->form;
    vc_iterate *direction = newton->direction;
    int64_t length = vc_iterate_length(form);
    int64_t equations = (int64_t)form->columns + form->rows;
    real *errors = newton->errors[0];
    set_scaled(form->columns, real_of(goal->reduction[VC_DUAL]), newton->residuals.dual, errors);
    set_scaled(form->rows, real_of(goal->reduction[VC_PRIMAL]), newton->residuals.primal,
               errors + form->columns);
    vc_newton_add_change(newton, direction, errors);
    vc_zero(form->rows - form->vector_rows, errors + unknown_count(form));
    double miss = vc_newton_excess(form, errors, tolerance);
    if (miss <= 0) {
        return miss;
    }
    vc_scal(equations, real_of(-1), errors);
    refinement r = {newton, tolerance, INFINITY, 0};
    double tilt = fmin(fmax(tolerance[VC_DUAL] - tolerance[VC_PRIMAL], -20), 20);
    vc_krylov krylov = {VC_CONJUGATE_RESIDUALS,
                        length + 2,
                        equations,
                        VC_MOST_PASSES,
                        &r,
                        propose,
                        change_of_proposal,
                        .weighted = form->rows,
                        .weight = real_of(pow(100, tilt))};
    append_scalars(form, direction);
    vc_krylov_solve(&krylov, direction->x, errors);
    direction->tau = direction->x[length];
    direction->kappa = direction->x[length + 1];
    return vc_newton_excess(form, errors, tolerance);
}
