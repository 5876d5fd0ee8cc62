/* From iterates, which lie on the boundaries of their sets at best, to proofs. */
#ifndef VC_DRS_WITNESS_H
#define VC_DRS_WITNESS_H

#include "drs/splitting.h"
#include "findings/findings.h"

typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    vc_effort finishing;
    vc_splitting splitting;
    vc_point anchors[4];   /* by goal: unknowns well inside their sets, once found */
    int anchor_budgets[4]; /* the iterations that the latest search for each was allowed */
} vc_drs;

/* `out` must not be moved, and must be cleared even after a failure. */
vc_code vc_drs_init(vc_findings *findings, const vc_effort *effort, vc_drs *out, vc_error *error);
void vc_drs_clear(vc_drs *drs);

/* Offers an iterate for UPPER or LOWER, or its step as a separating hyperplane (INFEASIBLE) or an
 * improving direction (RAY). Proving nothing is VC_OK too. */
vc_code vc_drs_offer(vc_drs *drs, const vc_iteration *it, vc_goal goal);

#endif
