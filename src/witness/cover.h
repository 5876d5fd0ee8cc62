/* Turns any point of a problem into a feasible one of the model that its assumptions make: the
 * added multipliers or elastic variables cover what the point violates. */
#ifndef VC_WITNESS_COVER_H
#define VC_WITNESS_COVER_H

#include "derive/assume/limits.h"
#include "projection/view.h"
#include "runtime/effort.h"

/* `view` is of the problem, and its unknowns are moved into the sets that no limit covers. `out`
 * gets the unknowns of `assumed`. Margins for rounding errors are multiplied by `caution`. */
vc_code vc_cover(vc_view *view, const vc_effort *effort, const vc_model *assumed,
                 const vc_limits *limits, double caution, vc_point *out);

#endif
