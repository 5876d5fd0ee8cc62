#include "standard/square_root.h"

#include <amd.h>
#include <mpfr.h>

/* Q on its own variables, in elimination order. */
typedef struct {
    int size;
    int *variable;           /* of each position */
    vc_combination *columns; /* the lower triangle of Q, then of the factor, over positions */
} reordered;

static int compare_ints(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

static int rank_of(const int *sorted, int count, int variable) {
    const int *found = bsearch(&variable, sorted, (size_t)count, sizeof *sorted, compare_ints);
    return (int)(found - sorted);
}

/* The distinct variables of Q, sorted. `support` has room for two per entry. */
static int find_support(const vc_quadratic *q, int *support) {
    for (int k = 0; k < q->count; k++) {
        support[k] = q->first[k];
        support[q->count + k] = q->second[k];
    }
    qsort(support, 2 * (size_t)q->count, sizeof *support, compare_ints);
    int size = 0;
    for (int k = 0; k < 2 * q->count; k++) {
        if (size == 0 || support[size - 1] != support[k]) {
            support[size++] = support[k];
        }
    }
    return size;
}

/* `work` holds six integers per entry of Q, and one more. */
static vc_code reorder(const vc_quadratic *q, int sign, int *work, reordered *out) {
    int *support = work;
    int size = find_support(q, support);
    int *start = work + 2 * q->count;
    int *index = start + size + 1;
    out->variable = VC_NEW(int, size);
    out->columns = VC_NEW(vc_combination, size);
    if (!out->variable || !out->columns) {
        return VC_NO_MEMORY;
    }
    out->size = size;
    for (int k = 0; k < q->count; k++) {
        index[k] = rank_of(support, size, q->first[k]);
        start[rank_of(support, size, q->second[k]) + 1]++;
    }
    for (int j = 0; j < size; j++) {
        start[j + 1] += start[j];
    }
    if (amd_order(size, start, index, out->variable, NULL, NULL) < AMD_OK) {
        return VC_NO_MEMORY;
    }
    int *position = start;
    for (int k = 0; k < size; k++) {
        position[out->variable[k]] = k;
        out->variable[k] = support[out->variable[k]];
    }
    vc_code code = VC_OK;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < q->count; k++) {
        int i = position[index[k]];
        int j = position[rank_of(support, size, q->second[k])];
        vc_number_to_mpq(q->value[k], value);
        if (sign < 0) {
            mpq_neg(value, value);
        }
        code = vc_combination_append(&out->columns[i < j ? i : j], i < j ? j : i, value);
    }
    mpq_clear(value);
    return code;
}

/* Left-looking Cholesky. Each finished column waits in the list of the next position it touches. */
typedef struct {
    mpfr_t *sum; /* the column at hand, scattered */
    int *pattern, pattern_size;
    int *seen, *head, *next, *cursor;
    mpfr_t term, floor;
    mpq_t rational;
} elimination;

static mpfr_ptr scattered(elimination *e, int j, int i) {
    if (e->seen[i] != j + 1) {
        e->seen[i] = j + 1;
        e->pattern[e->pattern_size++] = i;
        mpfr_set_zero(e->sum[i], 1);
    }
    return e->sum[i];
}

static void wait_for_next(elimination *e, const vc_combination *column, int k) {
    if (++e->cursor[k] < column->count) {
        int i = column->terms[e->cursor[k]].index;
        e->next[k] = e->head[i];
        e->head[i] = k + 1;
    }
}

static vc_code eliminate(elimination *e, vc_combination *columns, int j, int bits) {
    e->pattern_size = 0;
    mpfr_ptr pivot = scattered(e, j, j);
    for (int t = 0; t < columns[j].count; t++) {
        mpfr_set_q(scattered(e, j, columns[j].terms[t].index), columns[j].terms[t].value,
                   MPFR_RNDN);
    }
    vc_combination_clear(&columns[j]);
    mpfr_abs(e->floor, pivot, MPFR_RNDN);
    mpfr_div_2si(e->floor, e->floor, 3 * bits / 4, MPFR_RNDN);
    while (e->head[j] > 0) {
        int k = e->head[j] - 1;
        e->head[j] = e->next[k];
        for (int t = e->cursor[k]; t < columns[k].count; t++) {
            mpfr_set_q(e->term, columns[k].terms[t].value, MPFR_RNDN);
            mpfr_mul_q(e->term, e->term, columns[k].terms[e->cursor[k]].value, MPFR_RNDN);
            mpfr_ptr entry = scattered(e, j, columns[k].terms[t].index);
            mpfr_sub(entry, entry, e->term, MPFR_RNDN);
        }
        wait_for_next(e, &columns[k], k);
    }
    if (mpfr_cmp(pivot, e->floor) <= 0) {
        return VC_OK;
    }
    mpfr_rec_sqrt(e->floor, pivot, MPFR_RNDN);
    qsort(e->pattern, (size_t)e->pattern_size, sizeof(int), compare_ints);
    for (int t = 0; t < e->pattern_size; t++) {
        mpfr_mul(e->term, e->sum[e->pattern[t]], e->floor, MPFR_RNDN);
        if (mpfr_regular_p(e->term) && mpfr_get_exp(e->term) > -900) {
            mpfr_get_q(e->rational, e->term);
            VC_TRY(vc_combination_append(&columns[j], e->pattern[t], e->rational));
        }
    }
    wait_for_next(e, &columns[j], j);
    return VC_OK;
}

static vc_code factor(reordered *matrix, int bits) {
    int n = matrix->size;
    int *integers = VC_NEW(int, 5 * (size_t)n);
    elimination e = {.sum = VC_NEW(mpfr_t, n), .pattern = integers};
    if (!integers || !e.sum) {
        free(integers);
        free(e.sum);
        return VC_NO_MEMORY;
    }
    e.seen = e.pattern + n;
    e.head = e.seen + n;
    e.next = e.head + n;
    e.cursor = e.next + n;
    mpfr_inits2(bits, e.term, e.floor, (mpfr_ptr)NULL);
    mpq_init(e.rational);
    for (int j = 0; j < n; j++) {
        mpfr_init2(e.sum[j], bits);
    }
    vc_code code = VC_OK;
    for (int j = 0; code == VC_OK && j < n; j++) {
        code = eliminate(&e, matrix->columns, j, bits);
    }
    for (int j = 0; j < n; j++) {
        mpfr_clear(e.sum[j]);
    }
    mpfr_clears(e.term, e.floor, (mpfr_ptr)NULL);
    mpq_clear(e.rational);
    free(e.sum);
    free(integers);
    return code;
}

vc_code vc_square_root_init(vc_square_root *out, const vc_quadratic *quadratic, int sign,
                            int bits) {
    reordered matrix = {0};
    int *work = VC_NEW(int, 6 * (size_t)quadratic->count + 1);
    vc_code code = work ? reorder(quadratic, sign, work, &matrix) : VC_NO_MEMORY;
    free(work);
    if (code == VC_OK) {
        code = factor(&matrix, bits);
    }
    *out = (vc_square_root){0, matrix.columns};
    for (int j = 0; j < matrix.size; j++) {
        vc_combination row = matrix.columns[j];
        for (int t = 0; t < row.count; t++) {
            row.terms[t].index = matrix.variable[row.terms[t].index];
        }
        if (row.count > 0) {
            out->rows[out->count++] = row;
        }
    }
    free(matrix.variable);
    return code;
}

void vc_square_root_clear(vc_square_root *root) {
    for (int k = 0; k < root->count; k++) {
        vc_combination_clear(&root->rows[k]);
    }
    free(root->rows);
}
