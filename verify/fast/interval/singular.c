#include "fast/interval/singular.h"

#include "fast/interval/sparse.h"

#include <limits.h>

enum { MOST_GRAM_ENTRIES = 100000000, LONGEST_COLUMN = 14000 };

/* The Gram matrix G = MM' of the midpoints, from the columns of at most `longest` entries. Leaving
 * a column out only lowers its eigenvalues. */
typedef struct {
    const vc_scaled_rows *matrix;
    int longest;
    double *rounded; /* M in doubles: each within 2^-52 of its magnitude, but for underflow */
    int *column_start, *column_row, *column_entry;
    double *overlap; /* at least the row sums of |M||M'| */
    int *slot;       /* per row: its latest entry in the pattern */
    vc_pattern pattern;
    int *position;
} gram;

/* At least magnitude * 2^exponent. */
static double scaled_up(double magnitude, int exponent) {
    return magnitude == 0 ? 0 : ldexp(magnitude, exponent) + 0x1p-1000;
}

void vc_rows_normalise(vc_scaled_rows *matrix, int *scale) {
    for (int i = 0; i < matrix->rows; i++) {
        int top = INT_MIN;
        for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            double value = matrix->value[k].value;
            if (value != 0 && ilogb(value) + matrix->exponent[k] > top) {
                top = ilogb(value) + matrix->exponent[k];
            }
        }
        double square = 0;
        for (int k = matrix->start[i]; top > INT_MIN && k < matrix->start[i + 1]; k++) {
            double value = ldexp(matrix->value[k].value, matrix->exponent[k] - top);
            square += value * value;
        }
        scale[i] = top > INT_MIN ? -top - ilogb(sqrt(square)) - 1 : 0;
        for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            matrix->exponent[k] += scale[i];
        }
    }
}

static void gram_clear(gram *g) {
    free(g->rounded);
    free(g->column_start);
    free(g->column_row);
    free(g->column_entry);
    free(g->overlap);
    free(g->slot);
    vc_pattern_clear(&g->pattern);
}

static vc_code gram_init(gram *g, const vc_scaled_rows *m) {
    int count = m->start[m->rows];
    *g = (gram){.matrix = m,
                .rounded = VC_NEW(double, count),
                .column_start = VC_NEW(int, m->columns + 1),
                .column_row = VC_NEW(int, count),
                .column_entry = VC_NEW(int, count),
                .overlap = VC_NEW(double, m->rows),
                .slot = VC_NEW(int, m->rows)};
    if (!g->rounded || !g->column_start || !g->column_row || !g->column_entry || !g->overlap ||
        !g->slot) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        g->rounded[k] = ldexp(m->value[k].value, m->exponent[k]);
        g->column_start[m->index[k]]++;
        if (!(fabs(g->rounded[k]) <= 2)) {
            return VC_UNPROVEN;
        }
    }
    for (int j = 0; j < m->columns; j++) {
        g->column_start[j + 1] += g->column_start[j];
    }
    for (int i = m->rows - 1; i >= 0; i--) {
        for (int k = m->start[i]; k < m->start[i + 1]; k++) {
            int place = --g->column_start[m->index[k]];
            g->column_row[place] = i;
            g->column_entry[place] = k;
        }
    }
    return VC_OK;
}

static bool is_used(const gram *g, int column) {
    return g->column_start[column + 1] - g->column_start[column] <= g->longest;
}

static void sum_overlaps(const gram *g) {
    for (int i = 0; i < g->matrix->rows; i++) {
        g->overlap[i] = VC_UNDERFLOW;
    }
    for (int j = 0; j < g->matrix->columns; j++) {
        if (!is_used(g, j)) {
            continue;
        }
        double sum = 0;
        for (int p = g->column_start[j]; p < g->column_start[j + 1]; p++) {
            sum += fabs(g->rounded[g->column_entry[p]]);
        }
        sum *= 1 + vc_gamma(2);
        for (int p = g->column_start[j]; p < g->column_start[j + 1]; p++) {
            g->overlap[g->column_row[p]] += fabs(g->rounded[g->column_entry[p]]) * sum;
        }
    }
}

/* Gershgorin: no eigenvalue is below min_i 2 g_ii - overlap_i. */
static double dominance(const gram *g) {
    const vc_scaled_rows *m = g->matrix;
    double deficit = -INFINITY;
    for (int i = 0; i < m->rows; i++) {
        double minus_diagonal = VC_UNDERFLOW;
        for (int k = m->start[i]; k < m->start[i + 1]; k++) {
            minus_diagonal += is_used(g, m->index[k]) ? -g->rounded[k] * g->rounded[k] : 0;
        }
        deficit = vc_larger(deficit, g->overlap[i] + minus_diagonal * (2 - 0x1p-49));
    }
    return -deficit;
}

