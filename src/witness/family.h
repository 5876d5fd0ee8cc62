/* Proofs for interval data, whose points need room for every member of the family. */
#ifndef VC_WITNESS_FAMILY_H
#define VC_WITNESS_FAMILY_H

#include "findings/findings.h"

/* For each bound, solves the midpoint problem with its sets drawn in by what the radii can do at
 * the estimate, and offers the solution. Proving nothing is VC_OK too. */
vc_code vc_prove_family(vc_findings *findings, const vc_effort *effort);

#endif
