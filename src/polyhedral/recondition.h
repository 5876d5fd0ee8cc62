/* Chains of exact steps that replace nearly dependent equations. */
#ifndef VC_POLYHEDRAL_RECONDITION_H
#define VC_POLYHEDRAL_RECONDITION_H

#include "facial/chain.h"

/* Removes the dependent equations (primal side) or free variables (dual side), and replaces those
 * that are nearly dependent. Raises `*replaced` to their number. */
vc_code vc_chain_recondition(vc_chain *chain, const vc_effort *effort, vc_side side, int *replaced);

#endif
