/* Exact checks that columns of a matrix are combinations of others. */
#include "fast/proof/state.h"

/* A sparse vector of exact sums. */
typedef struct {
    int *place; /* per row: one more than its place in `rows` and `sums`, or 0 */
    int *rows;
    vc_exact_sum *sums;
    int count, initialised;
    mpq_t scratch, one;
} accumulator;

static void add_column(accumulator *a, const vc_matrix *matrix, const unsigned char *role,
                       int column, mpq_srcptr factor, bool subtract) {
    for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
        int row = matrix->index[k];
        if (role && role[row] != VC_MOVES) {
            continue;
        }
        if (a->place[row] == 0) {
            if (a->count == a->initialised) {
                vc_exact_sum_init(&a->sums[a->initialised++]);
            }
            a->rows[a->count++] = row;
            a->place[row] = a->count;
        }
        vc_exact_sum_add(&a->sums[a->place[row] - 1], factor,
                         vc_number_rational(matrix->value[k], a->scratch), subtract);
    }
}

/* Where it holds, every sum is zero again. */
static bool holds(accumulator *a, const vc_matrix *matrix, const unsigned char *role,
                  const vc_dependency *dependency) {
    add_column(a, matrix, role, dependency->index, a->one, true);
    for (int t = 0; t < dependency->combination.count; t++) {
        const struct vc_term *term = &dependency->combination.terms[t];
        add_column(a, matrix, role, term->index, term->value, false);
    }
    for (; a->count > 0; a->count--) {
        if (mpz_sgn(a->sums[a->count - 1].numerator) != 0) {
            return false;
        }
        a->place[a->rows[a->count - 1]] = 0;
    }
    return true;
}

vc_code vc_dependencies_hold(const vc_matrix *matrix, const unsigned char *role,
                             const vc_dependency *dependencies, int count, int *failed) {
    if (count == 0) {
        return VC_OK;
    }
    int entries = matrix->start[matrix->columns];
    int most = matrix->rows < entries ? matrix->rows : entries;
    accumulator a = {.place = VC_NEW(int, matrix->rows),
                     .rows = VC_NEW(int, most),
                     .sums = VC_NEW(vc_exact_sum, most)};
    mpq_inits(a.scratch, a.one, NULL);
    mpq_set_ui(a.one, 1, 1);
    vc_code code = a.place && a.rows && a.sums ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < count; k++) {
        *failed = dependencies[k].index;
        code = holds(&a, matrix, role, &dependencies[k]) ? VC_OK : VC_UNPROVEN;
    }
    for (int k = 0; k < a.initialised; k++) {
        vc_exact_sum_clear(&a.sums[k]);
    }
    mpq_clears(a.scratch, a.one, NULL);
    free(a.place);
    free(a.rows);
    free(a.sums);
    return code;
}
