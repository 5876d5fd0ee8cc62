/* A sum of rows as an equation, and estimates of the cuts that rounding it gives. */
#ifndef VC_INTEGER_ROW_SUM_H
#define VC_INTEGER_ROW_SUM_H

#include "integer/state.h"

/* The equation is sum a t = b, where t >= 0 is the distance of a variable or a row from an end. */
typedef struct {
    int variable; /* or -1 - the place of a row */
    bool is_integer, at_upper;
    double a, t, width;
} vc_rounding_term;

typedef struct {
    vc_worker *worker;
    double *dense; /* the sum of the rows */
    bool *is_listed;
    int *listed, listed_count;
    const vc_constraint **rows;
    int row_count;
    double *y;
    vc_rounding_term *terms;
    int term_count;
    double b;
    double *activity; /* of the model's rows */
    double *cut;      /* zero between uses */
} vc_row_sum;

/* For the worker's point. Clear it even after a failure. */
bool vc_row_sum_init(vc_row_sum *s, vc_worker *worker);
void vc_row_sum_clear(vc_row_sum *s);
void vc_row_sum_reset(vc_row_sum *s);
void vc_row_sum_add(vc_row_sum *s, const vc_constraint *row, double y);
double vc_row_activity(const vc_row_sum *s, const vc_constraint *row);

/* Lists the terms, each from its nearest end. False if one has no end. */
bool vc_row_sum_measure(vc_row_sum *s);
double vc_rounding_efficacy(const vc_row_sum *s, double divisor);
/* Adds a candidate, unless its cut is weak, dense or badly scaled. */
void vc_propose_rounding(vc_row_sum *s, double divisor, vc_candidates *out);

#endif