typedef void product_visitor(void *context, int slot, int left, int right);

/* Lists the pattern of G, always in the same order. Tells `visit`, unless that is NULL, each pair
 * of entries of M whose product belongs to a slot. VC_LIMIT if G is too large. */
static vc_code walk_products(gram *g, product_visitor *visit, void *context) {
    const vc_scaled_rows *m = g->matrix;
    g->pattern.order = m->rows;
    g->pattern.count = 0;
    for (int i = 0; i < m->rows; i++) {
        int row_start = g->pattern.count;
        g->slot[i] = -1;
        for (int k = m->start[i]; k < m->start[i + 1]; k++) {
            int column = m->index[k];
            bool matters = is_used(g, column) && (visit || g->pattern.count - row_start <= i);
            int end = matters ? g->column_start[column + 1] : 0;
            if (end - g->column_start[column] > LONGEST_COLUMN || row_start > MOST_GRAM_ENTRIES) {
                return VC_LIMIT;
            }
            for (int p = g->column_start[column]; p < end && g->column_row[p] <= i; p++) {
                int j = g->column_row[p];
                if (g->slot[j] < row_start) {
                    g->slot[j] = g->pattern.count;
                    VC_TRY(vc_pattern_add(&g->pattern, i, j));
                }
                if (visit) {
                    visit(context, g->slot[j], k, g->column_entry[p]);
                }
            }
        }
    }
    return VC_OK;
}

/* The roundings in an entry of a row of G: two conversions, a product, and the additions. */
static double roundings(const gram *g, int row) {
    return g->matrix->start[row + 1] - g->matrix->start[row] + 4.0;
}

typedef struct {
    const double *factors;
    double *entries;
} double_products;

static void add_double_product(void *context, int slot, int left, int right) {
    const double_products *products = context;
    products->entries[slot] += products->factors[left] * products->factors[right];
}

static vc_code smallest_in_doubles(gram *g, const vc_proof_effort *effort, mpfr_ptr eigenvalue) {
    double *entries = VC_NEW(double, (size_t)g->pattern.count + (size_t)g->pattern.order);
    if (!entries) {
        return VC_NO_MEMORY;
    }
    double *shift = entries + g->pattern.count;
    for (int i = 0; i < g->pattern.order; i++) {
        shift[i] = vc_gamma(roundings(g, i)) * g->overlap[i] + VC_UNDERFLOW;
    }
    double bound = 0;
    vc_code code = walk_products(g, add_double_product, &(double_products){g->rounded, entries});
    if (code == VC_OK) {
        code = vc_sparse_smallest(&g->pattern, entries, shift, effort, &bound, g->position);
    }
    mpfr_set_d(eigenvalue, bound, MPFR_RNDD);
    free(entries);
    return code;
}

typedef struct {
    mpfr_ptr factors, entries, shift, product;
} precise_products;

static void add_precise_product(void *context, int slot, int left, int right) {
    const precise_products *p = context;
    mpfr_mul(p->product, p->factors + left, p->factors + right, MPFR_RNDN);
    mpfr_add(p->entries + slot, p->entries + slot, p->product, MPFR_RNDN);
}

static void round_precisely(const gram *g, int bits, const precise_products *p) {
    const vc_scaled_rows *m = g->matrix;
    for (int k = 0; k < m->start[m->rows]; k++) {
        if (m->value[k].exact) {
            mpfr_set_q(p->factors + k, m->value[k].exact->rational, MPFR_RNDN);
        } else {
            mpfr_set_d(p->factors + k, m->value[k].value, MPFR_RNDN);
        }
        mpfr_mul_2si(p->factors + k, p->factors + k, m->exponent[k], MPFR_RNDN);
    }
    for (int i = 0; i < m->rows; i++) {
        mpfr_set_d(p->shift + i, roundings(g, i) * g->overlap[i], MPFR_RNDU);
        mpfr_mul_2si(p->shift + i, p->shift + i, 1 - bits, MPFR_RNDU);
    }
}

static vc_code smallest_at_precision(gram *g, const vc_elimination *elimination, int bits,
                                     const vc_proof_effort *effort, mpfr_ptr eigenvalue) {
    size_t factors = (size_t)g->matrix->start[g->matrix->rows];
    size_t entries = (size_t)g->pattern.count;
    mpfr_ptr memory = vc_floats_new(1 + factors + entries + (size_t)g->pattern.order, bits);
    if (!memory) {
        return VC_NO_MEMORY;
    }
    precise_products p = {memory + 1, memory + 1 + factors, memory + 1 + factors + entries, memory};
    round_precisely(g, bits, &p);
    vc_code code = walk_products(g, add_precise_product, &p);
    if (code == VC_OK) {
        code = vc_precise_smallest(elimination, p.entries, p.shift, effort, eigenvalue);
    }
    free(memory);
    return code;
}

