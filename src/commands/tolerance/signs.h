/* Signs that an answer hangs on rounding, or on the size. All are estimates. */
#ifndef VC_COMMANDS_TOLERANCE_SIGNS_H
#define VC_COMMANDS_TOLERANCE_SIGNS_H

#include "findings/findings.h"

/* Whether some number has as many digits as floating-point arithmetic leaves. */
bool vc_looks_rounded(const vc_model *model);

/* Whether the proofs show any sign of it. They cost a pass over the data, and no solve. */
bool vc_may_hang_on_rounding(const vc_findings *findings);

/* Whether an improving ray is proven, and is too steep to come from rounding. */
bool vc_has_steep_ray(const vc_findings *findings);

/* The change of the right-hand side that the proof of infeasibility outlasts, in the 2-norm. NaN if
 * its multipliers are not at hand. */
double vc_infeasible_by(const vc_findings *findings);

/* Whether a larger size would improve the value of a tolerant problem. */
bool vc_size_decides(const vc_findings *findings);

#endif
