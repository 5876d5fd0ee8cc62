#include "derive/assume/limits.h"

#include "model/coordinates.h"

#include <math.h>

vc_code vc_assumption_check(const vc_model *problem, const vc_assumption *assumption,
                            vc_error *error) {
    const vc_space *space = assumption->is_row ? &problem->rows : &problem->variables;
    bool is_entry = assumption->kind == VC_LIMIT_ENTRY;
    int index = assumption->index;
    if (!is_entry && assumption->kind != VC_LIMIT_EIGENVALUE &&
        assumption->kind != VC_LIMIT_TRACE) {
        return vc_fail(error, VC_BAD_INPUT, "an assumption is of no known kind");
    }
    if (mpq_sgn(assumption->bound) < 0) {
        return vc_fail(error, VC_BAD_INPUT, "an assumption has a negative bound");
    }
    if (index < -1 || index >= (is_entry ? space->size : space->block_count)) {
        return vc_fail(error, VC_BAD_INPUT, "an assumption is about a %s that does not exist",
                       is_entry ? (assumption->is_row ? "row" : "variable") : "block");
    }
    bool is_restated = vc_reading_has(problem->reading, VC_READ_CONES_LIFTED) ||
                       (vc_reading_has(problem->reading, VC_READ_QUADRATIC_CONES) &&
                        (assumption->is_row || assumption->dual));
    if (is_entry && index < 0 && is_restated) {
        return vc_fail(error, VC_BAD_INPUT,
                       "reading added coordinates to the file's: name those that are bounded");
    }
    if (!is_entry && index >= 0 && space->blocks[index].kind != VC_SET_SEMIDEFINITE) {
        return vc_fail(
            error, VC_BAD_INPUT,
            "only a semidefinite block has eigenvalues and a trace to assume bounds for");
    }
    return VC_OK;
}

static vc_number least(vc_number left, vc_number right) {
    return vc_number_compare(left, right) <= 0 ? left : right;
}

/* The least bound of one kind on each thing, or NULL if none has one. Slot 0 is for the index -1.
 */
typedef vc_number *tightest;

static vc_code record(tightest *table, int size, int index, vc_number bound) {
    if (!*table) {
        *table = VC_NEW(vc_number, size + 1);
        if (!*table) {
            return VC_NO_MEMORY;
        }
        for (int k = 0; k <= size; k++) {
            (*table)[k] = vc_number_of(INFINITY);
        }
    }
    (*table)[index + 1] = least((*table)[index + 1], bound);
    return VC_OK;
}

static vc_code append(vc_limits *limits, vc_limit limit, const tightest *table, int index,
                      bool with_general) {
    if (!*table) {
        return VC_OK;
    }
    limit.bound = (*table)[index + 1];
    limit.bound = with_general ? least(limit.bound, (*table)[0]) : limit.bound;
    if (isinf(limit.bound.value)) {
        return VC_OK;
    }
    VC_TRY(vc_reserve(&limits->items, &limits->capacity, (size_t)limits->count + 1, sizeof limit));
    limits->items[limits->count++] = limit;
    return VC_OK;
}

static vc_code list_space(const vc_space *space, bool is_row, const tightest tables[3],
                          vc_limits *out) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        vc_limit limit = {.is_row = is_row, .block = block, .added = -1};
        for (int k = 0; tables[VC_LIMIT_ENTRY] && k < block->size; k++) {
            limit.coordinate = block->start + k;
            VC_TRY(append(out, limit, &tables[VC_LIMIT_ENTRY], limit.coordinate,
                          !vc_cone_of(block->kind)->is_dominated(block, k)));
        }
        if (block->kind == VC_SET_SEMIDEFINITE) {
            limit.coordinate = block->start;
            limit.kind = VC_LIMIT_EIGENVALUE;
            VC_TRY(append(out, limit, &tables[limit.kind], b, true));
            limit.kind = VC_LIMIT_TRACE;
            VC_TRY(append(out, limit, &tables[limit.kind], b, true));
        }
    }
    return VC_OK;
}

static vc_code tabulate(const vc_model *problem, const vc_assumption *assumption, vc_pool *pool,
                        tightest tables[2][3], vc_error *error) {
    VC_TRY(vc_assumption_check(problem, assumption, error));
    vc_number bound;
    vc_code code = vc_number_from_mpq(pool, assumption->bound, &bound);
    if (code == VC_LIMIT) {
        return vc_fail(error, code, "an assumption's bound lies outside " VC_MAGNITUDES);
    }
    VC_TRY(code);
    const vc_space *space = assumption->is_row ? &problem->rows : &problem->variables;
    int size = assumption->kind == VC_LIMIT_ENTRY ? space->size : space->block_count;
    return record(&tables[assumption->is_row][assumption->kind], size, assumption->index, bound);
}

vc_code vc_limits_list(const vc_model *problem, const vc_assumption *assumptions, int count,
                       bool dual, vc_pool *pool, vc_limits *out, vc_error *error) {
    *out = (vc_limits){0};
    tightest tables[2][3] = {0};
    vc_code code = VC_OK;
    for (int k = 0; code == VC_OK && k < count; k++) {
        if (assumptions[k].dual == dual) {
            code = tabulate(problem, &assumptions[k], pool, tables, error);
        }
    }
    for (int is_row = 0; is_row < 2; is_row++) {
        if (code == VC_OK) {
            code = list_space(is_row ? &problem->rows : &problem->variables, is_row, tables[is_row],
                              out);
        }
        for (int kind = 0; kind < 3; kind++) {
            free(tables[is_row][kind]);
        }
    }
    return code;
}
