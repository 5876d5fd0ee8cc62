#include "fast/interval/sparse.h"

#include "fast/interval/supernodal.h"

#include <string.h>

typedef struct {
    vc_elimination elimination;
    double *value;
} sparse_factor;

double vc_diagonal_scale(double diagonal) {
    if (!(diagonal >= 0x1p-900 && diagonal <= 0x1p900)) {
        return 0;
    }
    int exponent = 0;
    frexp(diagonal, &exponent);
    return ldexp(1, 500 - (exponent + 1000) / 2);
}

static vc_code factor_init(sparse_factor *f, const vc_pattern *pattern) {
    f->value = NULL;
    VC_TRY(vc_elimination_init(&f->elimination, pattern, true));
    f->value = VC_NEW(double, f->elimination.start[pattern->order]);
    return f->value ? VC_OK : VC_NO_MEMORY;
}

static void factor_clear(sparse_factor *f) {
    vc_elimination_clear(&f->elimination);
    free(f->value);
}

static void copy_tail(const sparse_factor *f, double *dense, bool to_dense) {
    const vc_elimination *e = &f->elimination;
    size_t size = (size_t)(e->order - e->tail);
    double *value = f->value + e->start[e->tail];
    for (size_t j = 0; j < size; j++) {
        for (size_t i = j; i < size; i++, value++) {
            if (to_dense) {
                dense[i * size + j] = *value;
            } else {
                *value = dense[i * size + j];
            }
        }
    }
}

static vc_code factor_tail(const sparse_factor *f, const vc_proof_effort *effort) {
    int size = f->elimination.order - f->elimination.tail;
    double *dense = VC_NEW(double, (size_t)size *(size_t)size);
    if (!dense) {
        return VC_NO_MEMORY;
    }
    int failed = 0;
    copy_tail(f, dense, true);
    vc_code code = vc_dense_cholesky(dense, size, effort, &failed);
    copy_tail(f, dense, false);
    free(dense);
    return code;
}

/* VC_OK: A - diag(shift) - common I is positive definite. No shift may be negative. */
static vc_code prove_shifted(sparse_factor *f, const double *entries, const double *shift,
                             double common, const vc_proof_effort *effort) {
    const vc_elimination *e = &f->elimination;
    memset(f->value, 0, e->start[e->order] * sizeof *f->value);
    for (int k = 0; k < e->entry_count; k++) {
        if (!(fabs(entries[k]) <= 4)) {
            return VC_UNPROVEN;
        }
        f->value[e->slot[k]] = entries[k];
    }
    for (int row = 0; row < e->order; row++) {
        int i = e->position[row];
        double *diagonal = &f->value[e->start[i]];
        double margin = vc_cholesky_margin(*diagonal, e->terms[i], vc_elimination_degree(e, i));
        *diagonal = vc_sub_down(*diagonal, margin + shift[row] + common);
    }
    VC_TRY(vc_supernodal_cholesky(e, f->value, effort));
    return factor_tail(f, effort);
}

/* Scales the diagonal to about 1, and sums the scaled radii of each row in `shift`. */
static bool scale_entries(const vc_pattern *pattern, const double *mid, const double *radius,
                          double *scale, double *shift, double *entries) {
    for (int k = 0; k < pattern->count; k++) {
        if (pattern->entries[k].row == pattern->entries[k].column) {
            scale[pattern->entries[k].row] = vc_diagonal_scale(mid[k]);
        }
    }
    for (int k = 0; k < pattern->count; k++) {
        struct vc_entry entry = pattern->entries[k];
        double factor = scale[entry.row] * scale[entry.column];
        if (factor == 0) {
            return false;
        }
        entries[k] = mid[k] * factor;
        if (entry.row == entry.column) {
            shift[entry.row] += radius[k] * factor;
        } else {
            shift[entry.row] += VC_RADIUS_SLACK * radius[k] * factor;
            shift[entry.column] += VC_RADIUS_SLACK * radius[k] * factor;
        }
    }
    return true;
}

vc_code vc_sparse_definite(const vc_pattern *pattern, const double *mid, const double *radius,
                           const vc_proof_effort *effort) {
    size_t n = (size_t)pattern->order;
    double *scale = VC_NEW(double, 2 * n + (size_t)pattern->count);
    if (!scale) {
        return VC_NO_MEMORY;
    }
    double *shift = scale + n;
    double *entries = shift + n;
    sparse_factor f = {0};
    bool scaled = scale_entries(pattern, mid, radius, scale, shift, entries);
    vc_code code = scaled ? factor_init(&f, pattern) : VC_UNPROVEN;
    if (code == VC_OK) {
        code = prove_shifted(&f, entries, shift, 0, effort);
    }
    factor_clear(&f);
    free(scale);
    return code;
}

static void solve(const sparse_factor *f, double *x) {
    const vc_elimination *e = &f->elimination;
    for (int j = 0; j < e->order; j++) {
        x[j] /= f->value[e->start[j]];
        for (size_t p = e->start[j] + 1; p < e->start[j + 1]; p++) {
            x[e->index[p]] -= f->value[p] * x[j];
        }
    }
    for (int j = e->order - 1; j >= 0; j--) {
        double value = x[j];
        for (size_t p = e->start[j] + 1; p < e->start[j + 1]; p++) {
            value -= f->value[p] * x[e->index[p]];
        }
        x[j] = value / f->value[e->start[j]];
    }
}

/* An estimate, from above, of the smallest eigenvalue of LL'. */
static vc_code estimate_smallest(const sparse_factor *f, double *estimate) {
    int n = f->elimination.order;
    double *x = VC_NEW(double, n);
    if (!x) {
        return VC_NO_MEMORY;
    }
    for (int i = 0; i < n; i++) {
        x[i] = vc_starting_value(i);
    }
    for (int iteration = 0; iteration < VC_INVERSE_ITERATIONS; iteration++) {
        solve(f, x);
        double square = 0;
        for (int i = 0; i < n; i++) {
            square += x[i] * x[i];
        }
        *estimate = 1 / sqrt(square);
        for (int i = 0; i < n; i++) {
            x[i] *= *estimate;
        }
    }
    free(x);
    return VC_OK;
}

static vc_code find_smallest(sparse_factor *f, const double *entries, const double *shift,
                             const vc_proof_effort *effort, double *bound) {
    VC_TRY(prove_shifted(f, entries, shift, 0, effort));
    VC_TRY(estimate_smallest(f, bound));
    *bound /= 2;
    for (int attempt = 0; *bound > 0 && attempt < VC_SHIFT_ATTEMPTS; attempt++) {
        vc_code code = prove_shifted(f, entries, shift, *bound, effort);
        if (code != VC_UNPROVEN) {
            return code;
        }
        *bound /= VC_SHIFT_DIVISOR;
    }
    return VC_UNPROVEN;
}

vc_code vc_sparse_smallest(const vc_pattern *pattern, const double *entries, const double *shift,
                           const vc_proof_effort *effort, double *bound, int *position) {
    sparse_factor f;
    vc_code code = factor_init(&f, pattern);
    if (code == VC_OK) {
        memcpy(position, f.elimination.position, (size_t)pattern->order * sizeof *position);
        code = find_smallest(&f, entries, shift, effort, bound);
    }
    factor_clear(&f);
    return code;
}
