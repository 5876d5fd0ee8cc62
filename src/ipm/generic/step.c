/* The step: Mehrotra's predictor and corrector, then Gondzio's correctors.
 *
 * Those correctors recentre vector cones only. Matrix cones are kept near the path by caution
 * instead, in proportion to their share of the degree. */
#include "ipm/generic/state.h"

static double shorter(const double step[2]) {
    return fmin(step[VC_PRIMAL], step[VC_DUAL]);
}

/* From `plain` with no matrix cone to `cautious` with nothing else. */
static double by_share(const vc_newton *newton, double plain, double cautious) {
    double share = (double)newton->cones.matrix_degree / fmax(1, (double)newton->cones.degree);
    return plain + share * (cautious - plain);
}

/* Shortens the steps to the boundary of some cones. The sides move apart only where no equation
 * couples them, or in a linear program, where each then has a tau of its own. */
static void keep_inside(vc_newton *newton, int first, int end, const vc_iterate *direction,
                        double reach[2]) {
    bool coupled = newton->data->p_count > 0 ||
                   (newton->tau_moves &&
                    (vc_is_near_ray(newton->point) || vc_form_is_curved(newton->data->form)));
    for (vc_ipm_side side = VC_PRIMAL; side <= VC_DUAL; side++) {
        for (int k = first; k < end && reach[side] > 0; k++) {
            vc_cone *cone = &newton->cones.cones[k];
            reach[side] = cone->methods->reach(cone, side, newton->point, direction, reach[side]);
        }
        if (coupled) {
            reach[VC_PRIMAL] = reach[VC_DUAL] = shorter(reach);
        }
    }
}

/* The steps, up to `limit`, that tau, kappa and the vector cones allow. */
static void reach_vectors(vc_newton *newton, const vc_iterate *direction, double limit,
                          double reach[2]) {
    limit = vc_scalar_reach(newton->point->tau, direction->tau, limit);
    reach[VC_PRIMAL] = reach[VC_DUAL] =
        vc_scalar_reach(newton->point->kappa, direction->kappa, limit);
    keep_inside(newton, VC_SHAPE_NONNEGATIVE, newton->data->form->vector_shapes, direction, reach);
}

/* Shortens them for the matrix cones, which is dear. Returns whether those set the shorter one. */
static bool reach_matrices(vc_newton *newton, const vc_iterate *direction, double reach[2]) {
    const vc_form *form = newton->data->form;
    double before = shorter(reach);
    keep_inside(newton, form->vector_shapes, form->shape_count, direction, reach);
    return shorter(reach) < before;
}

/* The part of s.z that is left after the given steps. */
static double remaining_gap(const vc_engine *engine, const double length[2]) {
    const vc_iterate *point = engine->current;
    const vc_iterate *direction = engine->newton->direction;
    real before = real_of(0);
    real after = real_of(0);
    for (int i = 0; i < engine->data.form->rows; i++) {
        before = real_madd(before, point->s[i], point->z[i]);
        after = real_madd(after, real_add(point->s[i], real_scale(direction->s[i], length[0])),
                          real_add(point->z[i], real_scale(direction->z[i], length[1])));
    }
    return real_is_positive(before) ? fmin(fmax(real_to_double(real_div(after, before)), 0), 1) : 0;
}

static vc_newton_goal goal_of(const vc_engine *engine, const vc_plan *plan, double sigma) {
    vc_newton_goal goal = {.centring.target = real_scale(engine->current->measures.mu, sigma)};
    for (int side = 0; side < 2; side++) {
        goal.reduction[side] = plan->removes[side] ? 1 : 1 - sigma;
    }
    return goal;
}

/* Returns whether the direction is then accurate. */
static bool refine(vc_engine *engine, const vc_plan *plan, const vc_newton_goal *goal) {
    vc_newton *newton = engine->newton;
    double miss = newton->is_light
                      ? vc_newton_minimise_errors(newton, goal, plan->tolerance)
                      : vc_newton_refine(newton, goal, plan->tolerance, engine->effort);
    return miss < VC_TOLERABLE_MISS;
}

