/* Geometric means and then Ruiz's equilibration, on binary logarithms so that no magnitude
 * overflows. Newton's directions ignore the scaling: it chooses the starting point and the norms.
 *
 * Only scalings that map each cone onto itself are allowed. So the logarithm of a row's factor is
 * the mean of two unknowns: its own twice, its cone's twice, or those of its two matrix indices. */
#include "ipm/form.h"

#include <math.h>

enum { GEOMETRIC_PASSES = 4, RUIZ_PASSES = 12 };
#define NEGLIGIBLE 10 /* bits below 1: so small an entry has no say in a mean */

typedef struct {
    vc_form *form;
    int count;           /* of unknowns; the columns' come first */
    int *first, *second; /* the unknowns of each row */
    float *magnitude;    /* of each entry of A */
    int *length;         /* of each row */
    float *shift, *largest, *weight, *row_shift, *row_largest;
} balancer;

static float magnitude_of(vc_number number) {
    int exponent = 0;
    double fraction = frexp(fabs(number.value), &exponent);
    return fraction == 0 ? -INFINITY : (float)(exponent + 2 * fraction - 2);
}

static float larger(float a, float b) {
    return a > b ? a : b;
}

/* Returns how many unknowns the cone has. A rotated cone scales like a matrix of order 2. */
static int assign_unknowns(const vc_shape *shape, int base, int *first, int *second) {
    for (int k = 0; k < shape->size; k++) {
        first[k] = second[k] = base;
        if (shape->kind == VC_SET_BOX) {
            first[k] = second[k] = base + k;
        } else if (shape->kind == VC_SET_SEMIDEFINITE) {
            first[k] += shape->first[k];
            second[k] += shape->second[k];
        } else if (shape->kind == VC_SET_ROTATED) {
            first[k] += k == 1;
            second[k] += k >= 1;
        }
    }
    if (shape->kind == VC_SET_BOX) {
        return shape->size;
    }
    return shape->kind == VC_SET_SEMIDEFINITE ? shape->order : 1 + (shape->kind == VC_SET_ROTATED);
}

static bool has_matrix_cones(const vc_form *form) {
    return form->vector_rows < form->rows;
}

/* Beside a matrix cone, inequalities get no treatment of their own. */
static bool is_inequality(const vc_form *form, int row) {
    const vc_shape *shape = &form->shapes[VC_SHAPE_NONNEGATIVE];
    return row >= shape->start && row < shape->start + shape->size && !has_matrix_cones(form);
}

/* A bound says nothing about the scale of its column, and just follows it. */
static bool is_bound(const balancer *b, int row) {
    return b->length[row] == 1 && is_inequality(b->form, row);
}

static void find_row_shifts(balancer *b) {
    for (int i = 0; i < b->form->rows; i++) {
        b->row_shift[i] = (b->shift[b->first[i]] + b->shift[b->second[i]]) / 2;
    }
}

/* Brings the mean logarithm of each row to zero, and then that of each column. */
static void geometric_pass(balancer *b) {
    const vc_form *form = b->form;
    float *sum = b->largest;
    for (int u = form->columns; u < b->count; u++) {
        sum[u] = b->weight[u] = 0;
    }
    for (int j = 0; j < form->columns; j++) {
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            int i = form->index[k];
            float scaled = b->magnitude[k] + b->row_shift[i] + b->shift[j];
            if (scaled < -NEGLIGIBLE) {
                continue;
            }
            sum[b->first[i]] += scaled;
            sum[b->second[i]] += scaled;
            b->weight[b->first[i]]++;
            b->weight[b->second[i]]++;
        }
    }
    for (int u = form->columns; u < b->count; u++) {
        b->shift[u] -= sum[u] / larger(b->weight[u], 1);
    }
    find_row_shifts(b);
    for (int j = 0; j < form->columns; j++) {
        float total = 0;
        float count = 0;
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            float scaled = b->magnitude[k] + b->row_shift[form->index[k]];
            if (!is_bound(b, form->index[k]) && scaled + b->shift[j] >= -NEGLIGIBLE) {
                total += scaled;
                count++;
            }
        }
        b->shift[j] = -total / larger(count, 1);
    }
}

