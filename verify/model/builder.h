/* Assembles a model from pieces given in any order.
 *
 * The first failure sticks: later calls do nothing, and vc_builder_finish reports it. Repeated
 * entries are added exactly. A zero with no radius is dropped. Adjacent boxes merge. */
#ifndef VC_MODEL_BUILDER_H
#define VC_MODEL_BUILDER_H

#include "model/model.h"

typedef struct vc_builder vc_builder;
typedef enum { VC_VARIABLES, VC_ROWS } vc_space_id;

static inline const vc_space *vc_model_space(const vc_model *model, vc_space_id id) {
    return id == VC_ROWS ? &model->rows : &model->variables;
}

/* The most coordinates of one space: a semidefinite block of order 23169 fits. */
enum { VC_MAX_COORDINATES = 1 << 28 };

vc_builder *vc_builder_new(void); /* NULL when memory is short */
void vc_builder_free(vc_builder *builder);

/* The failure that stuck, or VC_OK. */
vc_code vc_builder_status(const vc_builder *builder, vc_error *error);
/* The number of coordinates so far. */
int vc_builder_size(const vc_builder *builder, vc_space_id space);

/* The pool for the model's new numbers. */
vc_pool *vc_builder_pool(vc_builder *builder);
/* Pools a rational; a failure sticks and yields 0. */
vc_number vc_builder_number(vc_builder *builder, mpq_srcptr value);
/* number * sign * 2^exponent; a failure sticks and yields 0. */
vc_number vc_builder_scaled(vc_builder *builder, vc_number number, int sign, int exponent);

/* These append coordinates, and return the first one. */
int vc_builder_box(vc_builder *builder, vc_space_id space, int count, vc_number lower,
                   vc_number upper);
/* `size` counts coordinates, except that a semidefinite block takes its order. The weights are
 * pooled anew. */
int vc_builder_cone(vc_builder *builder, vc_space_id space, vc_set_kind kind, int size,
                    int weight_count, const vc_number *weights);
int vc_builder_copy_block(vc_builder *builder, vc_space_id space, const vc_block *block);
/* Appends every block of `sets`, without names. */
void vc_builder_copy_sets(vc_builder *builder, vc_space_id space, const vc_space *sets);

void vc_builder_set_bounds(vc_builder *builder, vc_space_id space, int coordinate, vc_number lower,
                           vc_number upper);
void vc_builder_name(vc_builder *builder, vc_space_id space, int coordinate, const char *name);
void vc_builder_integer(vc_builder *builder, int variable);
/* Appends to the model's `sdpa_blocks`. */
void vc_builder_sdpa_block(vc_builder *builder, int size);

enum { VC_CONSTANT_COLUMN = -1 };

/* Adds to A. VC_OBJECTIVE_ROW addresses c, VC_CONSTANT_COLUMN b, and both the constant. */
void vc_builder_add(vc_builder *builder, int row, int column, vc_number value);
/* The same, for any number within `radius` of `value`. The objective's constant takes none. */
void vc_builder_add_interval(vc_builder *builder, int row, int column, vc_number value,
                             double radius);
/* Adds the true value of a formula (model/formula.h), times a `factor` of 1, -1 or 2. */
void vc_builder_add_formula(vc_builder *builder, int row, int column, const char *text,
                            size_t length, int factor);
/* Adds `value` to both Q[i][j] and Q[j][i] (once if i = j) of the row's term x'Qx/2. */
void vc_builder_quadratic(vc_builder *builder, int row, int i, int j, vc_number value);

/* The objective given is to be maximised: vc_builder_finish negates it. */
void vc_builder_maximise(vc_builder *builder, bool maximise);

/* Validates and returns the model. Always frees the builder, which may be NULL. */
vc_code vc_builder_finish(vc_builder *builder, vc_model **out, vc_error *error);

#endif
