#include "projection/view.h"

#include "cones/cone.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static const vc_space *unknown_space(const vc_view *view) {
    return view->dual ? &view->model->rows : &view->model->variables;
}

static const vc_space *image_space(const vc_view *view) {
    return view->dual ? &view->model->variables : &view->model->rows;
}

static bool has_constants(const vc_view *view) {
    return vc_goal_is_bound(view->goal);
}

vc_code vc_view_init(vc_view *view, const vc_model *model, vc_goal goal, const double *unknowns,
                     const double *linearisation) {
    *view = (vc_view){.model = model,
                      .goal = goal,
                      .dual = !vc_goal_is_primal(goal),
                      .size = model->variables.size + model->rows.size,
                      .parts = model->variables.block_count + model->rows.block_count,
                      .linearisation = linearisation};
    view->unknowns = unknown_space(view)->size;
    view->unknown_parts = unknown_space(view)->block_count;
    view->z = VC_NEW(double, view->size);
    view->sums = VC_NEW(long double, view->size - view->unknowns);
    view->spread = vc_model_is_family(model) ? VC_NEW(double, view->size) : NULL;
    if (!view->z || !view->sums || (vc_model_is_family(model) && !view->spread)) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; unknowns && k < view->unknowns; k++) {
        view->z[k] = isfinite(unknowns[k]) ? unknowns[k] : 0;
    }
    vc_view_evaluate(view);
    return VC_OK;
}

void vc_view_clear(vc_view *view) {
    free(view->z);
    free(view->spread);
    free(view->sums);
    *view = (vc_view){0};
}

vc_view_part vc_view_part_at(const vc_view *view, int index) {
    if (index < view->unknown_parts) {
        const vc_block *block = &unknown_space(view)->blocks[index];
        return (vc_view_part){block, view->dual, block->start};
    }
    const vc_block *block = &image_space(view)->blocks[index - view->unknown_parts];
    return (vc_view_part){block, !view->dual, view->unknowns + block->start};
}

void vc_view_ends(const vc_view *view, const vc_block *block, int k, double *lower, double *upper) {
    *lower = block->lower[k].value;
    *upper = block->upper[k].value;
    bool has_lower = isfinite(*lower);
    bool has_upper = isfinite(*upper);
    if (view->dual) {
        *lower = has_upper ? -INFINITY : 0;
        *upper = has_lower ? INFINITY : 0;
    } else if (view->goal == VC_GOAL_RAY) {
        *lower = has_lower ? 0 : -INFINITY;
        *upper = has_upper ? 0 : INFINITY;
    }
}

static long double extended(vc_number number) {
    return number.exact ? (long double)number.value + number.exact->tail : number.value;
}

/* Adds coefficient * factor to an image. */
static void add_term(vc_view *view, int image, vc_number coefficient, const double *radius,
                     double factor) {
    view->sums[image] += extended(coefficient) * factor;
    double size = fabs(coefficient.value * factor);
    view->magnitude = size > view->magnitude ? size : view->magnitude;
    if (radius) {
        view->spread[view->unknowns + image] += *radius * fabs(factor);
    }
}

static long double half_form(const vc_quadratic *quadratic, const double *x) {
    long double sum = 0;
    for (int k = 0; x && k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        sum += extended(quadratic->value[k]) * x[i] * x[j] * (i == j ? 0.5 : 1);
    }
    return sum;
}

/* The factor of a quadratic in H. */
static double curvature_weight(const vc_view *view, const vc_quadratic *quadratic) {
    return quadratic->row == VC_OBJECTIVE_ROW ? has_constants(view) : -view->z[quadratic->row];
}

static void add_quadratic(vc_view *view, const vc_quadratic *quadratic) {
    const double *w = view->linearisation;
    if (view->goal == VC_GOAL_UPPER && quadratic->row != VC_OBJECTIVE_ROW) {
        view->sums[quadratic->row] += half_form(quadratic, view->z);
    }
    for (int k = 0; view->dual && w && k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        double weight = curvature_weight(view, quadratic);
        add_term(view, i, quadratic->value[k], NULL, weight * w[j]);
        if (i != j) {
            add_term(view, j, quadratic->value[k], NULL, weight * w[i]);
        }
    }
}

