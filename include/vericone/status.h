/* Return codes and error messages of the whole API. */
#ifndef VERICONE_STATUS_H
#define VERICONE_STATUS_H

#ifdef __cplusplus
#define VC_API extern "C" __attribute__((visibility("default")))
#else
#define VC_API __attribute__((visibility("default")))
#endif

/* Values are stable. Treat a code that you do not know as a failure. */
typedef enum {
    VC_OK = 0,
    VC_NO_MEMORY = 1,
    VC_BAD_INPUT = 2,   /* a malformed file or argument */
    VC_UNSUPPORTED = 3, /* well formed, but outside what Vericone handles */
    VC_LIMIT = 4,       /* past a documented limit */
    VC_IO = 5,
    VC_UNPROVEN = 6, /* no proof was found; this says nothing about the truth */
    VC_STOPPED = 7   /* the time limit passed, or the caller asked to stop */
} vc_code;

/* The cause of a failure. Every `vc_error *` argument may be NULL. The layout is frozen. */
typedef struct {
    char message[1024];
} vc_error;

/* What is proven about a problem. */
typedef enum {
    VC_UNKNOWN = 0,
    VC_OPTIMAL = 1,        /* both bounds, within the digits asked for */
    VC_BOUNDED = 2,        /* both bounds, but wider */
    VC_PARTIAL = 3,        /* one finite bound */
    VC_INFEASIBLE = 4,     /* no feasible point exists */
    VC_UNBOUNDED = 5,      /* feasible, with no finite optimum */
    VC_DUAL_INFEASIBLE = 6 /* an improving ray exists; feasibility is not proven */
} vc_status;

/* Closed convex sets. Matrices are packed by rows of the lower triangle, with no scaling:
 * entry (i, j) with j <= i is coordinate i (i + 1) / 2 + j. */
typedef enum {
    VC_SET_BOX = 0,              /* lower[k] <= z[k] <= upper[k]; ends may be infinite or equal */
    VC_SET_SECOND_ORDER = 1,     /* z0 >= |z1..| */
    VC_SET_ROTATED = 2,          /* 2 z0 z1 >= |z2..|^2, z0 >= 0, z1 >= 0 */
    VC_SET_SEMIDEFINITE = 3,     /* the packed symmetric matrix is positive semidefinite */
    VC_SET_EXPONENTIAL = 4,      /* closure of z0 >= z1 exp(z2 / z1), z1 > 0 */
    VC_SET_DUAL_EXPONENTIAL = 5, /* closure of z0 >= -z2 exp(z1 / z2 - 1), z2 < 0 */
    VC_SET_POWER = 6,            /* prod z_i^a_i >= |rest|, z_i >= 0; a = weights / their sum */
    VC_SET_DUAL_POWER = 7        /* prod (z_i / a_i)^a_i >= |rest|, z_i >= 0 */
} vc_set_kind;

#endif
