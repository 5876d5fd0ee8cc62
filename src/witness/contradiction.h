/* Exact dependencies that the data breaks by less than doubles can see, as in a balanced transport
 * problem. The interior-point method would find them only at a high precision. */
#ifndef VC_WITNESS_CONTRADICTION_H
#define VC_WITNESS_CONTRADICTION_H

#include "findings/findings.h"

/* Offers each dependency among the rows that are tight at the estimate as a proof of infeasibility.
 * Fails only for lack of memory. */
vc_code vc_offer_contradiction(vc_findings *findings, const vc_effort *effort);

#endif
