/* A rational optimum whose optimal face is not recognised. With the objective fixed at it, facial
 * reduction may still find a rational part of that face. */
#ifndef VC_SEARCH_EXACT_LEVEL_H
#define VC_SEARCH_EXACT_LEVEL_H

#include "findings/findings.h"

/* The simplest fraction between the two bounds. False if chance alone would put it there. */
bool vc_guess_level(const vc_findings *findings, mpq_ptr level);

/* Offers an explicit claim of UPPER or LOWER with this bound. VC_UNPROVEN if it finds none. */
vc_code vc_reach_level(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                       mpq_srcptr level);

#endif
