/* With p = bits, n the order and S a diagonal of powers of two, let A be 4^p SMS truncated to
 * integers. Integer divisions and square roots give an integer L with A - n 2^p I = LL' + E, where
 * E_ii >= 0 and |E_ij| < L_jj <= 2^p: the entries of E are their remainders. So 4^p SMS - LL' has a
 * diagonal above n 2^p - 1 and other entries of at most 2^p, and is positive definite. */
#include "check/definite.h"

__extension__ typedef __int128 wide;
_Static_assert(GMP_NUMB_BITS == 64, "two limbs must make a wide integer");

typedef struct {
    const vc_component *matrix;
    long bits;
    long *exponent;      /* of S */
    int *parent;         /* the elimination tree */
    int *mark, *stack;   /* for reach */
    size_t *start, *end; /* the columns of L, below the diagonal */
    int *index;
    mpz_t number;
} factor;

/* Puts the columns in which row i of L has entries into stack[top..order), each before those that
 * it updates, and returns top. They are the paths up the tree from the entries of row i of M. */
static int reach(factor *f, int i) {
    int top = f->matrix->order;
    f->mark[i] = i;
    VC_FOR_CELLS(cell, f->matrix->table, f->matrix->rows[i]) {
        int length = 0;
        for (int j = f->matrix->local[cell->column]; f->mark[j] != i; j = f->parent[j]) {
            f->parent[j] = f->parent[j] > 0 ? f->parent[j] : i;
            f->mark[j] = i;
            f->stack[length++] = j;
        }
        while (length > 0) {
            f->stack[--top] = f->stack[--length];
        }
    }
    return top;
}

/* Lays out L, and chooses S to bring the diagonal between 1/16 and 1/2. */
static vc_code analyse(factor *f) {
    const vc_table *table = f->matrix->table;
    int order = f->matrix->order;
    for (int i = 0; i < order; i++) {
        int row = f->matrix->rows[i];
        const vc_cell *end = &table->cells[table->start[row + 1]];
        if (table->start[row] == table->start[row + 1] || end[-1].column != row ||
            mpq_sgn(end[-1].value) <= 0) {
            return VC_UNPROVEN;
        }
        long size = (long)mpz_sizeinbase(mpq_numref(end[-1].value), 2) -
                    (long)mpz_sizeinbase(mpq_denref(end[-1].value), 2);
        f->exponent[i] = -(size + 2 + (size % 2 != 0)) / 2;
        for (int top = reach(f, i); top < order; top++) {
            f->start[f->stack[top] + 1]++;
        }
    }
    for (int j = 0; j < order; j++) {
        f->start[j + 1] += f->start[j];
    }
    f->index = VC_NEW(int, f->start[order]);
    return f->index ? VC_OK : VC_NO_MEMORY;
}

/* Sets `out` to the cell's entry of A + shift 2^p I. False unless it is below 4^p in magnitude. */
static bool load(const factor *f, const vc_cell *cell, long shift, mpz_ptr out) {
    const int *local = f->matrix->local;
    long places = 2 * f->bits + f->exponent[local[cell->row]] + f->exponent[local[cell->column]];
    (places >= 0 ? mpz_mul_2exp : mpz_tdiv_q_2exp)(out, mpq_numref(cell->value), labs(places));
    mpz_tdiv_q(out, out, mpq_denref(cell->value));
    if (cell->row == cell->column) {
        mpz_t offset;
        mpz_init_set_si(offset, shift);
        mpz_mul_2exp(offset, offset, f->bits);
        mpz_add(out, out, offset);
        mpz_clear(offset);
    }
    return (long)mpz_sizeinbase(out, 2) <= 2 * f->bits;
}

/* Computes row i of L in machine words; x is zero before and after. Each row of L has a norm below
 * 2^62, as `pivot` stays positive, so no entry of x reaches 2^125. */
