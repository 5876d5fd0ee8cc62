/* The proven cuts of a user's search. */
#include "api/node_recording.h"

#include <math.h>

/* A rounded cut must be this far from the point. */
static const double LEAST_DISTANCE = 1e-6;

typedef struct {
    const double *y, *x;
    int64_t y_count, count;
    const int64_t *columns;
    const double *values;
    double lower;
} request;

/* A sparse vector under construction. */
typedef struct {
    int count;
    int *index;
    double *value;
} list;

static bool list_init(list *l, int64_t capacity) {
    *l = (list){0, VC_NEW(int, capacity), VC_NEW(double, capacity)};
    return l->index && l->value;
}

static void list_clear(list *l) {
    free(l->index);
    free(l->value);
}

static void list_add(list *l, int index, double value) {
    l->index[l->count] = index;
    l->value[l->count] = value;
    l->count += value != 0;
}

static vc_entries entries_of(const list *l) {
    return (vc_entries){l->count, l->index, l->value};
}

static vc_code check_rows(const vc_node *node, const request *q, vc_error *error) {
    int64_t needed = vc_node_count(node, VC_SPACE_ROWS);
    return q->y_count == needed && (needed == 0 || q->y)
               ? VC_OK
               : vc_fail(error, VC_BAD_INPUT, "the node needs %lld multipliers", (long long)needed);
}

/* The multipliers of the tree's rows, with room for three more. Clear it even after a failure. */
static vc_code list_multipliers(const vc_node *node, const request *q, list *y) {
    vc_entries all = {0};
    vc_code code = list_init(y, q->y_count + 4) ? vc_recorded_rows(node, q->y, &all) : VC_NO_MEMORY;
    for (int i = 0; code == VC_OK && i < all.count; i++) {
        list_add(y, all.index[i], all.value[i]);
    }
    free((void *)all.index);
    return code;
}

static vc_code finish(vc_node *node, vc_code code, vc_cut cut, vc_error *error) {
    if (code == VC_UNPROVEN) {
        return vc_fail(error, code, "the multipliers prove no such cut");
    }
    VC_TRY(code);
    return vc_add_labelled_cut(node, cut.entries, cut.lower, INFINITY, cut.row + 1, error);
}

static vc_code round_cut(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    const request *q = input;
    VC_TRY(check_rows(node, q, error));
    if (q->count != r->model->variables.size || !q->x) {
        return vc_fail(error, VC_BAD_INPUT, "the point needs %d entries", r->model->variables.size);
    }
    list y;
    vc_cut cut = {0};
    vc_code code = list_multipliers(node, q, &y);
    code = code == VC_OK ? vc_cursor_round(r->cursor, entries_of(&y), q->x, LEAST_DISTANCE, &cut)
                         : code;
    list_clear(&y);
    return finish(node, code, cut, error);
}

vc_code vc_node_round_cut(vc_node *node, const double *y, int64_t y_count, const double *x,
                          int64_t x_count, vc_error *error) {
    return vc_with_recording(
        node, round_cut, &(request){.y = y, .x = x, .y_count = y_count, .count = x_count}, error);
}

/* The cut's left side less y'A. */
static void reduce(const vc_workspace *work, const request *q, double *out) {
    const vc_matrix *a = &work->model->a;
    for (int64_t k = 0; k < q->count; k++) {
        out[q->columns[k]] += q->values[k];
    }
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            out[j] -= q->y[a->index[k]] * a->value[k].value;
        }
    }
    for (int k = 0; k < work->cut_count; k++) {
        const vc_cut_term *terms = work->terms + work->cuts[k].first;
        for (size_t t = 0; t < work->cuts[k].count; t++) {
            out[terms[t].column] -= q->y[a->rows + k] * terms[t].value.value;
        }
    }
}

/* Where the multipliers of a space touch cones, their supporting row joins the sum. */
static vc_code add_support(vc_recording *r, bool of_rows, const double *multipliers, list *y) {
    const vc_space *space = of_rows ? &r->model->rows : &r->model->variables;
    list z;
    vc_code code = list_init(&z, space->size + 1) ? VC_OK : VC_NO_MEMORY;
    for (int i = 0; code == VC_OK && i < space->size; i++) {
        list_add(&z, i, vc_space_block(space, i)->kind != VC_SET_BOX ? multipliers[i] : 0);
    }
    vc_cut support;
    if (code == VC_OK && z.count > 0 &&
        (code = vc_cursor_support(r->cursor, of_rows, entries_of(&z), &support)) == VC_OK) {
        list_add(y, support.row, 1);
    }
    list_clear(&z);
    return code;
}

static vc_code refute(vc_node *node, vc_recording *r, const request *q, int denial) {
    list y;
    double *reduced = VC_NEW(double, r->model->variables.size);
    vc_code code = list_multipliers(node, q, &y);
    code = reduced ? code : VC_NO_MEMORY;
    if (code == VC_OK) {
        reduce(&node->work, q, reduced);
        list_add(&y, denial, 1);
        code = add_support(r, true, q->y, &y);
    }
    code = code == VC_OK ? add_support(r, false, reduced, &y) : code;
    code = code == VC_OK ? vc_cursor_refute(r->cursor, entries_of(&y)) : code;
    list_clear(&y);
    free(reduced);
    return code;
}

static vc_code prove_cut(vc_node *node, vc_recording *r, const void *input, vc_error *error) {
    const request *q = input;
    VC_TRY(check_rows(node, q, error));
    int size = r->model->variables.size;
    bool valid = q->count >= 0 && q->count <= size && (q->count == 0 || (q->columns && q->values));
    for (int64_t k = 0; valid && k < q->count; k++) {
        valid = q->columns[k] >= 0 && q->columns[k] < size;
    }
    if (!valid) {
        return vc_fail(error, VC_BAD_INPUT, "a cut needs its columns, in range, and its values");
    }
    list form;
    vc_code code = list_init(&form, q->count + 1) ? VC_OK : VC_NO_MEMORY;
    for (int64_t k = 0; code == VC_OK && k < q->count; k++) {
        list_add(&form, (int)q->columns[k], q->values[k]);
    }
    vc_branch *refutation = NULL;
    int denial = 0;
    if (code == VC_OK) {
        code = vc_cursor_suppose(r->cursor, entries_of(&form), q->lower, &refutation, &denial);
    }
    list_clear(&form);
    code = code == VC_OK ? vc_cursor_move(r->cursor, refutation) : code;
    code = code == VC_OK ? refute(node, r, q, denial) : code;
    VC_TRY(vc_cursor_move(r->cursor, r->at));
    vc_cut cut = {0};
    code = code == VC_OK ? vc_cursor_conclude(r->cursor, refutation, &cut) : code;
    return finish(node, code, cut, error);
}

vc_code vc_node_prove_cut(vc_node *node, int64_t count, const int64_t *columns,
                          const double *values, double lower, const double *y, int64_t y_count,
                          vc_error *error) {
    return vc_with_recording(node, prove_cut,
                             &(request){y, NULL, y_count, count, columns, values, lower}, error);
}
