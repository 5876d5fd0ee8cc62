/* The IPM for any model: converts to its standard form, and maps points back. */
#ifndef VC_IPM_STANDARD_SOLVER_H
#define VC_IPM_STANDARD_SOLVER_H

#include "ipm/ipm.h"

typedef struct vc_solver vc_solver;

/* Approximate points in the coordinates of claim/witness.h. Either may be absent. */
typedef struct {
    vc_point x; /* one entry per variable */
    vc_point y; /* one entry per row */
} vc_pair;

void vc_pair_clear(vc_pair *pair);

/* The model and the effort must outlive the solver. Outcomes and objectives are the model's, even
 * where the IPM works on its dual. The calls mirror those of ipm/ipm.h. */
vc_code vc_solver_new(const vc_model *model, const vc_effort *effort, vc_solver **out,
                      vc_error *error);
void vc_solver_free(vc_solver *solver);
vc_code vc_solver_set_precision(vc_solver *solver, int bits, vc_error *error);
/* Starts again on a model that takes the old one's place. Keeps the set-up if only the values of
 * finite bounds, b and c differ. */
vc_code vc_solver_restart(vc_solver *solver, const vc_model *model, vc_error *error);
/* Needs both points. VC_UNSUPPORTED for a model with a quadratic or a large power cone. */
vc_code vc_solver_start_from(vc_solver *solver, const vc_pair *points, double error);
vc_code vc_solver_run(vc_solver *solver, const vc_ipm_request *request, vc_ipm_summary *summary);
void vc_solver_release_work(vc_solver *solver);
vc_code vc_solver_points(const vc_solver *solver, vc_point_choice choice, vc_pair *out);
/* The same for a dual proof: with a quadratic, x is the point at which to take its tangents. */
vc_code vc_solver_dual_points(const vc_solver *solver, vc_point_choice choice, vc_pair *out);

/* How hard each box coordinate presses on an end at VC_POINT_LAST: multiplier over slack, positive
 * at the lower end and negative at the upper one. Along the path it grows without bound where the
 * end is active, and tends to 0 where it is not. INFINITY for equal ends, 0 for a free coordinate
 * or a cone's. The arrays have one entry per variable and per row. */
vc_code vc_solver_balance(const vc_solver *solver, double *variables, double *rows);

#endif
