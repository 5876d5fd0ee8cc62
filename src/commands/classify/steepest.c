/* The dual's distance and repair where quadratic rows leave no dual model. If r is the shortest ray
 * with c.r <= -1, the distance is 1 / |r|, and the least change of c is r / |r|^2. */
#include "commands/classify/stages.h"

#include "commands/classify/inside.h"
#include "model/cone.h"

#include <cblas.h>
#include <math.h>

/* Inside the set of the coordinate's multipliers. */
static double centre(const vc_space *space, int coordinate) {
    const vc_block *block = vc_space_block(space, coordinate);
    int k = coordinate - block->start;
    if (block->kind != VC_SET_BOX) {
        return vc_cone_centre(block, k);
    }
    return (isfinite(block->lower[k].value) != 0) - (isfinite(block->upper[k].value) != 0);
}

/* An objective for which the dual is strictly feasible. */
static void find_inward(const vc_model *model, double *inward) {
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        inward[j] = centre(&model->variables, j);
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            inward[j] += a->value[k].value * centre(&model->rows, a->index[k]);
        }
    }
}

/* `ray` is absent where there is none. */
static vc_code spell_change(const vc_model *model, const vc_point *ray, vc_combination *change) {
    const vc_space *space = &model->variables;
    double *inward = VC_NEW(double, space->size);
    if (!inward) {
        return VC_NO_MEMORY;
    }
    find_inward(model, inward);
    double distance = ray->value ? 1 / vc_change_norm(space, ray->value) : 0;
    double margin = ray->value ? VC_REPAIR_MARGIN * distance : VC_LEAST_REPAIR;
    double length = cblas_dnrm2(space->size, inward, 1);
    mpq_t entry;
    mpq_init(entry);
    vc_code code = VC_OK;
    for (int j = 0; code == VC_OK && j < space->size; j++) {
        double least = ray->value ? ray->value[j] * distance * distance : 0;
        double value = ldexp(least, vc_space_is_off_diagonal(space, j)) +
                       (length > 0 ? margin * inward[j] / length : 0);
        code = vc_mpq_set_double(entry, value) ? VC_OK : VC_UNPROVEN;
        vc_round_to_decimal(entry, margin / 100);
        if (code == VC_OK && mpq_sgn(entry) != 0) {
            code = vc_combination_append(change, j, entry);
        }
    }
    mpq_clear(entry);
    free(inward);
    return code;
}

static vc_code repair_objective(vc_inquiry *inquiry, const vc_point *ray) {
    vc_operation arguments;
    vc_trial trial = {0};
    vc_code code = vc_operation_init(&arguments, "", 2);
    code =
        code == VC_OK ? spell_change(inquiry->findings->model, ray, &arguments.arguments[1]) : code;
    if (code == VC_OK) {
        code = vc_trial_open(inquiry, (vc_subject){VC_SYSTEM_REPAIRED, VC_ASK_ITSELF}, &arguments,
                             &trial);
    }
    code = code == VC_OK ? vc_trial_search(&trial, vc_search) : code;
    vc_operation_clear(&arguments);
    return vc_trial_finish(&trial, code, 1 << VC_GOAL_LOWER);
}

vc_code vc_follow_steepest_ray(vc_inquiry *inquiry) {
    vc_point ray = {0};
    vc_code code = VC_OK;
    if (inquiry->facts.of[VC_SYSTEM_RAY].feasible) {
        vc_trial trial;
        code = vc_trial_open(inquiry, (vc_subject){VC_SYSTEM_RAY, VC_ASK_NORM}, NULL, &trial);
        code = code == VC_OK ? vc_trial_search(&trial, vc_search) : code;
        ray = trial.derived.findings.estimate.x;
        trial.derived.findings.estimate.x = (vc_point){0};
        code = vc_trial_finish(&trial, code, VC_CARRY_BOUNDS);
    }
    if (code == VC_OK && vc_facts_within(&inquiry->facts, VC_CASES_UNBOUNDED)) {
        code = repair_objective(inquiry, &ray);
    }
    vc_point_clear(&ray);
    return code;
}
