/* The search for proofs from another solver's answer. */
#ifndef VC_COMMANDS_CERTIFY_CERTIFY_H
#define VC_COMMANDS_CERTIFY_CERTIFY_H

#include "commands/certify/verdict.h"

/* Works until the bounds are about as tight as the solver's own gap, and its claim is decided. The
 * points come first; then, with `may_solve`, the interior-point method from them; then a search of
 * its own. */
vc_code vc_certify_answer(vc_findings *findings, const vc_effort *effort,
                          const vc_inspection *inspection, bool may_solve, vc_error *error);

#endif
