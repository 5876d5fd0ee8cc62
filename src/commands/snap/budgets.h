/* What snapping takes for rounding, and what it may spend. No proof depends on these. */
#ifndef VC_COMMANDS_SNAP_BUDGETS_H
#define VC_COMMANDS_SNAP_BUDGETS_H

/* Relative errors. */
#define VC_SNAP_WIDEST 1e-11    /* what printing 12 digits leaves; nothing is moved further */
#define VC_SNAP_COMPUTED 2e-14  /* what a short computation in doubles leaves */
#define VC_SNAP_ELIMINATED 1e-9 /* what an elimination leaves in its multipliers */
#define VC_SNAP_CLEAR 1e-6      /* a smaller pivot means bad conditioning, and not a lost rank */

/* How often a random number may pass for a simple one. */
#define VC_SNAP_CHANCE 1e-6
#define VC_SNAP_LIKELY_CHANCE 1e-3 /* where other evidence says that it is simple */
#define VC_SNAP_PAIR_CHANCE 1e-9   /* for the ratio of two, as there are many pairs */

#define VC_SNAP_WORK 4e9  /* operations of one elimination: some seconds */
#define VC_CAUSE_WORK 5e7 /* the same where nobody has asked */
enum {
    VC_SNAP_TYPED_DIGITS = 11,  /* a decimal with no more was meant as it stands */
    VC_SNAP_MOST_PAIRED = 500,  /* distinct numbers whose ratios are all tried */
    VC_SNAP_ROUNDS = 3,         /* mending rows can break columns, and the reverse */
    VC_SNAP_DENSE_ORDER = 3000, /* of a quadratic whose eigenvalues are computed */
};

#endif
