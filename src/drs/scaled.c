#include "drs/scaled.h"

#include "drs/budgets.h"
#include "linalg/balance.h"
#include "model/cone.h"
#include "model/coordinates.h"

#include <math.h>
#include <string.h>

static const vc_space *space_of(const vc_scaled *s, int side) {
    return side == 0 ? &s->model->variables : &s->model->rows;
}

static void scale_matrix(vc_scaled *s) {
    const vc_matrix *a = &s->model->a;
    for (int j = 0; j < s->n; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            s->a[k] = a->value[k].value * s->scale[j] / s->scale[s->n + a->index[k]];
        }
    }
}

/* The Euclidean norm of each column, then of each row. */
static void measure_lines(vc_scaled *s, double *norms) {
    const vc_matrix *a = &s->model->a;
    scale_matrix(s);
    memset(norms, 0, (size_t)s->size * sizeof *norms);
    for (int j = 0; j < s->n; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            norms[j] += s->a[k] * s->a[k];
            norms[s->n + a->index[k]] += s->a[k] * s->a[k];
        }
    }
    for (int k = 0; k < s->size; k++) {
        norms[k] = isfinite(norms[k]) ? sqrt(norms[k]) : 0;
    }
}

/* A cone takes one factor for all its coordinates. */
static void share_factors(const vc_space *space, int offset, vc_balance *b) {
    for (const vc_block *c = space->blocks; c < space->blocks + space->block_count; c++) {
        for (int k = 0; c->kind != VC_SET_BOX && k < c->size; k++) {
            b->first[offset + c->start + k] = b->second[offset + c->start + k] = offset + c->start;
        }
    }
}

static vc_code equilibrate_lines(vc_scaled *s) {
    const vc_matrix *a = &s->model->a;
    vc_balance b;
    vc_code code = vc_balance_init(&b, s->size - s->n, s->n, a->start, a->index);
    if (code == VC_OK) {
        scale_matrix(s);
        for (int k = 0; k < a->start[s->n]; k++) {
            b.magnitude[k] = (float)log2(fabs(s->a[k]));
        }
        share_factors(&s->model->variables, 0, &b);
        share_factors(&s->model->rows, s->n, &b);
        vc_balance_largest(&b, VC_DRS_BALANCING_PASSES);
        for (int k = 0; k < s->size; k++) {
            s->scale[k] *= exp2((double)(k < s->n ? b.shift[k] : -b.shift[k]));
        }
    }
    vc_balance_clear(&b);
    return code;
}

/* A free variable or an equation has its stiffness for its norm. */
static void apply_stiffness(vc_scaled *s, double *norms) {
    measure_lines(s, norms);
    for (int k = 0; k < s->size; k++) {
        if (s->stiffness[k] != 1 && norms[k] > 0) {
            s->scale[k] *= k < s->n ? 1 / norms[k] : norms[k];
        }
        s->scale[k] *= s->stiffness[k];
    }
    scale_matrix(s);
}

/* Leaves the ends in the model's units. */
static void describe_block(vc_scaled *s, const vc_block *block, int first, double stiffness) {
    for (int i = 0; i < block->size; i++) {
        int k = first + i;
        bool is_box = block->kind == VC_SET_BOX;
        s->lower[k] = is_box ? block->lower[i].value : -INFINITY;
        s->upper[k] = is_box ? block->upper[i].value : INFINITY;
        int has_lower = isfinite(s->lower[k]) != 0;
        int has_upper = isfinite(s->upper[k]) != 0;
        s->centre[k] = is_box ? has_lower - has_upper : vc_cone_centre(block, i);
        s->scale[k] = vc_block_doubling(block, block->start + i) ? M_SQRT1_2 : 1;
        s->stiffness[k] = is_box && !has_lower && !has_upper ? stiffness : 1;
        if (s->lower[k] == s->upper[k]) {
            s->offset[k] = s->lower[k];
            s->stiffness[k] = 1 / stiffness;
        }
    }
}

