/* Follows a claim from the user's problem to the model that its witness is about. */
#ifndef VC_DERIVE_RESOLVE_H
#define VC_DERIVE_RESOLVE_H

#include "base/stop.h"
#include "claim/claim.h"

/* If the witness proves `goal` for `model` with bound t, the claim holds with bound t, or with -t
 * where `negated`. */
typedef struct {
    const vc_model *model;
    vc_goal goal;
    bool negated;
    int owned_count;
    vc_model **owned;
} vc_resolved;

/* Applies the assumptions or derives the subject, then checks and applies each step. Refuses a
 * family with a subject or steps, and `strict` with steps or assumptions or another goal than
 * UPPER. `out` must be cleared even after a failure. */
vc_code vc_claim_resolve(const vc_model *problem, const vc_certificate *certificate,
                         const vc_claim *claim, vc_resolved *out, vc_error *error);
/* The same, but VC_STOPPED once `stop` asks. */
vc_code vc_claim_resolve_until(const vc_model *problem, const vc_certificate *certificate,
                               const vc_claim *claim, const vc_stop *stop, vc_resolved *out,
                               vc_error *error);
void vc_resolved_clear(vc_resolved *resolved);

#endif
