/* Changes to a node. */
#include "public/node.h"

#include "model/coordinates.h"

int64_t vc_node_count(const vc_node *node, vc_space_kind space) {
    return node->work.spaces[vc_space_id_of(space)].size;
}

vc_code vc_node_problem(const vc_node *node, vc_problem **out, vc_error *error) {
    if (!out) {
        return vc_fail(error, VC_BAD_INPUT, "the place for the problem is required");
    }
    *out = NULL;
    vc_model *model = NULL;
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = vc_workspace_model(&node->work, &model, error);
    vc_modes_leave(&modes);
    return code == VC_OK ? vc_problem_wrap(model, node->problem, out, error) : code;
}

static const vc_space *own_space(const vc_node *node, vc_space_kind space) {
    return space == VC_SPACE_ROWS ? &node->work.model->rows : &node->work.model->variables;
}

static vc_code check_index(vc_space_kind space, int64_t index, int64_t count, vc_error *error) {
    if (!vc_is_space(space)) {
        return vc_fail(error, VC_BAD_INPUT, "there is no space %d", (int)space);
    }
    if (index < 0 || index >= count) {
        return vc_fail(error, VC_BAD_INPUT, "%s %lld is not among the %lld that this call accepts",
                       space == VC_SPACE_ROWS ? "row" : "variable", (long long)index,
                       (long long)count);
    }
    return VC_OK;
}

static vc_code check_box(const vc_node *node, vc_space_kind space, int64_t index, vc_error *error) {
    VC_TRY(check_index(space, index, vc_node_count(node, space), error));
    const vc_space *own = own_space(node, space);
    if (index < own->size && vc_space_block(own, (int)index)->kind != VC_SET_BOX) {
        return vc_fail(error, VC_BAD_INPUT, "%s %lld lies in a cone and has no ends: add a cut",
                       space == VC_SPACE_ROWS ? "row" : "variable", (long long)index);
    }
    return VC_OK;
}

/* A quadratic row's cone stands for it only with the row's data, and within the file's bounds. */
static vc_code check_cones(const vc_node *node, vc_space_kind space, int64_t index,
                           const vc_box *box, vc_error *error) {
    const vc_space *own = own_space(node, space);
    if (!vc_reading_has(node->problem->model->reading, VC_READ_QUADRATIC_CONES) ||
        index >= own->size) {
        return VC_OK;
    }
    int k = (int)index;
    bool is_lost = space == VC_SPACE_ROWS
                       ? vc_space_is_free(own, k)
                       : vc_number_compare(box->lower, vc_space_end(own, k, false)) < 0 ||
                             vc_number_compare(box->upper, vc_space_end(own, k, true)) > 0;
    return is_lost
               ? vc_fail(error, VC_UNSUPPORTED,
                         "a quadratic row was read as a cone, which would not follow this change")
               : VC_OK;
}

static vc_code set_end(vc_node *node, vc_space_kind space, int64_t index, bool upper, double value,
                       const char *exact, vc_error *error) {
    VC_TRY(check_box(node, space, index, error));
    vc_node_line line = node->work.spaces[vc_space_id_of(space)].lines[index];
    VC_TRY(vc_number_given(&node->work.pool, value, exact, true,
                           upper ? &line.box.upper : &line.box.lower, error));
    VC_TRY(check_cones(node, space, index, &line.box, error));
    vc_workspace_set(&node->work, vc_space_id_of(space), (int)index, line);
    return VC_OK;
}

vc_code vc_node_set_lower(vc_node *node, vc_space_kind space, int64_t index, double value,
                          const char *exact, vc_error *error) {
    return set_end(node, space, index, false, value, exact, error);
}

vc_code vc_node_set_upper(vc_node *node, vc_space_kind space, int64_t index, double value,
                          const char *exact, vc_error *error) {
    return set_end(node, space, index, true, value, exact, error);
}

vc_code vc_node_set_constant(vc_node *node, int64_t row, double value, const char *exact,
                             vc_error *error) {
    VC_TRY(check_index(VC_SPACE_ROWS, row, node->work.model->rows.size, error));
    vc_node_line line = {.box = node->work.spaces[VC_ROWS].lines[row].box};
    VC_TRY(vc_number_given(&node->work.pool, value, exact, false, &line.constant, error));
    VC_TRY(check_cones(node, VC_SPACE_ROWS, row, &line.box, error));
    vc_workspace_set(&node->work, VC_ROWS, (int)row, line);
    return VC_OK;
}

