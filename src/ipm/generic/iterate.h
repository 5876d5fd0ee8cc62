/* Points and directions of the homogeneous embedding
 *
 *     s = Ax + b tau,   A'z = Px + c tau,   kappa = -c.x - b.z - x'Px / tau. */
#ifndef VC_IPM_ITERATE_H
#define VC_IPM_ITERATE_H

#include "cones/generic/barrier.h"
#include "ipm/budgets.h"
#include "ipm/generic/data.h"
#include "ipm/ipm.h"

/* What is known of a point. Norms are maximum norms of the scaled point, not divided by tau. */
typedef struct {
    real mu;
    real objective[2];   /* the program's own */
    real ray_gain[2];    /* -c.x and -b.z */
    double residual[2];  /* log10, as are the rest */
    double magnitude[2]; /* of the terms that cancel in the residual */
    double norm[2];      /* of s and z */
    double ray_error[2]; /* of x as an improving ray, and of z as a Farkas certificate */
    double tau, gap, error;
    vc_progress progress;
} vc_measures;

/* Iterates never change once they are made, so their holders share them. */
typedef struct {
    int holders;
    vc_measures measures;
    real tau, kappa;
    real *x, *s, *z; /* adjacent, in this order, with room for two more entries */
} vc_iterate;

typedef struct {
    real *primal; /* Ax + b tau - s */
    real *dual;   /* Px + c tau - A'z */
    real_sum *sums;
    real *work;
} vc_residuals;

#define vc_iterate_new VC_REAL(vc_iterate_new)
#define vc_iterate_hold VC_REAL(vc_iterate_hold)
#define vc_iterate_move VC_REAL(vc_iterate_move)
#define vc_residuals_init VC_REAL(vc_residuals_init)
#define vc_residuals_clear VC_REAL(vc_residuals_clear)
#define vc_measure VC_REAL(vc_measure)

static inline int64_t vc_iterate_length(const vc_form *form) {
    return form->columns + form->rows + form->dual_size;
}

/* Whether the iterates tend to a ray rather than to a solution. */
static inline bool vc_is_near_ray(const vc_iterate *point) {
    return real_gt(point->kappa, point->tau);
}

/* Zero, with one holder. NULL when memory is short. */
vc_iterate *vc_iterate_new(const vc_form *form);
/* Makes `slot` hold `iterate` in place of what it held. Either may be NULL. */
void vc_iterate_hold(vc_iterate **slot, vc_iterate *iterate);
/* out = point + step * direction, with one step for each side. Tau and kappa take the primal's.
 * All entries are rounded alike, so a dual matrix stays exactly symmetric and equal to its rows. */
void vc_iterate_move(const vc_form *form, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], vc_iterate *out);

vc_code vc_residuals_init(vc_residuals *residuals, const vc_form *form);
void vc_residuals_clear(vc_residuals *residuals);

/* Computes the residuals, in extended precision, and the point's measures except mu. */
void vc_measure(const vc_data *data, vc_iterate *point, vc_residuals *residuals);

#endif
