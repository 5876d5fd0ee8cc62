/* A result in JSON and in words. What is proven comes from verify/ as texts, which are only laid
 * out here. The words are drawn from the JSON, so the two cannot differ. */
#ifndef VC_REPORT_REPORT_H
#define VC_REPORT_REPORT_H

#include "commands/classify/diagnosis.h"
#include "report/result.h"

/* The last stages of a job, in this order. The second also prints the report. */
vc_code vc_choose_estimates(vc_result *result);
vc_code vc_describe(vc_result *result);

typedef struct {
    const vc_result *result;
    const json_t *object;
} vc_described;
vc_code vc_print_report(FILE *out, const void *described, vc_error *error);

bool vc_has_integers(const vc_model *model);

/* Appends a value, and takes it. Like Jansson's constructors, it gives NULL when memory is short.
 */
json_t *vc_json_appended(json_t *array, json_t *value);

static inline const char *vc_json_string_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

vc_code vc_diagnosis_json(const vc_model *model, const vc_facts *facts,
                          const vc_diagnosis *diagnosis, json_t *object);
/* The key `near_another_case`, for a well-posed problem that is so only by rounding. */
vc_code vc_nearness_json(const vc_findings *findings, const vc_facts *facts, json_t *object);
vc_code vc_norm_bounds_json(const vc_facts *facts, json_t *object);
/* `object` is what vc_diagnosis_json has filled. */
void vc_diagnosis_report(const vc_facts *facts, const vc_diagnosis *diagnosis, const json_t *object,
                         FILE *out);

const char *vc_trend_name(vc_trend trend);

static inline char vc_case_letter(unsigned single_case) {
    return (char)('a' + __builtin_ctz(single_case));
}

#endif