static void find_largest(balancer *b) {
    const vc_form *form = b->form;
    for (int u = 0; u < b->count; u++) {
        b->largest[u] = -INFINITY;
    }
    find_row_shifts(b);
    for (int i = 0; i < form->rows; i++) {
        b->row_largest[i] = -INFINITY;
    }
    for (int j = 0; j < form->columns; j++) {
        float largest = -INFINITY;
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            int i = form->index[k];
            float scaled = b->magnitude[k] + b->row_shift[i] + b->shift[j];
            largest = is_bound(b, i) ? largest : larger(largest, scaled);
            b->row_largest[i] = larger(b->row_largest[i], scaled);
        }
        b->largest[j] = largest;
    }
    for (int i = 0; i < form->rows; i++) {
        b->largest[b->first[i]] = larger(b->largest[b->first[i]], b->row_largest[i]);
        b->largest[b->second[i]] = larger(b->largest[b->second[i]], b->row_largest[i]);
    }
    const vc_quadratic *p = vc_form_quadratic(form);
    for (int k = 0; k < p->count; k++) {
        if (p->first[k] == p->second[k]) {
            int j = form->column_place[p->first[k]];
            b->largest[j] = larger(b->largest[j], magnitude_of(p->value[k]) + 2 * b->shift[j]);
        }
    }
}

/* Returns the largest change. */
static float ruiz_pass(balancer *b) {
    find_largest(b);
    float change = 0;
    for (int u = 0; u < b->count; u++) {
        if (isfinite(b->largest[u])) {
            b->shift[u] -= b->largest[u] / 2;
            change = larger(change, fabsf(b->largest[u]));
        }
    }
    return change;
}

static int half_exponent(const balancer *b, int unknown) {
    return (int)lroundf(b->shift[unknown] / 2);
}

static void round_shifts(const balancer *b) {
    vc_form *form = b->form;
    for (int j = 0; j < form->columns; j++) {
        form->column_exponent[j] = (int)lroundf(b->shift[j]);
    }
    for (vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        bool congruence = shape->kind == VC_SET_SEMIDEFINITE || shape->kind == VC_SET_ROTATED;
        for (int i = shape->start; i < shape->start + shape->size; i++) {
            form->row_exponent[i] =
                congruence ? half_exponent(b, b->first[i]) + half_exponent(b, b->second[i])
                           : (int)lroundf(b->shift[b->first[i]]);
        }
        for (int i = 0; i < shape->order; i++) {
            shape->exponent[i] = half_exponent(b, b->first[shape->start] + i);
        }
    }
}

static void scale_bounds(const balancer *b) {
    vc_form *form = b->form;
    for (int j = 0; j < form->columns; j++) {
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            if (is_bound(b, form->index[k])) {
                form->row_exponent[form->index[k]] =
                    -(int)lroundf(b->magnitude[k]) - form->column_exponent[j];
            }
        }
    }
}

/* An inequality that holds at the origin says nothing about the size of a solution. */
static bool is_loose(const vc_form *form, int row, vc_number offset) {
    return offset.value > 0 && is_inequality(form, row);
}

/* Lets a very loose inequality start with its large slack, and a small multiplier. */
static void scale_loose_rows(vc_form *form) {
    const vc_sparse *offsets = &form->program->b;
    for (int k = 0; k < offsets->count; k++) {
        int i = form->row_place[offsets->index[k]];
        int fitting = -(int)lroundf(magnitude_of(offsets->value[k])) - form->primal_exponent;
        if (is_loose(form, i, offsets->value[k]) && fitting < form->row_exponent[i]) {
            form->row_exponent[i] = fitting;
        }
    }
}

/* The bits by which a rotated cone's second head is to grow, and its first to shrink. A constant
 * head should match the other one's constant or, failing that, the size of a solution. */
static int head_shift(const balancer *b, int first, const float *offsets) {
    int constant = b->length[first + 1] == 0 ? first + 1 : first;
    int other = 2 * first + 1 - constant;
    if (b->length[constant] > 0 || !isfinite(offsets[constant])) {
        return 0;
    }
    float shift =
        isfinite(offsets[other]) ? (offsets[other] - offsets[constant]) / 2 : -offsets[constant];
    return (int)lroundf(constant == first ? -shift : shift);
}

/* In |Fx + g|^2 <= 2 t 1, the heads differ by the square of the data's size. A variable that occurs
 * only in a head follows it. */
