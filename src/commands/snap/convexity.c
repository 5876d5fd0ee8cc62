/* A quadratic that is indefinite by rounding gets a slightly larger diagonal. */
#include "commands/snap/budgets.h"
#include "commands/snap/snap.h"
#include "linalg/eigen.h"
#include "model/semidefinite.h"

#include <float.h>
#include <math.h>

/* The lines of a quadratic that its entries connect. */
typedef struct {
    vc_grid grid;
    double work;
    int order;
    int *lines;
    int *position; /* per line of the grid: 1 + its place in `lines` */
} component;

static vc_entry *entry_of(const component *c, const vc_cell *cell) {
    return &c->grid.sheet->entries[cell->entry];
}

static int other_line(const component *c, const vc_cell *cell) {
    return vc_grid_find(&c->grid, vc_grid_mirror(&c->grid, cell));
}

/* Returns whether it has a number that may be rounded. */
static bool grow(component *c, int seed) {
    const vc_grid *grid = &c->grid;
    bool is_long = false;
    c->lines[0] = seed;
    c->position[seed] = c->order = 1;
    for (int i = 0; i < c->order; i++) {
        for (int k = grid->start[c->lines[i]]; k < grid->start[c->lines[i] + 1]; k++) {
            int line = other_line(c, &grid->cells[k]);
            is_long = is_long || entry_of(c, &grid->cells[k])->is_long;
            if (!c->position[line]) {
                c->lines[c->order] = line;
                c->position[line] = ++c->order;
            }
        }
    }
    return is_long;
}

static vc_spot diagonal_place(const component *c, int i) {
    vc_key key = c->grid.cells[c->grid.start[c->lines[i]]].vector;
    return (vc_spot){VC_PART_QUADRATIC, key.group, key.index, key.index};
}

static double diagonal(const component *c, int i) {
    int k = vc_sheet_find(c->grid.sheet, diagonal_place(c, i));
    return k < 0 ? 0 : c->grid.sheet->entries[k].value.value;
}

/* The eigenvalues of sign * Q scaled to a unit diagonal. VC_UNPROVEN if no scaling gives one. */
static vc_code spectrum(const component *c, int sign, double *dense, double *values) {
    const vc_grid *grid = &c->grid;
    for (int i = 0; i < c->order; i++) {
        VC_TRY(sign * diagonal(c, i) > 0 ? VC_OK : VC_UNPROVEN);
        values[i] = sqrt(sign * diagonal(c, i));
    }
    for (int i = 0; i < c->order; i++) {
        for (int k = grid->start[c->lines[i]]; k < grid->start[c->lines[i] + 1]; k++) {
            int j = c->position[other_line(c, &grid->cells[k])] - 1;
            double value = sign * entry_of(c, &grid->cells[k])->value.value / values[i] / values[j];
            VC_TRY(fabs(value) < 2 ? VC_OK : VC_UNPROVEN);
            dense[(size_t)i * (size_t)c->order + (size_t)j] = value;
        }
    }
    return vc_eigen(NULL, c->order, dense, false, values);
}

static int by_index(const void *left, const void *right) {
    return ((const struct vc_term *)left)->index - ((const struct vc_term *)right)->index;
}

static vc_code prove_semidefinite(component *c, int sign, mpq_ptr value) {
    const vc_grid *grid = &c->grid;
    vc_combination entries = {0};
    vc_subspace range = {0};
    vc_code code = VC_OK;
    for (int i = 0; i < c->order; i++) {
        for (int k = grid->start[c->lines[i]]; k < grid->start[c->lines[i] + 1]; k++) {
            int j = c->position[other_line(c, &grid->cells[k])] - 1;
            vc_number_to_mpq(entry_of(c, &grid->cells[k])->value, value);
            mpz_mul_si(mpq_numref(value), mpq_numref(value), sign);
            if (code == VC_OK && j <= i) {
                code = vc_combination_append(&entries, vc_packed_index(i, j), value);
            }
        }
    }
    if (code == VC_OK && entries.terms) {
        qsort(entries.terms, (size_t)entries.count, sizeof *entries.terms, by_index);
        code = vc_exact_semidefinite_range(c->order, &entries, (int64_t)(c->work / 4), &range);
    }
    c->work -= code == VC_LIMIT ? c->work / 4 : 0;
    vc_subspace_clear(&range);
    vc_combination_clear(&entries);
    return code;
}

static vc_code mend(component *c, mpq_ptr value) {
    int n = c->order;
    int sign = diagonal(c, 0) < 0 ? -1 : 1;
    double *values = VC_NEW(double, (size_t)n *((size_t)n + 1));
    VC_TRY(values ? VC_OK : VC_NO_MEMORY);
    vc_code code = spectrum(c, sign, values + n, values);
    double least = values[0];
    double doubt = 4 * sqrt(n) * DBL_EPSILON * values[n - 1];
    bool is_marginal = code == VC_OK && least < doubt && least > -VC_SNAP_WIDEST * values[n - 1];
    free(values);
    if (!is_marginal) {
        return code == VC_UNPROVEN ? VC_OK : code;
    }
    code = least > -doubt ? prove_semidefinite(c, sign, value) : VC_UNPROVEN;
    if (code != VC_UNPROVEN && code != VC_LIMIT) {
        return code;
    }
    for (int i = 0; i < n; i++) {
        double change = (2 * doubt - least) * fabs(diagonal(c, i));
        mpq_set_d(value, ldexp(sign, ilogb(change) + 1));
        VC_TRY(vc_sheet_add(c->grid.sheet, diagonal_place(c, i), value, VC_SNAP_CONVEXITY));
    }
    return VC_OK;
}

vc_code vc_mend_convexity(vc_sheet *sheet, const vc_effort *effort, double work) {
    component c = {.grid = {.kind = VC_GRID_QUADRATICS, .sheet = sheet}, .work = work};
    vc_code code = vc_grid_read(&c.grid);
    c.lines = VC_NEW(int, c.grid.vector_count);
    c.position = VC_NEW(int, c.grid.vector_count);
    code = c.lines && c.position ? code : VC_NO_MEMORY;
    mpq_t value;
    mpq_init(value);
    for (int seed = 0; code == VC_OK && seed < c.grid.vector_count; seed++) {
        if (!c.position[seed] && grow(&c, seed) && c.order > 1 && c.order <= VC_SNAP_DENSE_ORDER &&
            pow(c.order, 3) / 8 < c.work) {
            code = vc_should_stop(effort) ? VC_STOPPED : mend(&c, value);
        }
    }
    mpq_clear(value);
    free(c.lines);
    free(c.position);
    vc_grid_clear(&c.grid);
    return code;
}