/* Leaves the predictor in the direction, and returns the goal of its corrector. */
static vc_newton_goal predict(vc_engine *engine, const vc_plan *plan, bool careful, vc_step *step) {
    vc_newton *newton = engine->newton;
    vc_newton_goal goal = goal_of(engine, plan, 0);
    vc_newton_solve(newton, &goal);
    if (careful) {
        refine(engine, plan, &goal);
    }
    double reach[2];
    reach_vectors(newton, newton->direction, 1, reach);
    reach_matrices(newton, newton->direction, reach);
    step->tau_change = real_to_double(real_div(newton->direction->tau, engine->current->tau));
    step->tau_drift = fmax(fabs(step->tau_change), engine->last_step.tau_drift / 4);

    bool linear =
        plan->tau_moves && reach[VC_PRIMAL] == reach[VC_DUAL] && engine->data.p_count == 0;
    double left = linear ? 1 - shorter(reach) : remaining_gap(engine, reach);
    double power = by_share(newton, 3, fmax(2, 3 * shorter(reach) * shorter(reach)));
    double sigma = fmax(pow(left, power), by_share(newton, 0, VC_MATRIX_SIGMA) * left);
    goal = goal_of(engine, plan, fmax(sigma, plan->least_sigma));
    goal.centring.predictor = newton->direction;
    if (engine->data.p_count > 0) {
        /* The curvature of P holds mu back. Residuals that outran it would, with no interior, drive
         * the other side to infinity. */
        double lag = VC_LAG * fmin(remaining_gap(engine, (double[]){1, 1}), 0.25);
        for (int side = 0; side < 2; side++) {
            goal.reduction[side] *= plan->removes[side] || !plan->tau_moves ? 1 : 1 - lag;
        }
    }
    return goal;
}

static void adopt_correction(vc_newton *newton) {
    vc_iterate *old = newton->direction;
    newton->direction = newton->correction;
    newton->correction = old;
}

/* Adds correctors while vector cones hold the steps back, and each lengthens them. Returns the
 * shorter step that the direction then promises in the vector cones. */
static double recentre(vc_newton *newton, real target) {
    double reach[2];
    reach_vectors(newton, newton->direction, 1, reach);
    bool helps = shorter(reach) < VC_LONG_STEP && !reach_matrices(newton, newton->direction, reach);
    for (int k = 0; k < VC_MOST_CORRECTORS && helps; k++) {
        double next[2];
        for (int side = 0; side < 2; side++) {
            next[side] = fmin(1, 1.5 * reach[side] + 0.1);
        }
        vc_newton_recentre(newton, next, target);
        reach_vectors(newton, newton->correction, 1, next);
        helps = !reach_matrices(newton, newton->correction, next) && shorter(next) < VC_LONG_STEP;
        if (next[0] + next[1] < 1.01 * (reach[0] + reach[1]) ||
            shorter(next) < 0.9 * shorter(reach)) {
            break;
        }
        adopt_correction(newton);
        reach[0] = next[0];
        reach[1] = next[1];
    }
    return shorter(reach);
}

static double most_fraction(const vc_form *form) {
    return vc_form_is_curved(form) ? VC_CURVED_FRACTION : VC_MOST_FRACTION;
}

/* Short steps show a point that is badly centred, and then keep further from the boundary. Returns
 * about the shorter step that the vector cones alone would get. */
static double choose_lengths(vc_newton *newton, double length[2]) {
    double most = most_fraction(newton->data->form);
    double least = by_share(newton, VC_LEAST_FRACTION, VC_MATRIX_FRACTION);
    double full = 1 / by_share(newton, most, least);
    reach_vectors(newton, newton->direction, full, length);
    double free_step = shorter(length);
    reach_matrices(newton, newton->direction, length);
    double fraction = least + (most - least) * fmin(1, shorter(length));
    for (int side = 0; side < 2; side++) {
        length[side] = length[side] >= full ? 1 : fmin(1, fraction * length[side]);
    }
    return fraction * free_step;
}

/* A side that is to lose its residual would keep a part of it after a step below 1. So the
 * direction is made to overshoot by as much, and the steps stay if they still fit. */
static void land_exactly(vc_engine *engine, const vc_plan *plan, vc_newton_goal *goal,
                         vc_step *step) {
    vc_newton *newton = engine->newton;
    double further[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        double length = step->length[side];
        if (plan->removes[side] && length > VC_LANDING_STEP &&
            newton->point->measures.residual[side] + log10(1 - length) > plan->tolerance[side]) {
            further[side] = 1 / length - goal->reduction[side];
            goal->reduction[side] = 1 / length;
        }
    }
    if (further[VC_PRIMAL] == 0 && further[VC_DUAL] == 0) {
        return;
    }
    vc_newton_reduce_further(newton, further);
    adopt_correction(newton);
    step->accurate = refine(engine, plan, goal);
    double reach[2];
    double fraction = (1 + most_fraction(newton->data->form)) / 2;
    reach_vectors(newton, newton->direction, 2, reach);
    reach_matrices(newton, newton->direction, reach);
    if (fraction * reach[0] < step->length[0] || fraction * reach[1] < step->length[1]) {
        choose_lengths(newton, step->length);
    }
}

/* A careful step refines its predictor too. A bold one trusts the factors until its last solve, and
 * returns false if refinement then shows that they misled it. */