void vc_view_evaluate(vc_view *view) {
    const vc_model *model = view->model;
    const vc_matrix *a = &model->a;
    int images = view->size - view->unknowns;
    memset(view->sums, 0, (size_t)images * sizeof *view->sums);
    if (view->spread) {
        memset(view->spread, 0, (size_t)view->size * sizeof *view->spread);
    }
    view->magnitude = 0;
    const vc_sparse *offsets = view->dual ? &model->c : &model->b;
    for (int k = 0; has_constants(view) && k < offsets->count; k++) {
        add_term(view, offsets->index[k], offsets->value[k],
                 offsets->radius ? &offsets->radius[k] : NULL, 1);
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            add_term(view, view->dual ? j : a->index[k], a->value[k],
                     a->radius ? &a->radius[k] : NULL,
                     view->dual ? -view->z[a->index[k]] : view->z[j]);
        }
    }
    for (int q = 0; q < model->quadratic_count; q++) {
        add_quadratic(view, &model->quadratics[q]);
    }
    for (int i = 0; i < images; i++) {
        view->z[view->unknowns + i] = (double)view->sums[i];
    }
}

static long double product(const vc_sparse *vector, const double *z) {
    long double sum = 0;
    for (int k = 0; k < vector->count; k++) {
        sum += extended(vector->value[k]) * z[vector->index[k]];
    }
    return sum;
}

static long double box_infima(const vc_view *view) {
    long double sum = 0;
    for (int p = 0; p < view->parts; p++) {
        vc_view_part part = vc_view_part_at(view, p);
        for (int k = 0; part.block->kind == VC_SET_BOX && k < part.block->size; k++) {
            double multiplier = view->z[part.first + k];
            vc_number end = (multiplier > 0 ? part.block->lower : part.block->upper)[k];
            sum += isfinite(end.value) ? extended(end) * multiplier : 0;
        }
    }
    return sum;
}

double vc_view_value(const vc_view *view) {
    const vc_model *model = view->model;
    long double sum = has_constants(view) ? extended(model->constant) : 0;
    sum +=
        view->dual ? box_infima(view) - product(&model->b, view->z) : product(&model->c, view->z);
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        if (view->dual) {
            sum -= curvature_weight(view, quadratic) * half_form(quadratic, view->linearisation);
        } else if (view->goal == VC_GOAL_UPPER && quadratic->row == VC_OBJECTIVE_ROW) {
            sum += half_form(quadratic, view->z);
        }
    }
    return (double)sum;
}

/* out += sign A in */
static void multiply(const vc_matrix *a, double sign, const double *in, double *out) {
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            out[a->index[k]] += sign * a->value[k].value * in[j];
        }
    }
}

/* out += sign A' in */
static void multiply_transposed(const vc_matrix *a, double sign, const double *in, double *out) {
    for (int j = 0; j < a->columns; j++) {
        double sum = 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            sum += a->value[k].value * in[a->index[k]];
        }
        out[j] += sign * sum;
    }
}

void vc_view_push(const vc_view *view, double *vector) {
    (view->dual ? multiply_transposed : multiply)(&view->model->a, view->dual ? -1 : 1, vector,
                                                  vector + view->unknowns);
}

void vc_view_pull(const vc_view *view, double *vector) {
    (view->dual ? multiply : multiply_transposed)(&view->model->a, view->dual ? -1 : 1,
                                                  vector + view->unknowns, vector);
}

vc_code vc_view_point(const vc_view *view, int extra, vc_point *out) {
    int size = vc_unknown_count(view->model, view->goal);
    VC_TRY(vc_point_init(out, size + extra, false));
    memcpy(out->value, view->z, (size_t)view->unknowns * sizeof(double));
    if (view->linearisation) {
        memcpy(out->value + view->unknowns + extra, view->linearisation,
               (size_t)(size - view->unknowns) * sizeof(double));
    }
    return VC_OK;
}

double vc_box_margin(const vc_view *view, int coordinate) {
    double spread = view->spread ? view->spread[coordinate] * (1 + 0x1p-10) : 0;
    return spread + 0x1p-51 * view->magnitude;
}

static double largest_row_sum(int order, const double *z) {
    double largest = 0;
    for (int i = 0; i < order; i++) {
        double sum = 0;
        for (int j = 0; j < order; j++) {
            sum += z[vc_packed_index(i, j)];
        }
        largest = fmax(largest, sum);
    }
    return largest;
}

double vc_cone_margin(const vc_view *view, vc_view_part part) {
    const vc_block *block = part.block;
    int order = block->kind == VC_SET_SEMIDEFINITE ? block->order : 1;
    double size = vc_largest_magnitude(view->z + part.first, block->size);
    double margin = 0x1p-50 * (order + 8) * fmax(size, 0x1p-4 * view->magnitude);
    if (!view->spread) {
        return margin;
    }
    const double *spread = view->spread + part.first;
    return margin +
           2 * (order > 1 ? largest_row_sum(order, spread) : cblas_dasum(block->size, spread, 1));
}