static void balance_heads(balancer *b) {
    vc_form *form = b->form;
    const vc_sparse *constants = &form->program->b;
    float *offsets = b->row_largest;
    float *change = b->row_shift;
    for (int i = 0; i < form->rows; i++) {
        offsets[i] = -INFINITY;
        change[i] = 0;
    }
    for (int k = 0; k < constants->count; k++) {
        int i = form->row_place[constants->index[k]];
        offsets[i] = magnitude_of(constants->value[k]) +
                     (float)(form->row_exponent[i] + form->primal_exponent);
    }
    for (const vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        for (int k = 0; k < 2 && shape->kind == VC_SET_ROTATED; k++) {
            int shift = (2 * k - 1) * head_shift(b, shape->start, offsets);
            form->row_exponent[shape->start + k] += shift;
            change[shape->start + k] = (float)shift;
        }
    }
    for (int j = 0; j < form->columns; j++) {
        if (form->start[j + 1] == form->start[j] + 1) {
            form->column_exponent[j] -= (int)change[form->index[form->start[j]]];
        }
    }
}

static void balance(balancer *b) {
    vc_form *form = b->form;
    b->count = form->columns;
    for (const vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        b->count +=
            assign_unknowns(shape, b->count, b->first + shape->start, b->second + shape->start);
    }
    for (int k = 0; k < form->start[form->columns]; k++) {
        b->magnitude[k] = magnitude_of(form->program->a.value[form->source[k]]);
        b->length[form->index[k]]++;
    }
    /* Geometric means help only where each row may be scaled by itself. */
    if (!vc_form_is_curved(form)) {
        ruiz_pass(b);
        find_row_shifts(b);
        for (int pass = 0; pass < GEOMETRIC_PASSES; pass++) {
            geometric_pass(b);
        }
    }
    for (int pass = 0; pass < RUIZ_PASSES; pass++) {
        if (ruiz_pass(b) < 0.5F) {
            break;
        }
    }
    round_shifts(b);
    scale_bounds(b);
    vc_form_normalise(form);
    if (form->vector_shapes > VC_SHAPE_NONNEGATIVE + 1) {
        balance_heads(b);
        vc_form_normalise(form);
    }
    scale_loose_rows(form);
}

vc_code vc_form_equilibrate(vc_form *form) {
    int64_t unknowns = (int64_t)form->rows + form->columns;
    balancer b = {.form = form,
                  .first = VC_NEW(int, form->rows),
                  .second = VC_NEW(int, form->rows),
                  .magnitude = VC_NEW(float, form->start[form->columns]),
                  .length = VC_NEW(int, form->rows),
                  .shift = VC_NEW(float, unknowns),
                  .weight = VC_NEW(float, unknowns),
                  .largest = VC_NEW(float, unknowns),
                  .row_shift = VC_NEW(float, form->rows),
                  .row_largest = VC_NEW(float, form->rows)};
    bool allocated = b.first && b.second && b.magnitude && b.length && b.shift && b.weight &&
                     b.largest && b.row_shift && b.row_largest;
    if (allocated) {
        balance(&b);
    }
    free(b.first);
    free(b.second);
    free(b.magnitude);
    free(b.length);
    free(b.shift);
    free(b.weight);
    free(b.largest);
    free(b.row_shift);
    free(b.row_largest);
    return allocated ? VC_OK : VC_NO_MEMORY;
}

/* The largest entry of b outside the loose rows, or the mean of all if that is more. */
static float offset_size(const vc_form *form) {
    const vc_sparse *offsets = &form->program->b;
    float largest = -INFINITY;
    double total = 0;
    for (int k = 0; k < offsets->count; k++) {
        int i = form->row_place[offsets->index[k]];
        float scaled = magnitude_of(offsets->value[k]) + (float)form->row_exponent[i];
        largest = is_loose(form, i, offsets->value[k]) ? largest : larger(largest, scaled);
        total += scaled;
    }
    return offsets->count > 0 ? larger(largest, (float)(total / offsets->count)) : largest;
}

static float cost_size(const vc_form *form) {
    const vc_sparse *costs = &form->program->c;
    float largest = -INFINITY;
    for (int k = 0; k < costs->count; k++) {
        int exponent = form->column_exponent[form->column_place[costs->index[k]]];
        largest = larger(largest, magnitude_of(costs->value[k]) + (float)exponent);
    }
    return largest;
}

static int exponent_to_unit(float magnitude) {
    return isfinite(magnitude) ? (int)-lroundf(magnitude) : 0;
}

void vc_form_normalise(vc_form *form) {
    form->primal_exponent = exponent_to_unit(offset_size(form));
    float cost = cost_size(form);
    const vc_quadratic *p = vc_form_quadratic(form);
    for (int k = 0; k < p->count; k++) {
        if (p->first[k] == p->second[k]) {
            int exponent = 2 * form->column_exponent[form->column_place[p->first[k]]];
            cost = larger(cost, magnitude_of(p->value[k]) + exponent - form->primal_exponent);
        }
    }
    form->dual_exponent = exponent_to_unit(cost);
}
