/* S = (I - N) diag(D, CC') (I - N)', where N is strictly lower and has entries in the sparse head
 * columns only, D is diagonal, and C is the dense corner. */
#include "ipm/fill.h"
#include "ipm/generic/slack.h"

#define SPARSE_WEIGHT (VC_REAL_BITS == 53 ? 2.5 : 1.5)

struct vc_slack_factor {
    const vc_shape *shape;
    vc_team *team, *strip_team;
    vc_fill fill;
    int n, head, tail;
    real *by_columns, *by_rows; /* N */
    real *pivots, *inverse_roots;
    real *corner;
    real *strips; /* one for each worker */
    real *matrix; /* that is being divided */
};

void vc_slack_factor_free(vc_slack_factor *f) {
    if (f) {
        vc_fill_clear(&f->fill);
        free(f->by_columns);
        free(f->corner);
        free(f->strips);
        free(f);
    }
}

vc_code vc_slack_factor_new(const vc_shape *shape, vc_team *team, vc_slack_factor **out) {
    vc_slack_factor *f = *out = VC_NEW(vc_slack_factor, 1);
    if (!f) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_fill_init(&f->fill, shape, SPARSE_WEIGHT));
    f->shape = shape;
    f->n = shape->order;
    f->head = f->fill.head;
    f->tail = f->n - f->head;
    int64_t entries = f->fill.column_start[f->head];
    f->team = team;
    f->strip_team = vc_team_for_pass(team, (double)f->n * (double)entries / 4);
    f->by_columns = VC_NEW(real, 2 * (entries + f->head));
    f->corner = vc_reals_new((int64_t)f->tail * f->tail);
    f->strips = VC_NEW(real, f->head > 0 ? vc_team_size(f->strip_team) * VC_STRIP * f->n : 0);
    if (!f->by_columns || !f->corner || !f->strips) {
        return VC_NO_MEMORY;
    }
    f->by_rows = f->by_columns + entries;
    f->pivots = f->by_rows + entries;
    f->inverse_roots = f->pivots + f->head;
    return VC_OK;
}

static int column_length(const vc_slack_factor *f, int j) {
    return f->fill.column_start[j + 1] - f->fill.column_start[j];
}

static int row_length(const vc_slack_factor *f, int i) {
    return f->fill.row_start[i + 1] - f->fill.row_start[i];
}

/* Puts S where its factor will be. */
static void scatter(vc_slack_factor *f, const real *rows) {
    const vc_shape *shape = f->shape;
    const vc_fill *fill = &f->fill;
    vc_zero(fill->column_start[f->head], f->by_columns);
    vc_zero((int64_t)f->tail * f->tail, f->corner);
    for (int k = 0, at = 0; k < shape->size; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        if (j >= f->head) {
            f->corner[i - f->head + (int64_t)(j - f->head) * f->tail] = rows[k];
        } else if (i == j) {
            f->pivots[j] = rows[k];
        } else {
            at = at > fill->row_start[i] ? at : fill->row_start[i];
            while (fill->columns[at] != j) {
                at++;
            }
            f->by_columns[fill->place[at]] = rows[k];
        }
    }
}

/* Subtracts what the head columns contribute to column j, whose row i is column[i - first]. */
static void update_column(vc_slack_factor *f, int j, int first, real *column) {
    const vc_fill *fill = &f->fill;
    for (int at = fill->row_start[j]; at < fill->row_start[j + 1]; at++) {
        int source = fill->columns[at];
        f->by_rows[at] = f->by_columns[fill->place[at]];
        real factor = real_mul(f->by_rows[at], f->pivots[source]);
        for (int k = fill->place[at]; k < fill->column_start[source + 1]; k++) {
            real *entry = &column[fill->rows[k] - first];
            *entry = real_msub(*entry, factor, f->by_columns[k]);
        }
    }
}

static bool factor_head_column(vc_slack_factor *f, int j) {
    const int *rows = f->fill.rows + f->fill.column_start[j];
    real *values = f->by_columns + f->fill.column_start[j];
    real *column = f->strips;
    column[j] = f->pivots[j];
    for (int k = 0; k < column_length(f, j); k++) {
        column[rows[k]] = values[k];
    }
    update_column(f, j, 0, column);
    if (!real_is_positive(column[j]) || !real_is_finite(column[j])) {
        return false;
    }
    f->pivots[j] = column[j];
    real inverse = real_inverse(column[j]);
    f->inverse_roots[j] = real_sqrt(inverse);
    for (int k = 0; k < column_length(f, j); k++) {
        values[k] = real_neg(real_mul(column[rows[k]], inverse));
    }
    return true;
}

