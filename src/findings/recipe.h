/* The one builder of witnesses: from a point and its pins to the recipe for an exact point. */
#ifndef VC_FINDINGS_RECIPE_H
#define VC_FINDINGS_RECIPE_H

#include "projection/face.h"

typedef enum {
    VC_RECIPE_HOLD_ALL,    /* the pinned images are taken to be independent, and all are held */
    VC_RECIPE_HOLD_SPARSE, /* the same, but unknowns that occur in very many of them stay */
    VC_RECIPE_HOLD,        /* independent pinned images are held, and the others are implied */
    VC_RECIPE_SOLVE        /* the point, which is exact, is moved onto every pin in rationals */
} vc_recipe;

typedef struct {
    const vc_image_map *system;
    /* A vc_pin per coordinate. NULL pins what the model states: the equations, and the unknowns
     * that are on or beyond an end. */
    const unsigned char *pin;
    vc_recipe recipe;        /* HOLD_SPARSE becomes HOLD_ALL where that is the same */
    const vc_effort *effort; /* for HOLD and SOLVE, as is the next */
    double work;             /* the operations that the exact numbers may take */
} vc_blueprint;

/* Completes a witness that has only its point. VC_UNPROVEN if the pins are found to contradict each
 * other, and VC_LIMIT if the work runs out. */
vc_code vc_build_witness(vc_blueprint *blueprint, vc_witness *witness);

#endif
