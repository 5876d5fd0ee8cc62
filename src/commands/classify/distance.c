/* The distances to feasibility, as the optimal values of their subjects. */
#include "commands/classify/stages.h"

#include <math.h>

static double bound_or(const vc_trial *trial, vc_goal goal, double otherwise) {
    return vc_trial_best(trial, goal) ? mpq_get_d(vc_trial_best(trial, goal)->bound) : otherwise;
}

/* A search's gap is absolute below 1, so a small distance needs more digits. */
static vc_code search_positive(vc_trial *trial) {
    for (int round = 0; round < VC_DISTANCE_ROUNDS; round++) {
        VC_TRY(vc_trial_search(trial, vc_search));
        double upper = bound_or(trial, VC_GOAL_UPPER, INFINITY);
        double needed = fmin(VC_DISTANCE_MOST_DIGITS, ceil(VC_DISTANCE_DIGITS - log10(upper)));
        if (!(needed > trial->effort.digits + 1) ||
            bound_or(trial, VC_GOAL_LOWER, 0) >= (1 - pow(10, 1 - VC_DISTANCE_DIGITS)) * upper) {
            break;
        }
        trial->effort.digits = (int)needed;
        trial->derived.findings.exhausted = false;
    }
    return VC_OK;
}

/* Where the distance may be 0 and not attained, faces and more digits only lead to huge points. */
static vc_code search_roughly(vc_trial *trial) {
    trial->effort.max_bits = trial->effort.max_bits == 53 ? 53 : VC_PAIR_BITS;
    trial->effort.digits = VC_DISTANCE_DIGITS - 1;
    return vc_trial_search(trial, vc_search_directly);
}

vc_code vc_enclose_distance(vc_inquiry *inquiry, vc_system side, vc_point *nearest) {
    const vc_model *problem = inquiry->findings->model;
    const vc_system_facts *alternative = &inquiry->facts.of[vc_alternative(side)];
    bool has_no_points =
        side == VC_SYSTEM_PROBLEM && (vc_space_first_empty(&problem->variables) >= 0 ||
                                      vc_space_first_empty(&problem->rows) >= 0);
    *nearest = (vc_point){0};
    if (inquiry->facts.of[side].feasible || has_no_points ||
        (!inquiry->facts.convex && side == VC_SYSTEM_DUAL)) {
        return VC_OK;
    }
    vc_trial trial;
    vc_code code = vc_trial_open(inquiry, (vc_subject){side, VC_ASK_DISTANCE}, NULL, &trial);
    trial.effort.digits = VC_DISTANCE_DIGITS;
    if (code == VC_OK) {
        code = alternative->feasible ? search_positive(&trial) : search_roughly(&trial);
    }
    if (code == VC_OK) {
        *nearest = trial.derived.findings.estimate.x;
        trial.derived.findings.estimate.x = (vc_point){0};
    }
    bool is_positive = code == VC_OK && bound_or(&trial, VC_GOAL_LOWER, 0) > 0;
    return vc_trial_finish(&trial, code,
                           (unsigned)is_positive << VC_GOAL_LOWER |
                               (unsigned)!alternative->infeasible << VC_GOAL_UPPER);
}
