/* The axis of a cone, and the unit vectors that lie in it. */
#ifndef VC_CONES_AXIS_H
#define VC_CONES_AXIS_H

#include "model/coordinates.h"

/* The entry of the axis at a coordinate: 1, -1 or 0. The axis lies inside a half-line, and inside
 * both a cone and its dual. */
int vc_axis_entry(const vc_block *block, int coordinate);

/* The sign with which a unit vector lies in a half-line or a cone, or 0 if it has none. In an
 * exponential or power cone, these vectors span the flat part. */
int vc_unit_sign(const vc_block *block, int coordinate);

static inline bool vc_is_symmetric_cone(vc_set_kind kind) {
    return kind == VC_SET_SECOND_ORDER || kind == VC_SET_ROTATED || kind == VC_SET_SEMIDEFINITE;
}

#endif
