/* A change of coordinates: the old variables are x = Sz + s, and the new rows are W times the old
 * ones. A step lays out the new sets and the two maps, and vc_change_finish carries the
 * data over. */
#ifndef VC_DERIVE_STEPS_CHANGE_H
#define VC_DERIVE_STEPS_CHANGE_H

#include "base/stop.h"
#include "claim/claim.h"
#include "model/face.h"

/* Per old coordinate, a row of S or a column of W: the unit vector `target` (none if it is
 * negative) plus the `extra` terms from it. One to VC_CONSTANT_COLUMN addresses s. Their numbers
 * pass to the new model. */
typedef struct {
    int size;
    int *target;
    vc_map_terms extra;
    size_t *start; /* of each coordinate's terms, once the change is finished */
} vc_map;

/* Zeroed memory may be cleared. */
typedef struct {
    vc_builder *builder;
    vc_map maps[2];      /* by vc_space_id */
    const vc_stop *stop; /* may be NULL */
} vc_change;

/* For round k of a loop whose rounds may be too short to be worth a poll each. */
static inline vc_code vc_change_poll(const vc_change *change, int k) {
    return k % 64 == 0 ? vc_poll(change->stop) : VC_OK;
}

/* Starts with no new coordinates, and maps that are zero. */
vc_code vc_change_init(vc_change *change, const vc_model *model);
void vc_change_clear(vc_change *change);

/* Appends a block as it is. */
void vc_change_keep_block(vc_change *change, vc_space_id space, const vc_block *block);
/* Appends an old box coordinate with the given ends. */
void vc_change_keep_interval(vc_change *change, vc_space_id space, int coordinate, vc_number lower,
                             vc_number upper);
/* Appends a whole space, less the box coordinates that `removed` marks. It may be NULL. */
void vc_change_keep_space(vc_change *change, vc_space_id id, const vc_space *space,
                          const bool *removed);

/* Appends the constraint that a block lies in a face of its cone. */
vc_code vc_change_restrict(vc_change *change, vc_space_id space, const vc_block *block,
                           const vc_face *face);
/* Appends the constraint that a block lies in the dual of a face of its dual cone, and is inside
 * it by `margin`. */
vc_code vc_change_relax(vc_change *change, vc_space_id space, const vc_block *block,
                        const vc_face *face, vc_number margin);

/* Builds the new model, and keeps the maps. */
vc_code vc_change_finish(vc_change *change, const vc_model *model, vc_model **out, vc_error *error);

/* vc_step_apply for a step that keeps its goal. It also gives the maps, in `change`, which must be
 * cleared even after a failure. */
vc_code vc_step_change(const vc_model *model, const vc_operation *step, vc_goal goal,
                       const vc_stop *stop, vc_change *change, vc_model **out, vc_error *error);

/* Each of these checks its step, whose goal and number of arguments fit, and lays out
 * the change. */
typedef vc_code vc_step_layout(const vc_model *model, const vc_operation *step, vc_goal goal,
                               vc_change *change, vc_error *error);
vc_step_layout vc_step_face, vc_step_restrict, vc_step_recede, vc_step_drop, vc_step_pin,
    vc_step_combine, vc_step_shear, vc_step_epigraph;

#endif
