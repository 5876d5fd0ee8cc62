/* Proofs on polyhedral faces: dependent rows, implied equations, fixed and split variables. */
#ifndef VC_POLYHEDRAL_POLYHEDRAL_H
#define VC_POLYHEDRAL_POLYHEDRAL_H

#include "search/findings.h"

/* Splits the columns of `vectors` into independent ones and exact combinations of those. The
 * caller frees `*independent`, and `*dependents` with vc_dependencies_free. */
vc_code vc_find_dependencies(const vc_matrix *vectors, const vc_effort *effort, int **independent,
                             int *independent_count, vc_dependency **dependents,
                             int *dependent_count);

/* Tries to prove `goal` from the solver's last iterate, which `summary` describes, holding exactly
 * the box coordinates that leave no room. An LP's optimal face gives any number of digits.
 * VC_UNPROVEN if no claim is accepted. */
vc_code vc_prove_on_box_faces(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary, vc_goal goal);

/* The same from a bare point (the goal's unknowns), whose active ends it guesses. */
vc_code vc_prove_point_on_box_faces(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                    const vc_point *point);

/* Moves the unknowns of role VC_MOVES, weighted by their scales, until the held images miss by
 * about 2^-bits of the point's size. The point becomes exact. It serves any cones, and tolerates
 * dependent images. VC_UNPROVEN, with the witness unchanged, if the iteration does not converge. */
vc_code vc_refine_witness(const vc_model *model, vc_goal goal, const vc_effort *effort, int bits,
                          vc_witness *witness);

/* On each side that has no bound yet, replaces nearly dependent equations by exact combinations,
 * and searches that model. VC_UNPROVEN if there are none, or nothing is won. */
vc_code vc_search_reconditioned(vc_findings *findings, const vc_effort *effort);

/* For an LP: rational primal and dual optima, so that the two bounds coincide. */
vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error);

/* Fills findings->convexity. VC_UNPROVEN if a quadratic is not convex as its row needs: then
 * `*row` names it, and `direction` is an exact vector of the wrong curvature, where one is found.
 * The evidence for the other quadratics is still filled. */
vc_code vc_find_convexity(vc_findings *findings, const vc_effort *effort, int *row,
                          vc_point *direction);

#endif