static bool find_direction(vc_engine *engine, const vc_plan *plan, bool careful, vc_step *step) {
    vc_newton *newton = engine->newton;
    vc_newton_goal goal = predict(engine, plan, careful, step);
    if (vc_should_stop(engine->effort)) {
        return true;
    }
    vc_newton_solve(newton, &goal);
    double promised = careful ? 0 : recentre(newton, goal.centring.target);
    step->accurate = refine(engine, plan, &goal);
    if (choose_lengths(newton, step->length) < VC_SPOILT * promised) {
        return false;
    }
    if (newton->is_light) { /* with large matrices, its extra solve costs more than it saves */
        land_exactly(engine, plan, &goal, step);
    }
    return true;
}

/* With tau frozen, kappa is kept central, so that the embedding can take over again. */
static void centre_kappa(const vc_engine *engine, vc_iterate *point) {
    double degree = (double)engine->newton->cones.degree;
    real pairing = vc_dot(engine->data.form->rows, point->s, point->z);
    point->kappa = degree > 0 ? real_div(pairing, real_scale(point->tau, degree))
                              : real_scale(point->kappa, 0.01);
}

/* After unequal steps, scales the dual side so that it shares the primal's tau. */
static void share_tau(const vc_engine *engine, double dual_length, vc_iterate *next) {
    const vc_iterate *point = engine->current;
    const vc_iterate *direction = engine->newton->direction;
    real ratio = real_div(next->tau, real_add(point->tau, real_scale(direction->tau, dual_length)));
    vc_scal(engine->data.form->dual_size, ratio, next->z);
    next->kappa =
        real_mul(ratio, real_add(point->kappa, real_scale(direction->kappa, dual_length)));
}

/* Moves into `spare`, and shortens the steps until the cones accept the new point. */
static bool advance(vc_engine *engine, double length[2]) {
    vc_newton *newton = engine->newton;
    double factor = VC_BACKTRACK;
    while (fmax(length[VC_PRIMAL], length[VC_DUAL]) >= VC_SHORTEST_STEP &&
           !vc_should_stop(engine->effort)) {
        vc_iterate_move(engine->data.form, engine->current, newton->direction, length,
                        engine->spare);
        if (!newton->tau_moves) {
            centre_kappa(engine, engine->spare);
        } else if (length[VC_PRIMAL] != length[VC_DUAL]) {
            share_tau(engine, length[VC_DUAL], engine->spare);
        }
        if (vc_cones_scale(&newton->cones, engine->spare)) {
            return true;
        }
        length[VC_PRIMAL] *= factor;
        length[VC_DUAL] *= factor;
        factor *= 0.95;
    }
    return false;
}

/* After a short step the point is far from the path, where the predictor's terms only do harm. */
static bool rescue(vc_engine *engine, const vc_plan *plan, vc_step *step) {
    vc_newton_goal goal = goal_of(engine, plan, VC_RESCUE_SIGMA);
    if (!vc_cones_scale(&engine->newton->cones, engine->current)) {
        return false;
    }
    vc_newton_solve(engine->newton, &goal);
    step->accurate = refine(engine, plan, &goal);
    choose_lengths(engine->newton, step->length);
    return advance(engine, step->length);
}

/* The error of a ray is about tau plus the residual, so near one the residual must stay
 * below tau. */
static vc_plan tightened(vc_plan plan, const vc_iterate *point) {
    const vc_measures *m = &point->measures;
    for (int side = 0; side < 2 && vc_is_near_ray(point); side++) {
        double noise = m->magnitude[side] + VC_ROUNDING;
        plan.tolerance[side] = fmin(plan.tolerance[side], fmax(noise, m->tau - 2));
    }
    return plan;
}

/* A Schur complement that has lost its accuracy never regains it, and its steps give up the dual
 * feasibility that proofs need. */
static bool is_past_saving(const vc_engine *engine) {
    return !engine->newton->is_light && engine->seek.sides[VC_PRIMAL].interior &&
           engine->seek.sides[VC_DUAL].interior;
}

bool vc_engine_step(vc_engine *engine, const vc_plan *wanted, vc_step *step) {
    vc_newton *newton = engine->newton;
    const vc_iterate *point = engine->current;
    vc_plan plan = tightened(*wanted, point);
    if (!vc_newton_linearise(newton, point, plan.tau_moves) || vc_should_stop(engine->effort)) {
        return false;
    }
    step->defers_push = point->measures.error > by_share(newton, VC_PUSH_ERROR, 0);
    if (!find_direction(engine, &plan, false, step)) {
        find_direction(engine, &plan, true, step);
    }
    if (!step->accurate && is_past_saving(engine)) {
        return false;
    }
    bool moved = advance(engine, step->length);
    if (vc_form_is_curved(engine->data.form) && shorter(step->length) < VC_SHORT_STEP &&
        !vc_should_stop(engine->effort)) {
        moved = rescue(engine, &plan, step);
    }
    return moved;
}
