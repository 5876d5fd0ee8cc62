/* A model in the IPM's standard form, on its own side. */
#ifndef VC_IPM_STANDARD_PROGRAM_H
#define VC_IPM_STANDARD_PROGRAM_H

#include "ipm/standard/layout.h"

/* The program uses the model's numbers, and ignores its radii. Quadratic rows are factored for an
 * IPM of `bits`. The layout must be cleared even after a failure. */
vc_code vc_program_build(const vc_model *model, int bits, vc_layout *layout, vc_model **out,
                         vc_error *error);

#endif
