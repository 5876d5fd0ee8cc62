/* Liu, Ryu and Yin's Theorems 8 and 12, which are one theorem, for the problem and for its dual. */
#include "commands/classify/stages.h"

#include "commands/classify/inside.h"
#include "derive/steps/step.h"
#include "model/cone.h"

#include <math.h>

typedef struct {
    vc_inquiry *inquiry;
    bool dual;
    const vc_model *system;
    const vc_point *nearest;
    const double *least; /* the least change, and its norm */
    double distance;
    double depth;
    vc_inside inside;
} repairing;

static vc_code step(repairing *r) {
    vc_inside_clear(&r->inside);
    return vc_step_inside(r->system, r->nearest, r->depth, &r->inside);
}

/* The deeper the point, the easier the repaired problem is to solve. */
static vc_code choose_depth(repairing *r, double budget) {
    r->depth = budget / 10;
    VC_TRY(step(r));
    double norm = vc_change_norm(&r->system->rows, r->inside.change.value);
    for (int k = 0; k < VC_MOST_SHALLOWINGS && norm > budget; k++) {
        double before = norm;
        r->depth /= 3;
        VC_TRY(step(r));
        norm = vc_change_norm(&r->system->rows, r->inside.change.value);
        if (norm > before * (1 - VC_REPAIR_EXCESS / 100) &&
            norm < before * (1 + VC_REPAIR_EXCESS / 100)) {
            break; /* the estimate itself is that far off */
        }
    }
    return VC_OK;
}

/* The arguments of the subject. The dual's leading rows are the reduced costs, with halved
 * off-diagonal entries, and its others need no change. */
static vc_code spell_change(const repairing *r, bool sparse, vc_operation *out) {
    const vc_model *problem = r->inquiry->findings->model;
    const vc_space *space = r->dual ? &problem->variables : &problem->rows;
    VC_TRY(vc_operation_init(out, "", 2));
    mpq_t entry;
    mpq_init(entry);
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < space->size; k++) {
        mpq_mul_2exp(entry, r->inside.change.exact[k],
                     r->dual && vc_space_is_off_diagonal(space, k));
        if (sparse) {
            vc_round_to_decimal(entry, r->depth / 20);
        }
        if (mpq_sgn(entry) != 0 && (!sparse || fabs(r->least[k]) > VC_SIGNIFICANT * r->distance)) {
            code = vc_combination_append(&out->arguments[r->dual], k, entry);
        }
    }
    mpq_clear(entry);
    return code;
}

/* The witness of the dual's point: y, then w. */
static vc_code dual_unknowns(const repairing *r, vc_point *out) {
    const vc_model *problem = r->inquiry->findings->model;
    VC_TRY(vc_point_init(out, vc_unknown_count(problem, VC_GOAL_LOWER), true));
    mpq_t entry;
    mpq_init(entry);
    for (int k = 0; k < out->size; k++) {
        mpq_mul_2exp(entry, r->inside.x.exact[k],
                     k < problem->rows.size && vc_space_is_off_diagonal(&problem->rows, k));
        vc_point_set(out, k, entry);
    }
    mpq_clear(entry);
    return VC_OK;
}

static vc_code offer_own_point(const repairing *r, vc_trial *trial) {
    if (!r->dual) {
        return vc_findings_offer_point(&trial->derived.findings, &trial->effort, VC_GOAL_UPPER,
                                       true, &r->inside.x);
    }
    vc_point y;
    VC_TRY(vc_search_prepare(&trial->derived.findings, &trial->effort));
    VC_TRY(dual_unknowns(r, &y));
    vc_code code = vc_trial_offer(trial, VC_GOAL_LOWER, &y);
    vc_point_clear(&y);
    return code;
}

/* A sparse change is confined to the conflict and has short numbers, but needs a new search. The
 * full one comes with its witness. VC_UNPROVEN if the repair is not proven. */
static vc_code try_repair(const repairing *r, bool sparse) {
    vc_question question = r->dual ? VC_ASK_ITSELF : sparse ? VC_ASK_INTERIOR : VC_ASK_FEASIBLE;
    vc_goal goal = r->dual ? VC_GOAL_LOWER : VC_GOAL_UPPER;
    vc_operation arguments;
    vc_trial trial = {0};
    vc_code code = spell_change(r, sparse, &arguments);
    if (code == VC_OK) {
        code = vc_trial_open(r->inquiry, (vc_subject){VC_SYSTEM_REPAIRED, question}, &arguments,
                             &trial);
    }
    if (code == VC_OK && sparse) {
        trial.effort = vc_effort_share(&trial.effort, VC_QUESTION_SHARE);
        trial.effort.max_bits = 53;
        code = vc_trial_search(&trial, vc_search_directly);
    } else if (code == VC_OK) {
        code = offer_own_point(r, &trial);
    }
    vc_operation_clear(&arguments);
    VC_TRY(vc_trial_finish(&trial, code, 1U << goal));
    return r->inquiry->facts.repair ? VC_OK : vc_may_go_on(code) ? VC_UNPROVEN : code;
}

static vc_code repair(repairing *r) {
    vc_system alternative = r->dual ? VC_SYSTEM_RAY : VC_SYSTEM_FARKAS;
    bool is_positive = r->inquiry->facts.of[alternative].feasible;
    r->least = r->nearest->value + r->system->variables.size;
    r->distance = vc_change_norm(&r->system->rows, r->least);
    double budget =
        is_positive ? (1 + VC_REPAIR_EXCESS) * r->distance : fmax(2 * r->distance, VC_LEAST_REPAIR);
    VC_TRY(budget > 0 && isfinite(budget) ? choose_depth(r, budget) : VC_UNPROVEN);
    vc_code code = is_positive ? try_repair(r, true) : VC_UNPROVEN;
    code = code == VC_UNPROVEN ? try_repair(r, false) : code;
    for (int k = 0; code == VC_UNPROVEN && k < VC_MOST_DEEPENINGS; k++) {
        r->depth *= 5;
        VC_TRY(step(r));
        code = try_repair(r, false);
    }
    return code;
}

vc_code vc_find_repair(vc_inquiry *inquiry, vc_system side, const vc_point *nearest) {
    repairing r = {.inquiry = inquiry,
                   .dual = side == VC_SYSTEM_DUAL,
                   .system = inquiry->findings->model,
                   .nearest = nearest};
    vc_model *dual = NULL;
    vc_code code = nearest->value && !vc_has_added_coordinates(r.system) ? VC_OK : VC_UNPROVEN;
    if (code == VC_OK && r.dual) {
        code = vc_model_dual(r.system, &dual, NULL);
        r.system = dual;
    }
    code = code == VC_OK ? repair(&r) : code;
    vc_inside_clear(&r.inside);
    vc_model_free(dual);
    return vc_tolerate(code);
}
