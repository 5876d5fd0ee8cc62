/* Recognises a rational subspace from an approximate basis. */
#ifndef VC_FACES_RELATIONS_H
#define VC_FACES_RELATIONS_H

#include "faces/spectrum.h"

/* Rational vectors that span the orthogonal complement of a subspace. */
typedef struct {
    int count;
    vc_combination *vectors;
} vc_relations;

/* Guesses the relations of the span of the leading `rank` directions. They come from a point whose
 * other parts are 2^gap times smaller, so their error lies between 2^-gap and its square root.
 * VC_UNPROVEN if no simple subspace is that near. `out` must be cleared even after a failure. */
vc_code vc_relations_guess(const vc_directions *directions, int rank, double gap,
                           vc_relations *out);
void vc_relations_clear(vc_relations *relations);

/* Where those directions are irrational, some integer vectors may still be orthogonal to them.
 * Finds all such vectors of up to about `height` bits, and gives the relations of their span.
 * VC_UNPROVEN if the gap is too narrow to tell. `out` must be cleared even after a failure. */
vc_code vc_relations_of_integer_kernel(const vc_directions *directions, int rank, double gap,
                                       double height, vc_relations *out);

#endif
