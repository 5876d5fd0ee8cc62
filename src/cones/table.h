/* The cones of the search. Each line names a file and the kinds that it serves. */
#ifndef VC_CONES_TABLE_H
#define VC_CONES_TABLE_H

/* X(NAME, kind) defines vc_NAME_geometry, and has a scaling of its own in ipm/. */
#define VC_FOR_EACH_SYMMETRIC_CONE(X)                                                              \
    X(box, VC_SET_BOX)                                                                             \
    X(second_order, VC_SET_SECOND_ORDER)                                                           \
    X(rotated, VC_SET_ROTATED)                                                                     \
    X(semidefinite, VC_SET_SEMIDEFINITE)

/* X(NAME, kind, dual kind): generic/NAME.c defines vc_NAME_geometry and vc_NAME_barrier. */
#define VC_FOR_EACH_BARRIER_CONE(X)                                                                \
    X(exponential, VC_SET_EXPONENTIAL, VC_SET_DUAL_EXPONENTIAL)                                    \
    X(power, VC_SET_POWER, VC_SET_DUAL_POWER)

#endif
