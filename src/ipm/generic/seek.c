#include "ipm/generic/seek.h"

void vc_seek_clear(vc_seek *seek) {
    for (int side = 0; side < 2; side++) {
        vc_iterate_hold(&seek->sides[side].interior, NULL);
        vc_iterate_hold(&seek->sides[side].anchor, NULL);
    }
    *seek = (vc_seek){0};
}

/* The residual against mu, for the point divided by tau. */
static double residual_ratio(const vc_measures *m, vc_ipm_side side) {
    return m->residual[side] + m->tau - real_log10(m->mu);
}

/* About the distance of a central point from the boundary. */
static double depth(const vc_measures *m, vc_ipm_side side) {
    return real_log10(m->mu) - m->norm[1 - side];
}

/* A residual that is rounding error, or else tiny and far below the depth. */
static double negligible(const vc_measures *m, vc_ipm_side side) {
    double tiny = fmin(depth(m, side) - 4,
                       fmax(depth(m, side) - 8, m->magnitude[side] + 0.8 * REAL_LOG10_EPSILON));
    return fmax(tiny, m->magnitude[side] + VC_ROUNDING);
}

static void record(vc_seek_side *s, vc_ipm_side side, bool paired, vc_iterate *point) {
    if (!s->anchor) {
        vc_iterate_hold(&s->anchor, point);
    }
    if (s->interior && !paired) {
        real gain =
            real_sub(s->interior->measures.objective[side], point->measures.objective[side]);
        if (real_is_positive(side == VC_PRIMAL ? real_neg(gain) : gain)) {
            return;
        }
    }
    vc_iterate_hold(&s->interior, point);
}

void vc_seek_observe(vc_seek *seek, const vc_data *data, vc_iterate *point, const vc_step *step) {
    const vc_measures *m = &point->measures;
    for (vc_ipm_side side = VC_PRIMAL; side <= VC_DUAL; side++) {
        vc_seek_side *s = &seek->sides[side];
        bool clean = m->residual[side] <= negligible(m, side) + 1.5;
        bool pushing = s->stage == VC_SEEK_PUSHING;
        double deepest = VC_PUSH_DEPTH * (step->length[side] > VC_NEAR_LANDING ? 2 : 1);
        bool gains = step->length[side] > VC_GAINING;
        if ((pushing && step->accurate && step->length[side] == 1) ||
            (clean && m->residual[side] <= depth(m, side) - 3)) {
            s->stage = VC_SEEK_LANDED;
        } else if (pushing && !s->insists &&
                   (++s->pushes >= s->allowed_pushes * (gains && s->attempts == 1 ? 2 : 1) ||
                    residual_ratio(m, side) < s->start_ratio - deepest)) {
            s->stage = VC_SEEK_WAITING;
        }
        bool deep = s->anchor && m->residual[side] <= depth(m, side) - 4;
        if (s->stage == VC_SEEK_LANDED && (clean || deep)) {
            record(s, side, data->p_count > 0, point);
        }
    }
}

/* The first push comes early, and the last at the tolerance. Short ones in between find an interior
 * that was too thin for the first. */
static bool push_is_due(const vc_seek_side *s, const vc_ipm_request *request,
                        const vc_measures *now, const vc_step *last) {
    if (!request->seek_interior || s->stage != VC_SEEK_WAITING) {
        return false;
    }
    if (now->error <= request->log10_tolerance) {
        return s->attempts == 0 || s->start_error > request->log10_tolerance;
    }
    if (!s->insists && (s->attempts > 0 || now->error < VC_PROBE_ERROR)) {
        return now->error <= s->start_error - VC_PROBE_SPACING && last->tau_drift < 0.02;
    }
    return now->error <= VC_FIRST_PUSH_ERROR && fabs(last->tau_change) < 0.2 && !last->defers_push;
}

vc_plan vc_seek_plan(vc_seek *seek, const vc_ipm_request *request, const vc_measures *now,
                     const vc_step *last) {
    vc_plan plan = {.tau_moves = true};
    for (vc_ipm_side side = VC_PRIMAL; side <= VC_DUAL; side++) {
        vc_seek_side *s = &seek->sides[side];
        s->insists = request->insists[side];
        if (push_is_due(s, request, now, last)) {
            s->stage = VC_SEEK_PUSHING;
            bool probes = s->attempts++ > 0 && now->error > request->log10_tolerance;
            s->allowed_pushes = probes ? VC_PROBING_PUSHES : VC_MOST_PUSHES;
            s->pushes = 0;
            s->start_ratio = residual_ratio(now, side);
            s->start_error = now->error;
        }
        plan.removes[side] = s->stage != VC_SEEK_WAITING;
        plan.tolerance[side] = negligible(now, side);
        if (s->stage == VC_SEEK_PUSHING) {
            plan.tau_moves = false;
            double sigma = s->pushes == 0 ? 0.1 : last->length[side] > VC_NEAR_LANDING ? 0.5 : 0.25;
            plan.least_sigma = fmax(plan.least_sigma, s->insists ? 1 : sigma);
        } else if (s->stage == VC_SEEK_WAITING) {
            plan.tolerance[side] =
                fmax(now->magnitude[side] + VC_ROUNDING, now->residual[side] - 3);
        }
    }
    if (plan.removes[VC_PRIMAL] && plan.removes[VC_DUAL]) {
        plan.tau_moves = false;
    }
    return plan;
}

bool vc_seek_is_insisting(const vc_seek *seek) {
    const vc_seek_side *s = seek->sides;
    return (s[VC_PRIMAL].insists && s[VC_PRIMAL].stage == VC_SEEK_PUSHING) ||
           (s[VC_DUAL].insists && s[VC_DUAL].stage == VC_SEEK_PUSHING);
}

bool vc_seek_is_done(const vc_seek *seek, const vc_ipm_request *request, const vc_iterate *point,
                     const vc_step *last) {
    for (int side = 0; side < 2 && request->seek_interior; side++) {
        const vc_seek_side *s = &seek->sides[side];
        if (s->stage == VC_SEEK_PUSHING || (s->stage == VC_SEEK_LANDED && !s->interior) ||
            push_is_due(s, request, &point->measures, last)) {
            return false;
        }
    }
    return true;
}
