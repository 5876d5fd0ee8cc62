/* Explicit points over number fields, rounded from the iterates of the interior-point method. See
 * docs/internals/algebraic.md. */
#ifndef VC_ALGEBRAIC_ALGEBRAIC_H
#define VC_ALGEBRAIC_ALGEBRAIC_H

#include "findings/findings.h"

/* A vc_search_method. Offers a point of the least face that holds the feasible points, which is as
 * near to optimal as the digits ask. VC_UNPROVEN if it finds none. */
vc_code vc_search_over_field(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* What became of the search for an optimal point of one side. */
typedef struct {
    bool is_found;
    bool diverges; /* the iterates grow without bound */
    int bits;      /* the most that were used */
} vc_side_outcome;

typedef struct {
    unsigned goals; /* a bit each for UPPER and LOWER */
    /* NULL, or a claim of the ledger with the one goal. Its steps reduce the model first. */
    const vc_claim *guide;
    bool needs_point; /* takes only those steps that keep the goal's points, and undoes them */
    int least_bits;   /* no iterate of less precision is rounded */
    bool is_doubtful; /* the side may well have no optimal point, so it gives up early */
    bool is_brief;    /* gets the budget of a stage */
    vc_side_outcome outcome[2]; /* by goal */
} vc_optimum_search;

/* Offers points of the optimal faces. Fails only for lack of memory, or a stop. */
vc_code vc_round_optimum(vc_findings *findings, const vc_effort *effort, vc_optimum_search *search);

/* How many of the claim's first steps turn each point of their model into one of the model before.
 */
int vc_steps_that_keep_points(const vc_claim *claim);

/* Whether every cone is semidefinite or of second order, and the data is exact. */
bool vc_model_is_algebraic(const vc_model *model);

int vc_most_degree(void);

#endif
