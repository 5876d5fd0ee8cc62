/* Exact steps: each turns a goal for one model into a goal for another that implies it.
 * docs/theory/reductions.md specifies them, with their proofs. */
#ifndef VC_DERIVE_STEPS_STEP_H
#define VC_DERIVE_STEPS_STEP_H

#include "base/stop.h"
#include "claim/claim.h"

/* Checks the step in rational arithmetic and builds the next model, which may use the numbers of
 * `model`. Updates `*goal`, and flips `*negated` where the bound changes sign. VC_UNPROVEN, with
 * the reason, if the step is wrong or does not serve this goal. `stop` may be NULL. */
vc_code vc_step_apply_until(const vc_model *model, const vc_operation *step, vc_goal *goal,
                            bool *negated, const vc_stop *stop, vc_model **out, vc_error *error);

static inline vc_code vc_step_apply(const vc_model *model, const vc_operation *step, vc_goal *goal,
                                    bool *negated, vc_model **out, vc_error *error) {
    return vc_step_apply_until(model, step, goal, negated, NULL, out, error);
}

/* The exact dual, as a minimisation: each feasible point with objective t proves that -t is a lower
 * bound for `model`. With a quadratic objective that needs convexity, which is not checked here.
 * VC_UNSUPPORTED with quadratic rows. In the notation of claim/witness.h:
 *
 *   variables  y, one per row of `model`; w, one per variable if it has a quadratic; then t >= 0
 *              for each of its two-sided variables, and then for each of its two-sided rows.
 *   rows       d, one per variable of `model`; then y_i + t_i >= 0 for each two-sided row.
 *
 * A box coordinate is two-sided if its ends are finite and differ; the row of such a variable is
 * d_j + t_j >= 0. y and d lie in the dual sets of their blocks, and their off-diagonal entries in a
 * semidefinite block are halved, to be those of the dual matrix. So the constant of row j is
 * c_j, or c_j / 2 for such an entry. */
vc_code vc_model_dual(const vc_model *model, vc_model **out, vc_error *error);

/* Feasible exactly when `model` has a Farkas certificate. It is laid out as the dual of `model`
 * without its objective, has no objective itself, and has one more row: -L <= -1. */
vc_code vc_model_farkas_system(const vc_model *model, vc_model **out, vc_error *error);

/* Feasible exactly when `model` has an improving ray, and its points are such rays. The variables
 * are those of `model`. The rows are Ax, then Qx = 0 for each quadratic, and last c.x <= -1. */
vc_code vc_model_ray_system(const vc_model *model, vc_model **out, vc_error *error);

/* Initialises `y` from the leading entries of a point of the dual or the Farkas system. */
vc_code vc_multipliers_from_dual_point(const vc_model *model, const vc_point *point, vc_point *y);

#endif
