#include "projection/objective.h"

#include <math.h>

static double sparse_dot(const vc_sparse *vector, const double *dense) {
    double sum = 0;
    for (int k = 0; k < vector->count; k++) {
        sum += vector->value[k].value * dense[vector->index[k]];
    }
    return sum;
}

/* Returns x'Px/2, and adds Px to `gradient` unless that is NULL. */
static double curvature(const vc_model *model, const double *x, double *gradient) {
    const vc_quadratic *p = model->quadratics;
    double sum = 0;
    for (int k = 0; model->quadratic_count > 0 && k < p->count; k++) {
        int i = p->first[k];
        int j = p->second[k];
        double value = p->value[k].value * (i == j ? 0.5 : 1);
        sum += value * x[i] * x[j];
        if (gradient) {
            gradient[i] += value * x[j];
            gradient[j] += value * x[i];
        }
    }
    return sum;
}

/* The least product with a point of the boxes, leaving out infinite terms. */
static double least_product(const vc_space *space, const double *multipliers) {
    double sum = 0;
    for (const vc_block *block = space->blocks; block < space->blocks + space->block_count;
         block++) {
        for (int k = 0; block->kind == VC_SET_BOX && k < block->size; k++) {
            double multiplier = multipliers[block->start + k];
            double end = (multiplier > 0 ? block->lower : block->upper)[k].value;
            sum += isfinite(end) ? multiplier * end : 0;
        }
    }
    return sum;
}

static double lagrangian(const vc_model *model, const double *y) {
    const vc_matrix *a = &model->a;
    double *costs = VC_NEW(double, a->columns);
    if (!costs) {
        return NAN;
    }
    for (int k = 0; k < model->c.count; k++) {
        costs[model->c.index[k]] = model->c.value[k].value;
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            costs[j] -= a->value[k].value * y[a->index[k]];
        }
    }
    double value = -curvature(model, y + a->rows, costs) - sparse_dot(&model->b, y);
    value += least_product(&model->variables, costs) + least_product(&model->rows, y);
    free(costs);
    return value;
}

double vc_objective_estimate(const vc_model *model, vc_goal goal, const vc_point *point) {
    int count = model->quadratic_count;
    if (goal > VC_GOAL_LOWER ||
        (count > 0 && model->quadratics[count - 1].row != VC_OBJECTIVE_ROW)) {
        return NAN;
    }
    const double *v = point->value;
    return model->constant.value + (goal == VC_GOAL_UPPER
                                        ? sparse_dot(&model->c, v) + curvature(model, v, NULL)
                                        : lagrangian(model, v));
}
