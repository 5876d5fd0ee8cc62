/* Proofs where the least face is irrational. A point, unlike a bound, needs no proof of its face.
 */
#ifndef VC_FACES_SUBFACE_H
#define VC_FACES_SUBFACE_H

#include "findings/findings.h"

/* Hands `method` the system whose feasible points prove a goal: the model itself, its dual, or its
 * Farkas or ray system. Offers the UPPER claim that it finds. VC_UNPROVEN if nothing is won. */
vc_code vc_search_system(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                         vc_search_method *method);

/* Restricts the model to the span of the integer vectors in its least face, which holds all its
 * rational points, and offers the upper bound that `search` finds there. */
vc_code vc_search_subface(vc_findings *findings, const vc_effort *effort, vc_search_method *search);

#endif
