/* What the proven claims say about a solver's claim. */
#ifndef VC_COMMANDS_CERTIFY_VERDICT_H
#define VC_COMMANDS_CERTIFY_VERDICT_H

#include "commands/certify/inspect.h"
#include "findings/findings.h"

typedef struct {
    vc_verdict verdict;
    int digits;   /* to which the claimed value is proven right */
    bool assumed; /* it rests on the assumptions */
    double gap;   /* of the proven bounds */
    vc_error reason;
} vc_judgement;

/* `digits` are those that the user asked for. */
vc_code vc_judge(const vc_findings *findings, const vc_inspection *inspection, int digits,
                 vc_judgement *out);

const char *vc_verdict_name(vc_verdict verdict);

#endif
