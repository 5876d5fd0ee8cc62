/* A non-symmetric cone, given by a logarithmically homogeneous barrier F of its DUAL cone, where z
 * lives. nonsymmetric.c builds the cone's methods from it. Vectors are in the cone's
 * own indices. */
#ifndef VC_IPM_BARRIER_H
#define VC_IPM_BARRIER_H

#include "ipm/generic/cone.h"

/* F'' = R R'. Near the boundary F'' is too ill-conditioned to be formed, but R is not. */
typedef enum {
    VC_ROOT,
    VC_ROOT_TRANSPOSED,
    VC_ROOT_INVERSE,
    VC_ROOT_INVERSE_TRANSPOSED
} vc_root_map;

/* `work` holds `work_size` reals that belong to the barrier. */
typedef struct {
    int (*degree)(const vc_shape *shape);
    int64_t (*work_size)(const vc_shape *shape);
    /* Optional. */
    void (*prepare)(const vc_shape *shape, real *work);
    /* A point with z = -F'(z), roughly. */
    void (*unit)(const vc_shape *shape, real *z);
    /* Whether an s (primal) or a z (dual) is interior. */
    bool (*contains)(const vc_shape *shape, const real *work, vc_ipm_side side, const real *point);
    /* Finds the z with -F'(z) = s, to double precision in its local norm. False unless s is
     * interior. */
    bool (*shadow)(const vc_shape *shape, const real *work, const real *s, real *z);
    /* Fixes the point of the calls below. False unless it is interior. */
    bool (*locate)(const vc_shape *shape, real *work, const real *z);
    void (*map)(const vc_shape *shape, const real *work, vc_root_map map, real *x);
    /* out = -F'''[a, b] / 2 */
    void (*third)(const vc_shape *shape, const real *work, const real *a, const real *b, real *out);
} vc_barrier;

#define vc_exponential_barrier VC_REAL(vc_exponential_barrier)
#define vc_power_barrier VC_REAL(vc_power_barrier)
extern const vc_barrier vc_exponential_barrier, vc_power_barrier;

#endif
