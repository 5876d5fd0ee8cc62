/* The dual of a standard-form program, in standard form.
 *
 * Its variables are the multipliers z. A row that only says "this variable is in its cone" needs no
 * variable there: its multiplier is the reduced cost. So a problem with matrix variables and few
 * equations gets a Schur complement with one row per equation. */
#ifndef VC_IPM_STANDARD_OTHER_SIDE_H
#define VC_IPM_STANDARD_OTHER_SIDE_H

#include "ipm/standard/layout.h"
#include "ipm/standard/solver.h"

typedef struct {
    int column_count, row_count; /* of the original program */
    int *row_of_column;          /* the dual row whose multiplier gives this x */
    bool *halved;                /* per original column: x is half of that multiplier */
    int *column_of_row;          /* the dual variable that is this z, or -1 */
} vc_other_side;

/* Whether the IPM is expected to be faster on the dual. */
bool vc_other_side_is_cheaper(const vc_model *model);

/* `out` uses the program's numbers. `side` must be cleared even after a failure. */
vc_code vc_other_side_build(const vc_model *program, const vc_layout *layout, int variable_count,
                            vc_other_side *side, vc_model **out, vc_error *error);
void vc_other_side_clear(vc_other_side *side);

#endif
