/* What the commands may spend, and where they draw their lines. No proof depends on these. */
#ifndef VC_COMMANDS_BUDGETS_H
#define VC_COMMANDS_BUDGETS_H

/* Looking at an answer. Errors are relative to the largest term. */
#define VC_SMALL_ERROR 1e-6    /* what a solver that converged leaves */
#define VC_GROSS_ERROR 1e-3    /* more than a file with four digits explains */
#define VC_CLEARLY_BETTER 0.01 /* of its misfit is left, if a point has the wrong sign */

/* Certifying aims at a relative gap. A proof loses a little, so that is a multiple of the solver's
 * own; at most what a verdict needs, and at least what doubles resolve. */
#define VC_AIM_IN_OWN_GAPS 8.0
#define VC_WIDEST_AIM 1e-6
#define VC_NARROWEST_AIM 1e-14
#define VC_MENDABLE_AIMS 30.0    /* a rougher point gains more from the IPM than from mending */
#define VC_WIDEST_WARM_ERROR 0.1 /* a rougher point is no better than a cold start */
#define VC_PASSABLE_GAP 1e-4     /* with a verdict and this gap, a new solve is not worth it */
enum { VC_HINT_COORDINATES = 10000 }; /* up to here, a mere hint is worth a second solve */

/* Classifying: the shares of the time that is left, so that no question starves the later ones. */
#define VC_SEARCH_SHARE 0.6 /* for the problem itself, whose answer is worth most */
#define VC_QUESTION_SHARE 0.5
#define VC_FLOWCHART_SHARE 0.3 /* it gives mostly evidence, and little proof */
#define VC_FLOWCHART_FLOPS 2e9 /* about a second for each of its three tests */
enum {
    VC_FLOWCHART_FEWEST = 200, /* iterations: fewer show no trend */
    VC_FLOWCHART_MOST = 20000,
    VC_QUESTION_DIGITS = 9,       /* a yes or no needs no more than a default solve */
    VC_PAIR_BITS = 106,           /* where points may not exist, more bits only find huger ones */
    VC_SMALL_COORDINATES = 1000,  /* up to here, a further search costs next to nothing */
    VC_NORM_COORDINATES = 300000, /* norm bounds hold every coordinate as a rational */
    VC_CHEAP_SCHUR_ORDER = 1200,  /* a question that adds more goes to the splitting */
    VC_SMALL_ORDER = 8,           /* such matrices leave the Schur complement sparse */
    VC_SPLITTING_ITERATIONS = 2600,
    VC_SPLITTING_DIGITS = 4,      /* about what those iterations reach */
    VC_NORM_DIGITS = 4,           /* only the size of a norm is of interest */
    VC_DISTANCE_DIGITS = 7,       /* one more than is printed */
    VC_DISTANCE_MOST_DIGITS = 40, /* for tiny distances, as a gap is absolute below 1 */
    VC_DISTANCE_ROUNDS = 4,
    VC_LARGEST_DENOMINATOR = 1000, /* of a guessed optimal value */
    VC_MOST_SHALLOWINGS = 20,      /* of a repair's step into the cones: 3^20 spans nine digits */
    VC_MOST_DEEPENINGS = 8
};
#define VC_CHANCE 1e-3 /* a fraction that fits by chance more often than this is no guess */
#define VC_DIVERGED_LOG10_ERROR (-3) /* a run that stalls above this has no points to find */
#define VC_HUGE_NORM 1e6             /* a smaller point surprises nobody */
#define VC_SIGNIFICANT 1e-5    /* of the largest entry; less is noise at a distance's digits */
#define VC_REPAIR_EXCESS 0.005 /* over the least change: it buys an interior */
#define VC_REPAIR_MARGIN 0.003 /* the same along a ray, with room for rounding to decimals */
#define VC_LEAST_REPAIR 1e-6   /* where the distance may be 0; what other solvers can see */

#endif
