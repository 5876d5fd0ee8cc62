/* The proven claims about one problem. A claim enters only by being verified, so whatever the
 * search does, a ledger's conclusion is true. */
#ifndef VC_FAST_PROOF_LEDGER_H
#define VC_FAST_PROOF_LEDGER_H

#include "claim/claim.h"
#include "fast/proof/prove.h"

typedef struct vc_ledger vc_ledger;

/* The problem must outlive the ledger. The assumptions are copied. */
vc_code vc_ledger_new(const vc_model *problem, const vc_assumption *assumptions, int count,
                      vc_ledger **out);
void vc_ledger_free(vc_ledger *ledger);

/* Verifies the claim and sets its bound. On VC_OK the ledger owns it, and keeps only the best of
 * the claims with one subject, goal, `strict` and `assumed`. Otherwise the caller keeps it. */
vc_code vc_ledger_offer(vc_ledger *ledger, vc_claim *claim, const vc_proof_effort *effort,
                        vc_obstacle *obstacle);

/* The best claim with this goal about the problem itself, under no assumption, or NULL. */
const vc_claim *vc_ledger_best(const vc_ledger *ledger, vc_goal goal);

const vc_model *vc_ledger_problem(const vc_ledger *ledger);
const vc_certificate *vc_ledger_certificate(const vc_ledger *ledger);

#endif
