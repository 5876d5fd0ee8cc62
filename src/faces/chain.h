/* A model with the exact steps that have reduced it so far. */
#ifndef VC_FACES_CHAIN_H
#define VC_FACES_CHAIN_H

#include "derive/steps/change.h"
#include "runtime/effort.h"

/* The primal side is reduced by `face` steps, and the dual side by `recede` steps. */
typedef enum { VC_SIDE_PRIMAL, VC_SIDE_DUAL } vc_side;

typedef struct {
    vc_change change;
    vc_model *model;
} vc_link;

/* The steps serve UPPER, LOWER and INFEASIBLE alike: give them to vc_claim_prepend. */
typedef struct {
    const vc_model *origin;
    const vc_model *model; /* after all the steps */
    bool with_margins;     /* `model` is that of UPPER. Then no `face` may follow a `recede`. */
    const vc_stop *stop;   /* for the steps; at first NULL */
    int count;
    vc_operation *steps;
    vc_link *links;
    size_t step_capacity, link_capacity;
    int reductions[2]; /* the number of `face` or `recede` steps, by vc_side */
} vc_chain;

/* The chain with no steps and no margins. The origin must outlive it. */
vc_chain vc_chain_start(const vc_model *origin);
void vc_chain_clear(vc_chain *chain);

/* Checks and appends a step, and always takes it from the caller. VC_UNPROVEN if it is wrong. */
vc_code vc_chain_push(vc_chain *chain, vc_operation *step);

/* Appends the step of a side for exact multipliers or an exact direction, and then removes the
 * equations or free variables that it has made dependent. */
vc_code vc_chain_reduce(vc_chain *chain, const vc_effort *effort, vc_side side,
                        const vc_point *vector);

/* Removes dependent equations (primal side) or dependent free variables (dual side), if any. */
vc_code vc_chain_remove_dependents(vc_chain *chain, const vc_effort *effort, vc_side side);

/* Whether the steps have ended in a contradiction: the model is a single empty interval. */
bool vc_chain_is_contradiction(const vc_chain *chain);

/* Initialises an exact point of the origin from a point (VC_VARIABLES) or multipliers (VC_ROWS) of
 * the reduced model. Steps of the other side only give feasibility far along their vectors: with
 * `reach` above 0 it goes 2^reach times the point's size along each, which makes an estimate. */
vc_code vc_chain_lift(const vc_chain *chain, vc_space_id space, const vc_point *point, int reach,
                      vc_point *out);

#endif
