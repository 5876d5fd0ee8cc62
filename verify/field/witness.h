/* The explicit witness: a point over Q(alpha), whose equations hold exactly. See
 * docs/theory/proofs.md. It has no approximate point, and its evidence is, in this order:
 *
 *   field    alpha, as vc_root_read takes it; d is the degree of its polynomial.
 *   entries  d arguments: the k-th has the coefficient of alpha^k in each unknown.
 *   range    one for each semidefinite block, of the variables and then of the rows. The indices of
 *            the first argument are the r *kept* rows of the block's matrix Z, on which it is a
 *            definite M. The other d arguments hold the other rows of V in Z = V M V', with entry
 *            j of the i-th of them at i r + j.
 *
 * The claim's value, if it has one, is a `root` as vc_root_read takes it: the bound itself. */
#ifndef VC_FIELD_WITNESS_H
#define VC_FIELD_WITNESS_H

#include "base/stop.h"
#include "claim/claim.h"

#include <string.h>

/* Such a claim must go to vc_field_prove, and to no other prover. */
static inline bool vc_claim_is_explicit(const vc_claim *claim) {
    return claim->value.name[0] != '\0' ||
           (claim->evidence_count > 0 && strcmp(claim->evidence[0].name, "field") == 0);
}

/* VC_OK proves `goal` for the model that the claim resolves to, and the claim's value. For a bound
 * it sets the rational `bound` of the claim itself, which is `negated` as in derive/resolve.h. */
vc_code vc_field_prove(const vc_model *model, vc_goal goal, bool negated, const vc_claim *claim,
                       const vc_stop *stop, mpq_ptr bound, vc_error *error);

#endif
