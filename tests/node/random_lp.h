/* Small random LPs with decimal data, and the exact value of the bound that multipliers give. */
#ifndef VC_NODE_RANDOM_LP_H
#define VC_NODE_RANDOM_LP_H

#include "support/testing.h"
#include "vericone/node.h"

#include <gmp.h>
#include <stdbool.h>

enum { LP_COLUMNS = 5, LP_OWN_ROWS = 4, LP_MOST_ROWS = 8, LP_INFINITE = 1 << 20 };

/* Every number counts tenths. The objective is that of the minimisation. */
typedef struct {
    int rows;
    int a[LP_MOST_ROWS][LP_COLUMNS], b[LP_MOST_ROWS], c[LP_COLUMNS], constant;
    int ends[2][LP_MOST_ROWS][2]; /* by vc_space_kind, index and side; +-LP_INFINITE for none */
    int point[LP_COLUMNS];        /* whole numbers, not tenths; feasible at first */
    int sense;                    /* -1 for a maximisation */
    bool integer;
} random_lp;

/* With `open`, some variables lack ends. */
void lp_generate(test_random *random, bool open, random_lp *lp);
vc_problem *lp_problem(const random_lp *lp);
vc_node *lp_node(const random_lp *lp);

/* Changes an end, a constant or the cuts of both alike. `point` stays feasible. */
void lp_change(test_random *random, random_lp *lp, vc_node *node);

/* The formula in exact arithmetic, for an LP whose variables have both ends. */
void lp_exact_bound(const random_lp *lp, const double *y, bool with_objective, mpq_ptr out);

/* In tenths, at whole numbers; LP_INFINITE where they are not feasible. */
int lp_objective(const random_lp *lp, const int *x);

#endif
