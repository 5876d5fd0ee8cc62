/* Chains of exact steps that replace nearly dependent equations. */
#ifndef VC_FACES_RECONDITION_H
#define VC_FACES_RECONDITION_H

#include "faces/transfer.h"

/* Removes the dependent equations (primal side) or free variables (dual side), and replaces those
 * that are nearly dependent. Raises `*replaced` to their number. */
vc_code vc_chain_recondition(vc_chain *chain, const vc_effort *effort, vc_side side, int *replaced);

/* On each side that has no bound yet, replaces nearly dependent equations by exact combinations,
 * and searches that model. VC_UNPROVEN if there are none, or nothing is won. */
vc_code vc_search_reconditioned(vc_findings *findings, const vc_effort *effort,
                                vc_search_method *search);

#endif
