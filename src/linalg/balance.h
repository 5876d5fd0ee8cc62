/* The one equilibration of a sparse matrix. It works on binary logarithms, so that no magnitude
 * overflows.
 *
 * The *lines* are the columns and then the rows. The logarithm of a line's factor is the mean of
 * two unknowns, which are numbered like the lines. At first both are its own. The lines of a cone
 * share theirs, so that the scaling maps the cone onto itself. */
#ifndef VC_LINALG_BALANCE_H
#define VC_LINALG_BALANCE_H

#include "base/base.h"

typedef struct {
    int columns, lines;
    const int *start, *index; /* by columns */

    float *magnitude;    /* of each entry: for the caller to fill */
    int *first, *second; /* the unknowns of each line */
    bool *follows;       /* per row: it has no say in the factors of the columns */
    float *diagonal;     /* per column: an entry that takes its factor twice; at first none */

    float *unknown, *shift; /* the result: per unknown, and per line */
    float *work;            /* two per line */
} vc_balance;

/* `balance` must be cleared even after a failure. */
vc_code vc_balance_init(vc_balance *balance, int rows, int columns, const int *start,
                        const int *index);
void vc_balance_clear(vc_balance *balance);

/* log2 |value| to within 0.09, and exact at powers of two; -INFINITY for 0. */
float vc_balance_magnitude(double value);

/* To come first. The passes below take a tiny entry for noise, and so never undo units that are far
 * apart. Where such units explain the magnitudes, this finds them by least squares (Curtis and
 * Reid). It leaves any other matrix alone, for one pass over it. */
vc_code vc_balance_extremes(vc_balance *balance);

/* Brings the geometric mean of each line near 1. No two lines may share an unknown. */
void vc_balance_means(vc_balance *balance, int passes);

/* Ruiz's method: brings the largest entry of each line near 1. */
void vc_balance_largest(vc_balance *balance, int most_passes);

#endif
