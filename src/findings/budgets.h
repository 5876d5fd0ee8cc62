/* The budgets and thresholds of this layer, for its own sources. */
#ifndef VC_FINDINGS_BUDGETS_H
#define VC_FINDINGS_BUDGETS_H

/* Without --max-bits, a precision that the digits do not call for must be this cheap per iteration.
 * The costs come from a model and not from the clock, so that a run is repeatable. */
#define PAIR_SECONDS 15.0        /* 106 bits settle most of what doubles miss */
#define FIRST_MPFR_SECONDS 1.0   /* 256 bits settle less, and take more iterations */
#define HIGHER_MPFR_SECONDS 0.05 /* those above seldom help, and take hundreds */
#define LAST_DIGITS_SECONDS 3.0  /* the last quarter of the digits takes only a few */
#define TINY_SECONDS 0.005       /* even thousands of these are soon over */
enum {
    MOST_UNCALLED_BITS = 1024, /* above, only tiny problems and LPs go on: others may never yield */
    MOST_LINEAR_BITS = 4096,   /* twice the range of a double, which bounds the scale of the data */
    FLOPS_PER_NONZERO = 100    /* of an iteration, besides its factorisation */
};

/* Offers. */
enum {
    ESTIMATE_DIGITS = 14,      /* what the doubles of a summary can tell apart */
    SMALL_MODEL = 1000,        /* coordinates: up to here, a precise second test is cheap */
    EXACT_UNKNOWNS = 200000,   /* up to here, a witness of doubles may become one of rationals */
    DOUBLE_DIGITS = 11,        /* above these, more precision follows anyway */
    MOST_THIN_BITS = 1024,     /* of a projection beyond the digits: each 50 take a pass */
    MOST_VERIFIER_BITS = 40000 /* of a point: more than any precision of the method needs */
};
#define EXACT_MATRIX_WORK 1e6 /* as EXACT_UNKNOWNS, on the sum of the cubes of matrix orders */
#define LAST_MATRIX_WORK 1e9  /* that limit where only more precision could serve instead */
#define BLEND_SHARE 0.2       /* of the gap asked for: the rest is for the run and the other side */

/* Recipes. */
enum {
    SCALING_PASSES = 6,     /* the scales are powers of two, so more change little */
    FEW_EQUATIONS = 400,    /* a dense proof for this many costs next to nothing */
    LEAST_DENSE_COUNT = 50, /* an unknown in fewer equations adds little to the Gram matrix */
};
#define FAR_UNITS 0x1p40     /* a ratio whose square no Gram matrix in doubles can bear */
#define LEAST_OWN_SHARE 0.02 /* of its equation's largest entry: a smaller one moves too far */

#endif
