/* Mehrotra's predictor-corrector step. */
#include "ipm/generic/state.h"

#define SHORTEST_STEP 1e-6
#define BACKTRACK 0.8

void vc_newton_reach(vc_newton *newton, const vc_iterate *direction, double limit,
                     double reach[2]) {
    const vc_iterate *point = newton->point;
    bool coupled =
        newton->data->p_count > 0 ||
        (newton->tau_moves && (vc_is_near_ray(point) || vc_form_is_curved(newton->data->form)));
    limit = vc_scalar_reach(point->tau, direction->tau, limit);
    limit = vc_scalar_reach(point->kappa, direction->kappa, limit);
    reach[VC_PRIMAL] = vc_cones_reach(&newton->cones, VC_PRIMAL, point, direction, limit);
    reach[VC_DUAL] = vc_cones_reach(&newton->cones, VC_DUAL, point, direction,
                                    coupled ? reach[VC_PRIMAL] : limit);
    if (coupled) {
        reach[VC_PRIMAL] = reach[VC_DUAL];
    }
}

double vc_engine_remaining_gap(const vc_engine *engine, const double length[2]) {
    const vc_iterate *point = engine->current;
    const vc_iterate *direction = engine->newton->direction;
    real before = real_of(0);
    real after = real_of(0);
    for (int i = 0; i < engine->data.form->rows; i++) {
        before = real_madd(before, point->s[i], point->z[i]);
        after = real_madd(after, real_add(point->s[i], real_scale(direction->s[i], length[0])),
                          real_add(point->z[i], real_scale(direction->z[i], length[1])));
    }
    return real_is_positive(before) ? real_to_double(real_div(after, before)) : 0;
}

static double choose_sigma(const vc_engine *engine, const vc_plan *plan, const double reach[2]) {
    double shorter = fmin(reach[VC_PRIMAL], reach[VC_DUAL]);
    double left =
        plan->tau_moves ? 1 - shorter : fmin(fmax(vc_engine_remaining_gap(engine, reach), 0), 1);
    double power = fmax(2, 3 * shorter * shorter);
    return fmax(fmax(0.3 * left, pow(left, power)), plan->least_sigma);
}

/* Short steps show a point that is badly centred, and then keep further from the boundary. */
static void choose_lengths(vc_engine *engine, double length[2]) {
    double cautious = 0.85;
    vc_newton_reach(engine->newton, engine->newton->direction, 1 / cautious, length);
    double shorter = fmin(1, fmin(length[VC_PRIMAL], length[VC_DUAL]));
    double fraction = cautious + (0.99 - cautious) * shorter;
    for (int side = 0; side < 2; side++) {
        length[side] = length[side] >= 1 / cautious ? 1 : fmin(1, fraction * length[side]);
    }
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

bool vc_engine_advance(vc_engine *engine, double length[2]) {
    vc_newton *newton = engine->newton;
    double factor = BACKTRACK;
    while (fmax(length[VC_PRIMAL], length[VC_DUAL]) >= SHORTEST_STEP) {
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

/* A Schur complement that has lost its accuracy never regains it, and its steps give up the dual
 * feasibility that proofs need. */
static bool is_past_saving(const vc_engine *engine) {
    return engine->seek.sides[VC_PRIMAL].interior && engine->seek.sides[VC_DUAL].interior;
}

bool vc_engine_step(vc_engine *engine, const vc_plan *plan, vc_step *step) {
    vc_newton *newton = engine->newton;
    const vc_iterate *point = engine->current;
    if (newton->vector_work) {
        return vc_engine_vector_step(engine, plan, step);
    }
    if (!vc_newton_linearise(newton, point, plan->tau_moves) || vc_should_stop(engine->effort)) {
        return false;
    }

    vc_newton_goal goal = {.reduction = {1, 1}};
    vc_newton_solve(newton, &goal);
    double reach[2];
    vc_newton_reach(engine->newton, engine->newton->direction, 1, reach);
    step->tau_change = real_to_double(real_div(newton->direction->tau, point->tau));
    step->tau_drift = fmax(fabs(step->tau_change), engine->last_step.tau_drift / 4);
    if (vc_should_stop(engine->effort)) {
        return false;
    }

    double sigma = choose_sigma(engine, plan, reach);
    goal.centring = (vc_centring){real_scale(point->measures.mu, sigma), newton->direction};
    for (int side = 0; side < 2; side++) {
        goal.reduction[side] = plan->removes[side] ? 1 : 1 - sigma;
    }
    vc_newton_solve(newton, &goal);
    step->accurate = vc_newton_refine(newton, &goal, plan->tolerance, engine->effort) < 2;
    if (!step->accurate && is_past_saving(engine)) {
        return false;
    }

    choose_lengths(engine, step->length);
    return vc_engine_advance(engine, step->length);
}
