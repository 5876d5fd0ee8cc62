/* Tiny degenerate problems of every cone, whose answers are known by construction. */
#ifndef VC_PLANTED_PLANTED_H
#define VC_PLANTED_PLANTED_H

#include "support/testing.h"
#include "vericone/vericone.h"

enum { PLANTED_COLUMNS = 8, PLANTED_ROWS = 14, PLANTED_BLOCKS = 4 };

/* A box is one row, which is at least 0. A power cone has the weights 1 and 2. */
typedef struct {
    vc_set_kind kind;
    int size; /* as a draft takes it */
} planted_block;

/* With u = (1, x), a function is the sum of linear[j] u_j, plus that of square[j] u_j, squared,
 * times `curvature`. All variables are free. */
typedef struct {
    double linear[PLANTED_COLUMNS], square[PLANTED_COLUMNS];
    int curvature;
} planted_function;

/* A finite optimum is whole + roots * sqrt(2) + es * exp(1). */
typedef struct {
    unsigned the_case; /* a VC_CASE */
    int whole, roots, es;
} planted_answer;

/* All data are small integers, so that doubles are exact. */
typedef struct {
    int columns, row_count, block_count; /* column 0 holds the constants */
    planted_block blocks[PLANTED_BLOCKS];
    planted_function objective, rows[PLANTED_ROWS];
    planted_answer answer;
} planted;

/* The direct sum of one or two pieces, after a change of variables. */
planted planted_draw(test_random *random);

/* Some cones move to variables of their own. A maximisation has minus the objective. */
vc_problem *planted_problem(const planted *p, test_random *random, int maximise);

#endif
