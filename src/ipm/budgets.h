/* The budgets and thresholds of the interior-point method, each with its reason. Errors, gains and
 * depths are powers of ten. Those that name the precision are for generic code. */
#ifndef VC_IPM_BUDGETS_H
#define VC_IPM_BUDGETS_H

/* The step. A fraction is the part of the way to the boundary that it goes. */
#define VC_LEAST_FRACTION 0.9   /* for a very short step, which shows a badly centred point */
#define VC_MATRIX_FRACTION 0.85 /* the same for matrices, which no corrector recentres */
#define VC_MOST_FRACTION 0.999  /* for a full step in the orthant, whose reach is exact */
#define VC_CURVED_FRACTION 0.99 /* the same in other cones, whose reach may be an estimate */
#define VC_MATRIX_SIGMA 0.3     /* of the predictor's gap: matrices always get some centring */
#define VC_LONG_STEP 0.9        /* leaves too little for a corrector to gain */
#define VC_MOST_CORRECTORS 2    /* each costs a solve, and gains less than the last */
#define VC_SHORT_STEP 0.1       /* shows that the point is far from the path */
#define VC_RESCUE_SIGMA 0.8     /* mostly centres, and still lowers mu */
#define VC_LANDING_STEP 0.5     /* a shorter one would overshoot by more than the residual */
#define VC_SPOILT 0.7           /* if refinement leaves less of a step, the factors misled it */
#define VC_LAG 0.5            /* of the gap that P leaves a full predictor, the corrector's part */
#define VC_BACKTRACK 0.8      /* a refused step is usually just too long */
#define VC_SHORTEST_STEP 1e-6 /* no run has the iterations to gain from such steps */

/* Refinement. */
#define VC_MOST_PASSES 8      /* conjugate residuals keep a direction for each */
#define VC_SLOW_GAIN 0.2      /* a pass that gains less is near the level of rounding */
#define VC_MOST_SLOW_PASSES 2 /* one slow pass may be followed by a good one */
#define VC_TOLERABLE_MISS 2.0 /* the tolerances lie three powers below what would matter */

/* Pushes, which remove a side's residual: see generic/seek.h. */
#define VC_FIRST_PUSH_ERROR (-1.0) /* before it, tau is far from settled */
#define VC_PUSH_ERROR (-3.5)       /* before it, pushes in vector cones land rarely */
#define VC_PUSH_DEPTH 2.5          /* a residual further below mu makes the other side large */
#define VC_MOST_PUSHES 8           /* with an interior, a full step fits sooner */
#define VC_GAINING 0.4             /* a first push with longer steps may take twice as many */
#define VC_NEAR_LANDING 0.8        /* a push with a longer step lacks only centring */
#define VC_PROBE_ERROR (-5.0)      /* past it, a thin interior may have come within reach */
#define VC_PROBE_SPACING 5.0       /* between probes, which are wasted with no interior */
#define VC_PROBING_PUSHES 2        /* enough to land, if the interior is within reach */
#define VC_ROUNDING (REAL_LOG10_EPSILON + 0.5) /* no residual stays below this, relatively */

/* The end of a run. */
#define VC_RAY_ERROR (0.75 * REAL_LOG10_EPSILON)       /* further steps would gain little */
#define VC_ROUGH_RAY_ERROR (0.35 * REAL_LOG10_EPSILON) /* worth a try if nothing better comes */
#define VC_LARGE_SOLUTION (-REAL_LOG10_EPSILON)        /* rounding then swamps the data */
#define VC_LARGE_TERMS (-4.0) /* of its terms, what a residual counts against if tau is less */
#define VC_SOUND_HEADROOM                                                                          \
    1.5 /* of eigenvalues over rounding, so that a higher precision resumes                        \
         */
#define VC_CUTOFF_RESIDUAL                                                                         \
    1e-12                /* not a power: a point this near its equations is worth a proof          \
                          */
#define VC_PROGRESS 0.05 /* a smaller gain may be noise */
#define VC_PATIENCE 12   /* iterations with no progress: longer than a push */
#define VC_PATIENCE_AFTER_INACCURACY 3              /* accuracy, once lost, rarely returns */
#define VC_MOST_ITERATIONS (200 + 2 * VC_REAL_BITS) /* ill-posed programs gain a bit in each */
#define VC_FARTHEST 100.0 /* mu s~.z~ over the degree; past it, a barrier cone's steps are tiny */

/* A warm start blends given points with the usual start. */
#define VC_FIRST_SHARE 0.25  /* times their error, about which they may lie outside */
#define VC_LEAST_SHARE 1e-13 /* they are doubles */
#define VC_SHARE_GROWTH 4.0  /* each try costs a factorisation of every block */
#define VC_EXTRA_DEPTH 4.0   /* a point that is barely inside allows no step */

/* The dense factor's diagonal is shifted by this many rounding errors, and by more once pivots
 * fail. Unlike a raised pivot, that keeps it a good preconditioner. */
#define VC_FIRST_DENSE_SHIFT 4.0
#define VC_LARGEST_DENSE_SHIFT 1e3

/* Sizes. */
#define VC_SURELY_FITS 1e7     /* bytes; asking for the limit takes longer than a tiny solve */
#define VC_SMALLEST_ORDERED 16 /* the factor of a smaller block is dense in any order */
#define VC_DENSE_DIVISOR 6     /* and so is that of one with order^2 over this many entries */
#define VC_LARGEST_TRIAL 32   /* up to this order, a trial factor is cheaper than Lanczos' method */
#define VC_LANCZOS_ERROR 0.01 /* relative; a step keeps that far from the boundary anyway */
#define VC_LARGEST_DENSE_LORENTZ 5 /* a larger H is cheaper as a diagonal with two updates */

#endif
