/* Branch-and-cut, which records its deductions as a tree proof: see docs/internals/integer.md. */
#ifndef VC_INTEGER_INTEGER_H
#define VC_INTEGER_INTEGER_H

#include "findings/findings.h"

/* Zeroed memory asks for a plain search. */
typedef struct {
    const double *start; /* NULL, or a point to try first */
    bool exact;          /* the two bounds are to coincide */
    void (*progress)(void *context, const char *line);
    void *context;
} vc_integer_request;

/* Whether the model enforces integers, and has some. */
bool vc_needs_integer_search(const vc_model *model);

/* Works until the findings are settled, nothing is left to try, or it must stop. All three are
 * VC_OK. An upper bound that the findings hold already is the first incumbent. */
vc_code vc_search_integers(vc_findings *findings, const vc_effort *effort,
                           const vc_integer_request *request, vc_error *error);

#endif
