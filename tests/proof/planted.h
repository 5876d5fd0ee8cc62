/* Random models with every kind of set, a planted interior point, and planted multipliers. */
#ifndef VC_PROOF_PLANTED_H
#define VC_PROOF_PLANTED_H

#include "claim/witness.h"
#include "support/testing.h"

/* The witness holds the planted unknowns, rounded to doubles, with the equations held. */
typedef struct {
    vc_model *model;
    vc_witness witness;
    double value; /* of the objective for UPPER, and of L for LOWER, to about nine digits */
} planted_proof;

/* With `quadratic`, the objective and one row get a convex quadratic. With `family`, the entries
 * of A, b and c get a radius of 1e-12. Call it in the default floating-point environment. */
planted_proof plant_proof(test_random *random, vc_goal goal, bool quadratic, bool family);
void planted_proof_clear(planted_proof *planted);

#endif
