/* The reducing vectors of a side, as a cone, and the problem that finds one deep inside it.
 *
 * They are the points v of the Farkas or ray system, with its last row allowed to reach 0. With e
 * the axes of its sets, the auxiliary problem is
 *
 *     minimise mu >= 0   subject to  (v, Mv) + mu e in the sets,  e.((v, Mv) + mu e) = 1.
 *
 * It has an interior on both sides, and its optimum is 0 exactly when a reducing vector exists. */
#ifndef VC_FACES_AUXILIARY_H
#define VC_FACES_AUXILIARY_H

#include "faces/chain.h"

typedef struct {
    vc_model *system;
    vc_model *flat;    /* NULL, or the system with only the flat parts of its curved cones */
    vc_model *stacked; /* free variables v, and the rows (v, Mv) */
    vc_model *problem; /* the variables are v + mu e, and then mu */
} vc_auxiliary;

/* Whether a model has an exponential or power cone. */
bool vc_has_curved_cone(const vc_model *model);

/* With `flat`, those cones are cut down to their flat parts, whose points are far easier to round.
 * `out` must be cleared even after a failure. */
vc_code vc_auxiliary_init(const vc_model *model, vc_side side, bool flat, vc_auxiliary *out);
void vc_auxiliary_clear(vc_auxiliary *auxiliary);

/* Initialises the exact `v` from a point of the auxiliary problem. */
vc_code vc_auxiliary_vector(const vc_auxiliary *auxiliary, const vc_point *point, vc_point *v);

/* Initialises the exact `image` = (v, Mv) from an exact `v`. */
vc_code vc_auxiliary_image(const vc_auxiliary *auxiliary, const vc_point *v, vc_point *image);

#endif
