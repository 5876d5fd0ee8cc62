/* Models with tighter ends: the nodes of a tree, and the problem with its integers fixed. */
#ifndef VC_DERIVE_NARROW_H
#define VC_DERIVE_NARROW_H

#include "derive/steps/change.h"

/* The relaxation of `model` within more ends and rows. `ends` is ordered, with the index 2j for the
 * lower end of variable j and 2j + 1 for its upper end. A variable of a cone that gets an end gets
 * a row for it. Then comes the row `rows[k] . (x, 1) >= 0` for each k. */
vc_code vc_model_narrow(const vc_model *model, const vc_combination *ends,
                        const vc_combination *rows, int count, vc_model **out, vc_error *error);

/* Fixes each marked variable at the integer that the one argument gives it. */
vc_step_layout vc_step_fix;

/* The step `fix`, for x rounded at the marked variables, and the model that it gives. That keeps
 * the coordinates in their places, and has a row for each marked variable of a cone. */
vc_code vc_fix_integers(const vc_model *model, const double *x, vc_operation *step, vc_model **out,
                        vc_error *error);

/* Whether the point of a true UPPER claim about the problem itself obeys the integer marks. */
bool vc_claim_obeys_marks(const vc_model *problem, const vc_claim *claim);

#endif
