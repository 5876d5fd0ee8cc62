/* A feasible point by rounding, for quadratic rows that leave no interior. */
#ifndef VC_WITNESS_FRACTIONS_H
#define VC_WITNESS_FRACTIONS_H

#include "findings/findings.h"

/* Offers the simplest fractions near the estimate as an exact feasible point. VC_UNPROVEN if no
 * such point is accepted. */
vc_code vc_offer_simple_fractions(vc_findings *findings, const vc_effort *effort);

#endif
