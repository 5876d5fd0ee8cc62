/* Exact steps: each turns a goal for one model into a goal for another that implies it. */
#ifndef VC_STEPS_STEP_H
#define VC_STEPS_STEP_H

#include "certificate/claim.h"

/* Checks the step in rational arithmetic and builds the next model, which may use the numbers of
 * `model`. Updates `*goal`, and flips `*negated` where the bound changes sign. VC_UNPROVEN, with
 * the reason, if the step is wrong or does not serve this goal. */
vc_code vc_step_apply(const vc_model *model, const vc_operation *step, vc_goal *goal, bool *negated,
                      vc_model **out, vc_error *error);

/* The exact dual, as a minimisation: each feasible point with objective t proves that -t is a lower
 * bound for `model`. With a quadratic objective that needs convexity, which is not checked here.
 * VC_UNSUPPORTED with quadratic rows. */
vc_code vc_model_dual(const vc_model *model, vc_model **out, vc_error *error);

/* Feasible exactly when `model` has a Farkas certificate. */
vc_code vc_model_farkas_system(const vc_model *model, vc_model **out, vc_error *error);

/* Feasible exactly when `model` has an improving ray. */
vc_code vc_model_ray_system(const vc_model *model, vc_model **out, vc_error *error);

#endif
