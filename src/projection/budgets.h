/* The budgets and thresholds of the projections. */
#ifndef VC_PROJECTION_BUDGETS_H
#define VC_PROJECTION_BUDGETS_H

enum {
    /* As in the IPM. A rougher balance can cost a much larger exact proof. */
    VC_UNIT_MEAN_PASSES = 4,
    VC_UNIT_RUIZ_PASSES = 12,
    /* Each is stored. A factor that needs more is better computed more precisely. */
    VC_PROJECTOR_DIRECTIONS = 24,
    /* An unknown in more images would make them dense if it were eliminated first. */
    VC_LONGEST_EARLY_COLUMN = 40,
    /* A fit has no factor. It is for cheap mending, and the projector does the rest. */
    VC_FIT_ITERATIONS = 100,
    /* The shift is close to the lowest eigenvalue, so each gains about a bit or more. */
    VC_CURVATURE_ITERATIONS = 40
};

/* On the diagonal of the images, so that they may be dependent: well above the rounding errors of
 * doubles, and of higher precisions. */
#define VC_PROJECTOR_SHIFT 1e-13
#define VC_PROJECTOR_PRECISE_SHIFT 1e-24

/* A direction's effect is noise if it is so much smaller than the miss, and useless if it is so
 * near to orthogonal to it. Both happen once only contradictory wishes remain. */
#define VC_LEAST_EFFECT 1e-7
#define VC_LEAST_COSINE 1e-2

#endif
