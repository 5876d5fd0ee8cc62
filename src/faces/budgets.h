/* The budgets and thresholds of this layer, for its own sources. */
#ifndef VC_FACES_BUDGETS_H
#define VC_FACES_BUDGETS_H

enum {
    MOST_REDUCTIONS = 200, /* per side: each makes a model that every later proof builds again */
    NO_GAP_DIGITS = 7,     /* bounds this close leave no gap of duality for a further face */
    /* A `recede` margin costs digits unless it is far below the room that the points will have. It
     * must stay within the range of a double. */
    LEAST_MARGIN_BITS = 128,
    MARGIN_BITS_PER_DIGIT = 10,
    MOST_MARGIN_BITS = 900,
    WORK_PER_ENTRY = 20000 /* of an exact test, so that the evident faces cost a pass over A */
};

/* Auxiliary problems. The budgets are for one iteration above doubles, in flops at double
 * precision: a fraction of a second, and a few seconds once the problem itself has had as much. */
#define DOUBLE_DEPTH_FLOPS 1e9
#define PRECISE_DEPTH_FLOPS 1e10
enum { MOST_AUXILIARY_BITS = 1024 }; /* a face that needs more is most likely irrational */
#define FIRST_LOG10_TOLERANCE (-5.0) /* simple faces show this early */
#define TOLERANCE_GROWTH 1.4         /* of its exponent, so that the roundings are few */
#define HOPED_BITS 8.0               /* by which a point may be better than its error says */

/* Rounding a reducing vector. Gaps between the sizes of its parts are in bits. */
enum {
    MOST_SPLITS = 7,   /* each costs an exact solve */
    NARROWEST_GAP = 6, /* a narrower one is chance */
    AMPLE_GAP = 256    /* one this wide that does not round has no short fractions */
};
#define MOST_FACTOR_WORK                                                                           \
    2e8 /* of order * rank^2, some seconds; the parts beyond count as noise                        \
         */

/* Lattice reduction cannot be stopped, so these orders keep it to about a second. */
enum { LONGEST_LATTICE = 48, LONGEST_KERNEL_LATTICE = 128 };

/* Rational subfaces. Heights are the bits of the integer vectors that are sought. */
enum {
    CONFIRMING_BITS = 16, /* kept from the lattice: few vectors fit that many more by chance */
    LOW_HEIGHT = 10,      /* that of most problems that people write, and found at 256 bits */
    GREAT_HEIGHT = 40
};

/* Nearly dependent equations. */
#define NEAR 3e-6       /* a singular value, in units, whose square doubles no longer resolve */
#define VANISHED 1e-100 /* a remainder below this is taken for an exact dependency */
enum {
    MOST_REPLACED = 64,       /* each costs a factorisation; more are left to higher precision */
    INVERSE_ITERATIONS = 4,   /* the singular values are far apart, so few suffice */
    MOST_PASSES = 100,        /* of refinement, which gains digits at each until VANISHED */
    MOST_RECONDITIONINGS = 12 /* the new equations of one step may be nearly dependent again */
};

/* Of all the quadratics, for their epigraphs: those are dense matrices, solved above doubles. */
#define MOST_EPIGRAPH_WORK 1e6 /* the sum of the cubes of their orders */

#endif
