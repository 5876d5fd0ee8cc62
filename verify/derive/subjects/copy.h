/* Copies parts of a model into a builder. Every number is pooled anew, so the result does not
 * depend on the model that it came from. */
#ifndef VC_DERIVE_SUBJECTS_COPY_H
#define VC_DERIVE_SUBJECTS_COPY_H

#include "model/coordinates.h"

/* sign * number, in the builder's pool. */
vc_number vc_copy_number(vc_builder *builder, vc_number number, int sign);

/* These append coordinates, and return the first one. */
int vc_append_free(vc_builder *builder, vc_space_id space, int count);
int vc_append_at_least(vc_builder *builder, vc_space_id space, double lower);

/* Adds sign * Q to a row, where x starts at `first_variable`. NULL adds nothing. */
void vc_copy_quadratic(vc_builder *builder, const vc_quadratic *quadratic, int row, int sign,
                       int first_variable);
void vc_copy_matrix(vc_builder *builder, const vc_matrix *a, int first_row, int first_variable);

/* The rows Ax + b of a model, and the column of the builder that takes b. */
typedef struct {
    vc_matrix transpose;
    const vc_sparse *b;
    int constant_column;
} vc_rows;

/* Adds sign * (a variable, or a row less its quadratic) to `row`. */
void vc_copy_coordinate(vc_builder *builder, const vc_rows *rows, bool is_row, int coordinate,
                        int row, int sign);

/* Appends the variables, the rows and their data. Returns the first variable. */
int vc_copy_constraints(vc_builder *builder, const vc_model *model);

/* The same without the quadratic terms. */
int vc_copy_linear_constraints(vc_builder *builder, const vc_model *model);

/* The constraints and the objective, into an empty builder. */
void vc_copy_model(vc_builder *builder, const vc_model *model);

/* Adds sign * (c.x + constant) to a row, where x starts at `first_variable`. The constant goes to
 * `constant_column`. */
void vc_copy_objective(vc_builder *builder, const vc_model *model, int row, int sign,
                       int first_variable, int constant_column);

/* Returns the model if `code` is VC_OK. Always frees the builder. */
vc_code vc_copy_finish(vc_builder *builder, vc_code code, vc_model **out, vc_error *error);

/* The ends that a quadratic has to respect: the objective counts as having an upper one. */
bool vc_quadratic_has_end(const vc_model *model, const vc_quadratic *quadratic, bool upper);

#endif
