/* Assumptions in words. */
#ifndef VC_THEOREM_ASSUMPTIONS_H
#define VC_THEOREM_ASSUMPTIONS_H

#include "theorem/conclusion.h"

/* The assumption as a sentence, in the file's own names. The bound is rounded down, so the sentence
 * implies the assumption. */
void vc_assumption_describe(const vc_model *problem, const vc_assumption *assumption, char *out,
                            size_t size);

/* Whether the conclusion rests on the assumption. If so, `text` says all that it needs of it. */
bool vc_rests_on(const vc_model *problem, const vc_conclusion *conclusion,
                 const vc_assumption *assumption, vc_error *text);

/* The name of the matrix that starts at this coordinate, such as "block 2". */
void vc_matrix_name(const vc_model *problem, bool is_row, int start, char *out, size_t size);

#endif
