/* Sparse quasi-definite factors, with regularisation and iterative refinement.
 *
 * The unknowns are x, then y without the bounds (inequalities with at most one entry, which are
 * eliminated into the diagonal), then one for each low-rank update of H. */
#include "ipm/generic/kkt.h"

#include "linalg/sparse_ldl.h"

enum { BOUND = -1, MAX_REFINEMENTS = 6, COLUMNS_PER_TASK = 32 };

/* The same walk over the matrix counts its entries, lists them, or writes their values. */
typedef enum { COUNTING, LISTING, FILLING } walk_mode;

typedef struct sparse_kkt sparse_kkt;

typedef struct {
    vc_hessian_sink sink;
    sparse_kkt *kkt;
    walk_mode mode;
    const vc_shape *shape;
    int order; /* the unknowns so far */
} walker;

struct sparse_kkt {
    vc_kkt base;
    vc_kkt_parts parts;
    int n, rows, row_order, order;
    int *place;        /* the unknown of each row, or BOUND */
    int *bound_column; /* of each bound's entry, or -1 */
    real *bound_value, *bound_weight;
    int64_t *starts, *cursor;
    int *schur_count; /* column j begins with its diagonal and then this many entries of M */
    int *indices;
    signed char *signs;
    real *values, *shifts, *columns;
    real *right, *solution, *trial, *residual;
    vc_ldl_analysis *analysis;
    vc_ldl *ldl;
    const vc_iterate *point;
};

static void destroy(vc_kkt *kkt) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    vc_ldl_free(k->ldl);
    vc_ldl_analysis_free(k->analysis);
    void *arrays[] = {k->place,  k->bound_column, k->bound_value, k->bound_weight, k->starts,
                      k->cursor, k->schur_count,  k->indices,     k->signs,        k->values,
                      k->shifts, k->columns,      k->right};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        free(arrays[i]);
    }
    free(k);
}

static void put(walker *w, int row, int column, real value) {
    int64_t at = w->kkt->cursor[column]++;
    if (w->mode == FILLING) {
        w->kkt->values[at] = value;
    } else if (w->mode == LISTING) {
        w->kkt->indices[at] = row;
    }
}

static void put_hessian_entry(vc_hessian_sink *sink, int i, int j, real value) {
    walker *w = (walker *)sink;
    sparse_kkt *k = w->kkt;
    int row = w->shape->start + i;
    if (k->place[row] != BOUND) {
        put(w, k->place[row], k->place[w->shape->start + j], real_neg(value));
    } else if (w->mode == FILLING) {
        k->bound_weight[row] = real_inverse(value);
        if (k->bound_column[row] >= 0) {
            real *diagonal = &k->values[k->starts[k->bound_column[row]]];
            *diagonal =
                real_madd(*diagonal, k->bound_weight[row], real_square(k->bound_value[row]));
        }
    }
}

static void put_hessian_update(vc_hessian_sink *sink, int sign, const real *u) {
    walker *w = (walker *)sink;
    int unknown = w->order++;
    if (w->mode == LISTING) {
        w->kkt->signs[unknown] = (signed char)sign;
    }
    put(w, unknown, unknown, real_of(sign));
    for (int i = 0; i < w->shape->size; i++) {
        put(w, w->kkt->place[w->shape->start + i], unknown, u[i]);
    }
}

/* Visits everything but M and the first diagonal entries. Returns the order of the matrix. */
static int walk(sparse_kkt *k, walk_mode mode) {
    const vc_data *data = k->parts.data;
    const vc_form *form = data->form;
    walker w = {{put_hessian_entry, put_hessian_update}, k, mode, NULL, k->row_order};
    for (int j = 0; j < k->order; j++) {
        k->cursor[j] = k->starts[j] + (j < k->n ? 1 + k->schur_count[j] : 0);
    }
    for (int e = 0; e < data->p_count; e++) {
        put(&w, data->p_row[e], data->p_column[e], data->p[e]);
    }
    for (int j = 0; j < k->n; j++) {
        for (int e = form->start[j]; e < form->start[j + 1]; e++) {
            if (form->index[e] < k->rows && k->place[form->index[e]] != BOUND) {
                put(&w, k->place[form->index[e]], j, data->a[e]);
            }
        }
    }
    for (int c = 0; c < form->vector_shapes; c++) {
        const vc_cone *cone = &k->parts.cones->cones[c];
        w.shape = cone->shape;
        cone->methods->describe(cone, &w.sink);
    }
    return w.order;
}

