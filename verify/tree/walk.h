/* Proves a tree as it is read. Memory grows with its depth, and not with its leaves. */
#ifndef VC_TREE_WALK_H
#define VC_TREE_WALK_H

#include "base/stop.h"
#include "tree/lines.h"

/* The first word of each record. */
typedef enum {
    VC_RECORD_LEAF,
    VC_RECORD_ENDS,
    VC_RECORD_SPLIT,
    VC_RECORD_CUT,
    VC_RECORD_CONE,
    VC_RECORD_CLAIM
} vc_record_kind;
extern const char *const vc_record_words[];

/* VC_OK proves a claim that has a tree, with the bound that it states. */
vc_code vc_tree_prove(const vc_model *model, const vc_claim *claim, vc_leaf_prover *prove,
                      void *context, const vc_stop *stop, vc_error *error);

#endif
