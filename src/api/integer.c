/* A search over integers: its options and its jobs. */
#include "vericone/integer.h"

#include "api/integer.h"

#include <string.h>

vc_code vc_options_set_integer(vc_options *options, int enforced) {
    options->integer = enforced != 0;
    return VC_OK;
}

vc_code vc_options_set_node_limit(vc_options *options, int64_t nodes) {
    VC_TRY(nodes >= 0 ? VC_OK : VC_BAD_INPUT);
    options->node_limit = nodes;
    return VC_OK;
}

vc_code vc_options_set_search_file(vc_options *options, const char *path) {
    VC_TRY(!path || (path[0] && strcmp(path, "-") != 0) ? VC_OK : VC_BAD_INPUT);
    char *copy = NULL;
    VC_TRY(vc_duplicate(path, path ? strlen(path) + 1 : 0, 1, (void *)&copy));
    free(options->search_file);
    options->search_file = copy;
    return VC_OK;
}

static vc_code make_request(const vc_options *options, vc_integer_request *out, vc_error *error) {
    *out = (vc_integer_request){.exact = options->exact,
                                .node_limit = options->node_limit,
                                .search_file = options->search_file,
                                .progress = options->progress,
                                .context = options->progress_context};
    if (options->method == VC_METHOD_DRS) {
        return vc_fail(error, VC_UNSUPPORTED, "splitting cannot enforce integers");
    }
    if (options->search_file && options->tolerance > 0 && options->size == 0) {
        return vc_fail(error, VC_BAD_INPUT, "a saved search with a tolerance needs a size as well");
    }
    return VC_OK;
}

vc_code vc_solve_integers(const vc_job *job, vc_error *error) {
    vc_integer_request request;
    VC_TRY(make_request(job->options, &request, error));
    return vc_search_integers(job->findings, job->effort, &request, error);
}

typedef struct {
    bool divides;
    const char *const *paths;
    int *count;
} parts;

static vc_code work_on_parts(const vc_job *job, vc_error *error) {
    const parts *p = job->input;
    vc_integer_request request;
    VC_TRY(make_request(job->options, &request, error));
    if (!request.search_file || !vc_needs_integer_search(job->findings->model)) {
        return vc_fail(error, VC_BAD_INPUT, "this needs a search file, and enforced integers");
    }
    bool is_complete = p->count && *p->count >= 0 && (p->paths || *p->count == 0);
    for (int k = 0; is_complete && k < *p->count; k++) {
        is_complete = p->paths[k] != NULL;
    }
    if (!is_complete) {
        return vc_fail(error, VC_BAD_INPUT, "each part of a search needs a path");
    }
    return p->divides
               ? vc_divide_search(job->findings, job->effort, &request, p->paths, p->count, error)
               : vc_join_searches(job->findings, job->effort, &request, p->paths, *p->count, error);
}

static vc_code run_on_parts(const vc_problem *problem, const vc_options *options, parts p,
                            vc_error *error) {
    vc_result *result = NULL;
    vc_code code = vc_run_job(problem, options, work_on_parts, &p, &result, error);
    vc_result_free(result);
    return code;
}

vc_code vc_search_divide(const vc_problem *problem, const vc_options *options,
                         const char *const *paths, int *count, vc_error *error) {
    return run_on_parts(problem, options, (parts){true, paths, count}, error);
}

vc_code vc_search_join(const vc_problem *problem, const vc_options *options,
                       const char *const *paths, int count, vc_error *error) {
    return run_on_parts(problem, options, (parts){false, paths, &count}, error);
}
