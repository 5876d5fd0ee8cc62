/* Which precisions a search may afford. */
#ifndef VC_FINDINGS_PRECISION_H
#define VC_FINDINGS_PRECISION_H

#include "findings/findings.h"

/* About the most digits of the optimal value that the IPM reaches at a precision. */
double vc_reachable_digits(int bits);

/* An estimate from a count of operations, for the run that `summary` describes. */
double vc_iteration_seconds(const vc_model *model, const vc_ipm_summary *summary, int bits);

/* The precision to go to after the run that `summary` describes, or 0 for none. Then `*refused` is
 * the precision that was too dear, or 0 if there is no higher one within the effort. */
int vc_next_precision(const vc_findings *findings, const vc_effort *effort,
                      const vc_ipm_summary *summary, int *refused);

#endif
