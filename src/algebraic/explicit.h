/* The exact points of a ledger, and the factors of their matrices. */
#ifndef VC_ALGEBRAIC_EXPLICIT_H
#define VC_ALGEBRAIC_EXPLICIT_H

#include "fast/proof/ledger.h"
#include "field/point.h"

/* The point of the best claim with this goal. VC_UNPROVEN, with the reason, unless the claim gives
 * it exactly and in the problem's own coordinates. Clear `out` even after a failure. */
vc_code vc_explicit_point(const vc_ledger *ledger, vc_goal goal, vc_field_point *out,
                          vc_error *error);

/* Initialises the first `size` unknowns: exactly if they are rational, or else to `bits` bits. */
vc_code vc_explicit_estimate(const vc_field_point *point, int size, int bits, vc_point *out);

/* Initialises L D L' of a semidefinite block, packed as the block is: D on the diagonal, and L
 * below it. A column with no pivot is 0. VC_LIMIT if the numbers grow too long. Clear `out` even
 * after a failure. */
vc_code vc_explicit_factors(vc_field_point *point, bool is_row, const vc_block *block,
                            vc_point *out);

#endif
