/* The models of the systems in derive/subjects/subject.h. */
#ifndef VC_DERIVE_SUBJECTS_SYSTEMS_H
#define VC_DERIVE_SUBJECTS_SYSTEMS_H

#include "derive/subjects/subject.h"

/* `out` may use the numbers of `problem`. The system is not VC_SYSTEM_PROBLEM. */
vc_code vc_derive_system(const vc_model *problem, vc_system system, const vc_operation *operation,
                         vc_model **out, vc_error *error);

/* Replaces each x'Qx/2 by a new variable t with [2t, (Qx)'; Qx, Q] semidefinite, or by -t with -Q
 * in a row that has only a lower end. If the problem is convex, x is feasible for it with an
 * objective of at most v exactly when some (x, t) is here. `out` has its own numbers. */
vc_code vc_conic_form(const vc_model *problem, vc_model **out, vc_error *error);

/* The conic form after the steps that `operation` spells out: an argument is a `face` step, except
 * that those between two empty ones make one `drop` step. Each feasible point of either model gives
 * one of the other with the same objective. `out` has its own numbers. */
vc_code vc_reduced_form(const vc_model *problem, const vc_operation *operation, vc_model **out,
                        vc_error *error);

#endif
