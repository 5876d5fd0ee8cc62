/* Small facts about coordinates and their sets, which all the steps use. */
#ifndef VC_MODEL_COORDINATES_H
#define VC_MODEL_COORDINATES_H

#include "model/builder.h"
#include "model/cone.h"
#include "model/point.h"

/* Whether a coordinate lies in a box with equal finite ends. `value` may be NULL. */
bool vc_space_is_fixed(const vc_space *space, int coordinate, vc_number *value);
/* Whether a coordinate lies in a box with no finite end. */
bool vc_space_is_free(const vc_space *space, int coordinate);

bool vc_row_is_quadratic(const vc_model *model, int row);

/* Whether an index is that of a linear equation (VC_ROWS), or of a free variable. */
bool vc_is_item(const vc_model *model, vc_space_id id, int index);

/* Initialises an exact point from a step's argument. VC_UNPROVEN unless the indices increase
 * strictly and lie in [0, size). `out` must be cleared even after a failure. */
vc_code vc_argument_expand(const vc_combination *argument, int size, vc_point *out,
                           vc_error *error);

/* sum += number * factor, for a finite number. `scratch` is overwritten. */
void vc_add_product(mpq_ptr sum, vc_number number, mpq_srcptr factor, mpq_ptr scratch);

/* image += matrix * x, in the exact entries of both points. */
void vc_add_image(const vc_matrix *matrix, const vc_point *x, vc_point *image);

bool vc_entries_are_zero(mpq_t *entries, int count);

#endif
