#include "ipm/standard/recover.h"

#include <math.h>

/* to[i] += factor * from[k], for a factor that is a power of two or its negative. */
static void accumulate(vc_point *to, int i, double factor, const vc_point *from, int k) {
    if (!to->exact) {
        to->value[i] += factor * from->value[k];
        return;
    }
    mpq_t sum;
    mpq_init(sum);
    mpq_set_d(sum, factor);
    mpq_mul(sum, sum, from->exact[k]);
    mpq_add(sum, sum, to->exact[i]);
    vc_point_set(to, i, sum);
    mpq_clear(sum);
}

/* Starts `to` as zeros of the kind of `from`, or leaves it absent like `from`. */
static vc_code start_like(const vc_point *from, int size, vc_point *to) {
    return from->value ? vc_point_init(to, size, from->exact != NULL) : VC_OK;
}

static vc_code replace(vc_pair *pair, vc_pair *mapped, vc_code code) {
    vc_pair_clear(pair);
    if (code == VC_OK) {
        *pair = *mapped;
    } else {
        vc_pair_clear(mapped);
    }
    return code;
}

vc_code vc_recover_towers(const vc_towers *towers, vc_pair *pair) {
    vc_pair mapped = {0};
    vc_code code = start_like(&pair->x, towers->column_count, &mapped.x);
    code = code == VC_OK ? start_like(&pair->y, towers->row_count, &mapped.y) : code;
    for (int j = 0; j < mapped.x.size; j++) {
        accumulate(&mapped.x, j, 1, &pair->x, j);
    }
    for (int i = 0; i < mapped.y.size; i++) {
        accumulate(&mapped.y, i, 1, &pair->y, towers->place[i]);
    }
    return replace(pair, &mapped, code);
}

vc_code vc_recover_side(const vc_other_side *side, vc_pair *pair) {
    vc_pair mapped = {0};
    vc_code code = start_like(&pair->y, side->column_count, &mapped.x);
    code = code == VC_OK ? start_like(&pair->x, side->row_count, &mapped.y) : code;
    for (int j = 0; j < mapped.x.size; j++) {
        accumulate(&mapped.x, j, side->halved[j] ? 0.5 : 1, &pair->y, side->row_of_column[j]);
    }
    for (int i = 0; i < mapped.y.size; i++) {
        if (side->column_of_row[i] >= 0) {
            accumulate(&mapped.y, i, 1, &pair->x, side->column_of_row[i]);
        }
    }
    return replace(pair, &mapped, code);
}

/* The kept twin holds the sum of both. Share it out so that each is strictly on its own side. */
static vc_code separate_twins(const vc_placement *placement, vc_point *point) {
    vc_point shift = {0};
    VC_TRY(start_like(point, 1, &shift));
    for (int t = 0; shift.value && t < placement->twin_count; t++) {
        const vc_twin *twin = &placement->twins[t];
        double value = twin->kept_sign * point->value[twin->kept];
        shift.value[0] = fmax(-value, 0) + 0x1p-10 * fmax(fabs(value), 0x1p-10);
        if (shift.exact) {
            vc_mpq_set_double(shift.exact[0], shift.value[0]);
        }
        accumulate(point, twin->kept, twin->kept_sign, &shift, 0);
        accumulate(point, twin->dropped, twin->dropped_sign, &shift, 0);
    }
    vc_point_clear(&shift);
    return VC_OK;
}

static void set_fixed(const vc_model *model, int variable, vc_point *x) {
    vc_number value = vc_space_end(&model->variables, variable, false);
    x->value[variable] = value.value;
    if (x->exact) {
        vc_number_to_mpq(value, x->exact[variable]);
    }
}

/* The slack that each row has, or -1. */
static void list_slacks(const vc_model *model, const vc_layout *layout, int *slack) {
    for (int i = 0; i < model->rows.size; i++) {
        slack[i] = -1;
    }
    for (int j = 0; j < model->variables.size; j++) {
        if (layout->variables.place[j] == VC_PLACE_SLACK) {
            slack[model->a.index[model->a.start[j]]] = j;
        }
    }
}

/* Adds sign * number * x[from], or sign * number for a `from` of -1, to the row's side of the
 * equation that defines a slack. */
