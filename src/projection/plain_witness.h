/* The witness for a bare point: it holds the equations that the model states, and no others. */
#ifndef VC_PROJECTION_PLAIN_WITNESS_H
#define VC_PROJECTION_PLAIN_WITNESS_H

#include "claim/witness.h"

/* Fills an initialised witness. Unknowns outside their boxes are put on the nearest end. With
 * `*spare_dense` set, unknowns that occur in very many equations stay, which keeps the proof
 * sparse; it remains set only if there are any. */
vc_code vc_plain_witness(const vc_model *model, vc_goal goal, const vc_point *point,
                         bool *spare_dense, vc_witness *witness);

#endif