static void scale_vectors(vc_scaled *s, double *shift, double *image) {
    const vc_model *model = s->model;
    for (int k = 0; k < model->c.count; k++) {
        s->data[model->c.index[k]] = model->c.value[k].value * s->scale[model->c.index[k]];
    }
    for (int k = 0; k < model->b.count; k++) {
        int i = s->n + model->b.index[k];
        s->data[i] = model->b.value[k].value / s->scale[i];
    }
    for (int k = 0; s->quadratic && k < s->quadratic->count; k++) {
        s->p[k] = s->quadratic->value[k].value * s->scale[s->quadratic->first[k]] *
                  s->scale[s->quadratic->second[k]];
    }
    for (int k = 0; k < s->size; k++) {
        shift[k] = k < s->n ? s->offset[k] / s->scale[k] : 0;
        s->lower[k] = (s->lower[k] - s->offset[k]) / s->scale[k];
        s->upper[k] = (s->upper[k] - s->offset[k]) / s->scale[k];
    }
    vc_scaled_multiply(s, 1, shift, image);
    s->constant = model->constant.value;
    for (int k = 0; k < s->size; k++) {
        s->constant += shift[k] * (s->data[k] + image[k] / 2);
        s->data[k] += image[k] - (k < s->n ? 0 : s->offset[k] / s->scale[k]);
    }
}

vc_code vc_scaled_init(const vc_model *model, bool equilibrate, vc_scaled *out) {
    vc_scaled *s = out;
    *s = (vc_scaled){.model = model,
                     .n = model->variables.size,
                     .size = model->variables.size + model->rows.size,
                     .quadratic = model->quadratic_count > 0 ? model->quadratics : NULL};
    s->a = VC_NEW(double, model->a.start[s->n]);
    s->p = VC_NEW(double, s->quadratic ? s->quadratic->count : 0);
    double **vectors[] = {&s->data,  &s->scale, &s->offset, &s->stiffness,
                          &s->lower, &s->upper, &s->centre};
    bool allocated = s->a && s->p;
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
        *vectors[k] = VC_NEW(double, s->size);
        allocated = allocated && *vectors[k];
    }
    double *work = allocated ? VC_NEW(double, 2 * (size_t)s->size) : NULL;
    if (!work) {
        return VC_NO_MEMORY;
    }
    for (int side = 0; side < 2; side++) {
        const vc_space *space = space_of(s, side);
        for (int n = 0; n < space->block_count; n++) {
            const vc_block *b = &space->blocks[n];
            describe_block(s, b, side * s->n + b->start,
                           equilibrate ? VC_DRS_STIFFNESS : VC_DRS_FAITHFUL_STIFFNESS);
        }
    }
    vc_code code = equilibrate ? equilibrate_lines(s) : VC_OK;
    apply_stiffness(s, work);
    scale_vectors(s, work, work + s->size);
    free(work);
    return code;
}

void vc_scaled_clear(vc_scaled *scaled) {
    double *arrays[] = {scaled->a,     scaled->p,      scaled->data,
                        scaled->scale, scaled->offset, scaled->stiffness,
                        scaled->lower, scaled->upper,  scaled->centre};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        free(arrays[k]);
    }
    *scaled = (vc_scaled){0};
}

void vc_scaled_multiply(const vc_scaled *scaled, double factor, const double *v, double *out) {
    const vc_matrix *a = &scaled->model->a;
    int n = scaled->n;
    memset(out, 0, (size_t)scaled->size * sizeof *out);
    for (int j = 0; j < n; j++) {
        double sum = 0;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            sum += scaled->a[k] * v[n + a->index[k]];
            out[n + a->index[k]] += scaled->a[k] * v[j];
        }
        out[j] = sum;
    }
    for (int k = 0; scaled->quadratic && factor != 0 && k < scaled->quadratic->count; k++) {
        int i = scaled->quadratic->first[k];
        int j = scaled->quadratic->second[k];
        out[i] += factor * scaled->p[k] * v[j];
        out[j] += i != j ? factor * scaled->p[k] * v[i] : 0;
    }
}
