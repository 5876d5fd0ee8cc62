#include "ipm/standard/place.h"

#include <math.h>

/* Starts the multipliers as NaN, which marks those that are still to be found. */
static vc_code start_pair(const vc_model *program, vc_pair *out) {
    *out = (vc_pair){0};
    VC_TRY(vc_point_init(&out->x, program->variables.size, false));
    VC_TRY(vc_point_init(&out->y, program->rows.size, false));
    for (int i = 0; i < out->y.size; i++) {
        out->y.value[i] = NAN;
    }
    return VC_OK;
}

/* The rows that bound one variable take its reduced cost. Of two, the one with its sign does. */
static void complete_multipliers(const vc_model *program, double *z) {
    const vc_matrix *a = &program->a;
    for (int j = 0, next_cost = 0; j < a->columns; j++) {
        bool has_cost = next_cost < program->c.count && program->c.index[next_cost] == j;
        double reduced = has_cost ? program->c.value[next_cost++].value : 0;
        int open = 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            open += isnan(z[a->index[k]]) != 0;
            reduced -= isnan(z[a->index[k]]) ? 0 : a->value[k].value * z[a->index[k]];
        }
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            if (isnan(z[a->index[k]])) {
                double share = reduced / a->value[k].value;
                z[a->index[k]] = open > 1 ? fmax(share, 0) : share;
            }
        }
    }
    for (int i = 0; i < a->rows; i++) {
        z[i] = isnan(z[i]) ? 0 : z[i];
    }
}

/* The kept twin stands for both. `target` gives its place in `out`. */
static void join_twins(const vc_placement *placement, const int *target, const double *from,
                       double *out) {
    for (int t = 0; t < placement->twin_count; t++) {
        const vc_twin *twin = &placement->twins[t];
        if (target[twin->kept] >= 0) {
            out[target[twin->kept]] -= twin->kept_sign * twin->dropped_sign * from[twin->dropped];
        }
    }
}

vc_code vc_place_pair(const vc_layout *layout, const vc_model *program, const vc_pair *pair,
                      vc_pair *out) {
    VC_TRY(start_pair(program, out));
    for (int j = 0; j < pair->x.size; j++) {
        if (layout->column[j] >= 0) {
            out->x.value[layout->column[j]] = pair->x.value[j];
        }
    }
    double *z = out->y.value;
    for (int i = 0; i < pair->y.size; i++) {
        int row = layout->rows.row[i];
        double y = pair->y.value[i];
        if (layout->rows.place[i] == VC_PLACE_BOTH) {
            z[row] = fmax(y, 0);
            z[row + 1] = fmax(-y, 0);
        } else if (row >= 0) {
            z[row] = vc_place_is_negated(layout->rows.place[i]) ? -y : y;
        }
    }
    join_twins(&layout->variables, layout->column, pair->x.value, out->x.value);
    join_twins(&layout->rows, layout->rows.row, pair->y.value, z);
    complete_multipliers(program, z);
    return VC_OK;
}

vc_code vc_place_side(const vc_other_side *side, const vc_model *dual, const vc_pair *pair,
                      vc_pair *out) {
    VC_TRY(start_pair(dual, out));
    for (int j = 0; j < side->column_count; j++) {
        out->y.value[side->row_of_column[j]] = (side->halved[j] ? 2 : 1) * pair->x.value[j];
    }
    for (int i = 0; i < side->row_count; i++) {
        if (side->column_of_row[i] >= 0) {
            out->x.value[side->column_of_row[i]] = pair->y.value[i];
        }
    }
    complete_multipliers(dual, out->y.value);
    return VC_OK;
}