bool vc_slack_factorise(vc_slack_factor *f, const real *rows) {
    scatter(f, rows);
    for (int j = 0; j < f->head; j++) {
        if (!factor_head_column(f, j) || vc_team_should_stop(f->strip_team)) {
            return false;
        }
    }
    for (int j = f->head; j < f->n; j++) {
        update_column(f, j, f->head, f->corner + (int64_t)(j - f->head) * f->tail);
    }
    return vc_cholesky(f->team, f->tail, f->corner, f->tail);
}

/* Below the diagonal, a head column of the inverse is a combination of later columns. */
void vc_slack_invert(const vc_slack_factor *f, real *inverse) {
    int64_t n = f->n;
    real *corner = inverse + f->head * (n + 1);
    for (int64_t j = 0; j < f->tail; j++) {
        vc_copy(f->tail - j, f->corner + j * (f->tail + 1), corner + j * (n + 1));
    }
    vc_cholesky_inverse(f->team, f->tail, corner, f->n);
    vc_mirror_lower(f->tail, corner, f->n);
    for (int j = f->head - 1; j >= 0 && !vc_team_should_stop(f->strip_team); j--) {
        const int *rows = f->fill.rows + f->fill.column_start[j];
        const real *values = f->by_columns + f->fill.column_start[j];
        real *column = inverse + j * n;
        vc_zero(n - j - 1, column + j + 1);
        vc_combine(f->n - j - 1, column_length(f, j), values, rows, inverse + j + 1, n,
                   column + j + 1);
        column[j] = real_add(real_inverse(f->pivots[j]),
                             vc_dot_gather(column_length(f, j), values, rows, column));
        for (int64_t i = j + 1; i < n; i++) {
            inverse[j + i * n] = column[i];
        }
    }
}

static void forward_strip(void *context, int64_t index, int worker) {
    const vc_slack_factor *f = context;
    int height = vc_strip_height(f->n, index);
    real *strip = f->strips + (int64_t)worker * VC_STRIP * f->n;
    real *rows = f->matrix + index * VC_STRIP;
    vc_copy_strip(height, f->n, rows, f->n, strip, VC_STRIP);
    for (int i = 0; i < f->n; i++) {
        int start = f->fill.row_start[i];
        vc_combine(height, row_length(f, i), f->by_rows + start, f->fill.columns + start, strip,
                   VC_STRIP, strip + (int64_t)i * VC_STRIP);
    }
    vc_copy_strip(height, f->n, strip, VC_STRIP, rows, f->n);
}

static void backward_strip(void *context, int64_t index, int worker) {
    const vc_slack_factor *f = context;
    int height = vc_strip_height(f->n, index);
    real *strip = f->strips + (int64_t)worker * VC_STRIP * f->n;
    real *rows = f->matrix + index * VC_STRIP;
    vc_copy_strip(height, f->n, rows, f->n, strip, VC_STRIP);
    for (int j = f->head - 1; j >= 0; j--) {
        int start = f->fill.column_start[j];
        real *column = strip + (int64_t)j * VC_STRIP;
        vc_scal(height, real_inverse(f->pivots[j]), column);
        vc_combine(height, column_length(f, j), f->by_columns + start, f->fill.rows + start, strip,
                   VC_STRIP, column);
    }
    vc_copy_strip(height, f->head, strip, VC_STRIP, rows, f->n);
}

void vc_slack_divide(vc_slack_factor *f, real *matrix) {
    int strips = f->head > 0 ? vc_strip_count(f->n) : 0;
    real *last = matrix + (int64_t)f->head * f->n;
    f->matrix = matrix;
    vc_parallel_until_stop(f->strip_team, strips, forward_strip, f);
    vc_trsm(f->team, VC_ON_RIGHT, VC_TRANSPOSED, f->n, f->tail, f->corner, f->tail, last, f->n);
    vc_trsm(f->team, VC_ON_RIGHT, VC_PLAIN, f->n, f->tail, f->corner, f->tail, last, f->n);
    vc_parallel_until_stop(f->strip_team, strips, backward_strip, f);
}

void vc_slack_solve_forward(const vc_slack_factor *f, real *x) {
    for (int i = 0; f->head > 0 && i < f->n; i++) {
        int start = f->fill.row_start[i];
        x[i] = real_add(
            x[i], vc_dot_gather(row_length(f, i), f->by_rows + start, f->fill.columns + start, x));
    }
    for (int j = 0; j < f->head; j++) {
        x[j] = real_mul(x[j], f->inverse_roots[j]);
    }
    vc_trsv(VC_PLAIN, f->tail, f->corner, f->tail, x + f->head);
}

void vc_slack_solve_backward(const vc_slack_factor *f, real *x) {
    vc_trsv(VC_TRANSPOSED, f->tail, f->corner, f->tail, x + f->head);
    for (int j = f->head - 1; j >= 0; j--) {
        int start = f->fill.column_start[j];
        real sum =
            vc_dot_gather(column_length(f, j), f->by_columns + start, f->fill.rows + start, x);
        x[j] = real_madd(sum, x[j], f->inverse_roots[j]);
    }
}
