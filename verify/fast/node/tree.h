/* The library's proof of a tree. */
#ifndef VC_FAST_NODE_TREE_H
#define VC_FAST_NODE_TREE_H

#include "fast/proof/prove.h"
#include "tree/lines.h"

/* The leaves that are claims, by a ledger. The context is a vc_proof_effort, or NULL. */
vc_leaf_prover vc_prove_leaf;

/* Proves a claim that has a tree, with the bound that it states. */
vc_code vc_prove_tree(const vc_model *model, const vc_claim *claim, const vc_proof_effort *effort,
                      vc_error *error);

#endif
