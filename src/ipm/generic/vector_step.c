/* The step of a program with no matrix cone: Mehrotra's, with Gondzio's correctors. */
#include "ipm/generic/state.h"
#include "ipm/generic/vector_newton.h"

/* The part of the way to the boundary that a step goes, from very short steps to full ones. */
#define LEAST_FRACTION 0.9
#define MOST_FRACTION 0.999
#define CURVED_FRACTION 0.99 /* the most, with a cone other than the orthant */

#define LONG_STEP 0.9    /* needs no corrector */
#define SHORT_STEP 0.1   /* needs a rescue */
#define LANDING_STEP 0.5 /* the shortest that may overshoot */
#define RESCUE_SIGMA 0.8
#define SPOILT 0.7 /* the least part of a step that refinement may leave */
#define LAG 0.5    /* of the gap that a full predictor leaves, the part that the corrector leaves */

/* Powers of ten. */
#define TOLERABLE_MISS 2.0
#define PUSH_ERROR (-3.5) /* before it, pushes land rarely and waste iterations */

enum { MAX_CORRECTORS = 2 };

static double shorter(const double step[2]) {
    return fmin(step[VC_PRIMAL], step[VC_DUAL]);
}

static vc_newton_goal goal_of(const vc_engine *engine, const vc_plan *plan, double sigma) {
    vc_newton_goal goal = {.centring.target = real_scale(engine->current->measures.mu, sigma)};
    for (int side = 0; side < 2; side++) {
        goal.reduction[side] = plan->removes[side] ? 1 : 1 - sigma;
    }
    return goal;
}

/* Leaves the predictor in the direction, and returns the goal of its corrector. */
static vc_newton_goal predict(vc_engine *engine, const vc_plan *plan, bool careful, vc_step *step) {
    vc_newton *newton = engine->newton;
    vc_newton_goal goal = goal_of(engine, plan, 0);
    vc_vector_solve(newton, &goal);
    if (careful) {
        vc_vector_refine(newton, &goal, plan->tolerance);
    }
    double reach[2];
    vc_newton_reach(newton, newton->direction, 1, reach);
    step->tau_change = real_to_double(real_div(newton->direction->tau, engine->current->tau));
    step->tau_drift = fmax(fabs(step->tau_change), engine->last_step.tau_drift / 4);
    double left = plan->tau_moves && reach[VC_PRIMAL] == reach[VC_DUAL] && engine->data.p_count == 0
                      ? 1 - shorter(reach)
                      : fmin(fmax(vc_engine_remaining_gap(engine, reach), 0), 1);
    goal = goal_of(engine, plan, fmax(pow(left, 3), plan->least_sigma));
    goal.centring.predictor = newton->direction;
    if (engine->data.p_count > 0) {
        /* The curvature of P holds mu back. Residuals that outran it would, with no interior, drive
         * the other side to infinity. */
        double lag = LAG * fmin(fmax(vc_engine_remaining_gap(engine, (double[]){1, 1}), 0), 0.25);
        for (int side = 0; side < 2; side++) {
            goal.reduction[side] *= plan->removes[side] || !plan->tau_moves ? 1 : 1 - lag;
        }
    }
    return goal;
}

/* Adds correctors while they lengthen the steps in `reach`. */
static void recentre(vc_newton *newton, real target, double reach[2]) {
    for (int k = 0; k < MAX_CORRECTORS && shorter(reach) < LONG_STEP; k++) {
        double next[2];
        for (int side = 0; side < 2; side++) {
            next[side] = fmin(1, 1.5 * reach[side] + 0.1);
        }
        vc_vector_recentre(newton, next, target);
        vc_newton_reach(newton, newton->correction, 1, next);
        if (next[0] + next[1] < 1.01 * (reach[0] + reach[1]) ||
            shorter(next) < 0.9 * shorter(reach)) {
            return;
        }
        vc_iterate *old = newton->direction;
        newton->direction = newton->correction;
        newton->correction = old;
        reach[0] = next[0];
        reach[1] = next[1];
    }
}

static double most_fraction(const vc_form *form) {
    return vc_form_is_curved(form) ? CURVED_FRACTION : MOST_FRACTION;
}

