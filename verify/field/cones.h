/* Membership of a cone, for a block of elements. */
#ifndef VC_FIELD_CONES_H
#define VC_FIELD_CONES_H

#include "base/stop.h"
#include "field/field.h"

/* VC_OK proves that `z` lies in the block's cone, which must be its own dual unless `z` is 0. A
 * matrix holds its true entries, and needs the operation `range` of field/witness.h. */
vc_code vc_field_cone_holds(vc_field *field, const vc_block *block, const vc_point *z,
                            const vc_operation *range, const vc_stop *stop);

#endif
