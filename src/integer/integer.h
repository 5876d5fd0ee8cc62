/* Branch-and-cut, which records its deductions as a tree proof: see docs/internals/integer.md. */
#ifndef VC_INTEGER_INTEGER_H
#define VC_INTEGER_INTEGER_H

#include "findings/findings.h"

/* Zeroed memory asks for a plain search. */
typedef struct {
    const double *start; /* NULL, or a point to try first */
    bool exact;          /* the two bounds are to coincide */
    int64_t node_limit;
    const char *search_file; /* resumed if it exists, and written at the end */
    void (*progress)(void *context, const char *line);
    void *context;
} vc_integer_request;

/* Whether the model enforces integers, and has some. */
bool vc_needs_integer_search(const vc_model *model);

/* Works until the findings are settled, nothing is left to try, or it must stop. All three are
 * VC_OK. An upper bound that the findings hold already is the first incumbent. */
vc_code vc_search_integers(vc_findings *findings, const vc_effort *effort,
                           const vc_integer_request *request, vc_error *error);

/* Writes the open part of the request's search file to the first `*count` paths, or fewer. */
vc_code vc_divide_search(vc_findings *findings, const vc_effort *effort,
                         const vc_integer_request *request, const char *const *paths, int *count,
                         vc_error *error);
/* Adds the work in those files to the search file. */
vc_code vc_join_searches(vc_findings *findings, const vc_effort *effort,
                         const vc_integer_request *request, const char *const *paths, int count,
                         vc_error *error);

#endif
