/* The independent checker: it proves witnesses and claims again, in exact arithmetic. */
#ifndef VC_CHECK_CHECK_H
#define VC_CHECK_CHECK_H

#include "base/stop.h"
#include "claim/claim.h"

/* VC_OK proves `goal` as claim/claim.h states it, and for UPPER and LOWER sets the bound that
 * the witness gives. VC_UNPROVEN comes with the reason. */
vc_code vc_check_witness(const vc_model *model, vc_goal goal, bool strict,
                         const vc_witness *witness, mpq_ptr bound, vc_error *error);

/* VC_OK proves one claim. It is a vc_claim_judge, whose context is a vc_stop or NULL. */
vc_code vc_check_claim(void *stop, const vc_model *problem, const vc_certificate *certificate,
                       const vc_claim *claim, vc_error *error);

/* VC_OK proves every claim, of which there is at least one. */
vc_code vc_check_certificate(const vc_model *problem, const vc_certificate *certificate,
                             vc_error *error);

/* Writes in words what the claims say, if they are true. */
vc_code vc_check_describe(const vc_model *problem, const vc_certificate *certificate, FILE *out);

#endif
