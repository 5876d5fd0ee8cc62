/* Dense Cholesky factors, for a Schur complement that is dense anyway.
 *
 * Each vector row v adds weight * vv' to N = P + M. For an inequality the weight is 1 / H, which
 * eliminates it. For an equation any weight leaves the solution alone, and a positive one makes N
 * definite; the equations E are then eliminated through E N^-1 E'. */
#include "ipm/generic/kkt.h"

#include "linalg/dense.h"

enum { COLUMNS_PER_TASK = VC_REAL_BITS <= 106 ? 32 : 4 };

#define PARALLEL_FLOPS (VC_REAL_BITS == 53 ? 4e5 : 2e4)

typedef struct {
    vc_kkt base;
    vc_kkt_parts parts;
    int n, equations, rows;
    int *row_start, *row_column; /* the vector rows */
    real *row_value, *weight;
    real *normal;   /* N, and then its factor L */
    real *coupling; /* L^-1 E' */
    real *reduced;  /* the factor of E N^-1 E' */
    real *floors, *replacements;
    double shift;
    const vc_iterate *point;
} dense_kkt;

static void destroy(vc_kkt *kkt) {
    dense_kkt *d = (dense_kkt *)kkt;
    free(d->row_start);
    free(d->row_column);
    free(d->row_value);
    free(d->weight);
    free(d->normal);
    free(d->coupling);
    free(d->reduced);
    free(d->floors);
    free(d->replacements);
    free(d);
}

static void assemble_columns(void *context, int64_t task, int worker) {
    const dense_kkt *d = context;
    int64_t first = task * COLUMNS_PER_TASK;
    int count = d->n - first < COLUMNS_PER_TASK ? (int)(d->n - first) : COLUMNS_PER_TASK;
    for (int64_t j = first; j < first + count; j++) {
        vc_zero(d->n - j, d->normal + j * (d->n + 1));
    }
    vc_schur_add_columns(d->parts.schur, d->point, (int)first, count, worker,
                         d->normal + first * d->n, d->n);
}

static void add_row(dense_kkt *d, int row) {
    for (int k = d->row_start[row]; k < d->row_start[row + 1]; k++) {
        real *column = d->normal + (int64_t)d->row_column[k] * d->n;
        real factor = real_mul(d->weight[row], d->row_value[k]);
        for (int l = k; l < d->row_start[row + 1]; l++) {
            column[d->row_column[l]] = real_madd(column[d->row_column[l]], factor, d->row_value[l]);
        }
    }
}

/* The largest weight that swamps no diagonal entry. */
static real equation_weight(const dense_kkt *d, int row) {
    real weight = real_of(0);
    for (int k = d->row_start[row]; k < d->row_start[row + 1]; k++) {
        real diagonal = d->normal[(int64_t)d->row_column[k] * (d->n + 1)];
        real bound = real_div(diagonal, real_square(d->row_value[k]));
        if (real_is_positive(bound) && real_is_finite(bound)) {
            weight = real_is_zero(weight) ? bound : real_min(weight, bound);
        }
    }
    return real_is_zero(weight) ? real_of(1) : weight;
}

