/* The stages that run the interior-point method on the model itself, and prove from its points. */
#ifndef VC_SEARCH_RUNS_H
#define VC_SEARCH_RUNS_H

#include "search/escalation.h"

/* Whether no further stage or precision can help, or there is no time for one. */
bool vc_search_is_over(const vc_escalation *e);

vc_code vc_run_and_prove(vc_escalation *e);
/* Asks for a smaller error while the proofs lose digits, and then notes how the run ended. */
vc_code vc_run_tighter(vc_escalation *e);
/* Starts again, and insists on an interior for each side that has no bound. */
vc_code vc_run_insisting(vc_escalation *e);
/* Starts again, and proves what a stop after a few iterations would. */
vc_code vc_run_briefly(vc_escalation *e);

#endif