static bool word_row(factor *f, int i, long shift, wide *x, int64_t *below, int64_t *diagonal) {
    VC_FOR_CELLS(cell, f->matrix->table, f->matrix->rows[i]) {
        if (!load(f, cell, shift, f->number)) {
            return false;
        }
        wide magnitude = (wide)mpz_getlimbn(f->number, 1) << 64 | mpz_getlimbn(f->number, 0);
        x[f->matrix->local[cell->column]] = mpz_sgn(f->number) * magnitude;
    }
    wide pivot = x[i];
    x[i] = 0;
    f->end[i] = f->start[i];
    for (int top = reach(f, i); top < f->matrix->order; top++) {
        int j = f->stack[top];
        wide quotient = x[j] / diagonal[j];
        x[j] = 0;
        int64_t entry = (int64_t)quotient;
        if (entry != quotient || (wide)entry * entry >= pivot) {
            return false;
        }
        pivot -= (wide)entry * entry;
        for (size_t k = f->start[j], end = f->end[j]; k < end; k++) {
            x[f->index[k]] -= (wide)below[k] * entry;
        }
        f->index[f->end[j]] = i;
        below[f->end[j]++] = entry;
    }
    mp_limb_t limbs[2] = {(mp_limb_t)pivot, (mp_limb_t)(pivot >> 64)};
    mpz_t view;
    mpz_sqrt(f->number, mpz_roinit_n(view, limbs, 2));
    diagonal[i] = (int64_t)mpz_getlimbn(f->number, 0);
    return pivot > 0;
}

/* The same with integers of any length. */
static bool long_row(factor *f, int i, long shift, mpz_t *x, mpz_t *below, mpz_t *diagonal) {
    VC_FOR_CELLS(cell, f->matrix->table, f->matrix->rows[i]) {
        if (!load(f, cell, shift, x[f->matrix->local[cell->column]])) {
            return false;
        }
    }
    f->end[i] = f->start[i];
    for (int top = reach(f, i); top < f->matrix->order && mpz_sgn(x[i]) > 0; top++) {
        int j = f->stack[top];
        mpz_ptr entry = below[f->end[j]];
        mpz_tdiv_q(entry, x[j], diagonal[j]);
        mpz_set_ui(x[j], 0);
        mpz_submul(x[i], entry, entry);
        for (size_t k = f->start[j]; k < f->end[j]; k++) {
            mpz_submul(x[f->index[k]], below[k], entry);
        }
        f->index[f->end[j]++] = i;
    }
    if (mpz_sgn(x[i]) <= 0) {
        return false;
    }
    mpz_sqrt(diagonal[i], x[i]);
    mpz_set_ui(x[i], 0);
    return true;
}

static vc_code factor_in_words(factor *f, long shift) {
    int order = f->matrix->order;
    wide *x = VC_NEW(wide, order);
    int64_t *entries = VC_NEW(int64_t, order + f->start[order]);
    vc_code code = x && entries ? VC_OK : VC_NO_MEMORY;
    for (int i = 0; code == VC_OK && i < order; i++) {
        code = word_row(f, i, shift, x, entries + order, entries) ? vc_poll(f->matrix->stop)
                                                                  : VC_UNPROVEN;
    }
    free(x);
    free(entries);
    return code;
}

static vc_code factor_in_long_integers(factor *f, long shift) {
    size_t order = (size_t)f->matrix->order;
    size_t count = 2 * order + f->start[order];
    mpz_t *all = VC_NEW(mpz_t, count);
    if (!all) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < count; k++) {
        mpz_init(all[k]);
    }
    vc_code code = VC_OK;
    for (int i = 0; code == VC_OK && i < f->matrix->order; i++) {
        code = long_row(f, i, shift, all, all + 2 * order, all + order) ? vc_poll(f->matrix->stop)
                                                                        : VC_UNPROVEN;
    }
    for (size_t k = 0; k < count; k++) {
        mpz_clear(all[k]);
    }
    free(all);
    return code;
}

static vc_code decide(factor *f) {
    VC_TRY(analyse(f));
    vc_code (*attempt)(factor *, long) =
        f->bits == VC_WORD_BITS ? factor_in_words : factor_in_long_integers;
    long order = f->matrix->order;
    vc_code code = attempt(f, -order);
    if (code != VC_UNPROVEN) {
        return code;
    }
    /* A semidefinite matrix survives the remainders once it is shifted upward. */
    code = attempt(f, 4 * order);
    return code == VC_OK ? VC_LIMIT : code;
}

vc_code vc_check_cholesky(const vc_component *matrix, long bits) {
    size_t order = (size_t)matrix->order;
    factor f = {.matrix = matrix,
                .bits = bits,
                .exponent = VC_NEW(long, order),
                .parent = VC_NEW(int, order),
                .mark = VC_NEW(int, order),
                .stack = VC_NEW(int, order),
                .start = VC_NEW(size_t, order + 1),
                .end = VC_NEW(size_t, order)};
    mpz_init(f.number);
    bool ready = f.exponent && f.parent && f.mark && f.stack && f.start && f.end;
    vc_code code = ready ? decide(&f) : VC_NO_MEMORY;
    mpz_clear(f.number);
    free(f.exponent);
    free(f.parent);
    free(f.mark);
    free(f.stack);
    free(f.start);
    free(f.end);
    free(f.index);
    return code;
}
