/* What the API's opaque handles hold. This layer has each public function that could make a
 * statement false: those that build a problem, and those that read a proof. */
#ifndef VC_PUBLIC_HANDLES_H
#define VC_PUBLIC_HANDLES_H

#include "base/modes.h"
#include "base/text.h"
#include "fast/proof/ledger.h"
#include "model/builder.h"
#include "theorem/conclusion.h"
#include "theorem/facts.h"

#include <math.h>
#include <stdatomic.h>

struct vc_problem {
    atomic_int holders; /* the user and each result */
    vc_model *model;
    vc_problem *parent; /* held, where the model uses another problem's numbers */
    double read_seconds;
    char *snapping; /* NULL, or the JSON of how this problem came from a rounded one */
};

/* Always takes the model. `parent` may be NULL. */
vc_code vc_problem_wrap(vc_model *model, const vc_problem *parent, vc_problem **out,
                        vc_error *error);
/* Undone by vc_problem_free. */
vc_problem *vc_problem_hold(const vc_problem *problem);

static inline bool vc_is_space(vc_space_kind space) {
    return space == VC_SPACE_VARIABLES || space == VC_SPACE_ROWS;
}

/* A caller's number: the text unless that is NULL, or else the double. */
vc_code vc_number_given(vc_pool *pool, double value, const char *exact, bool may_be_infinite,
                        vc_number *out, vc_error *error);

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
    double tolerance, size; /* 0 for none */
    bool reductions, exact, integer;
    int64_t node_limit; /* of a search over integers; 0 for none */
    char *search_file;  /* owned; NULL, or where that search is kept */
    bool points_only;   /* certifying runs no IPM */
    vc_method method;
    int (*interrupt)(void *);
    void *interrupt_context;
    void (*progress)(void *, const char *);
    void *progress_context;
    int assumption_count;
    vc_assumption *assumptions; /* owned */
};

static inline vc_options vc_options_default(void) {
    return (vc_options){.digits = 9, .threads = 1, .time_limit = INFINITY, .reductions = true};
}

/* The first member of a vc_result. */
typedef struct vc_proven {
    vc_problem *problem; /* held */
    const vc_ledger *ledger;
    vc_statement statement;
    vc_facts facts;
    const struct vc_proven *also; /* NULL, or about a variant; it joins the certificate */
} vc_proven;

static inline const vc_proven *vc_proven_of(const vc_result *result) {
    return (const vc_proven *)result;
}

/* Draws the conclusion from a ledger about the problem, which must outlive `proven`. Clear it even
 * after a failure. */
vc_code vc_proven_conclude(vc_proven *proven, const vc_ledger *ledger, int digits);
void vc_proven_clear(vc_proven *proven);

#endif
