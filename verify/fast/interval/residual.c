/* The residual of a Cholesky factor, from BLAS products that are exact or tiny.
 *
 * L = H + T, where H holds multiples of 2^-25 and |T| < 2^-25. Rows are at most 2 long, so every
 * partial sum of HH' is a multiple of 2^-50 of magnitude at most 4, and is computed exactly. */
#include "fast/interval/dense.h"

#include <cblas.h>

/* Tiles on the diagonal waste work, and narrow ones run slowly. */
enum { PANELS = 16, FEWEST_PANEL_ROWS = 48, MOST_PANEL_ROWS = 256 };

/* Some rows of L, H and T, each `order` wide. */
typedef struct {
    int first, rows;
    double *whole, *high, *low;
} panel;

typedef struct {
    int order, panel_rows;
    const double *factor;
    panel left, right;
    double *entries;      /* the left panel's rows of A */
    double *exact, *rest; /* a tile of HH', and one of HT' + TL' */
    double *deficit;      /* per row of A - LL': at least sum_{j != i} |e_ij| - e_ii */
} workspace;

static bool rows_are_short(const double *factor, int order) {
    for (int i = 0; i < order; i++) {
        const double *row = factor + (size_t)i * (size_t)order;
        double square = 0;
        for (int j = 0; j <= i; j++) {
            square += row[j] * row[j];
        }
        if (!(square <= 4)) {
            return false;
        }
    }
    return true;
}

static void split(const workspace *w, int first, panel *out) {
    out->first = first;
    out->rows = w->order - first < w->panel_rows ? w->order - first : w->panel_rows;
    for (int r = 0; r < out->rows; r++) {
        const double *row = w->factor + (size_t)(first + r) * (size_t)w->order;
        size_t base = (size_t)r * (size_t)w->order;
        for (int j = 0; j < first + out->rows; j++) {
            double value = j <= first + r ? row[j] : 0;
            double high = (double)(int32_t)(value * 0x1p25) * 0x1p-25;
            out->whole[base + j] = value;
            out->high[base + j] = high;
            out->low[base + j] = value - high;
        }
    }
}

static void multiply(const workspace *w, const double *left, const double *right, double keep,
                     double *out) {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, w->left.rows, w->right.rows,
                w->right.first + w->right.rows, 1, left, w->order, right, w->order, keep, out,
                w->right.rows);
}

static void add_tile(const workspace *w) {
    multiply(w, w->left.high, w->right.high, 0, w->exact);
    multiply(w, w->left.high, w->right.low, 0, w->rest);
    multiply(w, w->left.low, w->right.whole, 1, w->rest);
    for (int r = 0; r < w->left.rows; r++) {
        int i = w->left.first + r;
        for (int c = 0; c < w->right.rows && w->right.first + c <= i; c++) {
            int j = w->right.first + c;
            double entry = w->entries[(size_t)r * (size_t)w->order + (size_t)j];
            double exact = w->exact[r * w->right.rows + c];
            double rest = w->rest[r * w->right.rows + c];
            double below = (exact - entry) + rest;
            if (i == j) {
                w->deficit[i] += below;
                continue;
            }
            double magnitude = vc_larger((entry - exact) - rest, below);
            w->deficit[i] += magnitude;
            w->deficit[j] += magnitude;
        }
    }
}

static vc_code bound_residual(workspace *w, const vc_dense *matrix, const vc_proof_effort *effort,
                              double *excess) {
    int n = w->order;
    for (int top = 0; top < n; top += w->panel_rows) {
        if (top > 0 && vc_proof_should_stop(effort)) {
            return VC_STOPPED;
        }
        split(w, top, &w->left);
        for (int r = 0; r < w->left.rows; r++) {
            matrix->row(matrix->context, top + r, w->entries + (size_t)r * (size_t)n);
        }
        for (int first = 0; first <= top; first += w->panel_rows) {
            split(w, first, &w->right);
            add_tile(w);
        }
    }
    double deficit = -INFINITY;
    for (int i = 0; i < n; i++) {
        deficit = vc_larger(deficit, w->deficit[i]);
    }
    /* An entry of |H||T'| + |T||L'| is at most 2 * 2 * sqrt(n) 2^-25, by Cauchy-Schwarz. */
    deficit += n * vc_gamma(2.0 * n + 2) * sqrt(n) * 0x1p-23 + VC_UNDERFLOW;
    *excess = isnan(deficit) ? -INFINITY : -deficit;
    return VC_OK;
}

vc_code vc_dense_residual(const vc_dense *matrix, const double *factor,
                          const vc_proof_effort *effort, double *excess) {
    size_t n = (size_t)matrix->order;
    *excess = -INFINITY;
    if (!rows_are_short(factor, matrix->order)) {
        return VC_OK;
    }
    size_t rows = n / PANELS / 16 * 16 + FEWEST_PANEL_ROWS;
    rows = rows < MOST_PANEL_ROWS ? rows : MOST_PANEL_ROWS;
    size_t size = n * (n < rows ? n : rows);
    double *memory = VC_NEW(double, 9 * size + n);
    if (!memory) {
        return VC_NO_MEMORY;
    }
    workspace w = {.order = matrix->order,
                   .panel_rows = (int)rows,
                   .factor = factor,
                   .left = {0, 0, memory, memory + size, memory + 2 * size},
                   .right = {0, 0, memory + 3 * size, memory + 4 * size, memory + 5 * size},
                   .entries = memory + 6 * size,
                   .exact = memory + 7 * size,
                   .rest = memory + 8 * size,
                   .deficit = memory + 9 * size};
    vc_code code = bound_residual(&w, matrix, effort, excess);
    free(memory);
    return code;
}
