/* The options and results of the tolerant problem. */
#include "vericone/tolerance.h"

#include "api/job.h"

static vc_code set_between(double *field, double value, double most) {
    if (!(value >= 1e-100 && value <= most)) {
        return VC_BAD_INPUT;
    }
    *field = value;
    return VC_OK;
}

vc_code vc_options_set_tolerance(vc_options *options, double tolerance) {
    return set_between(&options->tolerance, tolerance, 1);
}

vc_code vc_options_set_size(vc_options *options, double size) {
    return set_between(&options->size, size, 1e100);
}

double vc_result_tolerance(const vc_result *result) {
    return result->proven.statement.tolerance;
}

double vc_result_size(const vc_result *result) {
    return result->proven.statement.size;
}

const vc_result *vc_result_within_tolerance(const vc_result *result) {
    return result->proven.also ? result->beside : NULL;
}
