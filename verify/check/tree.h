/* The checker's proof of a tree. */
#ifndef VC_CHECK_TREE_H
#define VC_CHECK_TREE_H

#include "base/stop.h"
#include "claim/claim.h"

vc_code vc_check_tree(const vc_stop *stop, const vc_model *problem, const vc_claim *claim,
                      vc_error *error);

#endif
