/* The scaling of a form. Newton's directions ignore it: it chooses the starting point and the
 * norms. */
#include "cones/cone.h"
#include "ipm/form.h"
#include "linalg/balance.h"

#include <math.h>

enum { GEOMETRIC_PASSES = 4, RUIZ_PASSES = 12 };

static float magnitude_of(vc_number number) {
    return vc_balance_magnitude(number.value);
}

static bool has_two_heads(const vc_shape *shape) {
    return vc_geometry_of(shape->kind)->heads == 2;
}

/* A matrix is scaled by a congruence, and a cone with two heads like a matrix of order 2. */
static void share_unknowns(const vc_shape *shape, vc_balance *b) {
    int base = b->columns + shape->start;
    bool is_matrix = shape->kind == VC_SET_SEMIDEFINITE;
    for (int k = 0; shape->kind != VC_SET_BOX && k < shape->size; k++) {
        b->first[base + k] = base + (is_matrix ? shape->first[k] : has_two_heads(shape) && k == 1);
        b->second[base + k] =
            base + (is_matrix ? shape->second[k] : has_two_heads(shape) && k >= 1);
    }
}

static bool has_matrix_cones(const vc_form *form) {
    return form->vector_rows < form->rows;
}

/* Beside a matrix cone, inequalities get no treatment of their own. */
static bool is_inequality(const vc_form *form, int row) {
    const vc_shape *shape = &form->shapes[VC_SHAPE_NONNEGATIVE];
    return row >= shape->start && row < shape->start + shape->size && !has_matrix_cones(form);
}

static int half_exponent(const vc_balance *b, int unknown) {
    return (int)lroundf(b->unknown[unknown] / 2);
}

static void round_shifts(vc_form *form, const vc_balance *b) {
    for (vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        bool congruence = shape->kind == VC_SET_SEMIDEFINITE || has_two_heads(shape);
        int base = form->columns + shape->start;
        for (int k = base; k < base + shape->size; k++) {
            form->row_exponent[k - form->columns] =
                congruence ? half_exponent(b, b->first[k]) + half_exponent(b, b->second[k])
                           : (int)lroundf(b->shift[k]);
        }
        for (int i = 0; i < shape->order; i++) {
            shape->exponent[i] = half_exponent(b, base + i);
        }
    }
    for (int j = 0; j < form->columns; j++) {
        form->column_exponent[j] = (int)lroundf(b->shift[j]);
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            if (b->follows[form->index[k]]) {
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
static int head_shift(const int *length, int first, const float *offsets) {
    int constant = length[first + 1] == 0 ? first + 1 : first;
    int other = 2 * first + 1 - constant;
    if (length[constant] > 0 || !isfinite(offsets[constant])) {
        return 0;
    }
    float shift =
        isfinite(offsets[other]) ? (offsets[other] - offsets[constant]) / 2 : -offsets[constant];
    return (int)lroundf(constant == first ? -shift : shift);
}

/* In |Fx + g|^2 <= 2 t 1, the heads differ by the square of the data's size. A variable that occurs
 * only in a head follows it. */
static void balance_heads(vc_form *form, const int *length, float *work) {
    const vc_sparse *constants = &form->program->b;
    float *offsets = work;
    float *change = work + form->rows;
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
        for (int k = 0; k < 2 && has_two_heads(shape); k++) {
            int shift = (2 * k - 1) * head_shift(length, shape->start, offsets);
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

/* `length` counts the entries of each row. */
static vc_code balance(vc_form *form, vc_balance *b, int *length) {
    for (const vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        share_unknowns(shape, b);
    }
    for (int k = 0; k < form->start[form->columns]; k++) {
        int i = form->index[k];
        b->magnitude[k] = magnitude_of(form->program->a.value[form->source[k]]);
        /* A bound says nothing about the scale of its column. */
        b->follows[i] = ++length[i] == 1 && is_inequality(form, i);
    }
    const vc_quadratic *p = vc_form_quadratic(form);
    for (int k = 0; k < p->count; k++) {
        if (p->first[k] == p->second[k]) {
            b->diagonal[form->column_place[p->first[k]]] = magnitude_of(p->value[k]);
        }
    }
    VC_TRY(vc_balance_extremes(b));
    if (!vc_form_is_curved(form)) {
        vc_balance_means(b, GEOMETRIC_PASSES);
    }
    vc_balance_largest(b, RUIZ_PASSES);
    round_shifts(form, b);
    vc_form_normalise(form);
    if (form->vector_shapes > VC_SHAPE_NONNEGATIVE + 1) {
        balance_heads(form, length, b->work);
        vc_form_normalise(form);
    }
    scale_loose_rows(form);
    return VC_OK;
}

vc_code vc_form_equilibrate(vc_form *form) {
    vc_balance b;
    vc_code code = vc_balance_init(&b, form->rows, form->columns, form->start, form->index);
    int *length = VC_NEW(int, form->rows);
    code = length ? code : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = balance(form, &b, length);
    }
    free(length);
    vc_balance_clear(&b);
    return code;
}

/* The largest entry of b outside the loose rows, or the mean of all if that is more. */
static float offset_size(const vc_form *form) {
    const vc_sparse *offsets = &form->program->b;
    float largest = -INFINITY;
    double total = 0;
    for (int k = 0; k < offsets->count; k++) {
        int i = form->row_place[offsets->index[k]];
        float scaled = magnitude_of(offsets->value[k]) + (float)form->row_exponent[i];
        largest = is_loose(form, i, offsets->value[k]) ? largest : fmaxf(largest, scaled);
        total += scaled;
    }
    return offsets->count > 0 ? fmaxf(largest, (float)(total / offsets->count)) : largest;
}

static float cost_size(const vc_form *form) {
    const vc_sparse *costs = &form->program->c;
    float largest = -INFINITY;
    for (int k = 0; k < costs->count; k++) {
        int exponent = form->column_exponent[form->column_place[costs->index[k]]];
        largest = fmaxf(largest, magnitude_of(costs->value[k]) + (float)exponent);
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
            cost = fmaxf(cost, magnitude_of(p->value[k]) + exponent - form->primal_exponent);
        }
    }
    form->dual_exponent = exponent_to_unit(cost);
}
