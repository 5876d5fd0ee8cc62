/* The search for proofs. It escalates from doubles to exact reductions to more precision. */
#ifndef VC_SEARCH_SEARCH_H
#define VC_SEARCH_SEARCH_H

#include "witness/prepare.h"

/* Works until the findings are settled, nothing is left to try, or it must stop. All three are
 * VC_OK: the findings say what is proven. */
vc_code vc_search(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* Tries to prove a problem unbounded, even along no ray. Fails only for lack of memory. */
typedef vc_code vc_descent_method(vc_findings *findings, const vc_effort *effort);

/* The same for the user's own problem: a tiny one gets any precision, and the stage "descent" runs
 * the caller's method. */
vc_code vc_search_with(vc_findings *findings, const vc_effort *effort, vc_descent_method *descent,
                       vc_error *error);

/* As vc_search, for a model that has no interior by its making: more precision cannot show one, so
 * the search of a conic model ends with its faces. */
vc_code vc_search_without_interior(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* As vc_search, with no exact steps: for the models that facial reduction makes. */
vc_code vc_search_directly(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* Searches the model without its objective, and offers the feasible point or the infeasibility. */
vc_code vc_decide_feasibility(vc_findings *findings, const vc_effort *effort,
                              vc_search_method *search);

/* For an LP: rational primal and dual optima, so that the two bounds coincide. */
vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error);

#endif