static void fill_schur_columns(void *context, int64_t task, int worker) {
    const sparse_kkt *k = context;
    real *column = k->columns + (int64_t)worker * k->n;
    for (int64_t j = task * COLUMNS_PER_TASK; j < (task + 1) * COLUMNS_PER_TASK && j < k->n; j++) {
        vc_schur_add_column(k->parts.schur, k->point, (int)j, worker, column);
        for (int64_t e = k->starts[j]; e <= k->starts[j] + k->schur_count[j]; e++) {
            k->values[e] = column[k->indices[e]];
            column[k->indices[e]] = real_of(0);
        }
    }
}

static bool factor(vc_kkt *kkt, const vc_iterate *point) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    k->point = point;
    vc_parallel_for(vc_schur_flops(k->parts.schur) > 4e5 ? k->parts.team : NULL,
                    (k->n + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK, fill_schur_columns, k);
    walk(k, FILLING);
    real small = real_ldexp(real_of(1), -VC_REAL_BITS * 3 / 5);
    for (int j = 0; j < k->row_order; j++) {
        k->shifts[j] = small;
    }
    vc_ldl_regularisation regularisation = {.shifts = k->shifts,
                                            .floor = real_scale(small, 1e-3),
                                            .relative_floor = real_epsilon(),
                                            .replacement = small,
                                            .relative_replacement =
                                                real_scale(real_epsilon(), 1e4)};
    return vc_ldl_factor(k->ldl, k->values, &regularisation) >= 0;
}

/* Computes right - K x, and returns its norm. */
static real find_residual(sparse_kkt *k, const real *x) {
    real *residual = k->residual;
    vc_copy(k->order, k->right, residual);
    for (int j = 0; j < k->order; j++) {
        real sum = real_of(0);
        for (int64_t e = k->starts[j]; e < k->starts[j + 1]; e++) {
            int i = k->indices[e];
            sum = real_madd(sum, k->values[e], x[i]);
            if (i != j) {
                residual[i] = real_msub(residual[i], k->values[e], x[j]);
            }
        }
        residual[j] = real_sub(residual[j], sum);
    }
    return vc_norm_inf(k->order, residual);
}

static void solve_refined(sparse_kkt *k) {
    real enough = real_ldexp(vc_norm_inf(k->order, k->right), -VC_REAL_BITS * 3 / 4);
    vc_copy(k->order, k->right, k->solution);
    vc_ldl_solve(k->ldl, 1, k->solution, k->order);
    real error = find_residual(k, k->solution);
    for (int pass = 0; pass < MAX_REFINEMENTS && real_gt(error, enough); pass++) {
        vc_ldl_solve(k->ldl, 1, k->residual, k->order);
        for (int j = 0; j < k->order; j++) {
            k->trial[j] = real_add(k->solution[j], k->residual[j]);
        }
        real trial_error = find_residual(k, k->trial);
        if (!real_lt(trial_error, real_scale(error, 0.9))) {
            return;
        }
        vc_copy(k->order, k->trial, k->solution);
        if (real_gt(trial_error, real_scale(error, 0.3))) {
            return;
        }
        error = trial_error;
    }
}

static void solve(vc_kkt *kkt, real *vector) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    real *y = vector + k->n;
    vc_copy(k->n, vector, k->right);
    for (int i = 0; i < k->rows; i++) {
        int j = k->bound_column[i];
        if (k->place[i] != BOUND) {
            k->right[k->place[i]] = y[i];
        } else if (j >= 0) {
            k->right[j] =
                real_madd(k->right[j], real_mul(k->bound_weight[i], y[i]), k->bound_value[i]);
        }
    }
    solve_refined(k);
    vc_copy(k->n, k->solution, vector);
    for (int i = 0; i < k->rows; i++) {
        int j = k->bound_column[i];
        if (k->place[i] != BOUND) {
            y[i] = k->solution[k->place[i]];
        } else {
            real product = j >= 0 ? real_mul(k->bound_value[i], vector[j]) : real_of(0);
            y[i] = real_mul(k->bound_weight[i], real_sub(product, y[i]));
        }
    }
}

