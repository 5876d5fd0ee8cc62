/* Results: their life, and what they hold. */
#include "api/handles.h"
#include "api/modes.h"
#include "certificate/text.h"

#include <string.h>

void vc_result_free(vc_result *result) {
    if (!result) {
        return;
    }
    if (result->concluded) {
        vc_conclusion_clear(&result->conclusion);
    }
    vc_pair_clear(&result->points);
    vc_findings_clear(&result->findings);
    json_decref(result->details);
    free(result->details_text);
    free(result->lower_text);
    free(result->upper_text);
    free(result->exact_value);
    free(result->json);
    free(result->report);
    vc_problem_free(result->problem);
    free(result);
}

const char *vc_version(void) {
    return VC_VERSION;
}

const char *vc_status_name(vc_status status) {
    static const char *const names[] = {"unknown",    "optimal",   "bounded",        "partial",
                                        "infeasible", "unbounded", "dual_infeasible"};
    return (size_t)status < sizeof names / sizeof *names ? names[status] : names[VC_UNKNOWN];
}

vc_status vc_result_status(const vc_result *result) {
    return result->conclusion.status;
}

double vc_result_lower(const vc_result *result) {
    return result->lower;
}

double vc_result_upper(const vc_result *result) {
    return result->upper;
}

const char *vc_result_lower_text(const vc_result *result) {
    return result->lower_text;
}

const char *vc_result_upper_text(const vc_result *result) {
    return result->upper_text;
}

const char *vc_result_exact_value(const vc_result *result) {
    return result->exact_value;
}

double vc_result_estimate(const vc_result *result) {
    return result->estimate;
}

const char *vc_result_json(const vc_result *result) {
    return result->json;
}

const char *vc_result_report(const vc_result *result) {
    return result->report;
}

vc_code vc_result_point(const vc_result *result, vc_space_kind space, double *values,
                        int64_t count) {
    const vc_point *point = space == VC_SPACE_ROWS ? &result->points.y : &result->points.x;
    if (!point->value) {
        return VC_UNPROVEN;
    }
    if (count != point->size || (count > 0 && !values)) {
        return VC_BAD_INPUT;
    }
    if (count > 0) {
        memcpy(values, point->value, (size_t)count * sizeof *values);
    }
    return VC_OK;
}

vc_code vc_result_write_certificate(const vc_result *result, const char *path, vc_error *error) {
    vc_modes modes;
    vc_modes_enter(&modes);
    vc_code code = vc_certificate_write(path, result->problem->model,
                                        vc_ledger_certificate(result->findings.ledger), error);
    vc_modes_leave(&modes);
    return code;
}
