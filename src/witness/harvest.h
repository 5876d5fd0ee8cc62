/* Proofs from the points that a solver holds after a run. */
#ifndef VC_WITNESS_HARVEST_H
#define VC_WITNESS_HARVEST_H

#include "findings/findings.h"

/* Updates the estimate, and proves what the findings lack. It works on through the grace period
 * after a stop. Proving nothing is VC_OK too. */
vc_code vc_harvest(vc_findings *findings, const vc_effort *effort, vc_solver *solver,
                   const vc_ipm_summary *summary);

#endif
