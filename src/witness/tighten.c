#include "witness/tighten.h"

#include "cones/cone.h"
#include "derive/family.h"
#include "findings/recipe.h"
#include "witness/budgets.h"

#include <math.h>

static int16_t exponent_of(double weight) {
    return (int16_t)(weight > 0 && isfinite(weight) ? ilogb(weight) : 0);
}

static void scale_part(const vc_view *view, vc_view_part part, double largest, int16_t *scale) {
    const vc_block *block = part.block;
    const double *z = view->z + part.first;
    scale += part.first;
    if (block->kind != VC_SET_SEMIDEFINITE) {
        for (int k = 0; k < block->size; k++) {
            double size = fabs(z[block->kind == VC_SET_BOX ? k : 0]);
            scale[k] = exponent_of(fmax(size, LEAST_BOX_WEIGHT * largest));
        }
        return;
    }
    double least = LEAST_DIAGONAL_WEIGHT * largest;
    for (int i = 0; i < block->order; i++) {
        for (int j = 0; j <= i; j++) {
            *scale++ = exponent_of(sqrt(fmax(z[vc_packed_index(i, i)], least)) *
                                   sqrt(fmax(z[vc_packed_index(j, j)], least)));
        }
    }
}

vc_code vc_family_witness(const vc_view *view, bool scaled, vc_witness *witness) {
    vc_image_map system;
    VC_TRY(vc_view_point(view, 0, &witness->point));
    vc_code code = vc_image_map_init(&system, view->model, view->goal, &witness->point);
    if (code == VC_OK) {
        code = vc_build_witness(&(vc_blueprint){&system, .recipe = VC_RECIPE_HOLD_ALL}, witness);
    }
    vc_image_map_clear(&system);
    if (code != VC_OK || !scaled) {
        return code;
    }
    witness->scale = VC_NEW(int16_t, witness->point.size);
    double largest = 0;
    for (int k = 0; k < view->unknowns; k++) {
        largest = fmax(largest, fabs(view->z[k]));
    }
    for (int p = 0; witness->scale && p < view->unknown_parts; p++) {
        scale_part(view, vc_view_part_at(view, p), largest, witness->scale);
    }
    return witness->scale ? VC_OK : VC_NO_MEMORY;
}

/* The unknowns of held images get the radius as their spread, and the images get its effect. */
static vc_code spread_radius(vc_view *view, const vc_witness *witness) {
    const vc_matrix *a = &view->model->a;
    double radius = mpq_get_d(witness->radius);
    bool *is_held = VC_NEW(bool, view->size);
    if (!is_held) {
        return VC_NO_MEMORY;
    }
    for (int h = 0; h < witness->held_count; h++) {
        is_held[witness->held[h].image] = true;
    }
    for (int pass = 0; pass < 2; pass++) {
        for (int j = 0; j < a->columns; j++) {
            for (int k = a->start[j]; k < a->start[j + 1]; k++) {
                int image = view->dual ? j : a->index[k];
                int unknown = view->dual ? a->index[k] : j;
                double size = fabs(a->value[k].value) + (a->radius ? a->radius[k] : 0);
                if (is_held[image]) {
                    view->spread[unknown] =
                        ldexp(radius, witness->scale ? witness->scale[unknown] : 0);
                }
                view->spread[view->unknowns + image] += pass * size * view->spread[unknown];
            }
        }
    }
    free(is_held);
    return VC_OK;
}

static double box_room(const vc_view *view, int coordinate) {
    return vc_box_margin(view, coordinate) + LEAST_MARGIN * fmax(1, fabs(view->z[coordinate]));
}

/* The verifier charges a spread R_ij to entry (i, i) with the weight sqrt(z_ii / z_jj). A diagonal
 * entry that is nearly 0 is raised to where its own cost balances what it causes. */
