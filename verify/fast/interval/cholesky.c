#include "fast/interval/cholesky.h"

#include <cblas.h>

enum { SMALL_ORDER = 8, POLLED_ORDER = 256 };

typedef struct {
    double *a;
    int order;
    const vc_proof_effort *effort;
    int failed;
} factorisation;

static double *at(const factorisation *f, int row, int column) {
    return f->a + (size_t)row * (size_t)f->order + (size_t)column;
}

static int first_half(int size) {
    return (size / 2 + SMALL_ORDER - 1) / SMALL_ORDER * SMALL_ORDER;
}

/* row[j] - sum_{k < j} row[k] other[k] */
static double eliminated(const double *row, const double *other, int j) {
    double value = row[j];
    for (int k = 0; k < j; k++) {
        value -= row[k] * other[k];
    }
    return value;
}

/* Finishes the columns [first, first + size) of the rows [top, top + rows). */
static void solve(const factorisation *f, int top, int rows, int first, int size) {
    if (size > SMALL_ORDER) {
        int half = first_half(size);
        solve(f, top, rows, first, half);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, size - half, half, -1,
                    at(f, top, first), f->order, at(f, first + half, first), f->order, 1,
                    at(f, top, first + half), f->order);
        solve(f, top, rows, first + half, size - half);
        return;
    }
    /* A few rows at a time, so that their divisions overlap. */
    for (int group = top; group < top + rows; group += SMALL_ORDER) {
        int end = group + SMALL_ORDER < top + rows ? group + SMALL_ORDER : top + rows;
        for (int j = 0; j < size; j++) {
            const double *other = at(f, first + j, first);
            for (int i = group; i < end; i++) {
                double *row = at(f, i, first);
                row[j] = eliminated(row, other, j) / other[j];
            }
        }
    }
}

static vc_code factor_small(factorisation *f, int first, int size) {
    for (int i = 0; i < size; i++) {
        solve(f, first + i, 1, first, i);
        double *row = at(f, first + i, first);
        row[i] = eliminated(row, row, i);
        if (!(row[i] > 0)) {
            f->failed = first + i;
            return VC_UNPROVEN;
        }
        row[i] = sqrt(row[i]);
    }
    return VC_OK;
}

static VC_ROUNDED vc_code factor(factorisation *f, int first, int size) {
    if (size <= SMALL_ORDER) {
        return factor_small(f, first, size);
    }
    if (size >= POLLED_ORDER && vc_proof_should_stop(f->effort)) {
        return VC_STOPPED;
    }
    int half = first_half(size);
    int second = first + half;
    VC_TRY(factor(f, first, half));
    solve(f, second, size - half, first, half);
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, size - half, half, -1,
                at(f, second, first), f->order, 1, at(f, second, second), f->order);
    return factor(f, second, size - half);
}

/* No bound relies on the mode here. Rounding to nearest only makes the residual smaller. */
VC_ROUNDED vc_code vc_dense_cholesky(double *a, int order, const vc_proof_effort *effort,
                                     int *failed) {
    factorisation f = {a, order, effort, 0};
    int mode = fegetround();
    fesetround(FE_TONEAREST);
    vc_code code = factor(&f, 0, order);
    fesetround(mode);
    *failed = f.failed;
    return code;
}
