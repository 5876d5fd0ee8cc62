/* The interior-point method, at any precision, for the pair
 *
 *     minimise c.x + x'Px/2   subject to  s = Ax + b in K,  x free
 *     maximise -b.z - x'Px/2  subject to  A'z = c + Px,     z in K*.
 *
 * The program is a vc_model whose variables are all free, whose box rows are each [0, 0] or
 * [0, inf), and which has no quadratic row. Its `constant` enters the objectives and the gap. */
#ifndef VC_IPM_IPM_H
#define VC_IPM_IPM_H

#include "model/model.h"
#include "model/point.h"
#include "runtime/effort.h"

typedef struct vc_ipm vc_ipm;

/* Why a run ended. These are suggestions, never proofs. */
typedef enum {
    VC_IPM_SOLVED,            /* rule R1 */
    VC_IPM_LARGE_SOLUTIONS,   /* rule R2 */
    VC_IPM_PRIMAL_INFEASIBLE, /* rule R3: z is nearly a Farkas certificate */
    VC_IPM_DUAL_INFEASIBLE,   /* rule R3: x is nearly an improving ray */
    VC_IPM_STALLED,           /* this precision gives no more progress */
    VC_IPM_CUT_OFF,           /* a feasible z has passed the cutoff */
    VC_IPM_STOPPED
} vc_ipm_outcome;

typedef struct {
    double log10_tolerance; /* of the relative gap and residuals */
    double cutoff;          /* INFINITY for none */
    bool is_swapped;        /* the cutoff is for minus the primal objective, not for the dual one */
    bool seek_interior;     /* also remove the residuals, for the INTERIOR and ANCHOR points */
    /* For the primal and the dual side: keep the gap wide until the residual is gone, or the
     * precision gives out. That finds an interior however thin, and wastes the run if there is
     * none. */
    bool insists[2];
} vc_ipm_request;

typedef enum {
    /* The most accurate iterate, divided by tau; after rule R3, the ray with unit objective. */
    VC_POINT_LAST,
    /* On each side by itself, the best point met that is strictly inside its cones and satisfies
     * its equations to working precision. A side with no such point is absent. */
    VC_POINT_INTERIOR,
    /* The same, but from an earlier, deeper iterate: it is for blending in. */
    VC_POINT_ANCHOR
} vc_point_choice;

typedef struct {
    vc_ipm_outcome outcome;
    vc_progress progress; /* of VC_POINT_LAST */
    double log10_error;   /* of VC_POINT_LAST: the worst of its relative gap and residuals */
    double iteration_flops;
} vc_ipm_summary;

/* The smallest available precision of at least `bits` (53, 106, then MPFR), or 0 if none. */
int vc_ipm_precision(int bits);

/* Starts in double precision. The program and the effort must outlive the IPM. VC_LIMIT, with an
 * estimate in the message, if it would not fit in memory. */
vc_code vc_ipm_new(const vc_model *program, const vc_effort *effort, vc_ipm **out, vc_error *error);
void vc_ipm_free(vc_ipm *ipm);

/* Changes the precision, and continues from the latest iterate that is still sound. */
vc_code vc_ipm_set_precision(vc_ipm *ipm, int bits, vc_error *error);

/* Starts again after a change of the values of b or c, and keeps the set-up. */
vc_code vc_ipm_restart(vc_ipm *ipm, const vc_model *program);

/* Before the first run: starts near points whose relative error is about `error`. After
 * VC_UNPROVEN, they were too far outside their cones, and the IPM needs a restart. */
vc_code vc_ipm_start_from(vc_ipm *ipm, const vc_point *x, const vc_point *z, double error);

/* Iterates from where it stands; a later call may ask for more. */
vc_code vc_ipm_run(vc_ipm *ipm, const vc_ipm_request *request, vc_ipm_summary *summary);

/* Frees factors and work space to make room for a proof. The next run builds them again. */
void vc_ipm_release_work(vc_ipm *ipm);

/* Initialises the points, which are exact above double precision. Either may be NULL. */
vc_code vc_ipm_point(const vc_ipm *ipm, vc_point_choice choice, vc_point *x, vc_point *z);

/* For VC_POINT_LAST, z_i / s_i after equilibration for each row in [0, inf), in order. */
void vc_ipm_balance(const vc_ipm *ipm, double *balance);

#endif
