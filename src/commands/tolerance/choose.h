/* The numbers that make a tolerant problem. Any choice gives a true theorem, since it is stated. */
#ifndef VC_COMMANDS_TOLERANCE_CHOOSE_H
#define VC_COMMANDS_TOLERANCE_CHOOSE_H

#include "findings/findings.h"

/* Where the user gives none: far above the rounding of doubles, and below what solvers allow. */
#define VC_USUAL_TOLERANCE 1e-9

/* Relative: the usual tolerance seldom moves a sound value by more. */
#define VC_SAME_VALUE 2e-6

/* The tolerance and the size become the shortest decimals that round to them. With a tolerance, a
 * size of 0 is chosen from the data. INFINITY is no size. */
vc_code vc_choose_variant(const vc_model *problem, const vc_effort *effort, double tolerance,
                          double size, vc_variant **out);

/* A power of ten that should leave room for an optimal point. */
double vc_choose_size(const vc_model *problem);

/* The least power of ten that is at least `value`. */
double vc_power_of_ten_above(double value);

#endif
