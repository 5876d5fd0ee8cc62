#include "witness/guess.h"

#include <math.h>

/* A box coordinate of the model. Start a walk from a zeroed one. */
typedef struct {
    bool is_row;
    int block, next;
    int index;      /* in its space */
    int place;      /* among variables and rows */
    int coordinate; /* in the system */
    vc_number lower, upper;
} box_walk;

static bool next_box(const vc_image_map *system, box_walk *w) {
    for (;;) {
        const vc_space *space = w->is_row ? &system->model->rows : &system->model->variables;
        if (w->block == space->block_count) {
            if (w->is_row) {
                return false;
            }
            *w = (box_walk){.is_row = true};
            continue;
        }
        const vc_block *block = &space->blocks[w->block];
        if (block->kind != VC_SET_BOX || w->next == block->size) {
            w->block++;
            w->next = 0;
            continue;
        }
        w->index = block->start + w->next;
        w->place = w->index + (w->is_row ? system->model->variables.size : 0);
        w->coordinate = vc_image_map_coordinate(system, w->is_row, w->index);
        w->lower = block->lower[w->next];
        w->upper = block->upper[w->next++];
        return true;
    }
}

void vc_orient_multipliers(vc_image_map *system, const double *balance, double harmless) {
    for (box_walk w = {0}; !vc_goal_is_primal(system->goal) && next_box(system, &w);) {
        double width = w.upper.value - w.lower.value;
        if (isfinite(width) && vc_number_compare(w.lower, w.upper) < 0 &&
            width * system->unit[w.coordinate] >= harmless) {
            vc_image_map_orient(system, w.is_row, w.index, balance[w.place] < 0);
        }
    }
}

/* Sets the reduced costs, then the multipliers. */
static void dual_values(const vc_model *model, const vc_pair *pair, double *out) {
    const double *x = pair->x.value;
    const double *y = pair->y.value;
    for (int k = 0; k < model->c.count; k++) {
        out[model->c.index[k]] = model->c.value[k].value;
    }
    for (int j = 0; j < model->a.columns; j++) {
        for (int p = model->a.start[j]; p < model->a.start[j + 1]; p++) {
            out[j] -= model->a.value[p].value * y[model->a.index[p]];
        }
    }
    for (int k = 0; k < model->quadratic_count; k++) {
        const vc_quadratic *q = &model->quadratics[k];
        double factor = q->row == VC_OBJECTIVE_ROW ? 1 : -y[q->row];
        for (int p = 0; p < q->count; p++) {
            double value = factor * q->value[p].value;
            out[q->first[p]] += value * x[q->second[p]];
            out[q->second[p]] += q->first[p] != q->second[p] ? value * x[q->first[p]] : 0;
        }
    }
    for (int i = 0; i < model->rows.size; i++) {
        out[model->variables.size + i] = y[i];
    }
}

/* Sets the variables, then the linear parts of the rows. */
static void primal_values(const vc_model *model, const double *x, double *out) {
    double *rows = out + model->variables.size;
    for (int k = 0; k < model->b.count; k++) {
        rows[model->b.index[k]] = model->b.value[k].value;
    }
    for (int j = 0; j < model->a.columns; j++) {
        out[j] = x[j];
        for (int p = model->a.start[j]; p < model->a.start[j + 1]; p++) {
            rows[model->a.index[p]] += model->a.value[p].value * x[j];
        }
    }
}

static bool has_inequality(const vc_image_map *system, int k) {
    double lower = system->lower[k].value;
    double upper = system->upper[k].value;
    return lower < upper && (isfinite(lower) || isfinite(upper));
}

vc_code vc_affordable_slacks(const vc_image_map *system, const vc_pair *pair, double budget,
                             double *affordable) {
    const vc_model *model = system->model;
    bool primal = vc_goal_is_primal(system->goal);
    double *other = VC_NEW(double, model->variables.size + model->rows.size);
    if (!other) {
        return VC_NO_MEMORY;
    }
    if (primal) {
        dual_values(model, pair, other);
    } else {
        primal_values(model, pair->x.value, other);
    }
    int count = 1;
    for (int k = 0; k < system->size; k++) {
        count += has_inequality(system, k);
        affordable[k] = INFINITY;
    }
    for (box_walk w = {0}; next_box(system, &w);) {
        double value = other[w.place];
        double price = primal ? value : fmin(value - w.lower.value, w.upper.value - value);
        if (isfinite(price) && price != 0) {
            affordable[w.coordinate] = budget / count / (fabs(price) * system->unit[w.coordinate]);
        }
    }
    free(other);
    return VC_OK;
}

static void pin_if_finite(vc_box_face *face, int k, bool at_upper) {
    const vc_image_map *system = face->system;
    if (system->kind[k] == VC_COORDINATE_BOX &&
        isfinite((at_upper ? system->upper : system->lower)[k].value)) {
        face->pin[k] = at_upper ? VC_PIN_UPPER : VC_PIN_LOWER;
    }
}

void vc_pin_by_balance(vc_box_face *face, const double *balance) {
    const vc_image_map *system = face->system;
    for (box_walk w = {0}; next_box(system, &w);) {
        bool active = fabs(balance[w.place]) >= 1;
        if (vc_goal_is_primal(system->goal) && active) {
            pin_if_finite(face, w.coordinate, balance[w.place] < 0);
        } else if (!vc_goal_is_primal(system->goal) && !active) {
            pin_if_finite(face, w.coordinate, isinf(system->lower[w.coordinate].value));
        }
    }
}

void vc_pin_equations(vc_box_face *face) {
    for (int k = 0; k < face->system->size; k++) {
        if (vc_system_is_equation(face->system, k)) {
            face->pin[k] = VC_PIN_LOWER;
        }
    }
}

void vc_pin_by_slack(vc_box_face *face, double slack) {
    for (int k = 0; k < face->system->size; k++) {
        double over_lower = 0;
        double over_upper = 0;
        face->arithmetic->point_excess(face->point, face->system, k, 0, &over_lower, &over_upper);
        if (fmin(over_lower, -over_upper) <= slack) {
            pin_if_finite(face, k, -over_upper < over_lower);
        }
    }
}

void vc_multiplier_signs(const vc_image_map *system, const vc_point *point, double *balance) {
    const vc_matrix *g = &system->g;
    for (int j = 0; j < system->images; j++) {
        balance[j] = -system->offset[j].value;
        for (int p = g->start[j]; p < g->start[j + 1]; p++) {
            balance[j] -= g->value[p].value * point->value[g->index[p]];
        }
    }
    for (int i = 0; i < system->model->rows.size; i++) {
        balance[system->images + i] = point->value[i];
    }
}
