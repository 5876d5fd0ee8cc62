/* The search for proofs. It escalates from doubles to exact reductions to more precision. */
#ifndef VC_SEARCH_SEARCH_H
#define VC_SEARCH_SEARCH_H

#include "search/findings.h"

/* What every method does first: empty boxes, convexity, and the bound of a zero objective. */
vc_code vc_search_prepare(vc_findings *findings, const vc_effort *effort);

/* Works until the findings are settled, nothing is left to try, or it must stop. All three are
 * VC_OK: the findings say what is proven. */
vc_code vc_search(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* The same without facial reduction of cones: for the models that facial reduction makes. */
vc_code vc_search_directly(vc_findings *findings, const vc_effort *effort, vc_error *error);

typedef vc_code vc_search_method(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* Searches the model without its objective, and offers the feasible point or the infeasibility. */
vc_code vc_decide_feasibility(vc_findings *findings, const vc_effort *effort,
                              vc_search_method *search);

static inline bool vc_has_objective(const vc_model *model) {
    return model->c.count > 0 ||
           (model->quadratic_count > 0 && model->quadratics[0].row == VC_OBJECTIVE_ROW);
}

#endif
