/* A whole classification. Its proofs go to the ledger, and the rest is here. */
#ifndef VC_COMMANDS_CLASSIFY_DIAGNOSIS_H
#define VC_COMMANDS_CLASSIFY_DIAGNOSIS_H

#include "commands/classify/conflict.h"
#include "drs/flowchart.h"

typedef struct {
    unsigned likely;
    vc_drs_evidence evidence; /* with no cases if the splitting was not asked */
    vc_conflict conflict;
} vc_diagnosis;

/* `out` must be cleared even after a failure. */
vc_code vc_diagnose(vc_findings *findings, const vc_effort *effort, bool low_memory,
                    vc_diagnosis *out, vc_error *error);

static inline void vc_diagnosis_clear(vc_diagnosis *diagnosis) {
    vc_conflict_clear(&diagnosis->conflict);
}

#endif
