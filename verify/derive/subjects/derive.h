/* Problems derived from the user's, whose bounds and feasibility say something about it. */
#ifndef VC_DERIVE_SUBJECTS_DERIVE_H
#define VC_DERIVE_SUBJECTS_DERIVE_H

#include "claim/claim.h"

/* Builds the subject of a claim. `out` may use the numbers of `problem`. */
vc_code vc_derive(const vc_model *problem, const vc_operation *subject, vc_model **out,
                  vc_error *error);

#endif
