/* The models of the questions in derive/subjects/subject.h. Each writes into an empty builder. */
#ifndef VC_DERIVE_SUBJECTS_QUESTIONS_H
#define VC_DERIVE_SUBJECTS_QUESTIONS_H

#include "model/coordinates.h"

/* Variables (z, tau) with tau >= 1, such that x = (z + e) / tau is feasible by a margin of 1 / tau
 * in the cones and, with `in_boxes`, at each end of a box whose ends differ. Here e holds the
 * centres of the variables' cones. No quadratic rows. */
vc_code vc_ask_interior(vc_builder *builder, const vc_model *system, bool in_boxes);

/* Variables (x, tau) with tau >= 1, such that x / tau is feasible with an objective of at most
 * level - 1 / tau. No quadratics. */
vc_code vc_ask_below(vc_builder *builder, const vc_model *system, mpq_srcptr level);

/* The constraints, and a last row level - objective >= 0. No quadratic objective. */
void vc_ask_level(vc_builder *builder, const vc_model *system, mpq_srcptr level);

/* Variables (x, u, t): minimise t >= |u| with x in D and Ax + b + u + q(x) in E. */
void vc_ask_distance(vc_builder *builder, const vc_model *system);

/* Variables (x, t): minimise t >= |x| with x feasible. The last block of rows is the second-order
 * cone over t and then x, with each off-diagonal entry of a matrix twice in a row. */
void vc_ask_norm(vc_builder *builder, const vc_model *system);

/* Free variables z with Mz = r. M holds the coefficients of the equations on the variables that
 * are not fixed, and r has no zero. No quadratic rows. */
vc_code vc_ask_equations(vc_builder *builder, const vc_model *system);

#endif
