#include "commands/classify/conflict.h"

#include "cones/cone.h"
#include "derive/steps/step.h"
#include "faces/chain.h"

#include <math.h>
#include <string.h>

void vc_conflict_clear(vc_conflict *conflict) {
    free(conflict->weights[VC_VARIABLES]);
    free(conflict->weights[VC_ROWS]);
    *conflict = (vc_conflict){0};
}

static void weigh(const double *values, int count, double *weights) {
    double most = vc_largest_magnitude(values, count);
    for (int k = 0; k < count; k++) {
        if (fabs(values[k]) > VC_SIGNIFICANT * most) {
            weights[k] = fmax(weights[k], fabs(values[k]) / most);
        }
    }
}

/* The rows with multipliers, and the variables whose sets must absorb what is left of A'y. */
static vc_code weigh_multipliers(const vc_model *model, const double *y, vc_conflict *conflict) {
    const vc_matrix *a = &model->a;
    double *sums = VC_NEW(double, a->columns);
    if (!sums) {
        return VC_NO_MEMORY;
    }
    double least = VC_SIGNIFICANT * vc_largest_magnitude(y, a->rows);
    for (int j = 0; j < a->columns; j++) {
        double terms = 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            double term = fabs(y[a->index[k]]) > least ? a->value[k].value * y[a->index[k]] : 0;
            sums[j] += term;
            terms += fabs(term);
        }
        if (fabs(sums[j]) <= 100 * VC_SIGNIFICANT * terms ||
            vc_space_is_free(&model->variables, j)) {
            sums[j] = 0;
        }
    }
    weigh(y, a->rows, conflict->weights[VC_ROWS]);
    weigh(sums, a->columns, conflict->weights[VC_VARIABLES]);
    free(sums);
    return VC_OK;
}

static vc_code weigh_lifted(const vc_chain *chain, const vc_point *y, vc_conflict *conflict) {
    vc_point lifted;
    VC_TRY(vc_chain_lift(chain, VC_ROWS, y, 0, &lifted));
    vc_code code = weigh_multipliers(chain->origin, lifted.value, conflict);
    vc_point_clear(&lifted);
    return code;
}

static vc_code weigh_step(vc_chain *chain, const vc_operation *step, vc_conflict *conflict) {
    vc_code code = VC_OK;
    if (strcmp(step->name, "face") == 0) {
        vc_point y;
        code = vc_argument_expand(&step->arguments[0], chain->model->rows.size, &y, NULL);
        code = code == VC_OK ? weigh_lifted(chain, &y, conflict) : code;
        vc_point_clear(&y);
    }
    vc_operation copy = {0};
    code = code == VC_OK ? vc_operation_copy(step, &copy) : code;
    code = code == VC_OK ? vc_chain_push(chain, &copy) : code;
    vc_operation_clear(&copy);
    return code;
}

/* Every multiplier that the proof of infeasibility uses, in its steps and in its witness. */
static vc_code weigh_proof(const vc_model *model, const vc_claim *claim, vc_conflict *conflict) {
    vc_chain chain = vc_chain_start(model);
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < claim->step_count; k++) {
        code = weigh_step(&chain, &claim->steps[k], conflict);
    }
    if (code == VC_OK && claim->evidence_count == 0 && !vc_chain_is_contradiction(&chain)) {
        code = weigh_lifted(&chain, &claim->witness.point, conflict);
    }
    vc_chain_clear(&chain);
    return vc_tolerate(code);
}

static vc_code weigh_change(const vc_model *model, const double *change, vc_conflict *conflict) {
    double *y = VC_NEW(double, model->rows.size);
    for (int i = 0; y && i < model->rows.size; i++) {
        y[i] = ldexp(change[i], vc_space_is_off_diagonal(&model->rows, i));
    }
    vc_code code = y ? weigh_multipliers(model, y, conflict) : VC_NO_MEMORY;
    free(y);
    return code;
}

static vc_code find_infeasibility(const vc_inquiry *inquiry, const vc_point *nearest,
                                  vc_conflict *conflict) {
    const vc_model *model = inquiry->findings->model;
    for (int space = VC_VARIABLES; space <= VC_ROWS; space++) {
        int empty = vc_space_first_empty(space == VC_ROWS ? &model->rows : &model->variables);
        if (empty >= 0) {
            conflict->weights[space][empty] = 1;
            return VC_OK;
        }
    }
    const vc_claim *proof = vc_ledger_best(inquiry->findings->ledger, VC_GOAL_INFEASIBLE);
    bool is_measured = inquiry->facts.of[VC_SYSTEM_PROBLEM].distance_lower.known;
    if (nearest->value && (is_measured || !proof)) {
        return weigh_change(model, nearest->value + model->variables.size, conflict);
    }
    return proof ? weigh_proof(model, proof, conflict) : VC_OK;
}

/* The least change of the objective is the steepest ray. */
static vc_code find_unboundedness(const vc_inquiry *inquiry, const vc_point *nearest,
                                  vc_conflict *conflict) {
    const vc_model *model = inquiry->findings->model;
    const vc_claim *ray = vc_ledger_best(inquiry->findings->ledger, VC_GOAL_RAY);
    double *weights = conflict->weights[VC_VARIABLES];
    if (nearest->value && (inquiry->facts.of[VC_SYSTEM_DUAL].distance_lower.known || !ray)) {
        vc_model *dual = NULL;
        VC_TRY(vc_model_dual(model, &dual, NULL));
        weigh(nearest->value + dual->variables.size, model->variables.size, weights);
        vc_model_free(dual);
    } else if (ray && ray->step_count == 0 && ray->evidence_count == 0) {
        weigh(ray->witness.point.value, model->variables.size, weights);
    }
    return VC_OK;
}

vc_code vc_find_conflict(const vc_inquiry *inquiry, vc_system side, const vc_point *nearest,
                         vc_conflict *out) {
    const vc_model *model = inquiry->findings->model;
    *out = (vc_conflict){{[VC_VARIABLES] = VC_NEW(double, model->variables.size),
                          [VC_ROWS] = VC_NEW(double, model->rows.size)}};
    if (!out->weights[VC_VARIABLES] || !out->weights[VC_ROWS]) {
        return VC_NO_MEMORY;
    }
    return side == VC_SYSTEM_PROBLEM ? find_infeasibility(inquiry, nearest, out)
                                     : find_unboundedness(inquiry, nearest, out);
}
