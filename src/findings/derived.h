/* The one way to search a model that is derived from another, and to carry back what is found. The
 * origin's ledger proves each claim again, so a wrong route loses a bound but cannot invent one. */
#ifndef VC_FINDINGS_DERIVED_H
#define VC_FINDINGS_DERIVED_H

#include "findings/findings.h"

/* Fill in the origin, the effort and the parts of the route that apply, and zero the rest. */
typedef struct vc_derived {
    vc_findings *origin;
    const vc_effort *effort; /* for the origin's proofs */

    /* A claim goes back with this subject, under the assumptions, or behind these steps. */
    const vc_operation *subject;
    bool assumed;
    const vc_operation *steps;
    int step_count;
    /* Makes any other change that the claim needs. */
    vc_code (*restate)(const struct vc_derived *derived, vc_claim *claim);
    /* Initialises the origin's points from the estimate. Without it, the estimate stays behind. */
    vc_code (*lift)(const struct vc_derived *derived, vc_pair *out);
    const void *context; /* for those two */
    const char *label;   /* starts each note that goes back. Without it, the notes stay behind. */

    vc_findings findings; /* about the derived model */
} vc_derived;

/* Sets of goals. */
enum {
    VC_CARRY_BOUNDS = 1 << VC_GOAL_UPPER | 1 << VC_GOAL_LOWER,
    VC_CARRY_FEASIBILITY = 1 << VC_GOAL_UPPER | 1 << VC_GOAL_INFEASIBLE
};

/* The model stays the caller's. `derived` must be closed even after a failure. */
vc_code vc_derived_open(vc_derived *derived, const vc_model *model);
/* Passes the notes on. */
void vc_derived_close(vc_derived *derived);

/* Offers the origin the best claim for a goal. VC_UNPROVEN if there is none, it is refused, or the
 * origin has one that is as good. */
vc_code vc_derived_carry(vc_derived *derived, vc_goal goal);

/* Searches, and carries a set of goals. VC_UNPROVEN if nothing is won, even if the search fails. */
vc_code vc_derived_search(vc_derived *derived, vc_search_method *search, const vc_effort *effort,
                          unsigned goals);

/* Makes the lifted estimate the origin's. Fails only for lack of memory. */
vc_code vc_derived_carry_estimate(vc_derived *derived);

#endif
