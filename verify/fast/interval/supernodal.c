/* A panel is a run of columns, each of which has the rows of the one before, less the first. Each
 * panel in turn is updated by the earlier ones that have entries in its rows, and then factored. */
#include "fast/interval/supernodal.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum { WIDEST_PANEL = 32, LEAST_BLAS_WORK = 256, POLLED_WORK = 1 << 24 };

typedef struct {
    const vc_elimination *e;
    double *value;
    /* A panel is known by its first column. */
    int *panel;       /* per column */
    int *width;       /* per panel, as are the next three */
    int *used;        /* how many of its rows have been dealt with */
    int *head, *next; /* lists of the panels whose next row is in a panel */
    int *place;       /* per row: where the current panel has it */
    double *packed, *product;
} panels;

static int height(const vc_elimination *e, int column) {
    return (int)(e->start[column + 1] - e->start[column]);
}

/* A column has all the later rows of any column that has an entry in its own row. So equal counts
 * mean equal rows. */
static bool continues(const vc_elimination *e, int column) {
    return column > 0 && column != e->tail && height(e, column - 1) == height(e, column) + 1 &&
           e->index[e->start[column - 1] + 1] == column;
}

/* Entry r of the result is in the row that comes r-th in the panel, for r >= c. */
static double *column_of(const panels *p, int panel, int c) {
    return p->value + p->e->start[panel + c] - c;
}

static void enlist(const panels *p, int panel, int used) {
    p->used[panel] = used;
    if (used < height(p->e, panel)) {
        int target = p->panel[p->e->index[p->e->start[panel] + (size_t)used]];
        p->next[panel] = p->head[target];
        p->head[target] = panel;
    }
}

/* Two at a time, which compilers turn into vector instructions. */
static void add_multiple(double *restrict to, const double *restrict from, double multiplier,
                         int count) {
    int k = 0;
    for (; k + 2 <= count; k += 2) {
        to[k] += multiplier * from[k];
        to[k + 1] += multiplier * from[k + 1];
    }
    if (k < count) {
        to[k] += multiplier * from[k];
    }
}

/* The first `columns` columns of BB', for the panel's unused rows B, on and below the diagonal. */
static void multiply(const panels *p, int source, int rows, int columns) {
    int width = p->width[source];
    if (width > 2 && (int64_t)rows * columns * width >= LEAST_BLAS_WORK) {
        for (int k = 0; k < width; k++) {
            memcpy(p->packed + (size_t)k * (size_t)rows, column_of(p, source, k) + p->used[source],
                   (size_t)rows * sizeof(double));
        }
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, columns, width, 1, p->packed,
                    rows, p->packed, rows, 0, p->product, rows);
        return;
    }
    memset(p->product, 0, (size_t)rows * (size_t)columns * sizeof(double));
    for (int k = 0; k < width; k++) {
        const double *from = column_of(p, source, k) + p->used[source];
        for (int c = 0; c < columns; c++) {
            add_multiple(p->product + (size_t)c * (size_t)rows + c, from + c, from[c], rows - c);
        }
    }
}

/* Returns the number of products. */
static int64_t update(const panels *p, int source, int target) {
    const int *index = p->e->index + p->e->start[source] + p->used[source];
    int rows = height(p->e, source) - p->used[source];
    int columns = 0;
    while (columns < rows && index[columns] < target + p->width[target]) {
        columns++;
    }
    multiply(p, source, rows, columns);
    for (int c = 0; c < columns; c++) {
        double *to = column_of(p, target, index[c] - target);
        const double *from = p->product + (size_t)c * (size_t)rows;
        for (int r = c; r < rows; r++) {
            to[p->place[index[r]]] -= from[r];
        }
    }
    enlist(p, source, p->used[source] + columns);
    return (int64_t)rows * columns * p->width[source];
}

static bool factor_panel(const panels *p, int panel) {
    int rows = height(p->e, panel);
    for (int c = 0; c < p->width[panel]; c++) {
        double *column = column_of(p, panel, c);
        for (int k = 0; k < c; k++) {
            const double *earlier = column_of(p, panel, k);
            add_multiple(column + c, earlier + c, -earlier[c], rows - c);
        }
        if (!(column[c] > 0)) {
            return false;
        }
        column[c] = sqrt(column[c]);
        for (int r = c + 1; r < rows; r++) {
            column[r] /= column[c];
        }
    }
    enlist(p, panel, p->width[panel]);
    return true;
}

static vc_code factor(const panels *p, const vc_proof_effort *effort) {
    const vc_elimination *e = p->e;
    for (int j = 0; j < e->order; j++) {
        bool joins = continues(e, j) && p->width[p->panel[j - 1]] < WIDEST_PANEL;
        p->panel[j] = joins ? p->panel[j - 1] : j;
        p->width[p->panel[j]]++;
        p->head[j] = -1;
    }
    int64_t work = 0;
    for (int panel = 0; panel < e->order; panel += p->width[panel]) {
        for (int r = 0; r < height(e, panel); r++) {
            p->place[e->index[e->start[panel] + (size_t)r]] = r;
        }
        while (p->head[panel] >= 0) {
            int source = p->head[panel];
            p->head[panel] = p->next[source];
            work += update(p, source, panel);
        }
        if (panel < e->tail && !factor_panel(p, panel)) {
            return VC_UNPROVEN;
        }
        if (work > POLLED_WORK && vc_proof_should_stop(effort)) {
            return VC_STOPPED;
        }
        work = work > POLLED_WORK ? 0 : work;
    }
    return VC_OK;
}

vc_code vc_supernodal_cholesky(const vc_elimination *elimination, double *value,
                               const vc_proof_effort *effort) {
    size_t n = (size_t)elimination->order;
    int tallest = 0;
    for (int j = 0; j < elimination->tail; j++) {
        tallest = height(elimination, j) > tallest ? height(elimination, j) : tallest;
    }
    size_t area = (size_t)tallest * WIDEST_PANEL;
    int *integers = VC_NEW(int, 6 * n);
    double *reals = VC_NEW(double, 2 * area);
    vc_code code = VC_NO_MEMORY;
    if (integers && reals) {
        panels p = {.e = elimination,
                    .panel = integers,
                    .width = integers + n,
                    .used = integers + 2 * n,
                    .head = integers + 3 * n,
                    .next = integers + 4 * n,
                    .place = integers + 5 * n,
                    .packed = reals,
                    .product = reals + area};
        p.value = value;
        code = factor(&p, effort);
    }
    free(integers);
    free(reals);
    return code;
}
