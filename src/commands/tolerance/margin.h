/* How near a well-posed problem may be to another case. */
#ifndef VC_COMMANDS_TOLERANCE_MARGIN_H
#define VC_COMMANDS_TOLERANCE_MARGIN_H

#include "findings/findings.h"

/* The least slack of a strictly feasible point of the ledger, if that is as small as rounding.
 * Otherwise INFINITY. It is an estimate, and is 0 where doubles cannot tell it from 0. */
vc_code vc_find_thin_margin(const vc_findings *findings, double *margin);

#endif
