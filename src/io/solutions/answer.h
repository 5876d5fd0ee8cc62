/* What a solver has handed over. */
#ifndef VC_IO_SOLUTIONS_ANSWER_H
#define VC_IO_SOLUTIONS_ANSWER_H

#include "ipm/standard/solver.h"
#include "model/builder.h"
#include "vericone/certify.h"

/* What an answer is about, where the problem has integer marks. */
typedef enum { VC_SCOPE_RELAXED, VC_SCOPE_INTEGER, VC_SCOPE_UNSTATED } vc_scope;

typedef struct {
    const char *format;
    vc_pair points;    /* exact only where a file gives more than doubles hold */
    vc_point written;  /* absent, or x with the decimals of a file taken exactly */
    bool states_claim; /* otherwise the claim is to be inferred from the points */
    vc_claimed claim;
    double value, dual_value; /* in the user's sense; NaN where not stated */
    int sense;                /* 1 or -1 where the file says that it minimised or maximised */
    vc_scope scope;
    bool has_no_rays;   /* the format holds nothing but solutions */
    bool x_sign_varies; /* programs that write this format differ on the sign of x */
} vc_answer;

static inline bool vc_claims_point(vc_claimed claim) {
    return claim == VC_CLAIMS_OPTIMAL || claim == VC_CLAIMS_FEASIBLE;
}

vc_answer vc_answer_empty(const char *format);
void vc_answer_clear(vc_answer *answer);

/* How many coordinates the problem's own file has. A reading may have added more. */
static inline int vc_own_size(const vc_model *model, vc_space_id space) {
    return vc_model_space(model, space)->size - model->added[space];
}

/* Gives the variables that lift a file's cones the values that the file's own imply. */
vc_code vc_complete_point(const vc_model *model, vc_point *x);

/* `out` must be cleared even after a failure. */
vc_code vc_answer_read(const vc_model *model, const char *path, vc_answer *out, vc_error *error);

#endif
