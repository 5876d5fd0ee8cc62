#include "check/definite.h"

#include "base/indices.h"
#include "model/semidefinite.h"

enum { LARGEST_PACKED_ORDER = 65535 };

/* VC_OK proves that each M_ii is at least the sum of the other |M_ij|, or above it if `strict`. */
static vc_code check_dominance(const vc_component *matrix, bool strict) {
    vc_point slack;
    VC_TRY(vc_point_init(&slack, matrix->order, true));
    int least = strict ? 1 : 0;
    bool dominant = true;
    for (int i = 0; dominant && i < matrix->order; i++) {
        VC_FOR_CELLS(cell, matrix->table, matrix->rows[i]) {
            int j = matrix->local[cell->column];
            if (j == i) {
                mpq_add(slack.exact[i], slack.exact[i], cell->value);
                continue;
            }
            bool positive = mpq_sgn(cell->value) > 0;
            (positive ? mpq_sub : mpq_add)(slack.exact[i], slack.exact[i], cell->value);
            (positive ? mpq_sub : mpq_add)(slack.exact[j], slack.exact[j], cell->value);
            dominant = dominant && mpq_sgn(slack.exact[j]) >= least;
        }
        dominant = dominant && mpq_sgn(slack.exact[i]) >= least;
    }
    vc_point_clear(&slack);
    return dominant ? VC_OK : VC_UNPROVEN;
}

static vc_code check_by_elimination(const vc_component *matrix, bool strict) {
    vc_combination entries = {0};
    vc_subspace range = {0};
    vc_code code = matrix->order <= LARGEST_PACKED_ORDER ? VC_OK : VC_LIMIT;
    for (int i = 0; i < matrix->order; i++) {
        VC_FOR_CELLS(cell, matrix->table, matrix->rows[i]) {
            if (code == VC_OK) {
                int index = vc_packed_index(i, matrix->local[cell->column]);
                code = vc_combination_append(&entries, index, cell->value);
            }
        }
    }
    if (code == VC_OK) {
        code = vc_exact_semidefinite_until(matrix->order, &entries, VC_UNLIMITED_WORK, matrix->stop,
                                           &range);
    }
    if (code == VC_OK && strict && range.rank < matrix->order) {
        code = VC_UNPROVEN;
    }
    vc_combination_clear(&entries);
    vc_subspace_clear(&range);
    return code;
}

/* Past this precision, a matrix that is still undecided is probably singular. */
static long useful_bits(const vc_component *matrix) {
    size_t longest = 0;
    for (int i = 0; i < matrix->order; i++) {
        VC_FOR_CELLS(cell, matrix->table, matrix->rows[i]) {
            size_t bits = mpz_sizeinbase(mpq_numref(cell->value), 2);
            longest = bits > longest ? bits : longest;
        }
    }
    return 2 * (long)longest + 128;
}

static vc_code check_component(const vc_component *matrix, bool strict) {
    vc_code code = check_dominance(matrix, strict);
    if (code != VC_UNPROVEN) {
        return code;
    }
    code = vc_check_cholesky(matrix, VC_WORD_BITS);
    for (long bits = 2L * VC_WORD_BITS; code == VC_LIMIT && bits <= useful_bits(matrix);
         bits *= 2) {
        code = vc_check_cholesky(matrix, bits);
    }
    return code == VC_LIMIT ? check_by_elimination(matrix, strict) : code;
}

/* Links each row towards the first row of its component, and chains the rows of a component in
 * increasing order: next[i] follows i, or is 0 after the last. */
static void find_components(const vc_table *lower, int *link, int *next) {
    for (int i = 0; i < lower->rows; i++) {
        link[i] = i;
    }
    for (size_t k = 0; k < lower->count; k++) {
        int a = vc_find_root(link, lower->cells[k].row);
        int b = vc_find_root(link, lower->cells[k].column);
        link[a > b ? a : b] = a > b ? b : a;
    }
    for (int i = lower->rows - 1; i >= 0; i--) {
        int root = vc_find_root(link, i);
        if (root != i) {
            next[i] = next[root];
            next[root] = i;
        }
    }
}

vc_code vc_check_definite(const vc_table *lower, bool strict, const vc_stop *stop) {
    size_t order = (size_t)lower->rows;
    int *link = VC_NEW(int, 4 * order);
    if (!link) {
        return VC_NO_MEMORY;
    }
    int *next = link + order;
    int *rows = next + order;
    int *local = rows + order;
    find_components(lower, link, next);
    vc_code code = VC_OK;
    for (int root = 0; code == VC_OK && root < lower->rows; root++) {
        if (link[root] != root) {
            continue;
        }
        vc_component component = {lower, 0, rows, local, stop};
        for (int i = root; i > 0 || component.order == 0; i = next[i]) {
            local[i] = component.order;
            rows[component.order++] = i;
        }
        code = check_component(&component, strict);
    }
    free(link);
    return code;
}
