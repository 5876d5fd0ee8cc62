/* Bounds that rest on the user's assumptions. Without any, it does nothing. */
#ifndef VC_SEARCH_ASSUMED_H
#define VC_SEARCH_ASSUMED_H

#include "findings/findings.h"

/* Proves each lacking bound from the points as they are; an absent one is taken as 0. With
 * `may_solve`, it also solves the assumed model where that leaves the bound lacking. */
vc_code vc_prove_assumed(vc_findings *findings, const vc_effort *effort, const vc_pair *points,
                         bool may_solve, vc_error *error);

#endif