vc_code vc_node_reset(vc_node *node, vc_space_kind space, int64_t index, vc_error *error) {
    VC_TRY(check_index(space, index, own_space(node, space)->size, error));
    vc_workspace_set(&node->work, vc_space_id_of(space), (int)index,
                     vc_model_line(node->work.model, vc_space_id_of(space), (int)index));
    return VC_OK;
}

vc_code vc_node_ends(const vc_node *node, vc_space_kind space, int64_t index, double *lower,
                     double *upper, vc_error *error) {
    VC_TRY(check_box(node, space, index, error));
    vc_span ends = vc_workspace_ends(&node->work, vc_space_id_of(space), (int)index);
    if (lower) {
        *lower = ends.lower;
    }
    if (upper) {
        *upper = ends.upper;
    }
    return VC_OK;
}

vc_code vc_node_add_cut(vc_node *node, int64_t count, const int64_t *columns, const double *values,
                        const char *const *exact, double lower, double upper, vc_error *error) {
    if (count < 0 || (count > 0 && (!columns || (!values && !exact)))) {
        return vc_fail(error, VC_BAD_INPUT, "a cut needs its columns and values");
    }
    if (count > VC_MAX_COORDINATES || vc_node_count(node, VC_SPACE_ROWS) >= VC_MAX_COORDINATES) {
        return vc_fail(error, VC_LIMIT, "too many terms or cuts");
    }
    vc_box box;
    VC_TRY(vc_number_given(NULL, lower, NULL, true, &box.lower, error));
    VC_TRY(vc_number_given(NULL, upper, NULL, true, &box.upper, error));
    vc_cut_term *terms = vc_workspace_reserve_cut(&node->work, (size_t)count);
    if (!terms) {
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    vc_pool pool = {0};
    for (int64_t k = 0; k < count; k++) {
        terms[k].column = (int)columns[k];
        vc_code code = check_index(VC_SPACE_VARIABLES, columns[k],
                                   vc_node_count(node, VC_SPACE_VARIABLES), error);
        if (code == VC_OK) {
            code = vc_number_given(&pool, values ? values[k] : NAN, exact ? exact[k] : NULL, false,
                                   &terms[k].value, error);
        }
        if (code != VC_OK) {
            vc_pool_clear(&pool);
            return vc_fail(error, code, "term %lld: %s", (long long)k, error ? error->message : "");
        }
    }
    vc_workspace_add_cut(&node->work, (size_t)count, pool, box);
    return VC_OK;
}

int64_t vc_node_cut_terms(const vc_node *node, int64_t row, int64_t *columns, double *values) {
    int own = node->work.model->rows.size;
    if (row < own || row >= vc_node_count(node, VC_SPACE_ROWS)) {
        return -1;
    }
    const vc_node_cut *cut = &node->work.cuts[row - own];
    for (size_t k = 0; columns && values && k < cut->count; k++) {
        columns[k] = node->work.terms[cut->first + k].column;
        values[k] = node->work.terms[cut->first + k].value.value;
    }
    return (int64_t)cut->count;
}

vc_code vc_node_drop_cuts(vc_node *node, int64_t count, const int64_t *rows, vc_error *error) {
    if (count < 0 || (count > 0 && !rows)) {
        return vc_fail(error, VC_BAD_INPUT, "the rows to drop are required");
    }
    for (int64_t k = 0; k < count; k++) {
        if (rows[k] < node->work.model->rows.size ||
            rows[k] >= vc_node_count(node, VC_SPACE_ROWS)) {
            return vc_fail(error, VC_BAD_INPUT, "row %lld is no cut", (long long)rows[k]);
        }
        if (k > 0 && rows[k] <= rows[k - 1]) {
            return vc_fail(error, VC_BAD_INPUT, "the rows to drop must increase");
        }
    }
    vc_workspace_drop_cuts(&node->work, (int)count, rows);
    return VC_OK;
}
