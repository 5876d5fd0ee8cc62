/* Repairs a point with no help from a solver, by using bounds that follow from the data. */
#ifndef VC_WITNESS_MEND_H
#define VC_WITNESS_MEND_H

#include "findings/findings.h"

/* Puts the goal's unknowns into their boxes and onto their equations, moves them inward as far as
 * the proof needs, and offers them. The move is along the identity where that is in the range of
 * the constraints, as it is with a fixed diagonal or trace, or else toward the feasible point that
 * is most like a multiple of the identity. VC_UNPROVEN if no claim is accepted. */
vc_code vc_offer_mended(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                        const vc_point *point);

/* Does that with the estimate, for each bound that is missing. */
vc_code vc_mend_estimate(vc_findings *findings, const vc_effort *effort);

#endif
