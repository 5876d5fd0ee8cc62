/* Facial reduction of cones, on either side and over several steps. */
#ifndef VC_FACES_FACIAL_H
#define VC_FACES_FACIAL_H

#include "faces/transfer.h"

typedef enum {
    VC_FACIAL_EVIDENT, /* faces that the data shows with no auxiliary solve: next to no cost */
    VC_FACIAL_DOUBLE,  /* auxiliary problems in doubles, or above where they are tiny */
    VC_FACIAL_PRECISE  /* auxiliary problems in as much precision as their size allows */
} vc_facial_depth;

/* Reduces the primal side and then the dual one, searches the reduced model, and offers what it
 * proves. VC_UNPROVEN if nothing is won. A model with no cone is left to witness/. */
vc_code vc_search_on_faces(vc_findings *findings, const vc_effort *effort, vc_facial_depth depth,
                           vc_search_method *search);

/* The same for the model whose convex quadratics are semidefinite blocks, which have faces. */
vc_code vc_search_epigraphs(vc_findings *findings, const vc_effort *effort,
                            vc_search_method *search);

/* Extends a chain with the steps of one side until none is found. Steps of the primal side keep the
 * feasible set, and those of the dual side the dual's. `*has_room` tells whether the side of the
 * reduced model appears to have an interior. An improving ray of the reduced model that turns up on
 * the dual side ends the work, and initialises `ray`, which is otherwise absent. */
vc_code vc_reduce_side(vc_chain *chain, const vc_effort *effort, vc_facial_depth depth,
                       vc_side side, bool *has_room, vc_point *ray);

/* The same for the primal side, where a face that does not round gives way to the span of its
 * integer vectors of up to `height` bits. That may lose points, so the chain needs its margins and
 * serves only UPPER. */
vc_code vc_reduce_to_subface(vc_chain *chain, const vc_effort *effort, double height,
                             bool *has_room);

#endif
