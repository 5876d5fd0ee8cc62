/* The Douglas-Rachford operators of a model, and their iterations:
 *
 *     cone = the projection of z onto the sets
 *     affine = the minimiser of gamma objective + |. - (2 cone - z)|^2 / 2 on s = Ax + b
 *     z <- z + affine - cone. */
#ifndef VC_DRS_SPLITTING_H
#define VC_DRS_SPLITTING_H

#include "cones/cone.h"
#include "drs/affine.h"
#include "drs/anderson.h"
#include "ipm/standard/layout.h"
#include "ipm/standard/solver.h"

/* What all the iterations share. It must not be moved. */
typedef struct {
    const vc_model *model;
    vc_model *program; /* NULL, or the model with cones for its quadratic rows */
    vc_layout layout;  /* of `program` */
    vc_team *team;     /* of one thread, to poll for a stop */
    vc_scaled scaled;
    vc_affine *affine;
    vc_cone_work cone_work;
    double *work;         /* two vectors */
    double data_norms[2]; /* of the right-hand side and the objective; 0 if they say nothing */
    double gamma;         /* a first guess */
} vc_splitting;

/* The effort, which may be NULL, is polled in long factorisations and projections. `out` must be
 * cleared even after a failure. */
vc_code vc_splitting_init(const vc_model *model, bool equilibrate, const vc_effort *effort,
                          vc_splitting *out, vc_error *error);
void vc_splitting_clear(vc_splitting *splitting);
double vc_splitting_flops(const vc_splitting *splitting); /* of one iteration */

/* Liu, Ryu and Yin's T1 has both parts of the data, T2 no objective, and T3 no right-hand side. */
typedef struct {
    bool right_hand_side, objective;
    double primal_margin, dual_margin; /* keep points, or multipliers, this far inside their sets */
} vc_operator;

/* `cone`, `affine` and `step` = affine - cone belong to the current z. */
typedef struct {
    vc_splitting *splitting;
    vc_operator op;
    double gamma;
    int iteration;
    double *z, *cone, *affine, *step;
    double step_norm;
    vc_anderson anderson; /* of size 0 for a plain iteration */
} vc_iteration;

/* Starts from z = 0. `out` must be cleared even after a failure. */
vc_code vc_iteration_init(vc_splitting *splitting, vc_operator op, bool accelerated,
                          vc_iteration *out);
void vc_iteration_clear(vc_iteration *it);

/* VC_UNPROVEN once the numbers are no longer finite. */
vc_code vc_iteration_advance(vc_iteration *it);
/* To be called after a change of z, gamma or the operator. */
vc_code vc_iteration_restart(vc_iteration *it);

/* Relative residuals and objectives of the point on the side of the sets. */
vc_progress vc_iteration_measure(const vc_iteration *it);

typedef enum {
    VC_READ_AFFINE, /* points that satisfy the equations, and nearly lie in the sets */
    VC_READ_CONE,   /* the other way round */
    VC_READ_STEP    /* the direction in which points and multipliers drift */
} vc_reading;

/* In the model's coordinates. Without a right-hand side or an objective, x is a direction. */
vc_code vc_iteration_points(const vc_iteration *it, vc_reading reading, vc_pair *out);

#endif
