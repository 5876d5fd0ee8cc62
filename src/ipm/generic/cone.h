/* What the IPM does with a cone. Each family of cones/cone.h has one file of these methods.
 *
 * A vector cone linearises its centring condition as   ds + H dz = offset,   with H z = s.
 * A matrix cone is condensed into the Schur complement: dz + G ds = offset,  with G s = z.
 *
 * Vector arguments are whole vectors; a cone touches only the rows of its shape. */
#ifndef VC_IPM_CONE_H
#define VC_IPM_CONE_H

#include "ipm/generic/iterate.h"
#include "ipm/loop.h"

typedef struct vc_cone_methods vc_cone_methods;

typedef struct {
    const vc_cone_methods *methods;
    const vc_shape *shape;
    real *work;  /* `work_size` reals, zero at first */
    void *state; /* whatever `prepare` makes */
} vc_cone;

/* Receives H as a diagonal with updates, in the cone's own indices. The calls must be the same
 * whatever the values are, also before the first `scale`. H less its positive updates must be
 * positive definite. */
typedef struct vc_hessian_sink vc_hessian_sink;
struct vc_hessian_sink {
    void (*diagonal)(vc_hessian_sink *sink, int i, real value);
    void (*update)(vc_hessian_sink *sink, int sign, const real *u); /* H += sign u u' */
};

/* The right-hand side of the centring condition: aim at the central point of parameter `target`,
 * with the higher-order correction of `predictor` unless that is NULL. */
typedef struct {
    real target;
    const vc_iterate *predictor;
} vc_centring;

/* dz = target S^-1 - weight Z - G ds, less the correction of the latest `offset` if `corrected`. */
typedef struct {
    real target, weight;
    bool corrected;
} vc_recovery;

struct vc_cone_methods {
    /* s.z = degree * mu on the central path. */
    int (*degree)(const vc_shape *shape);
    int64_t (*work_size)(const vc_shape *shape);
    /* Optional. `release` also follows a failed `prepare`. */
    vc_code (*prepare)(vc_cone *cone, vc_team *team);
    void (*release)(vc_cone *cone);

    /* Equations have no `unit` and no `reach`.
     * Writes a central pair with mu = 1 into a zeroed point. */
    void (*unit)(const vc_shape *shape, vc_iterate *point);
    /* Computes H or G at the point, on which the calls below depend. False if the point is not
     * interior or, for a non-symmetric cone, too far from the path: the step is then shortened. */
    bool (*scale)(vc_cone *cone, const vc_iterate *point, real mu);
    /* out = H in, or G in. The two do not overlap. */
    void (*multiply)(vc_cone *cone, const vc_iterate *point, const real *in, real *out);
    /* With no target and no predictor the offset is -s, or -z for a matrix cone. */
    void (*offset)(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out);
    /* The step to the boundary on one side, or `limit` if that is less. It may be an estimate. */
    double (*reach)(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit);

    /* Vector cones only. A small one has a `root_width` above 0, and writes that many columns of a
     * matrix R with H = RR'. Any other describes H. */
    int (*root_width)(const vc_shape *shape);
    void (*root)(const vc_cone *cone, real *columns);
    void (*describe)(const vc_cone *cone, vc_hessian_sink *sink);
    /* Optional. The offset that would move the complementarity at the end of the steps into a band
     * around `target`. */
    void (*recentre)(vc_cone *cone, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], real target, real *out);
    /* Matrix cones only: computes the direction's z, tail included, from its s. */
    void (*recover)(vc_cone *cone, const vc_iterate *point, const vc_recovery *recovery,
                    vc_iterate *direction);
};

#define vc_zero_methods VC_REAL(vc_zero_methods)
#define vc_nonnegative_methods VC_REAL(vc_nonnegative_methods)
#define vc_second_order_methods VC_REAL(vc_second_order_methods)
#define vc_nonsymmetric_methods VC_REAL(vc_nonsymmetric_methods)
#define vc_semidefinite_methods VC_REAL(vc_semidefinite_methods)
extern const vc_cone_methods vc_zero_methods, vc_nonnegative_methods, vc_second_order_methods,
    vc_nonsymmetric_methods, vc_semidefinite_methods;

/* The product of a form's cones. */
typedef struct {
    const vc_form *form;
    vc_cone *cones; /* parallel to the shapes */
    real *work;
    int64_t degree, matrix_degree;
} vc_cones;

#define vc_cone_methods_of VC_REAL(vc_cone_methods_of)
#define vc_cones_init VC_REAL(vc_cones_init)
#define vc_cones_clear VC_REAL(vc_cones_clear)
#define vc_cones_scale VC_REAL(vc_cones_scale)

const vc_cone_methods *vc_cone_methods_of(const vc_form *form, int shape);

/* Clear the cones after a failure too. */
vc_code vc_cones_init(vc_cones *cones, const vc_form *form, vc_team *team);
void vc_cones_clear(vc_cones *cones);

/* Sets the point's mu and scales every cone. */
bool vc_cones_scale(vc_cones *cones, vc_iterate *point);

/* The step at which a positive value reaches zero, or `limit` if that is less. */
static inline double vc_scalar_reach(real value, real change, double limit) {
    if (real_is_positive(real_add(value, real_scale(change, limit)))) {
        return limit;
    }
    double reach = -real_to_double(real_div(value, change));
    return reach > 0 ? fmin(reach, limit) : 0;
}

/* The change that brings a product of slack and multiplier near the target (Gondzio's rule). */
static inline real vc_centrality_change(real product, real target) {
    real low = real_scale(target, 0.1);
    real high = real_scale(target, 10);
    real change = real_sub(real_min(real_max(product, low), high), product);
    return real_max(change, real_neg(high));
}

#endif
