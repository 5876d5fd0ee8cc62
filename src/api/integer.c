/* A search over integers: its options and its jobs. */
#include "vericone/integer.h"

#include "api/integer.h"

vc_code vc_options_set_integer(vc_options *options, int enforced) {
    options->integer = enforced != 0;
    return VC_OK;
}

vc_code vc_solve_integers(const vc_job *job, vc_error *error) {
    const vc_options *options = job->options;
    if (options->method == VC_METHOD_DRS) {
        return vc_fail(error, VC_UNSUPPORTED, "splitting cannot enforce integers");
    }
    vc_integer_request request = {.exact = options->exact,
                                  .progress = options->progress,
                                  .context = options->progress_context};
    return vc_search_integers(job->findings, job->effort, &request, error);
}
