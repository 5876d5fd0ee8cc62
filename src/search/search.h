/* The search for proofs. It escalates from doubles to exact reductions to more precision. */
#ifndef VC_SEARCH_SEARCH_H
#define VC_SEARCH_SEARCH_H

#include "search/findings.h"

/* Works until the findings are settled, nothing is left to try, or it must stop. All three are
 * VC_OK: the findings say what is proven. */
vc_code vc_search(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* The same without facial reduction of cones: for the models that facial reduction makes. */
vc_code vc_search_directly(vc_findings *findings, const vc_effort *effort, vc_error *error);

#endif
