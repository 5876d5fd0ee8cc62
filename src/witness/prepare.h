/* What can be said of a model before any method runs. */
#ifndef VC_WITNESS_PREPARE_H
#define VC_WITNESS_PREPARE_H

#include "findings/findings.h"

/* What every method does first: empty boxes, convexity, and the bound of a zero objective. */
vc_code vc_search_prepare(vc_findings *findings, const vc_effort *effort);

/* Offers the witness whose unknowns are all 0. Fails only for lack of memory. */
vc_code vc_offer_zero(vc_findings *findings, const vc_effort *effort, vc_goal goal);

#endif