static void add_to_slack(const vc_model *model, int slack, double sign, vc_number number, int from,
                         vc_point *x) {
    sign *= -model->a.value[model->a.start[slack]].value;
    if (!x->exact) {
        x->value[slack] += sign * number.value * (from < 0 ? 1 : x->value[from]);
        return;
    }
    mpq_t term;
    mpq_init(term);
    vc_number_to_mpq(number, term);
    if (from >= 0) {
        mpq_mul(term, term, x->exact[from]);
    }
    (sign > 0 ? mpq_add : mpq_sub)(term, x->exact[slack], term);
    vc_point_set(x, slack, term);
    mpq_clear(term);
}

/* The slacks must be 0 on entry. */
static vc_code solve_for_slacks(const vc_model *model, const vc_layout *layout, bool x_is_ray,
                                vc_point *x) {
    int *slack = VC_NEW(int, model->rows.size);
    if (!slack) {
        return VC_NO_MEMORY;
    }
    list_slacks(model, layout, slack);
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            int i = a->index[k];
            if (slack[i] >= 0 && slack[i] != j) {
                add_to_slack(model, slack[i], 1, a->value[k], j, x);
            } else if (slack[i] == j && !x_is_ray) {
                add_to_slack(model, j, -1, vc_space_end(&model->rows, i, false), -1, x);
            }
        }
    }
    for (int k = 0; k < model->b.count && !x_is_ray; k++) {
        if (slack[model->b.index[k]] >= 0) {
            add_to_slack(model, slack[model->b.index[k]], 1, model->b.value[k], -1, x);
        }
    }
    free(slack);
    return VC_OK;
}

static vc_code map_pair(const vc_model *model, const vc_layout *layout, bool x_is_ray,
                        const vc_pair *from, vc_pair *to) {
    VC_TRY(start_like(&from->x, model->variables.size, &to->x));
    VC_TRY(start_like(&from->y, model->rows.size, &to->y));
    for (int j = 0; j < to->x.size; j++) {
        if (layout->column[j] >= 0) {
            accumulate(&to->x, j, 1, &from->x, layout->column[j]);
        } else if (layout->variables.place[j] == VC_PLACE_FIXED && !x_is_ray) {
            set_fixed(model, j, &to->x);
        }
    }
    for (int i = 0; i < to->y.size; i++) {
        int row = layout->rows.row[i];
        vc_place place = layout->rows.place[i];
        if (row >= 0) {
            accumulate(&to->y, i, vc_place_is_negated(place) ? -1 : 1, &from->y, row);
        }
        if (place == VC_PLACE_BOTH) {
            accumulate(&to->y, i, -1, &from->y, row + 1);
        }
    }
    VC_TRY(separate_twins(&layout->variables, &to->x));
    if (layout->has_slacks && to->x.value) {
        VC_TRY(solve_for_slacks(model, layout, x_is_ray, &to->x));
    }
    return separate_twins(&layout->rows, &to->y);
}

vc_code vc_recover_pair(const vc_model *model, const vc_layout *layout, bool x_is_ray,
                        vc_pair *pair) {
    vc_pair mapped = {0};
    return replace(pair, &mapped, map_pair(model, layout, x_is_ray, pair, &mapped));
}

static void map_balance(const vc_layout *layout, const vc_placement *placement, int size,
                        const double *balance, double *out) {
    for (int k = 0; k < size; k++) {
        int at = placement->row[k] - layout->equation_count;
        switch (placement->place[k]) {
        case VC_PLACE_FIXED:
        case VC_PLACE_EQUAL:
            out[k] = INFINITY;
            break;
        case VC_PLACE_LOWER:
            out[k] = balance[at];
            break;
        case VC_PLACE_UPPER:
            out[k] = -balance[at];
            break;
        case VC_PLACE_BOTH:
            out[k] = balance[at] >= balance[at + 1] ? balance[at] : -balance[at + 1];
            break;
        default:
            out[k] = 0;
        }
    }
}

void vc_recover_balance(const vc_model *model, const vc_layout *layout, const double *balance,
                        double *variables, double *rows) {
    map_balance(layout, &layout->variables, model->variables.size, balance, variables);
    map_balance(layout, &layout->rows, model->rows.size, balance, rows);
    for (int j = 0; layout->has_slacks && j < model->variables.size; j++) {
        if (layout->variables.place[j] == VC_PLACE_SLACK) {
            rows[model->a.index[model->a.start[j]]] = INFINITY;
        }
    }
    for (int t = 0; t < layout->rows.twin_count; t++) {
        const vc_twin *twin = &layout->rows.twins[t];
        rows[twin->kept] = twin->kept_sign * 1e300;
        rows[twin->dropped] = twin->dropped_sign * 1e300;
    }
}
