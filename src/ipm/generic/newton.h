/* Newton directions of the homogeneous embedding. */
#ifndef VC_IPM_NEWTON_H
#define VC_IPM_NEWTON_H

#include "ipm/generic/kkt.h"

/* The factors and the work space of an iteration. */
typedef struct {
    const vc_data *data;
    vc_cones cones;
    vc_schur *schur;
    vc_kkt *kkt;
    vc_residuals residuals; /* of the point that is linearised */
    vc_iterate *direction;
    double flops;  /* of one iteration */
    bool is_light; /* a direction is short enough to keep several: its matrices are small */

    const vc_iterate *point;
    bool tau_moves, near_ray;
    bool primal_is_feasible; /* its residual is rounding noise in the matrix cones */
    real *offset, *weighted_residual, *row_work;
    real *solution, *tau_solution, *gradient_work;
    real *slope; /* times a solution, it gives theta times the curvature */
    real tau_curvature;
    real gap_residual; /* near a ray: tau times the residual of kappa's equation */
    vc_iterate *correction;
    real *errors[2]; /* each the dual's, and then the primal's */
} vc_newton;

typedef struct {
    double reduction[2]; /* a full step removes this part of each residual */
    vc_centring centring;
} vc_newton_goal;

#define vc_newton_new VC_REAL(vc_newton_new)
#define vc_newton_free VC_REAL(vc_newton_free)
#define vc_newton_linearise VC_REAL(vc_newton_linearise)
#define vc_newton_solve VC_REAL(vc_newton_solve)
#define vc_newton_recentre VC_REAL(vc_newton_recentre)
#define vc_newton_reduce_further VC_REAL(vc_newton_reduce_further)
#define vc_newton_minimise_errors VC_REAL(vc_newton_minimise_errors)
#define vc_newton_expand VC_REAL(vc_newton_expand)
#define vc_newton_add_change VC_REAL(vc_newton_add_change)
#define vc_newton_excess VC_REAL(vc_newton_excess)
#define vc_newton_refine VC_REAL(vc_newton_refine)

/* VC_LIMIT, with an estimate in the message, if an iteration would not fit in memory. */
vc_code vc_newton_new(const vc_data *data, vc_team *team, vc_newton **out, vc_error *error);
void vc_newton_free(vc_newton *newton);

/* Factors at a point whose scaling and residuals are at hand. Unless `tau_moves`, the directions
 * are those of an infeasible-start method. False if the factors are not finite. */
bool vc_newton_linearise(vc_newton *newton, const vc_iterate *point, bool tau_moves);

/* Computes `direction`, which may also be the goal's predictor. */
void vc_newton_solve(vc_newton *newton, const vc_newton_goal *goal);

/* These set `correction` to a variant of `direction`. In the first, the complementarity of the
 * vector cones after the given steps is nearer to the target (Gondzio's corrector). The second
 * removes this much more of each residual. */
void vc_newton_recentre(vc_newton *newton, const double step[2], real target);
void vc_newton_reduce_further(vc_newton *newton, const double reduction[2]);

/* Refines the direction until log10 of its error in each side's equations is below `tolerance`.
 * Returns the powers of ten by which it still misses that. The first, for a light direction, uses
 * conjugate residuals; the second keeps no earlier direction. */
double vc_newton_minimise_errors(vc_newton *newton, const vc_newton_goal *goal,
                                 const double tolerance[2]);
double vc_newton_refine(vc_newton *newton, const vc_newton_goal *goal, const double tolerance[2],
                        const vc_effort *effort);

/* Fills a direction that keeps tau from `solution`. Its s must hold the constant parts of ds: on
 * the vector rows what is added to -H dz, and on the others what is added to A dx. */
void vc_newton_expand(vc_newton *newton, const vc_recovery *recovery, vc_iterate *direction);

/* Adds the change of the residuals along a direction. Only vector rows can err in the primal. */
void vc_newton_add_change(const vc_newton *newton, const vc_iterate *direction, real *errors);
/* The powers of ten by which such errors miss their tolerance. */
double vc_newton_excess(const vc_form *form, const real *errors, const double tolerance[2]);

#endif
