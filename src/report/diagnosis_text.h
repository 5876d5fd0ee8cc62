/* A classification as JSON keys and as a part of the report. */
#ifndef VC_REPORT_DIAGNOSIS_TEXT_H
#define VC_REPORT_DIAGNOSIS_TEXT_H

#include "commands/classify/diagnosis.h"
#include "report/result.h"

vc_code vc_diagnosis_json(const vc_model *model, const vc_facts *facts,
                          const vc_diagnosis *diagnosis, json_t *object);
vc_code vc_norm_bounds_json(const vc_facts *facts, json_t *object);

/* `object` is what vc_diagnosis_json has filled. */
vc_code vc_diagnosis_report(const vc_facts *facts, const vc_diagnosis *diagnosis,
                            const json_t *object, FILE *out);

const char *vc_trend_name(vc_trend trend);

static inline char vc_case_letter(unsigned single_case) {
    return (char)('a' + __builtin_ctz(single_case));
}

#endif
