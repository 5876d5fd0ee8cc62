/* The budgets and thresholds of the splitting. */
#ifndef VC_DRS_BUDGETS_H
#define VC_DRS_BUDGETS_H

enum {
    VC_DRS_MOST_ITERATIONS = 1 << 18, /* a first-order method gains little after so many */
    VC_DRS_MEASURE_EVERY = 10,        /* measuring costs about one iteration */
    VC_DRS_FIRST_REVIEW = 160,        /* progress is reviewed here, and at each fourfold */
    VC_DRS_MOST_IDLE_REVIEWS = 3,     /* the error can rest for a long while, and then fall */
    VC_DRS_LEAST_TUNING_GAP = 20,     /* a change of gamma empties the acceleration's memory */
    VC_DRS_ANCHOR_ITERATIONS = 60,    /* the least for each margin: a wide one converges quickly */
    VC_DRS_MARGINS_TRIED = 4,         /* each 16 times thinner; a thinner anchor is of no use */
    VC_DRS_BALANCING_PASSES = 12,     /* each halves the imbalance, in bits */
    VC_DRS_MOST_REFINEMENTS = 3       /* of a linear solve; each costs as much as the solve */
};

/* An early proof finds the anchors, and gives bounds to fall back on. */
#define VC_DRS_FIRST_PROOF_ERROR 1e-3
/* So little work is never given up for lack of progress. */
#define VC_DRS_CHEAP_FLOPS 2e7
/* Doubles allow no smaller error, and no more accurate solve. */
#define VC_DRS_LEAST_ERROR 1e-14
#define VC_DRS_SOLVE_ACCURACY 1e-12
/* The ratio of the residuals past which gamma changes. They swing by less on their own. */
#define VC_DRS_IMBALANCE 3.0
/* A residual is relative to its terms, but to no more than this times the data: or iterates that
 * grow without bound would seem accurate. */
#define VC_DRS_LARGEST_TERMS 30.0

/* Square roots of weights. A larger one comes closer to the limit, and costs digits in a solve. */
#define VC_DRS_STIFFNESS 1e3
#define VC_DRS_FAITHFUL_STIFFNESS 1e6

/* Anderson's steps become dependent as they converge: this part of the trace damps them. A jump
 * with larger weights is not trusted. */
#define VC_DRS_DAMPING 1e-10
#define VC_DRS_LARGEST_WEIGHTS 1e4

/* The flowchart's ratio of ways is 2 for a steady drift, and at least 1 for any divergence. */
#define VC_DRS_DRIFT_RATIO 1.9
#define VC_DRS_CREEP_RATIO 0.97
/* A move so small, relative to what moves, is the error of the solves. */
#define VC_DRS_NEGLIGIBLE 1e-9

#endif
