/* The budgets and thresholds of this layer, for its own sources. Those for the choice of a
 * precision are in findings/budgets.h. */
#ifndef VC_SEARCH_BUDGETS_H
#define VC_SEARCH_BUDGETS_H

/* Powers of ten. A run aims below the gap asked for, as a proof loses a little of it. */
#define INTERIOR_MARGIN 0.2
#define FACE_MARGIN 1.0
#define TIGHTENING 1.0                  /* further, each time that the proofs lose more */
#define LOOSEST_FACE_TOLERANCE (-8.0)   /* a rougher iterate shows a face unreliably */
#define FACE_TOLERANCE (-11.0)          /* in doubles; the face gives the remaining digits */
#define EXACT_TOLERANCE_PER_BIT (-0.22) /* about the same, at every precision */
#define DIVERGED_ERROR (-3.0)           /* a run that ends above this has no limit in sight */
#define CONVERGED_ERROR (-6.0)          /* one that ends below this has found the value */
#define RADIUS_MARGIN 1.0 /* radii this near the error already weigh as much, as they add up */

/* Of the reachable digits, when a bound is missing above doubles. The obstacle may be far smaller
 * than the gap, as in data that is infeasible by 1e-17. */
#define OBSTACLE_SHARE 0.75

enum {
    MOST_TIGHTENINGS = 2,      /* after these, more precision is the likelier cure */
    MOST_INSISTING_BITS = 256, /* an interior that is thinner still most likely does not exist */
    MOST_EXACT_BITS = 1024,    /* shows the face of any LP whose data spans fewer than 100 digits */
    LARGE_MODEL = 200000,  /* coordinates: the method and a proof may not fit in memory at once */
    FEASIBILITY_DIGITS = 9 /* more would only slow a search that has no objective */
};

/* Early iterates. Each costs a proof, so only a small model gets them all. */
enum {
    FEW_COORDINATES = 200,
    LAST_SMALL_ITERATION = 60, /* a run in doubles seldom takes more */
    LAST_EARLY_ITERATION = 15  /* later ones are as near the boundary as the last */
};

/* Assumptions. Each cover costs a proof, so few of them must span the doubt about the margin. */
#define CAUTION_GROWTH 30.0
enum {
    MOST_COVERS = 4,
    FEW_VARIABLES = 2000 /* that an elastic matrix may add to a model that is solved anew */
};

#endif