static void assemble(dense_kkt *d, const vc_iterate *point) {
    const vc_data *data = d->parts.data;
    d->point = point;
    vc_parallel_until_stop(vc_schur_flops(d->parts.schur) > PARALLEL_FLOPS ? d->parts.team : NULL,
                           (d->n + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK, assemble_columns, d);
    for (int k = 0; k < data->p_count; k++) {
        real *entry = d->normal + data->p_row[k] + (int64_t)data->p_column[k] * d->n;
        *entry = real_add(*entry, data->p[k]);
    }
    for (int i = d->equations; i < d->rows; i++) {
        d->weight[i] = real_div(point->z[i], point->s[i]);
        add_row(d, i);
    }
    for (int i = 0; i < d->equations; i++) {
        d->weight[i] = equation_weight(d, i);
    }
    for (int i = 0; i < d->equations; i++) {
        add_row(d, i);
    }
}

/* A pivot that rounding has wiped out is raised to just above the noise. Returns how many were, or
 * -1 on failure. */
static int factor_guarded(dense_kkt *d, int n, real *matrix) {
    for (int64_t j = 0; j < n; j++) {
        real *diagonal = &matrix[j * (n + 1)];
        real noise = real_mul(real_epsilon(), real_is_positive(*diagonal) ? *diagonal : real_of(1));
        *diagonal = real_add(*diagonal, real_scale(noise, d->shift));
        d->floors[j] = real_scale(noise, 2);
        d->replacements[j] = real_scale(noise, 1e3);
    }
    return n == 0 ? 0
                  : vc_cholesky_guarded(d->parts.team, n, matrix, n, d->floors, d->replacements);
}

static bool factor(vc_kkt *kkt, const vc_iterate *point) {
    dense_kkt *d = (dense_kkt *)kkt;
    int n = d->n;
    int p = d->equations;
    assemble(d, point);
    int raised = factor_guarded(d, n, d->normal);
    while (raised != 0 && d->shift < VC_LARGEST_DENSE_SHIFT &&
           !vc_team_should_stop(d->parts.team)) {
        d->shift *= 8;
        assemble(d, point);
        raised = factor_guarded(d, n, d->normal);
    }
    if (raised < 0) {
        return false;
    }
    if (p == 0) {
        return true;
    }
    vc_zero((int64_t)n * p, d->coupling);
    for (int i = 0; i < p; i++) {
        for (int k = d->row_start[i]; k < d->row_start[i + 1]; k++) {
            d->coupling[d->row_column[k] + (int64_t)i * n] = d->row_value[k];
        }
    }
    vc_trsm(d->parts.team, VC_ON_LEFT, VC_PLAIN, n, p, d->normal, n, d->coupling, n);
    vc_syrk(d->parts.team, VC_TRANSPOSED, p, n, real_of(1), d->coupling, n, real_of(0), d->reduced,
            p);
    return factor_guarded(d, p, d->reduced) >= 0;
}

static void solve(vc_kkt *kkt, real *vector) {
    dense_kkt *d = (dense_kkt *)kkt;
    int n = d->n;
    int p = d->equations;
    real *x = vector;
    real *y = vector + n;
    for (int i = 0; i < d->rows; i++) {
        real factor = real_mul(d->weight[i], y[i]);
        for (int k = d->row_start[i]; k < d->row_start[i + 1]; k++) {
            x[d->row_column[k]] = real_madd(x[d->row_column[k]], factor, d->row_value[k]);
        }
    }
    vc_trsv(VC_PLAIN, n, d->normal, n, x);
    if (p > 0) {
        vc_gemv(VC_TRANSPOSED, n, p, real_of(1), d->coupling, n, x, real_of(-1), y);
        vc_trsv(VC_PLAIN, p, d->reduced, p, y);
        vc_trsv(VC_TRANSPOSED, p, d->reduced, p, y);
        vc_gemv(VC_PLAIN, n, p, real_of(-1), d->coupling, n, y, real_of(1), x);
    }
    vc_trsv(VC_TRANSPOSED, n, d->normal, n, x);
    for (int i = p; i < d->rows; i++) {
        int start = d->row_start[i];
        real product = vc_dot_gather(d->row_start[i + 1] - start, d->row_value + start,
                                     d->row_column + start, x);
        y[i] = real_mul(d->weight[i], real_sub(product, y[i]));
    }
}

static vc_code list_rows(dense_kkt *d) {
    const vc_form *form = d->parts.data->form;
    int *start = d->row_start = VC_NEW(int, d->rows + 2);
    if (!start) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < form->start[d->n]; k++) {
        if (form->index[k] < d->rows) {
            start[form->index[k] + 2]++;
        }
    }
    for (int i = 0; i < d->rows; i++) {
        d->base.flops += (double)start[i + 2] * start[i + 2];
        start[i + 2] += start[i + 1];
    }
    d->row_column = VC_NEW(int, start[d->rows + 1]);
    d->row_value = VC_NEW(real, start[d->rows + 1]);
    if (!d->row_column || !d->row_value) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < d->n; j++) {
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            if (form->index[k] < d->rows) {
                int at = start[form->index[k] + 1]++;
                d->row_column[at] = j;
                d->row_value[at] = d->parts.data->a[k];
            }
        }
    }
    return VC_OK;
}

vc_code vc_kkt_dense_new(const vc_kkt_parts *parts, double room, vc_kkt **out) {
    dense_kkt *d = VC_NEW(dense_kkt, 1);
    if (!d) {
        return VC_NO_MEMORY;
    }
    const vc_form *form = parts->data->form;
    int64_t n = d->n = form->columns;
    int64_t p = d->equations = form->shapes[VC_SHAPE_ZERO].size;
    d->rows = form->vector_rows;
    d->parts = *parts;
    d->shift = VC_FIRST_DENSE_SHIFT;
    d->base = (vc_kkt){destroy, factor, solve, pow(n + p, 3) / 3, n * n + n * p + p * p};
    *out = &d->base;
    if (d->base.reals > room) {
        return VC_LIMIT;
    }
    d->weight = VC_NEW(real, d->rows);
    d->normal = vc_reals_new(n * n);
    d->coupling = VC_NEW(real, n * p);
    d->reduced = VC_NEW(real, p * p);
    d->floors = VC_NEW(real, n + p);
    d->replacements = VC_NEW(real, n + p);
    bool allocated =
        d->weight && d->normal && d->coupling && d->reduced && d->floors && d->replacements;
    return allocated ? list_rows(d) : VC_NO_MEMORY;
}
