/* Witnesses for a face whose point meets its pins closely. */
#ifndef VC_WITNESS_RECIPE_H
#define VC_WITNESS_RECIPE_H

#include "projection/face.h"

typedef enum {
    VC_RECIPE_HOLD,         /* independent pinned images are held, and the others are implied */
    VC_RECIPE_HOLD_ROUNDED, /* the same from a point of doubles, which is cheaper to verify */
    VC_RECIPE_SOLVE         /* a rational point meets every pin exactly, so that nothing moves */
} vc_recipe;

/* VC_UNPROVEN if the pins are found to contradict each other, and VC_LIMIT if the exact numbers
 * take more than about `work` operations. */
vc_code vc_box_face_witness(const vc_box_face *face, vc_recipe recipe, double work,
                            vc_witness *witness);

#endif
