/* The budgets and thresholds of this layer, for its own sources. */
#ifndef VC_ALGEBRAIC_BUDGETS_H
#define VC_ALGEBRAIC_BUDGETS_H

/* Powers of ten. */
#define FIRST_TOLERANCE (-4.0)    /* of the iterate that the last one in doubles is compared with */
#define TOLERANCE_PER_BIT (-0.24) /* a little short of where a run stalls */
#define DOUBLE_ERROR (-14.0)      /* of an objective in a summary */

/* Bounds on what two iterates can tell. */
#define SHARP_SHARE 0.6   /* of an iterate's digits, in which an optimal point has its objective */
#define MOST_GAIN 4.5     /* of the later one's digits over the earlier one's */
#define LEAST_GROWTH 10.0 /* bits, by which a point that diverges grows from one to the other */

/* A part of a point vanishes if it shrinks by this power of the error's shrinking. It is 1 with
 * strict complementarity, and may halve with each step of facial reduction that is left out. */
#define SLOWEST_VANISHING 0.15
#define LEAST_SHRINKING 2.0 /* bits; an iterate drifts by less within its face */
#define NOISE_SHARE 0.9     /* of the bits: a pivot that cancels further is rounding error */
#define PIVOT_SLACK 10.0    /* bits; an earlier row is preferred, as it gives simpler numbers */

/* A relation is believed if it takes at most this share of the correct bits, less the margin. */
#define RELATION_SHARE 0.9
#define RELATION_MARGIN 6.0

/* Seconds, as estimated from a count of operations, that the runs at one precision may take. */
#define EXACT_SECONDS 120.0    /* the user has asked for the exact optimum */
#define STAGE_SECONDS 10.0     /* nobody has */
#define ITERATIONS_PER_BIT 0.1 /* of the precision, in such a run */
#define SOLVING_WORK 3e10      /* operations on words, for one exact linear system */
#define FACTORING_WORK 1e8 /* products of rationals, weighed by their length: about ten seconds */

enum {
    MOST_DEGREE = 32, /* of a field; its lattices take seconds, and grow with the fifth power */
    MOST_BITS = 4096, /* enough for that degree with coefficients of 30 digits */
    MOST_STAGE_BITS = 1024,  /* the same with 8 digits */
    LAST_HOPEFUL_BITS = 256, /* a run that diverges even here has no limit */
    GENERATOR_TRIALS = 3,    /* entries whose polynomials compete to define the field */
    SPARE_BITS = 64,
    MOST_COORDINATES = 2000000 /* each is held as several rationals */
};

#endif
