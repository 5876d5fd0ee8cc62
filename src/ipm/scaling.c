/* Ruiz's equilibration, on binary logarithms so that no magnitude overflows.
 *
 * Only scalings that map each cone onto itself are allowed. So the logarithm of a row's factor is
 * the mean of two unknowns: its own twice, its cone's twice, or those of its two matrix indices. */
#include "ipm/form.h"

#include <math.h>

enum { MAX_PASSES = 12 };

typedef struct {
    vc_form *form;
    int count;           /* of unknowns; the columns' come first */
    int *first, *second; /* the unknowns of each row */
    float *magnitude;    /* of each entry of A */
    float *shift, *largest, *row_shift, *row_largest;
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

static void find_largest(balancer *b) {
    const vc_form *form = b->form;
    for (int u = 0; u < b->count; u++) {
        b->largest[u] = -INFINITY;
    }
    for (int i = 0; i < form->rows; i++) {
        b->row_shift[i] = (b->shift[b->first[i]] + b->shift[b->second[i]]) / 2;
        b->row_largest[i] = -INFINITY;
    }
    for (int j = 0; j < form->columns; j++) {
        float largest = -INFINITY;
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            int i = form->index[k];
            float scaled = b->magnitude[k] + b->row_shift[i] + b->shift[j];
            largest = larger(largest, scaled);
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

static void balance(balancer *b) {
    vc_form *form = b->form;
    b->count = form->columns;
    for (const vc_shape *shape = form->shapes; shape < form->shapes + form->shape_count; shape++) {
        b->count +=
            assign_unknowns(shape, b->count, b->first + shape->start, b->second + shape->start);
    }
    for (int k = 0; k < form->start[form->columns]; k++) {
        b->magnitude[k] = magnitude_of(form->program->a.value[form->source[k]]);
    }
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        if (ruiz_pass(b) < 0.5F) {
            break;
        }
    }
    round_shifts(b);
    vc_form_normalise(form);
}

vc_code vc_form_equilibrate(vc_form *form) {
    int64_t unknowns = (int64_t)form->rows + form->columns;
    balancer b = {.form = form,
                  .first = VC_NEW(int, form->rows),
                  .second = VC_NEW(int, form->rows),
                  .magnitude = VC_NEW(float, form->start[form->columns]),
                  .shift = VC_NEW(float, unknowns),
                  .largest = VC_NEW(float, unknowns),
                  .row_shift = VC_NEW(float, form->rows),
                  .row_largest = VC_NEW(float, form->rows)};
    bool allocated =
        b.first && b.second && b.magnitude && b.shift && b.largest && b.row_shift && b.row_largest;
    if (allocated) {
        balance(&b);
    }
    free(b.first);
    free(b.second);
    free(b.magnitude);
    free(b.shift);
    free(b.largest);
    free(b.row_shift);
    free(b.row_largest);
    return allocated ? VC_OK : VC_NO_MEMORY;
}

static float largest_entry(const vc_sparse *vector, const int *place, const int *exponent) {
    float largest = -INFINITY;
    for (int k = 0; k < vector->count; k++) {
        float scaled = magnitude_of(vector->value[k]) + exponent[place[vector->index[k]]];
        largest = larger(largest, scaled);
    }
    return largest;
}

static int exponent_to_unit(float magnitude) {
    return isfinite(magnitude) ? (int)-lroundf(magnitude) : 0;
}

void vc_form_normalise(vc_form *form) {
    const vc_model *program = form->program;
    form->primal_exponent =
        exponent_to_unit(largest_entry(&program->b, form->row_place, form->row_exponent));
    float cost = largest_entry(&program->c, form->column_place, form->column_exponent);
    const vc_quadratic *p = vc_form_quadratic(form);
    for (int k = 0; k < p->count; k++) {
        if (p->first[k] == p->second[k]) {
            int exponent = 2 * form->column_exponent[form->column_place[p->first[k]]];
            cost = larger(cost, magnitude_of(p->value[k]) + exponent - form->primal_exponent);
        }
    }
    form->dual_exponent = exponent_to_unit(cost);
}
