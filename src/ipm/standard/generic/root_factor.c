/* Left-looking Cholesky factorisation that skips flat directions. Each finished column waits in the
 * list of the next row that it touches. */
#include "base/indices.h"
#include "ipm/standard/square_root.h"
#include "linalg/real.h"

#include <limits.h>

#define vc_factor_root VC_REAL(vc_factor_root)
vc_root_method vc_factor_root;

typedef struct {
    vc_matrix *factor; /* its pattern so far */
    real *values;
    size_t index_capacity, value_capacity;
    real *sum; /* the column at hand, scattered */
    int *pattern, pattern_size;
    int *seen;          /* per row: one more than the latest column that touched it */
    int *head;          /* per row: one more than the first column that waits for it */
    int *next, *cursor; /* per column of the factor */
} elimination;

static real *scattered(elimination *e, int j, int i) {
    if (e->seen[i] != j + 1) {
        e->seen[i] = j + 1;
        e->pattern[e->pattern_size++] = i;
        e->sum[i] = real_of(0);
    }
    return &e->sum[i];
}

static void wait_for_next(elimination *e, int column) {
    if (++e->cursor[column] < e->factor->start[column + 1]) {
        int i = e->factor->index[e->cursor[column]];
        e->next[column] = e->head[i];
        e->head[i] = column + 1;
    }
}

static vc_code append_column(elimination *e, real pivot) {
    vc_matrix *f = e->factor;
    int count = e->cursor[f->columns] = f->start[f->columns];
    size_t needed = (size_t)count + (size_t)e->pattern_size;
    if (needed > INT_MAX) {
        return VC_LIMIT;
    }
    VC_TRY(vc_reserve(&f->index, &e->index_capacity, needed, sizeof(int)));
    VC_TRY(vc_reserve(&e->values, &e->value_capacity, needed, sizeof(real)));
    qsort(e->pattern, (size_t)e->pattern_size, sizeof(int), vc_compare_indices);
    real inverse = real_inverse(real_sqrt(pivot));
    for (int t = 0; t < e->pattern_size; t++, count++) {
        f->index[count] = e->pattern[t];
        e->values[count] = real_mul(e->sum[e->pattern[t]], inverse);
    }
    f->start[++f->columns] = count;
    wait_for_next(e, f->columns - 1);
    return VC_OK;
}

static vc_code eliminate(elimination *e, const vc_matrix *lower, int sign, int j) {
    e->pattern_size = 0;
    const real *pivot = scattered(e, j, j);
    for (int k = lower->start[j]; k < lower->start[j + 1]; k++) {
        *scattered(e, j, lower->index[k]) = real_scale(real_from_number(lower->value[k]), sign);
    }
    real flat = real_ldexp(real_abs(*pivot), -3 * VC_REAL_BITS / 4);
    while (e->head[j] > 0) {
        int column = e->head[j] - 1;
        e->head[j] = e->next[column];
        real factor = e->values[e->cursor[column]];
        for (int k = e->cursor[column]; k < e->factor->start[column + 1]; k++) {
            real *entry = scattered(e, j, e->factor->index[k]);
            *entry = real_msub(*entry, factor, e->values[k]);
        }
        wait_for_next(e, column);
    }
    return real_gt(*pivot, flat) ? append_column(e, *pivot) : VC_OK;
}

/* An entry outside the range of a model's numbers stays 0. */
static vc_code convert(const elimination *e, bool as_doubles, vc_builder *builder) {
    vc_matrix *f = e->factor;
    if (!(f->value = VC_NEW(vc_number, f->start[f->columns]))) {
        return VC_NO_MEMORY;
    }
    mpq_t rational;
    mpq_init(rational);
    for (int k = 0; k < f->start[f->columns]; k++) {
        double value = real_to_double(e->values[k]);
        if (!(fabs(value) > 2 * VC_SMALLEST_MAGNITUDE && fabs(value) < VC_LARGEST_MAGNITUDE / 2)) {
            continue;
        }
        if (as_doubles) {
            f->value[k] = vc_number_of(value);
        } else {
            real_to_mpq(e->values[k], rational);
            f->value[k] = vc_builder_number(builder, rational);
        }
    }
    mpq_clear(rational);
    return VC_OK;
}

vc_code vc_factor_root(const vc_matrix *lower, int sign, bool as_doubles, vc_builder *builder,
                       vc_matrix *out) {
    size_t n = (size_t)lower->columns;
    *out = (vc_matrix){.rows = lower->rows, .start = VC_NEW(int, n + 1)};
    elimination e = {.factor = out, .sum = VC_NEW(real, n), .pattern = VC_NEW(int, 5 * n)};
    vc_code code = out->start && e.sum && e.pattern ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        e.seen = e.pattern + n;
        e.head = e.seen + n;
        e.next = e.head + n;
        e.cursor = e.next + n;
    }
    for (int j = 0; code == VC_OK && j < lower->columns; j++) {
        code = eliminate(&e, lower, sign, j);
    }
    code = code == VC_OK ? convert(&e, as_doubles, builder) : code;
    free(e.sum);
    free(e.pattern);
    free(e.values);
    return code;
}
