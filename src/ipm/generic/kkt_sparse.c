/* Sparse quasi-definite factors, regularised. The caller refines its directions.
 *
 * The unknowns are x, then y without the bounds (inequalities with at most one entry, which are
 * eliminated into the diagonal), then one for each low-rank update of H. */
#include "ipm/generic/kkt.h"

#include "ipm/generic/decouple.h"
#include "ipm/generic/regularise.h"

enum { BOUND = -1, COLUMNS_PER_TASK = 32 };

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
    real *values, *columns;
    real *right;
    vc_decoupling decoupling;
    vc_regulariser regulariser;
    vc_ldl_analysis *analysis;
    vc_ldl *ldl;
    const vc_iterate *point;
};

static void destroy(vc_kkt *kkt) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    vc_decoupling_clear(&k->decoupling);
    vc_regulariser_clear(&k->regulariser);
    vc_ldl_free(k->ldl);
    vc_ldl_analysis_free(k->analysis);
    void *arrays[] = {k->place,  k->bound_column, k->bound_value, k->bound_weight,
                      k->starts, k->cursor,       k->schur_count, k->indices,
                      k->signs,  k->values,       k->columns,     k->right};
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

static void put_hessian_diagonal(vc_hessian_sink *sink, int i, real value) {
    walker *w = (walker *)sink;
    sparse_kkt *k = w->kkt;
    int row = w->shape->start + i;
    if (k->place[row] != BOUND) {
        put(w, k->place[row], k->place[row], real_neg(value));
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

/* Column j of TA. */
static void put_column(walker *w, int j) {
    const sparse_kkt *k = w->kkt;
    const vc_form *form = k->parts.data->form;
    const real *a = k->parts.data->a;
    const vc_combined_row *rows = k->decoupling.rows;
    for (int e = form->start[j], end = form->start[j + 1]; e < end;) {
        int top = form->index[e];
        if (top >= k->rows || k->place[top] == BOUND) {
            e++;
            continue;
        }
        for (int i = top, first = e; i < rows[top].end; i++) {
            int above = e;
            real sum = e < end && form->index[e] == i ? a[e++] : real_of(0);
            for (int p = first; p < above; p++) {
                sum = real_madd(sum, rows[i].weights[form->index[p] - rows[i].first], a[p]);
            }
            put(w, k->place[i], j, sum);
        }
    }
}

/* Visits everything but M and the first diagonal entries. Returns the order of the matrix. */
static int walk(sparse_kkt *k, walk_mode mode) {
    const vc_data *data = k->parts.data;
    const vc_form *form = data->form;
    walker w = {{put_hessian_diagonal, put_hessian_update}, k, mode, NULL, k->row_order};
    for (int j = 0; j < k->order; j++) {
        k->cursor[j] = k->starts[j] + (j < k->n ? 1 + k->schur_count[j] : 0);
    }
    for (int e = 0; e < data->p_count; e++) {
        if (data->p_row[e] != data->p_column[e]) {
            put(&w, data->p_row[e], data->p_column[e], data->p[e]);
        } else if (mode == FILLING) {
            real *diagonal = &k->values[k->starts[data->p_row[e]]];
            *diagonal = real_add(*diagonal, data->p[e]);
        }
    }
    for (int j = 0; j < k->n; j++) {
        put_column(&w, j);
    }
    for (int c = 0; c < form->vector_shapes; c++) {
        const vc_cone *cone = &k->parts.cones->cones[c];
        w.shape = cone->shape;
        if (!vc_cone_is_small(cone)) {
            cone->methods->describe(cone, &w.sink);
            continue;
        }
        for (int i = 0; i < w.shape->size; i++) {
            put_hessian_diagonal(&w.sink, i, k->decoupling.diagonal[w.shape->start + i]);
        }
    }
    return w.order;
}

static void fill_schur_columns(void *context, int64_t task, int worker) {
    const sparse_kkt *k = context;
    real *column = k->columns + (int64_t)worker * k->n;
    for (int64_t j = task * COLUMNS_PER_TASK; j < (task + 1) * COLUMNS_PER_TASK && j < k->n; j++) {
        vc_schur_add_columns(k->parts.schur, k->point, (int)j, 1, worker, column, 0);
        for (int64_t e = k->starts[j]; e <= k->starts[j] + k->schur_count[j]; e++) {
            k->values[e] = column[k->indices[e]];
            column[k->indices[e]] = real_of(0);
        }
    }
}

static bool factor(vc_kkt *kkt, const vc_iterate *point) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    k->point = point;
    vc_parallel_until_stop(vc_schur_flops(k->parts.schur) > 4e5 ? k->parts.team : NULL,
                           (k->n + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK, fill_schur_columns, k);
    vc_decoupling_update(&k->decoupling);
    walk(k, FILLING);
    return vc_regularised_factor(&k->regulariser, k->ldl, k->values, &point->measures);
}

static void solve(vc_kkt *kkt, real *vector) {
    sparse_kkt *k = (sparse_kkt *)kkt;
    real *y = vector + k->n;
    vc_copy(k->n, vector, k->right);
    vc_decoupling_apply(&k->decoupling, y);
    for (int i = 0; i < k->rows; i++) {
        int j = k->bound_column[i];
        if (k->place[i] != BOUND) {
            k->right[k->place[i]] = y[i];
        } else if (j >= 0) {
            k->right[j] =
                real_madd(k->right[j], real_mul(k->bound_weight[i], y[i]), k->bound_value[i]);
        }
    }
    vc_zero(k->order - k->row_order, k->right + k->row_order);
    vc_ldl_solve(k->ldl, 1, k->right, k->order);
    vc_copy(k->n, k->right, vector);
    for (int i = 0; i < k->rows; i++) {
        int j = k->bound_column[i];
        if (k->place[i] != BOUND) {
            y[i] = k->right[k->place[i]];
        } else {
            real product = j >= 0 ? real_mul(k->bound_value[i], vector[j]) : real_of(0);
            y[i] = real_mul(k->bound_weight[i], real_sub(product, y[i]));
        }
    }
    vc_decoupling_apply_transposed(&k->decoupling, y);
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

static void mark_cones(sparse_kkt *k) {
    const vc_form *form = k->parts.data->form;
    for (int c = VC_SHAPE_NONNEGATIVE; c < form->vector_shapes; c++) {
        const vc_cone *cone = &k->parts.cones->cones[c];
        for (int i = cone->shape->start; i < cone->shape->start + cone->shape->size; i++) {
            int unknown = k->place[i] == BOUND ? k->bound_column[i] : k->place[i];
            if (unknown >= 0) {
                k->regulariser.frail[unknown] = false;
                k->regulariser.coupled[unknown] |=
                    c > VC_SHAPE_NONNEGATIVE && !vc_cone_is_small(cone);
            }
        }
    }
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
    VC_TRY(vc_regulariser_init(&k->regulariser, &pattern, k->n, k->row_order));
    mark_cones(k);
    VC_TRY(vc_regulariser_analyse(&k->regulariser, &k->analysis));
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
    VC_TRY(vc_decoupling_init(&k->decoupling, parts->cones));
    VC_TRY(analyse(k, room));
    k->values = VC_NEW(real, k->starts[k->order]);
    k->columns = VC_NEW(real, (int64_t)vc_team_size(parts->team) * k->n);
    k->right = VC_NEW(real, k->order);
    if (!k->values || !k->columns || !k->right) {
        return VC_NO_MEMORY;
    }
    return vc_ldl_new(k->analysis, parts->team, &k->ldl);
}
