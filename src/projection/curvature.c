#include "projection/curvature.h"

#include "projection/budgets.h"
#include "runtime/codes.h"

#include <math.h>

static void add_entry(vc_curvature *c, int64_t *count, int row, double value) {
    c->rows[*count] = row;
    c->values[(*count)++] = value;
}

static void fill(vc_curvature *c, const vc_matrix *q, int sign, int *place) {
    for (int k = 0; k < c->order; k++) {
        int j = c->indices[k];
        place[j] = k + 1;
        c->scale[k] = 1;
        for (int p = q->start[j]; p < q->start[j + 1]; p++) {
            if (q->index[p] == j) {
                c->scale[k] = ldexp(1, -ilogb(q->value[p].value) / 2);
            }
        }
    }
    int64_t count = 0;
    for (int k = 0; k < c->order; k++) {
        add_entry(c, &count, k, 0);
        for (int p = q->start[c->indices[k]]; p < q->start[c->indices[k] + 1]; p++) {
            int row = place[q->index[p]] - 1;
            if (row >= k) {
                double scale = sign * c->scale[k] * c->scale[row];
                add_entry(c, &count, row, q->value[p].value * scale);
                if (q->value[p].exact) {
                    add_entry(c, &count, row, q->value[p].exact->tail * scale);
                }
            }
        }
        c->starts[k + 1] = count;
    }
}

vc_code vc_curvature_init(vc_curvature *out, const vc_matrix *q, int sign, const int *indices,
                          int count) {
    size_t most = (size_t)q->start[q->columns] + 2 * (size_t)count;
    *out = (vc_curvature){.order = count,
                          .indices = indices,
                          .scale = VC_NEW(double, count),
                          .starts = VC_NEW(int64_t, count + 1),
                          .rows = VC_NEW(int, most),
                          .values = VC_NEW(double, most)};
    int *place = VC_NEW(int, q->columns);
    bool allocated = place && out->scale && out->starts && out->rows && out->values;
    if (allocated) {
        fill(out, q, sign, place);
    }
    free(place);
    vc_ldl_pattern pattern = {count, out->starts, out->rows, NULL, NULL};
    return allocated ? vc_ldl_analyse(&pattern, &out->analysis) : VC_NO_MEMORY;
}

static void drop_factor(vc_curvature *c) {
    if (c->factor) {
        c->arithmetic->factor_free(c->factor);
        c->factor = NULL;
    }
}

void vc_curvature_clear(vc_curvature *curvature) {
    drop_factor(curvature);
    vc_ldl_analysis_free(curvature->analysis);
    free(curvature->scale);
    free(curvature->starts);
    free(curvature->rows);
    free(curvature->values);
    *curvature = (vc_curvature){0};
}

vc_code vc_curvature_test(vc_curvature *curvature, double shift, int bits) {
    vc_curvature *c = curvature;
    if (!c->factor || c->arithmetic != vc_arithmetic_at(bits)) {
        drop_factor(c);
        c->arithmetic = vc_arithmetic_at(bits);
        VC_TRY(c->arithmetic->factor_new(c->analysis, c->order, c->starts[c->order], &c->factor));
    }
    for (int k = 0; k < c->order; k++) {
        c->values[c->starts[k]] = shift;
    }
    return c->arithmetic->factor_compute(c->factor, c->values, false, c->effort);
}

/* Leaves the factor for a shift that is at most twice the least one that works. */
static vc_code factor_with_least_shift(vc_curvature *c, int bits) {
    int fails = -bits;
    int works = 1000;
    while (works - fails > 1) {
        int middle = fails + (works - fails) / 2;
        vc_code code = vc_curvature_test(c, ldexp(1, middle), bits);
        if (!vc_may_go_on(code)) {
            return code;
        }
        *(code == VC_OK ? &works : &fails) = middle;
    }
    return vc_curvature_test(c, ldexp(1, works), bits);
}

vc_code vc_curvature_lowest(vc_curvature *curvature, int bits, double *direction) {
    vc_curvature *c = curvature;
    VC_TRY(factor_with_least_shift(c, bits));
    double *x = VC_NEW(double, c->order);
    if (!x) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < c->order; k++) {
        x[k] = sin(1.0 + (double)k * k);
    }
    for (int pass = 0; pass < VC_CURVATURE_ITERATIONS; pass++) {
        c->arithmetic->factor_solve(c->factor, x);
        double largest = 0;
        for (int k = 0; k < c->order; k++) {
            largest = fmax(largest, fabs(x[k]));
        }
        for (int k = 0; k < c->order; k++) {
            x[k] /= largest;
        }
    }
    for (int k = 0; k < c->order; k++) {
        direction[c->indices[k]] = x[k] * c->scale[k];
    }
    free(x);
    return VC_OK;
}
