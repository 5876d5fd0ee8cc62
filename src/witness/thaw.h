/* The multipliers of quadratic rows may not move in a proof. Yet along a free direction in which no
 * quadratic curves, as in "minimise t with x'Qx <= t", the dual equations fix them exactly. */
#ifndef VC_WITNESS_THAW_H
#define VC_WITNESS_THAW_H

#include "claim/witness.h"
#include "runtime/effort.h"

/* Copies the unknowns of a dual goal, with those multipliers corrected so that the equations have a
 * solution. With `drop_small`, tiny multipliers first become 0. `out` must be cleared even after a
 * failure. */
vc_code vc_thaw_multipliers(const vc_model *model, const vc_effort *effort, vc_goal goal,
                            const vc_point *point, bool drop_small, vc_point *out);

#endif