static void place_rows(sparse_kkt *k) {
    const vc_form *form = k->parts.data->form;
    const vc_shape *inequalities = &form->shapes[VC_SHAPE_NONNEGATIVE];
    for (int i = 0; i < k->rows; i++) {
        k->bound_column[i] = -1;
    }
    for (int j = 0; j < k->n; j++) {
        for (int e = form->start[j]; e < form->start[j + 1]; e++) {
            int i = form->index[e];
            if (i < k->rows) {
                k->place[i]++;
                k->bound_column[i] = j;
                k->bound_value[i] = k->parts.data->a[e];
            }
        }
    }
    k->row_order = k->n;
    for (int i = 0; i < k->rows; i++) {
        bool is_inequality =
            i >= inequalities->start && i < inequalities->start + inequalities->size;
        k->place[i] = is_inequality && k->place[i] <= 1 ? BOUND : k->row_order++;
    }
}

/* Column j is marked before M is asked for it, which keeps the diagonal out of the list. */
static int list_schur_column(const sparse_kkt *k, int j, int *marks, int *rows) {
    marks[j] = j + 1;
    return vc_schur_pattern(k->parts.schur, j, marks, rows);
}

static vc_code list_entries(sparse_kkt *k, int *marks, double room) {
    for (int j = 0; j < k->n; j++) {
        k->schur_count[j] = list_schur_column(k, j, marks, NULL);
    }
    k->order = k->row_order;
    k->order = walk(k, COUNTING);
    for (int j = 0; j < k->order; j++) {
        k->starts[j + 1] = k->starts[j] + k->cursor[j];
    }
    k->base.reals = 2.0 * k->starts[k->order];
    if (k->base.reals > room) {
        return VC_LIMIT;
    }
    k->indices = VC_NEW(int, k->starts[k->order]);
    k->signs = VC_NEW(signed char, k->order);
    if (!k->indices || !k->signs) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < k->n; j++) {
        k->indices[k->starts[j]] = j;
        marks[j] = 0;
    }
    for (int j = 0; j < k->n; j++) {
        list_schur_column(k, j, marks, k->indices + k->starts[j] + 1);
    }
    for (int j = 0; j < k->row_order; j++) {
        k->signs[j] = j < k->n ? 1 : -1;
    }
    walk(k, LISTING);
    return VC_OK;
}

static vc_code analyse(sparse_kkt *k, double room) {
    /* No cone has more updates than rows. */
    int64_t most = k->n + 2 * (int64_t)k->rows;
    k->place = VC_NEW(int, k->rows);
    k->bound_column = VC_NEW(int, k->rows);
    k->bound_value = VC_NEW(real, k->rows);
    k->bound_weight = VC_NEW(real, k->rows);
    k->schur_count = VC_NEW(int, k->n);
    k->starts = VC_NEW(int64_t, most + 1);
    k->cursor = VC_NEW(int64_t, most);
    int *marks = VC_NEW(int, k->n);
    vc_code code = VC_NO_MEMORY;
    if (k->place && k->bound_column && k->bound_value && k->bound_weight && k->schur_count &&
        k->starts && k->cursor && marks) {
        place_rows(k);
        code = list_entries(k, marks, room);
    }
    free(marks);
    VC_TRY(code);
    vc_ldl_pattern pattern = {k->order, k->starts, k->indices, k->signs, NULL};
    VC_TRY(vc_ldl_analyse(&pattern, &k->analysis));
    vc_ldl_cost cost = vc_ldl_analysis_cost(k->analysis);
    k->base.flops = cost.flops;
    k->base.reals += cost.reals;
    return k->base.reals > room ? VC_LIMIT : VC_OK;
}

vc_code vc_kkt_sparse_new(const vc_kkt_parts *parts, double room, vc_kkt **out) {
    sparse_kkt *k = VC_NEW(sparse_kkt, 1);
    if (!k) {
        return VC_NO_MEMORY;
    }
    k->base = (vc_kkt){.destroy = destroy, .factor = factor, .solve = solve};
    k->parts = *parts;
    k->n = parts->data->form->columns;
    k->rows = parts->data->form->vector_rows;
    *out = &k->base;
    VC_TRY(analyse(k, room));
    k->values = VC_NEW(real, k->starts[k->order]);
    k->shifts = VC_NEW(real, k->order);
    k->columns = VC_NEW(real, (int64_t)vc_team_size(parts->team) * k->n);
    k->right = VC_NEW(real, 4 * (int64_t)k->order);
    if (!k->values || !k->shifts || !k->columns || !k->right) {
        return VC_NO_MEMORY;
    }
    k->solution = k->right + k->order;
    k->trial = k->solution + k->order;
    k->residual = k->trial + k->order;
    return vc_ldl_new(k->analysis, parts->team, &k->ldl);
}
