/* Carries proofs and estimates from the end of a chain back to its origin. */
#ifndef VC_FACES_TRANSFER_H
#define VC_FACES_TRANSFER_H

#include "faces/chain.h"
#include "findings/derived.h"

/* Searches a chain's model, and offers what it proves for the origin. Unless that model is `final`,
 * it gets more than doubles only once it has both bounds. VC_UNPROVEN if nothing is won. */
vc_code vc_search_chain(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                        bool final, vc_search_method *search);

/* Offers an exact ray of a chain's model as one of the origin. */
vc_code vc_offer_lifted_ray(const vc_chain *chain, vc_findings *findings, const vc_effort *effort,
                            const vc_point *ray);

#endif
