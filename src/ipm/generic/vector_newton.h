/* Newton directions for programs with no matrix cone. Their solves are cheap and their vectors
 * short, so an iteration affords extra corrections and a Krylov refinement. */
#ifndef VC_IPM_VECTOR_NEWTON_H
#define VC_IPM_VECTOR_NEWTON_H

#include "ipm/generic/newton.h"

#define vc_vector_work_new VC_REAL(vc_vector_work_new)
#define vc_vector_work_free VC_REAL(vc_vector_work_free)
#define vc_vector_linearise VC_REAL(vc_vector_linearise)
#define vc_vector_solve VC_REAL(vc_vector_solve)
#define vc_vector_recentre VC_REAL(vc_vector_recentre)
#define vc_vector_refine VC_REAL(vc_vector_refine)

/* Free the work space after a failure too. */
vc_code vc_vector_work_new(const vc_form *form, vc_vector_work **out);
void vc_vector_work_free(vc_vector_work *work);

/* These mirror the calls of newton.h. */
bool vc_vector_linearise(vc_newton *newton, const vc_iterate *point, bool tau_moves);
void vc_vector_solve(vc_newton *newton, const vc_newton_goal *goal);
double vc_vector_refine(vc_newton *newton, const vc_newton_goal *goal, const double tolerance[2]);

/* Sets `correction` to a direction that differs from `direction` only in its complementarity, which
 * after the given steps is nearer to the target (Gondzio's corrector). */
void vc_vector_recentre(vc_newton *newton, const double step[2], real target);

#endif
