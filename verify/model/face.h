/* The face of a cone K that a point of its dual cone exposes. */
#ifndef VC_MODEL_FACE_H
#define VC_MODEL_FACE_H

#include "base/stop.h"
#include "model/coordinates.h"
#include "model/terms.h"

/* A point lies in the face exactly when its *kept* coordinates lie in a smaller cone, and each of
 * the others equals a combination of the kept ones. Indices count from the start of the block. */
typedef struct vc_face {
    int size;
    int order;           /* above 1, the kept coordinates are a semidefinite matrix of this order */
    int *sign;           /* 0 if not kept; otherwise sign * z >= 0 for z outside such a matrix */
    vc_map_terms terms;  /* from each other coordinate to the kept ones that make it */
    vc_builder *numbers; /* holds their factors, and any failure to store one */
    const vc_stop *stop; /* may be NULL */
} vc_face;

void vc_face_clear(vc_face *face);

/* Adds factor * z[kept] to the combination of another coordinate. */
vc_code vc_face_add(vc_face *face, int other, int kept, mpq_srcptr factor);

/* Proves that `normal`, which is only read and is not zero, lies in the dual of `cone`, and gives
 * {z in cone : <normal, z> = 0}. A matrix has its true entries. VC_UNPROVEN otherwise, or VC_LIMIT
 * if the test costs too much. `out` must be cleared even after a failure. */
vc_code vc_face_expose_until(const vc_block *cone, mpq_t *normal, vc_builder *numbers,
                             const vc_stop *stop, vc_face *out);

static inline vc_code vc_face_expose(const vc_block *cone, mpq_t *normal, vc_builder *numbers,
                                     vc_face *out) {
    return vc_face_expose_until(cone, normal, numbers, NULL, out);
}

#endif
