/* The structure of a sparse Cholesky factorisation, for any arithmetic. */
#ifndef VC_FAST_INTERVAL_ELIMINATION_H
#define VC_FAST_INTERVAL_ELIMINATION_H

#include "base/base.h"
#include "fast/interval/effort.h"

/* The entries of a symmetric matrix, each listed once, in either triangle. */
typedef struct {
    int order;
    int count;
    size_t capacity;
    struct vc_entry {
        int row, column;
    } * entries;
} vc_pattern;

vc_code vc_pattern_add(vc_pattern *pattern, int row, int column);
void vc_pattern_clear(vc_pattern *pattern);

/* Sets the position of each row in an elimination order with little fill. */
vc_code vc_pattern_order(const vc_pattern *pattern, int *position);

/* The factor by columns, in elimination order. A column starts with its diagonal, and ascends. */
typedef struct {
    int order;
    int tail;      /* the columns from here on are full */
    int *position; /* of each row of the matrix in the elimination order */
    size_t *start;
    int *index;
    int *terms;      /* per row of the factor: its entries before the diagonal */
    int entry_count; /* of the pattern */
    size_t *slot;    /* of each entry of the pattern in the factor */
    double products; /* the multiplications of one factorisation */
} vc_elimination;

/* With `dense_tail`, nearly full last columns are filled up for BLAS. VC_UNPROVEN if the factor
 * would be too large. `out` must be cleared even after a failure. */
vc_code vc_elimination_init(vc_elimination *out, const vc_pattern *pattern, bool dense_tail);
void vc_elimination_clear(vc_elimination *elimination);

/* The number of entries in a row of L + L'. */
static inline double vc_elimination_degree(const vc_elimination *elimination, int row) {
    return elimination->terms[row] +
           (double)(elimination->start[row + 1] - elimination->start[row]);
}

typedef struct {
    /* For each slot p in [first, end): factor[target[index[p]]] -= factor[first] * factor[p]. */
    void (*update)(void *context, size_t first, size_t end, const size_t *target);
    /* Takes the root of the pivot at `first`, and divides the rest by it. False unless positive. */
    bool (*finish)(void *context, size_t first, size_t end);
    void *context;
} vc_eliminator;

/* Factors column by column. */
vc_code vc_eliminate(const vc_elimination *elimination, const vc_eliminator *arithmetic,
                     const vc_proof_effort *effort);

#endif
