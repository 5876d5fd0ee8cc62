/* Carries proofs and estimates from the end of a chain back to its origin. */
#ifndef VC_FACES_TRANSFER_H
#define VC_FACES_TRANSFER_H

#include "faces/chain.h"
#include "findings/findings.h"

/* Searches a chain's model, and offers what it proves for the origin. Unless that model is `final`,
 * it gets more than doubles only once it has both bounds. VC_UNPROVEN if nothing is won. */
vc_code vc_search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        bool final, vc_search_method *search);

/* Offers an exact point, ray or multipliers of a chain's model as those of the origin. The witness
 * has no recipe: every entry stays. */
vc_code vc_offer_lifted(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        vc_goal goal, const vc_point *point);

/* Offers infeasibility, for a chain that has ended in a contradiction. */
vc_code vc_offer_contradiction(const vc_chain *chain, vc_findings *findings,
                               const vc_effort *effort);

#endif
