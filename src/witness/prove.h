/* The attempts on a solver's last iterate, for an exact optimum. */
#ifndef VC_WITNESS_PROVE_H
#define VC_WITNESS_PROVE_H

#include "findings/findings.h"

/* Offers rational points of the optimal face that the iterate shows, for both bounds. */
vc_code vc_solve_optimal_face(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary);

#endif
