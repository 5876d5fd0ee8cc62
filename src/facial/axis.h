/* The axis of a cone: the sum of its unit vectors, each with the sign that puts it in the cone. */
#ifndef VC_FACIAL_AXIS_H
#define VC_FACIAL_AXIS_H

#include "steps/coordinates.h"

/* The entry of the axis at a coordinate: 1, -1 or 0. The axis lies inside a half-line and inside a
 * symmetric cone. Of another cone it spans the flat part, which is all that a step accepts. */
int vc_axis_entry(const vc_block *block, int coordinate);

static inline bool vc_is_symmetric_cone(vc_set_kind kind) {
    return kind == VC_SET_SECOND_ORDER || kind == VC_SET_ROTATED || kind == VC_SET_SEMIDEFINITE;
}

#endif
