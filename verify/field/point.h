/* An explicit point over a field, with its images and its objective. The unknowns, the images, H
 * and L are those of claim/witness.h. */
#ifndef VC_FIELD_POINT_H
#define VC_FIELD_POINT_H

#include "field/field.h"

/* Zeroed memory may be cleared. */
typedef struct {
    vc_field field;
    const vc_model *model;
    vc_goal goal;
    vc_point unknowns, images;
    /* One element: the objective, c.x for a ray, and for a dual goal L without its two infima. */
    vc_point value;
    vc_point work; /* one element */
} vc_field_point;

/* Reads the operations `field` and `entries` of field/witness.h, and evaluates the rest. Clear the
 * point even after a failure. */
vc_code vc_field_point_read(const vc_model *model, vc_goal goal, const vc_operation *field,
                            const vc_operation *entries, vc_field_point *out, vc_error *error);
void vc_field_point_clear(vc_field_point *point);

/* A variable or row: its value for a primal goal, and its multiplier for a dual one. */
vc_element vc_field_coordinate(const vc_field_point *point, bool is_row, int coordinate);

/* The coordinates of a cone, as a point of that cone or its dual: a multiplier's doubling is
 * undone. `out` must be cleared even after a failure. */
vc_code vc_field_block(const vc_field_point *point, bool is_row, const vc_block *block,
                       vc_point *out);

/* For a dual goal, adds the infima over the boxes to the value. VC_UNPROVEN, with the coordinate,
 * unless they are proven finite. */
vc_code vc_field_add_infima(vc_field_point *point, bool *is_row, int *coordinate);

#endif
