/* The budgets and thresholds of this layer, for its own sources. None affects what is true. */
#ifndef VC_INTEGER_BUDGETS_H
#define VC_INTEGER_BUDGETS_H

/* Clp, in its scaled units. */
#define LP_LARGEST 1e15          /* its assertions fail on data not far above this */
#define LP_LARGEST_ENTRY 1e4     /* so that a row's tolerance stays above its rounding errors */
#define LP_SMALLEST_ENTRY 1e-13  /* it would drop these itself */
#define LP_TYPICAL_COST 16.0     /* far above the dual tolerance */
#define LP_LARGEST_COST 1e7      /* whose rounding errors are still below that tolerance */
#define LP_PRIMAL_TOLERANCE 1e-8 /* a tenth of its defaults, as a proof pays for each violation */
#define LP_DUAL_TOLERANCE 1e-8
#define LP_LEAN 0x1p-38     /* above a reduced cost's rounding errors, and below nine digits */
#define LP_NOISE 1e-14      /* a multiplier this far below the largest is a rounding error */
#define LP_STRETCH_WORK 3e7 /* iterations times size between polls: about 0.1 s */
enum {
    LP_LEAST_STRETCH = 200,  /* each stretch starts with a factorisation */
    LP_MOST_ITERATIONS = 50, /* for each row and column; more means cycling */
    LP_START_WORK = 10       /* a start costs about as many iterations, and one for 32 rows */
};

/* The tree. */
#define INTEGRALITY 1e-6   /* nearer than this, rounding is tried before branching */
#define FEASIBILITY 1e-7   /* relative; a point that is worse is not worth an attempt at proof */
#define GAP_SHARE 0.75     /* of the gap allowed; the rest is for printing the bounds outward */
#define PLUNGE_SHARE 0.3   /* a plunge ends this far from the best bound to the cutoff */
#define CHECKING_SHARE 0.5 /* of the time spent on recording, kept back for the final proof */
#define MEMORY_SHARE 0.4   /* the final proof needs a copy of the tree */
#define PROGRESS_SECONDS 1.0
enum {
    LONELY_NODES = 20,     /* other threads start later, so that small searches are repeatable */
    MOST_ROW_VISITS = 8,   /* in one propagation, on average: ends can creep for ever */
    MOST_BLIND_DEPTH = 40, /* splits without a solved relaxation, along one path */
    MOST_BLIND_SPLITS = 2000,
    DEEPEST_PLUNGE = 300, /* with no incumbent; unbounded integers allow endless ones */
    MANY_NODES = 10000,   /* before that, the memory in use is not the tree's */
    WAIT_NANOSECONDS = 20000000
};

/* Branching. */
#define UPWARD_FRACTION 0.3 /* a rise decides more than a fall, and so it is tried first */
#define PROBING_SHARE 0.4   /* of the work of the nodes themselves */
enum {
    RELIABLE = 4,  /* observations, after which a pseudo-cost is trusted */
    LOOKAHEAD = 6, /* probes in a row that find nothing better */
    PROBE_ITERATIONS = 60,
    FREE_PROBING_WORK = 5000
};

/* Heuristics. */
#define DIVING_SHARE 0.08 /* of the work of the nodes; four times that with no incumbent */
enum {
    DIVE_ITERATIONS = 500,
    HASTE = 6,               /* a dive rounds one of so many fractional variables at once */
    FREE_DIVING_WORK = 1000, /* for one dive, besides as much as the nodes have had */
    PLUNGES_PER_DIVE = 12,
    NODES_PER_ROUNDING = 16, /* of the interior-point method; a rounding costs as much as one */
    DIVE_SETBACKS = 8,
    FIRST_DIVES = 3,
    NEIGHBOURHOOD_SETBACKS = 60
};

/* Cuts. */
#define LEAST_DISTANCE 1e-5         /* by which a cut must remove the point */
#define LEAST_TABLEAU_FRACTION 0.01 /* a sum of many rows needs more room */
#define LEAST_FRACTION 0.0015       /* nearer an integer, rounding gives wild coefficients */
#define MOST_PARALLEL 0.9           /* the cosine between two cuts of one round */
#define MOST_CUT_RANGE 1e7          /* between a cut's coefficients */
#define RESTART_SHARE 0.8           /* of the variables, left after fixing */
#define ROUND_TERMS 500.0           /* in the cuts of one round, and a share of the entries of A */
#define ROUND_TERM_SHARE 0.3
#define STALLING_SHARE 0.005 /* of the gain so far: a round that adds less has stalled */
enum {
    MOST_ROUNDS = 40,
    MOST_STALLS = 3,
    MOST_ROUND_CUTS = 100,
    MOST_AGGREGATED = 6, /* rows in one mixed-integer rounding */
    MOST_DIVISORS = 8,
    GOMORY_ROUNDS = 10, /* later ones are dense and ill-conditioned */
    MOST_GOMORY_ROWS = 60,
    DENSE_CUT = 100,  /* terms, and an eighth of the variables */
    CUT_PATIENCE = 12 /* nodes for which a slack cut stays in the relaxation */
};

/* Cones. */
#define SUPPORT_MARGIN 1e-12 /* moves a normal inside the dual cone, past its rounding errors */
enum {
    SHALLOW = 8,              /* above this depth, the bound of every conic node is proven */
    LARGEST_PLANAR_CONE = 10, /* coordinates */
    FREE_CONES = 50,
    CONES_PER_INTEGER = 8,
    ROOT_SUPPORT_ROUNDS = 20,
    NODE_SUPPORT_ROUNDS = 1, /* at a fractional point, branching gains more */
    LEAF_SUPPORT_ROUNDS = 25,
    MOST_FREE_VARIABLES = 400 /* each takes two relaxations to enclose */
};

#endif
