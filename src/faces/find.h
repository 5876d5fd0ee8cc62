/* The ways to find one reducing step. Each appends it to the chain, or returns VC_UNPROVEN. */
#ifndef VC_FACES_FIND_H
#define VC_FACES_FIND_H

#include "faces/chain.h"

/* From the single rows (primal side) or variables (dual side) that expose a face by themselves.
 * An empty chain only starts with a step that reduces a cone. */
vc_code vc_reduce_evidently(vc_chain *chain, const vc_effort *effort, vc_side side);

typedef struct {
    int max_bits;            /* of the auxiliary problem; its size may allow fewer */
    double iteration_budget; /* the most that an iteration above 53 bits may cost, in flops */
    bool flat;               /* see vc_auxiliary_init */
    /* Above 0, a face of the primal side that does not round gives way to its rational subface,
     * which integer vectors of this many bits span. That `restrict` step serves only UPPER. */
    double height;
    bool is_irrational; /* set when a face is plain to see, and does not round */
    bool has_room;      /* set when the side appears to have an interior, so that no step exists */
    vc_point ray; /* set instead of a step when the dual side turns out to have an improving ray */
} vc_auxiliary_search;

/* From an auxiliary problem, whose solution is rounded to an exact one. */
vc_code vc_reduce_by_auxiliary(vc_chain *chain, const vc_effort *effort, vc_side side,
                               vc_auxiliary_search *search);

#endif
