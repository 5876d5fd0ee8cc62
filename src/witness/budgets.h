/* The budgets and thresholds of this layer, for its own sources. */
#ifndef VC_WITNESS_BUDGETS_H
#define VC_WITNESS_BUDGETS_H

/* What an iterate shows, as powers of ten of its error. */
#define ROUGH_ERROR (-4.5)   /* a worse one does not show the optimal face */
#define ESTIMATE_ERROR (-14) /* what the doubles of a summary can tell apart */
#define RAY_ERROR (-3)       /* one that stalls above this may be following a ray */

/* Attempts on a face of the boxes. */
#define BUDGET_SHARE 0.2              /* of the gap, that one side may spend on room */
#define LARGEST_WRONG_MULTIPLIER 1e-7 /* that a converged run leaves, in units */
#define ROUNDING_BLUR 1e-15           /* of a point of doubles, after the verifier's correction */
enum {
    MOST_ROUNDED_DIGITS = 10, /* that blur would spoil more */
    SMALL_MODEL = 500,        /* coordinates: up to here, moving in rationals is cheap */
    /* Exact arithmetic, in operations on words. The first turn costs about as much as a run, and
     * the last gives up before a higher precision would have been cheaper. */
    LEAST_WORK = 50000000,
    WORK_PER_ENTRY = 1000,
    WORK_GROWTH = 10,
    TURNS = 3
};

/* Settling on a face. A round costs a factorisation, and hasty pins are cheaper to start afresh. */
enum { MOST_ROUNDS = 30, MOST_HASTY_RELEASES = 1, MOST_PATIENT_RELEASES = 10 };
/* Multiples of the level. */
#define NEGLIGIBLE_ROOM 1e-4 /* is pinned from the start */
#define AMPLE_ROOM 1e3       /* gives an unknown the full weight */
#define UNWATCHED_ROOM 1e6   /* keeps an image out of the factorisation */
#define PIN_TOLERANCE 1e-9   /* of the pins, in one correction in doubles */
/* Shares of a coordinate's room. */
#define SQUEEZED 1e-4        /* the least that a correction must leave */
#define SHRINKAGE 0.05       /* the least that one round leaves, so that weights change gently */
#define PATIENCE 1e-3        /* how far the room shrinks before a patient pin */
#define RELEASED_STRAIN 1e-3 /* of the largest: a smaller one is noise, and releases no pin */

/* The multipliers of quadratic rows. */
#define SMALL_MULTIPLIER 1e-6 /* of the largest: a smaller one belongs to a slack row */
#define MOST_THAW_WORK 1e9    /* about a second of exact arithmetic */

/* Mending. Each offer costs a proof, so few of them must span the doubt about the margin. */
#define EQUATION_WEIGHT 1e3 /* a step must keep the equations far better than its aim */
#define FIT_REDUCTION 1e-11 /* about all that a fit in doubles gives */
#define CAUTION_GROWTH 30.0
enum { MOST_OFFERS = 4 };

/* Interval data. The weights keep an unknown near 0 from dropping out of its equations. */
#define FAMILY_TOLERANCE (-9.0) /* the power of ten that a run in doubles reliably reaches */
#define LEAST_MARGIN 1e-11      /* relative: it covers the rounding of such a run */
#define LEAST_BOX_WEIGHT 1e-2   /* against the largest unknown, as is the next */
#define LEAST_DIAGONAL_WEIGHT 1e-8

enum { FEWEST_FRACTION_BITS = 10 }; /* a coarser fraction would be feasible only by chance */

#endif
