/* Douglas-Rachford splitting: points for problems whose Schur complement would not fit. */
#ifndef VC_DRS_DRS_H
#define VC_DRS_DRS_H

#include "findings/findings.h"

/* As vc_search, with no interior-point method and in doubles only. */
vc_code vc_search_drs(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* The same with at most about this many iterations. */
vc_code vc_search_drs_within(vc_findings *findings, const vc_effort *effort, int iterations,
                             vc_error *error);

#endif
