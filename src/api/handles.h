/* What the API's opaque handles hold. */
#ifndef VC_API_HANDLES_H
#define VC_API_HANDLES_H

#include "model/builder.h"
#include "report/result.h"

#include <stdatomic.h>

struct vc_problem {
    atomic_int holders; /* the user and each result */
    vc_model *model;
    vc_problem *parent; /* held, where the model uses another problem's numbers */
    double read_seconds;
};

/* Always takes the model. `parent` may be NULL. */
vc_code vc_problem_wrap(vc_model *model, const vc_problem *parent, vc_problem **out,
                        vc_error *error);
/* Undone by vc_problem_free. */
vc_problem *vc_problem_hold(const vc_problem *problem);

static inline vc_space_id vc_space_id_of(vc_space_kind space) {
    return space == VC_SPACE_ROWS ? VC_ROWS : VC_VARIABLES;
}

struct vc_draft {
    vc_builder *builder;
    vc_code code; /* the first failure that the builder does not know of */
    vc_error error;
    int64_t size[2]; /* by vc_space_kind */
};

/* Records the failure unless `holds`, and returns whether the draft is still sound. */
bool vc_draft_require(vc_draft *draft, bool holds, const char *message);

struct vc_options {
    int digits, threads, max_bits;
    double time_limit;
    bool reductions, exact;
    bool points_only; /* certifying runs no IPM */
    vc_method method;
    int (*interrupt)(void *);
    void *interrupt_context;
    void (*progress)(void *, const char *);
    void *progress_context;
    int assumption_count;
    vc_assumption *assumptions; /* owned */
};

vc_options vc_options_default(void);

#endif
