/* The life of a result, and the part of it that is not proven. */
#include "api/handles.h"

#include <flint/flint.h>
#include <mpfr.h>
#include <string.h>

void vc_result_free(vc_result *result) {
    if (result) {
        vc_result_free(result->beside);
        vc_pair_clear(&result->points);
        vc_findings_clear(&result->findings);
        json_decref(result->details);
        json_decref(result->cause);
        free(result->details_text);
        free(result->json);
        free(result->report);
        vc_proven_clear(&result->proven);
        free(result);
    }
}

const char *vc_version(void) {
    return VC_VERSION;
}

void vc_release_thread_caches(void) {
    flint_cleanup();
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

double vc_result_estimate(const vc_result *result) {
    return result->estimate;
}

int vc_result_stopped(const vc_result *result) {
    return result->stopped;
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
