#include "fast/node/tree.h"

#include "fast/proof/ledger.h"
#include "tree/walk.h"

/* A leaf may have been found with more effort than its tree is offered with. */
enum { LEAST_BITS = 1024 };

vc_code vc_prove_leaf(void *context, const vc_model *model, vc_claim *claim, vc_error *error) {
    vc_proof_effort effort = context ? *(const vc_proof_effort *)context : (vc_proof_effort){0};
    effort.max_bits = effort.max_bits > LEAST_BITS ? effort.max_bits : LEAST_BITS;
    vc_ledger *ledger = NULL;
    vc_claim *copy = NULL;
    vc_obstacle obstacle = {0};
    vc_code code = vc_ledger_new(model, NULL, 0, &ledger);
    code = code == VC_OK ? vc_claim_copy(claim, &copy) : code;
    code = code == VC_OK ? vc_ledger_offer(ledger, copy, &effort, &obstacle) : code;
    if (code == VC_OK) {
        mpq_set(claim->bound, copy->bound);
    } else {
        vc_claim_free(copy);
        vc_explain(error, "%s", obstacle.reason.message);
    }
    vc_ledger_free(ledger);
    return code;
}

vc_code vc_prove_tree(const vc_model *model, const vc_claim *claim, const vc_proof_effort *effort,
                      vc_error *error) {
    vc_stop stop = {effort ? effort->should_stop : NULL, effort ? effort->context : NULL};
    vc_code code = vc_tree_prove(model, claim, vc_prove_leaf, (void *)effort,
                                 stop.is_asked ? &stop : NULL, error);
    return code == VC_OK || code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_UNPROVEN;
}
