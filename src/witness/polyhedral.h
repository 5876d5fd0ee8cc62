/* Proofs on polyhedral faces: dependent rows, implied equations, fixed and split variables. */
#ifndef VC_WITNESS_POLYHEDRAL_H
#define VC_WITNESS_POLYHEDRAL_H

#include "findings/findings.h"

/* Tries to prove `goal` from the solver's last iterate, which `summary` describes, holding exactly
 * the box coordinates that leave no room. An LP's optimal face gives any number of digits.
 * VC_UNPROVEN if no claim is accepted. */
vc_code vc_prove_on_box_faces(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary, vc_goal goal);

/* The same from a bare point (the goal's unknowns), whose active ends it guesses. */
vc_code vc_prove_point_on_box_faces(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                    const vc_point *point);

/* Offers rational points of the optimal face that the iterate shows, for both bounds. */
vc_code vc_solve_optimal_face(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary);

/* Fills findings->convexity. VC_UNPROVEN if a quadratic is not convex as its row needs: then
 * `*row` names it, and `direction` is an exact vector of the wrong curvature, where one is found.
 * The evidence for the other quadratics is still filled. */
vc_code vc_find_convexity(vc_findings *findings, const vc_effort *effort, int *row,
                          vc_point *direction);

#endif
