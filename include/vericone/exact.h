/* Optima and points as exact numbers, rational or algebraic. See docs/guide/exact.md, and
 * vc_options_set_exact. */
#ifndef VERICONE_EXACT_H
#define VERICONE_EXACT_H

#include "vericone/solve.h"

/* Where the optimal value is proven to be an irrational algebraic number: the integer coefficients
 * of its polynomial, constant term first, with spaces between. The value is its only root between
 * the texts of the two bounds. Otherwise NULL; see vc_result_exact_value. */
VC_API const char *vc_result_minimal_polynomial(const vc_result *result);

/* The exact point of a proof, as JSON: a ray or Farkas vector where one is proven, and otherwise
 * the point or the multipliers of the best bound. VC_UNPROVEN, with the reason, if the proof does
 * not state it. Free it with vc_text_free. */
VC_API vc_code vc_result_exact_point(const vc_result *result, vc_space_kind space, char **out,
                                     vc_error *error);

#endif