static void shift_matrix(const vc_view *view, vc_view_part part, double caution, double *shift) {
    const double *z = view->z + part.first;
    const double *spread = view->spread + part.first;
    int order = part.block->order;
    double share = view->dual ? 1.5 : 3;
    for (int i = 0; i < order; i++) {
        int own = vc_packed_index(i, i);
        double effect = 0;
        for (int j = 0; j < order; j++) {
            effect += spread[vc_packed_index(i, j)] * sqrt(fmax(z[vc_packed_index(j, j)], 0));
        }
        double balance = cbrt(effect * effect);
        shift[own] = z[own] < balance ? balance : 0;
    }
    for (int i = 0; i < order; i++) {
        int own = vc_packed_index(i, i);
        double sum = spread[own] + LEAST_MARGIN * fmax(1, z[own]);
        for (int j = 0; j < order; j++) {
            int other = vc_packed_index(j, j);
            if (j != i && spread[vc_packed_index(i, j)] > 0) {
                sum += share * spread[vc_packed_index(i, j)] *
                       sqrt(fmax(z[own], shift[own]) / fmax(fmax(z[other], shift[other]), 1e-300));
            }
        }
        shift[own] = fmax(shift[own], caution * sum);
    }
}

/* Shifts cones and half-lines inward. */
static void find_shift(const vc_view *view, double caution, double *shift) {
    for (int p = 0; p < view->parts; p++) {
        vc_view_part part = vc_view_part_at(view, p);
        if (part.block->kind == VC_SET_SEMIDEFINITE) {
            shift_matrix(view, part, caution, shift + part.first);
        } else if (part.block->kind != VC_SET_BOX) {
            vc_cone_add_unit(part.block, caution * (vc_cone_margin(view, part) + LEAST_MARGIN),
                             shift + part.first);
        }
        for (int k = 0; part.block->kind == VC_SET_BOX && k < part.block->size; k++) {
            double lower = 0;
            double upper = 0;
            vc_view_ends(view, part.block, k, &lower, &upper);
            int inward = (isfinite(lower) != 0) - (isfinite(upper) != 0);
            shift[part.first + k] = inward * caution * box_room(view, part.first + k);
        }
    }
}

/* Draws in both ends of the boxes that no shift serves. */
static void narrow_boxes(const vc_view *view, double caution, vc_builder *builder) {
    for (int p = 0; p < view->parts; p++) {
        vc_view_part part = vc_view_part_at(view, p);
        for (int k = 0; part.block->kind == VC_SET_BOX && k < part.block->size; k++) {
            double lower = part.block->lower[k].value;
            double upper = part.block->upper[k].value;
            if (isfinite(upper - lower) && lower < upper) {
                double room =
                    fmin(caution * box_room(view, part.first + k), (upper - lower) / 2.001);
                vc_builder_set_bounds(builder, part.is_row ? VC_ROWS : VC_VARIABLES,
                                      part.block->start + k, vc_number_of(lower + room),
                                      vc_number_of(upper - room));
            }
        }
    }
}

/* With x = shift + u, a term x'Qx/2 gains (Q shift).u and a constant. */
static void shift_quadratic(const vc_quadratic *quadratic, const double *shift,
                            vc_builder *builder) {
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        double entry = quadratic->value[k].value * (i == j ? 0.5 : 1);
        vc_builder_add(builder, quadratic->row, i, vc_number_of(entry * shift[j]));
        vc_builder_add(builder, quadratic->row, j, vc_number_of(entry * shift[i]));
        vc_builder_add(builder, quadratic->row, VC_CONSTANT_COLUMN,
                       vc_number_of(entry * shift[i] * shift[j]));
    }
}

vc_code vc_tighten(vc_view *view, const vc_witness *witness, double caution, double *shift,
                   vc_model **out) {
    VC_TRY(spread_radius(view, witness));
    vc_builder *builder = vc_builder_new();
    if (!builder) {
        return VC_NO_MEMORY;
    }
    vc_builder_widen(builder, view->model, (const vc_radius_rule[VC_PART_COUNT]){{0}});
    find_shift(view, caution, shift);
    double *offset = shift + view->unknowns;
    for (int i = 0; i < view->size - view->unknowns; i++) {
        offset[i] = -offset[i];
    }
    vc_view_push(view, shift);
    for (int i = 0; i < view->size - view->unknowns; i++) {
        vc_builder_add(builder, view->dual ? VC_OBJECTIVE_ROW : i,
                       view->dual ? i : VC_CONSTANT_COLUMN, vc_number_of(offset[i]));
    }
    if (!view->dual) {
        narrow_boxes(view, caution, builder);
    }
    for (int q = 0; !view->dual && q < view->model->quadratic_count; q++) {
        shift_quadratic(&view->model->quadratics[q], shift, builder);
    }
    return vc_builder_finish(builder, out, NULL);
}
