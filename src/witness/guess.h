/* What a solver's iterate, or a bare point, suggests about the active ends. */
#ifndef VC_WITNESS_GUESS_H
#define VC_WITNESS_GUESS_H

#include "ipm/standard/solver.h"
#include "projection/face.h"

/* Variables come first and rows second, in the arrays of this file that belong to the model. */

/* Gives the multipliers of two-sided boxes the sign of `balance`, wherever the box's width times
 * one unit of the multiplier exceeds `harmless`. */
void vc_orient_multipliers(vc_image_map *system, const double *balance, double harmless);

/* Sets, per coordinate, the slack in units that costs an equal share of `budget` in the objective.
 * The prices are those of the other side of `pair`, which must have both points. */
vc_code vc_affordable_slacks(const vc_image_map *system, const vc_pair *pair, double budget,
                             double *affordable);

/* Pins the optimal face that `balance` (see ipm/standard/solver.h) shows. */
void vc_pin_by_balance(vc_box_face *face, const double *balance);

void vc_pin_equations(vc_box_face *face);

/* Pins every coordinate that has at most this slack, in units. */
void vc_pin_by_slack(vc_box_face *face, double slack);

/* A stand-in for the balance of a bare dual point: the signs of its multipliers. */
void vc_multiplier_signs(const vc_image_map *system, const vc_point *point, double *balance);

#endif
