/* A precise point of a system, with the coordinates that are pinned to an end of their box. */
#ifndef VC_PROJECTION_FACE_H
#define VC_PROJECTION_FACE_H

#include "projection/arithmetic.h"
#include "projection/projector.h"
#include "runtime/effort.h"

typedef enum { VC_PIN_NONE, VC_PIN_LOWER, VC_PIN_UPPER } vc_pin;

typedef struct {
    const vc_image_map *system;
    const vc_effort *effort;
    const vc_arithmetic *arithmetic; /* of the point */
    const vc_point *start;           /* it keeps the exact values of the frozen unknowns */
    void *point;
    unsigned char *pin; /* a vc_pin per coordinate */
    double magnitude;   /* of the point, in units */
    double least_slack; /* of the coordinates that are not pinned, once it is settled */
    vc_projector *projector;
    int factor_bits;
    double *weight; /* per coordinate, for the projector */
    double *wish;   /* per image */
    double *step;   /* per unknown */
} vc_box_face;

/* Keeps the point with at least `bits`, and pins nothing. VC_UNPROVEN if the point is not finite.
 * `face` must be cleared even after a failure. */
vc_code vc_box_face_init(vc_box_face *face, const vc_image_map *system, const vc_effort *effort,
                         const vc_point *point, int bits);
void vc_box_face_clear(vc_box_face *face);

static inline vc_number vc_box_face_end(const vc_box_face *face, int coordinate) {
    const vc_image_map *system = face->system;
    return (face->pin[coordinate] == VC_PIN_UPPER ? system->upper : system->lower)[coordinate];
}

/* Factors for the face's weights. */
vc_code vc_box_face_factor(vc_box_face *face);

/* Factors again, more precisely. VC_UNPROVEN if that cannot help or is not allowed. */
vc_code vc_box_face_sharpen(vc_box_face *face);

/* With the factor at hand, moves the point onto its pins until they miss by 2^log2_goal or by
 * rounding errors only. VC_UNPROVEN if it ends far from both. */
vc_code vc_box_face_polish(vc_box_face *face, double log2_goal);

#endif
