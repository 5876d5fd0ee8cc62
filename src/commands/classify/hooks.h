/* What solve takes from the classification. */
#ifndef VC_COMMANDS_CLASSIFY_HOOKS_H
#define VC_COMMANDS_CLASSIFY_HOOKS_H

#include "findings/findings.h"

/* Tries to prove the problem unbounded, along a ray or none. It is for vc_search_with. */
vc_code vc_examine_descent(vc_findings *findings, const vc_effort *effort);

/* For a search that ended without a verdict: tries to prove the problem unbounded along no ray, and
 * bounds the norms of the points that may not exist. Fails only for lack of memory. */
vc_code vc_explain_unsettled(vc_findings *findings, const vc_effort *effort, bool low_memory);

#endif
