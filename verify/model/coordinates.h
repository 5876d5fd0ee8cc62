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

/* The quadratic of a row, or of VC_OBJECTIVE_ROW. NULL if there is none. */
const vc_quadratic *vc_row_quadratic(const vc_model *model, int row);

static inline bool vc_row_is_quadratic(const vc_model *model, int row) {
    return vc_row_quadratic(model, row) != NULL;
}

/* The entry of a sparse vector at `index`, or -1. */
int vc_sparse_find(const vc_sparse *vector, int index);

static inline double vc_radius_at(const double *radii, int entry) {
    return radii ? radii[entry] : 0;
}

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
