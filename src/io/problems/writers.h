/* The writer of each format, and what they share. */
#ifndef VC_IO_PROBLEMS_WRITERS_H
#define VC_IO_PROBLEMS_WRITERS_H

#include "model/model.h"

/* What a model has that the format cannot hold, or NULL. */
const char *vc_mps_obstacle(const vc_model *model);
const char *vc_cbf_obstacle(const vc_model *model);
const char *vc_sdpa_obstacle(const vc_model *model);

/* For models with no obstacle. The caller checks the stream for errors. */
vc_code vc_print_mps(const vc_model *model, FILE *out);
vc_code vc_print_cbf(const vc_model *model, FILE *out);
vc_code vc_print_sdpa(const vc_model *model, FILE *out);

/* Prints the finite number * sign * 2^exponent exactly, and then `end`: a decimal where there is
 * one, or else "p/q". VC_LIMIT if it could not be read again. */
vc_code vc_print_number(vc_number number, int sign, int exponent, const char *end, FILE *out);

/* Copies a CBF or SDPA text, in which `comment` starts a comment, with decimals for its fractions.
 */
vc_code vc_print_without_fractions(const char *text, char comment, FILE *out);

/* The sign that turns the model's objective into the user's. */
static inline int vc_row_sign(const vc_model *model, int row) {
    return row == VC_OBJECTIVE_ROW && model->maximise ? -1 : 1;
}

/* The same problem, without quadratic terms or names, in which every finite end of a box is 0.
 * With `inequalities_only`, variables' boxes are free and rows' boxes are [0, inf). The result uses
 * the numbers of `model`. A block of matrix variables that occurs in a matrix constraint, which
 * CBF cannot state, becomes free variables with a matrix constraint of their own. */
vc_code vc_sign_form(const vc_model *model, bool inequalities_only, vc_model **out);

#endif
