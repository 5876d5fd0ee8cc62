/* A non-symmetric cone, given by a logarithmically homogeneous barrier F of its DUAL cone, where z
 * lives. The IPM needs nothing else of the cone. Vectors are in the block's own indices, and
 * the block is that of s, which may be of either kind on the cone's line in table.h. */
#ifndef VC_CONES_BARRIER_H
#define VC_CONES_BARRIER_H

#include "cones/cone.h"
#include "linalg/real.h"

/* s, with x, and z. */
typedef enum { VC_PRIMAL, VC_DUAL } vc_ipm_side;

/* F'' = R R'. Near the boundary F'' is too ill-conditioned to be formed, but R is not. */
typedef enum {
    VC_ROOT,
    VC_ROOT_TRANSPOSED,
    VC_ROOT_INVERSE,
    VC_ROOT_INVERSE_TRANSPOSED
} vc_root_map;

/* `work` holds `work_size` reals that belong to the barrier. */
typedef struct {
    int (*degree)(const vc_block *block);
    int64_t (*work_size)(const vc_block *block);
    /* Optional. */
    void (*prepare)(const vc_block *block, real *work);
    /* A point with z = -F'(z), roughly. */
    void (*unit)(const vc_block *block, real *z);
    /* Whether an s (primal) or a z (dual) is interior. */
    bool (*contains)(const vc_block *block, const real *work, vc_ipm_side side, const real *point);
    /* Finds the z with -F'(z) = s, to double precision in its local norm. False unless s is
     * interior. */
    bool (*shadow)(const vc_block *block, const real *work, const real *s, real *z);
    /* Fixes the point of the calls below. False unless it is interior. */
    bool (*locate)(const vc_block *block, real *work, const real *z);
    void (*map)(const vc_block *block, const real *work, vc_root_map map, real *x);
    /* out = -F'''[a, b] / 2 */
    void (*third)(const vc_block *block, const real *work, const real *a, const real *b, real *out);
} vc_barrier;

/* By kind. NULL outside VC_FAMILY_BARRIER. */
#define vc_barriers VC_REAL(vc_barriers)
extern const vc_barrier *const vc_barriers[VC_SET_KIND_COUNT];

#define VC_DECLARE_BARRIER(name, ...) extern const vc_barrier VC_REAL(vc_##name##_barrier);
VC_FOR_EACH_BARRIER_CONE(VC_DECLARE_BARRIER)

/* A `depth` for any barrier cone, by bisection. */
vc_code vc_barrier_depth(const vc_block *block, vc_cone_work *work, bool dual, const double *z,
                         double enough, double *depth);

/* Halvings that bring any bracket down to the rounding errors of doubles. */
enum { VC_BISECTIONS = 64 };

#endif