static vc_code smallest_precisely(gram *g, const vc_proof_effort *effort, mpfr_ptr eigenvalue) {
    vc_elimination elimination;
    vc_code code = vc_elimination_init(&elimination, &g->pattern, false);
    int bits = code == VC_OK ? vc_next_bits(effort, 0) : 0;
    for (; bits > 0; bits = vc_next_bits(effort, bits)) {
        code = smallest_at_precision(g, &elimination, bits, effort, eigenvalue);
        /* Dependent rows fail at every precision, so only a cheap factor goes on for long. */
        if (code != VC_UNPROVEN || (bits >= 256 && elimination.products * bits > 1e8)) {
            break;
        }
    }
    vc_elimination_clear(&elimination);
    return code;
}

static vc_code smallest_quickly(gram *g, int longest, const vc_proof_effort *effort,
                                mpfr_ptr eigenvalue) {
    g->longest = longest;
    sum_overlaps(g);
    double bound = dominance(g);
    VC_TRY(walk_products(g, NULL, NULL));
    if (!(bound >= 0x1p-5)) {
        return smallest_in_doubles(g, effort, eigenvalue);
    }
    mpfr_set_d(eigenvalue, bound, MPFR_RNDD);
    return g->pattern.count > g->pattern.order ? vc_pattern_order(&g->pattern, g->position) : VC_OK;
}

/* Whether the columns of more than `longest` entries would dominate the work. */
static bool has_dense_columns(const gram *g, int longest) {
    double dense = 0;
    double sparse = 0;
    for (int j = 0; j < g->matrix->columns; j++) {
        double count = g->column_start[j + 1] - g->column_start[j];
        *(count > longest ? &dense : &sparse) += count * count;
    }
    return dense > 1e6 + 10 * sparse;
}

static vc_code smallest_eigenvalue(gram *g, const vc_proof_effort *effort, mpfr_ptr eigenvalue) {
    int longest = 100 + (int)(2 * sqrt(g->matrix->rows));
    vc_code code = VC_UNPROVEN;
    if (has_dense_columns(g, longest)) {
        code = smallest_quickly(g, longest, effort, eigenvalue);
    }
    if (code == VC_UNPROVEN) {
        code = smallest_quickly(g, INT_MAX, effort, eigenvalue);
    }
    if (code == VC_UNPROVEN && effort->max_bits > 0) {
        code = smallest_precisely(g, effort, eigenvalue);
    }
    return code == VC_LIMIT ? VC_UNPROVEN : code;
}

/* At least sqrt(|Z|_1 |Z|_inf), and so |Z|_2, for the matrix Z of the radii. */
static double family_spread(const gram *g) {
    const vc_scaled_rows *m = g->matrix;
    double by_rows = 0;
    double by_columns = 0;
    for (int i = 0; i < m->rows; i++) {
        double sum = 0;
        for (int k = m->start[i]; k < m->start[i + 1]; k++) {
            sum += scaled_up(m->radius[k], m->exponent[k]);
        }
        by_rows = vc_larger(by_rows, sum);
    }
    for (int j = 0; j < m->columns; j++) {
        double sum = 0;
        for (int p = g->column_start[j]; p < g->column_start[j + 1]; p++) {
            sum += scaled_up(m->radius[g->column_entry[p]], m->exponent[g->column_entry[p]]);
        }
        by_columns = vc_larger(by_columns, sum);
    }
    return sqrt(by_rows) * sqrt(by_columns);
}

vc_code vc_smallest_singular_value(const vc_scaled_rows *matrix, const vc_proof_effort *effort,
                                   mpfr_ptr bound, int *position) {
    for (int i = 0; i < matrix->rows; i++) {
        if (matrix->start[i] == matrix->start[i + 1]) {
            return VC_UNPROVEN;
        }
    }
    gram g;
    vc_code code = gram_init(&g, matrix);
    g.position = position;
    if (code == VC_OK) {
        code = smallest_eigenvalue(&g, effort, bound);
    }
    if (code == VC_OK) {
        mpfr_sqrt(bound, bound, MPFR_RNDD);
        mpfr_sub_d(bound, bound, matrix->radius ? family_spread(&g) : 0, MPFR_RNDD);
        code = mpfr_regular_p(bound) && !mpfr_signbit(bound) ? VC_OK : VC_UNPROVEN;
    }
    gram_clear(&g);
    return code;
}
