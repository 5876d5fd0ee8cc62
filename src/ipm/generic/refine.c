/* Iterative refinement of a direction with matrix cones.
 *
 * Near a degenerate optimum, rounding swamps the small eigenvalues of the Schur complement long
 * before it spoils a product with the cones' own scaling. The factor then still serves to
 * precondition conjugate gradients on such products. */
#include "ipm/generic/newton.h"
#include "linalg/krylov.h"

enum { MAX_PASSES = 8, MAX_GRADIENTS = 100 /* in one pass */ };
#define GRADIENT_TOLERANCE 1e-6 /* of the squared residual */
#define GRADIENT_BUDGET 3.0     /* what they may cost, in iterations */

/* The powers of ten that a pass gains: without gradients, at all, and by a long correction. */
#define GOOD_GAIN 0.5
#define LEAST_GAIN 0.2
#define LEAST_LONG_GAIN (-2.0)

typedef struct {
    vc_newton *newton;
    real enough; /* of the residual times its solution */
} gradient_search;

/* out = the first block row of the system of kkt.h, times `in`. */
static void multiply_system(void *context, const real *in, real *out) {
    vc_newton *newton = ((gradient_search *)context)->newton;
    const vc_form *form = newton->data->form;
    real *slack = newton->correction->s;
    real *weighted = newton->row_work;
    vc_zero(form->rows, slack);
    vc_data_add_product(newton->data, in, slack);
    vc_copy(form->vector_rows, in + form->columns, weighted);
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        vc_cone *cone = &newton->cones.cones[k];
        cone->methods->multiply(cone, newton->point, slack, weighted);
    }
    vc_zero(form->columns, out);
    vc_data_add_quadratic(newton->data, in, out);
    vc_data_add_transposed(newton->data, 1, weighted, out);
}

static bool precondition(void *context, const real *residual, real *direction) {
    const gradient_search *search = context;
    const vc_form *form = search->newton->data->form;
    vc_copy(form->columns, residual, direction);
    vc_zero(form->vector_rows, direction + form->columns);
    search->newton->kkt->solve(search->newton->kkt, direction);
    return real_gt(vc_dot(form->columns, residual, direction), search->enough);
}

/* Improves the solution for the right-hand side -errors, and returns the steps taken. They leave
 * the second block row alone, which the factor solves well. */
static int follow_gradients(vc_newton *newton, const real *errors, int most) {
    const vc_form *form = newton->data->form;
    int n = form->columns;
    int64_t unknowns = (int64_t)n + form->vector_rows;
    real *residual = newton->gradient_work;
    gradient_search search = {.newton = newton};
    multiply_system(&search, newton->solution, residual);
    real energy = vc_dot(n, newton->solution, residual);
    real best = real_div(real_neg(vc_dot(n, newton->solution, errors)), energy);
    if (real_is_positive(best) && real_lt(best, real_of(1))) {
        vc_scal(unknowns, best, newton->solution);
        vc_scal(n, best, residual);
        energy = real_mul(energy, real_square(best));
    }
    for (int j = 0; j < n; j++) {
        residual[j] = real_neg(real_add(errors[j], residual[j]));
    }
    search.enough = real_scale(real_abs(energy), GRADIENT_TOLERANCE);
    vc_krylov krylov = {VC_CONJUGATE_GRADIENTS,     unknowns, n, most - 1, &search, precondition,
                        .multiply = multiply_system};
    int steps = vc_krylov_solve(&krylov, newton->solution, residual);
    return steps < 0 ? most : steps + 1;
}

static int affordable_gradients(const vc_newton *newton) {
    const vc_form *form = newton->data->form;
    double flops = 4 * newton->kkt->reals + 8.0 * form->start[form->columns];
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        const vc_shape *shape = &form->shapes[k];
        flops += 4.0 * shape->order * fmin((double)shape->order * shape->order, 8.0 * shape->size);
    }
    return (int)fmin(GRADIENT_BUDGET * newton->flops / flops, 4 * MAX_GRADIENTS);
}

double vc_newton_refine(vc_newton *newton, const vc_newton_goal *goal, const double tolerance[2],
                        const vc_effort *effort) {
    const vc_form *form = newton->data->form;
    int n = form->columns;
    int64_t unknowns = (int64_t)n + form->vector_rows;
    real *errors = newton->errors[0];
    real *trial = newton->errors[1];
    vc_zero(n + form->rows, errors);
    vc_axpy(n, real_of(goal->reduction[VC_DUAL]), newton->residuals.dual, errors);
    vc_axpy(form->vector_rows, real_of(goal->reduction[VC_PRIMAL]), newton->residuals.primal,
            errors + n);
    vc_newton_add_change(newton, newton->direction, errors);
    double miss = vc_newton_excess(form, errors, tolerance);
    bool accelerated = false;
    int gradients = 0;
    for (int pass = 0; pass < MAX_PASSES && miss > 0 && !vc_should_stop(effort); pass++) {
        vc_copy(unknowns, errors, newton->solution);
        vc_scal(unknowns, real_of(-1), newton->solution);
        newton->kkt->solve(newton->kkt, newton->solution);
        if (gradients > 0) {
            gradients -= follow_gradients(newton, errors, (int)fmin(gradients, MAX_GRADIENTS));
        }
        vc_zero(form->rows, newton->correction->s);
        vc_newton_expand(newton, &(vc_recovery){real_of(0), real_of(0), false}, newton->correction);
        vc_copy(n + form->rows, errors, trial);
        vc_newton_add_change(newton, newton->correction, trial);
        double gain = miss - vc_newton_excess(form, trial, tolerance);
        /* A correction of the swamped part is long, and brings rounding errors of its own. */
        bool is_long = accelerated && gradients > 0 && isfinite(gain) && gain > LEAST_LONG_GAIN;
        if (gain > 0.02 || is_long) {
            vc_iterate_move(form, newton->direction, newton->correction, (double[]){1, 1},
                            newton->direction);
            vc_copy(n + form->rows, trial, errors);
            miss -= gain;
        }
        if (!accelerated && !(gain > GOOD_GAIN) && miss > 1) {
            accelerated = true;
            gradients = affordable_gradients(newton);
        } else if (!(gain > LEAST_GAIN) && !(is_long && miss > 1)) {
            break;
        }
    }
    return miss;
}
