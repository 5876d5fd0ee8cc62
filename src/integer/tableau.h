/* Rows of the inverse of a relaxation's basis, which Clp's C interface does not give. */
#ifndef VC_INTEGER_TABLEAU_H
#define VC_INTEGER_TABLEAU_H

#include "integer/lp.h"

typedef struct vc_tableau vc_tableau;

/* VC_UNPROVEN if the basis is singular. The relaxation must not change while it is in use. */
vc_code vc_tableau_new(vc_lp *lp, vc_tableau **out);
void vc_tableau_free(vc_tableau *tableau);

/* Multipliers of the tight rows whose sum has the entry 1 at a basic variable, and 0 at the other
 * basic ones. They replace the relaxation's latest multipliers. */
vc_entries vc_tableau_row(vc_tableau *tableau, int variable);

#endif
