/* The stages of a classification. Each fails only for lack of memory. */
#ifndef VC_COMMANDS_CLASSIFY_STAGES_H
#define VC_COMMANDS_CLASSIFY_STAGES_H

#include "commands/classify/inquiry.h"

vc_code vc_decide_convexity(vc_inquiry *inquiry);
/* For a feasible problem with no bound: is it unbounded, even along no ray? */
vc_code vc_decide_boundedness(vc_inquiry *inquiry);
vc_code vc_narrow_cases(vc_inquiry *inquiry);

/* Whether a system has points, and whether it has them inside its cones. */
vc_code vc_decide_points(vc_inquiry *inquiry, vc_system system);
vc_code vc_decide_cone_interior(vc_inquiry *inquiry, vc_system system);
vc_code vc_decide_states(vc_inquiry *inquiry);
vc_code vc_decide_posedness(vc_inquiry *inquiry);

/* Bounds the norms of points whose existence is in doubt, or that seem to be huge. Without
 * `may_search`, only from the estimate at hand. */
vc_code vc_bound_norms(vc_inquiry *inquiry, bool may_search);

/* Encloses the distance of the problem or the dual to feasibility. Initialises `nearest`, or leaves
 * it absent, with an estimate of the subject's solution: the side's point, then its change. */
vc_code vc_enclose_distance(vc_inquiry *inquiry, vc_system side, vc_point *nearest);

/* Proves a repair of the right-hand side or, for the dual, of the objective. */
vc_code vc_find_repair(vc_inquiry *inquiry, vc_system side, const vc_point *nearest);

/* Does the work of those two for the dual of a convex problem with quadratic rows. */
vc_code vc_follow_steepest_ray(vc_inquiry *inquiry);

#endif
