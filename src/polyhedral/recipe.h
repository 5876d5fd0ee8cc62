/* Witnesses for a face whose point meets its pins closely. */
#ifndef VC_POLYHEDRAL_RECIPE_H
#define VC_POLYHEDRAL_RECIPE_H

#include "polyhedral/face.h"

/* Holds an independent set of the pinned images, and makes the others implied. */
vc_code vc_box_face_witness(const vc_box_face *face, vc_witness *witness);

/* A rational point that meets every pin exactly, so that nothing moves. VC_UNPROVEN if the pins
 * contradict each other. */
vc_code vc_box_face_exact_witness(const vc_box_face *face, vc_witness *witness);

#endif
