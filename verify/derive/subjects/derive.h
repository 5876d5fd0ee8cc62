/* Problems derived from the user's, whose bounds and feasibility say something about it. */
#ifndef VC_DERIVE_SUBJECTS_DERIVE_H
#define VC_DERIVE_SUBJECTS_DERIVE_H

#include "claim/claim.h"

/* Builds the subject of a claim. `out` may use the numbers of `problem`. */
vc_code vc_derive(const vc_model *problem, const vc_operation *subject, vc_model **out,
                  vc_error *error);

bool vc_certificate_has_subjects(const vc_certificate *certificate);

/* Whether the claims, if true, show through derived subjects that the problem is unbounded. */
bool vc_derived_unbounded(const vc_model *problem, const vc_certificate *certificate);

/* Writes, a sentence per line, what the claims on derived subjects show about the problem. */
vc_code vc_derived_describe(const vc_model *problem, const vc_certificate *certificate, FILE *out);

#endif