static void choose_lengths(vc_newton *newton, double length[2]) {
    double most = most_fraction(newton->data->form);
    vc_newton_reach(newton, newton->direction, 1 / most, length);
    double fraction = LEAST_FRACTION + (most - LEAST_FRACTION) * fmin(1, shorter(length));
    for (int side = 0; side < 2; side++) {
        length[side] = length[side] >= 1 / most ? 1 : fraction * length[side];
    }
}

/* A side that is to lose its residual would keep a part of it after a step below 1. So the
 * direction is made to overshoot by as much, and the steps stay if they still fit. */
static void land_exactly(vc_newton *newton, const vc_plan *plan, vc_newton_goal *goal,
                         vc_step *step) {
    bool changed = false;
    for (int side = 0; side < 2; side++) {
        double length = step->length[side];
        if (plan->removes[side] && length > LANDING_STEP &&
            newton->point->measures.residual[side] + log10(1 - length) > plan->tolerance[side]) {
            goal->reduction[side] = 1 / length;
            changed = true;
        }
    }
    if (!changed) {
        return;
    }
    step->accurate = vc_vector_refine(newton, goal, plan->tolerance) < TOLERABLE_MISS;
    double reach[2];
    vc_newton_reach(newton, newton->direction, 2, reach);
    double fraction = (1 + most_fraction(newton->data->form)) / 2;
    if (fraction * reach[0] < step->length[0] || fraction * reach[1] < step->length[1]) {
        choose_lengths(newton, step->length);
    }
}

/* A careful step refines its predictor too. A bold one trusts the factors until its last solve, and
 * returns false if refinement then shows that they misled it. */
static bool find_direction(vc_engine *engine, const vc_plan *plan, bool careful, vc_step *step) {
    vc_newton *newton = engine->newton;
    vc_newton_goal goal = predict(engine, plan, careful, step);
    vc_vector_solve(newton, &goal);
    double reach[2] = {0, 0};
    if (!careful) {
        vc_newton_reach(newton, newton->direction, 1, reach);
        recentre(newton, goal.centring.target, reach);
    }
    step->accurate = vc_vector_refine(newton, &goal, plan->tolerance) < TOLERABLE_MISS;
    choose_lengths(newton, step->length);
    if (shorter(step->length) < SPOILT * shorter(reach)) {
        return false;
    }
    land_exactly(newton, plan, &goal, step);
    return true;
}

/* After a short step the point is far from the path, where the predictor's terms only do harm. */
static bool rescue(vc_engine *engine, const vc_plan *plan, vc_step *step) {
    vc_newton *newton = engine->newton;
    vc_cones_scale(&newton->cones, engine->current);
    vc_newton_goal goal = goal_of(engine, plan, RESCUE_SIGMA);
    vc_vector_solve(newton, &goal);
    step->accurate = vc_vector_refine(newton, &goal, plan->tolerance) < TOLERABLE_MISS;
    choose_lengths(newton, step->length);
    return vc_engine_advance(engine, step->length);
}

/* The error of a ray is about tau plus the residual, so near one the residual must stay
 * below tau. */
static vc_plan tightened(vc_plan plan, const vc_iterate *point) {
    const vc_measures *m = &point->measures;
    for (int side = 0; side < 2 && vc_is_near_ray(point); side++) {
        double noise = m->magnitude[side] + REAL_LOG10_EPSILON + 0.5;
        plan.tolerance[side] = fmin(plan.tolerance[side], fmax(noise, m->tau - 2));
    }
    return plan;
}

bool vc_engine_vector_step(vc_engine *engine, const vc_plan *wanted, vc_step *step) {
    vc_plan tight = tightened(*wanted, engine->current);
    const vc_plan *plan = &tight;
    if (!vc_vector_linearise(engine->newton, engine->current, plan->tau_moves) ||
        vc_should_stop(engine->effort)) {
        return false;
    }
    step->defers_push = engine->current->measures.error > PUSH_ERROR;
    if (!find_direction(engine, plan, false, step)) {
        find_direction(engine, plan, true, step);
    }
    bool moved = vc_engine_advance(engine, step->length);
    if (vc_form_is_curved(engine->data.form) && shorter(step->length) < SHORT_STEP) {
        moved = rescue(engine, plan, step);
    }
    return moved;
}
