/* Safe bounds for branch-and-bound: a node is a problem whose bounds and cuts change, and that
 * turns any solver's multipliers into proofs. See docs/guide/branch-and-bound.md.
 *
 * Objective values are in the problem's own sense: a node's bound is a lower one in a minimisation
 * and an upper one in a maximisation. Multipliers are those of vc_result_point, with reduced costs
 * c - A'y, where c is minus the objective in a maximisation. Wrong multipliers give weak bounds,
 * never false ones. Every function works in any rounding mode, and restores it.
 *
 * One thread at a time may use a node. Nodes are independent, even those of one problem. */
#ifndef VERICONE_NODE_H
#define VERICONE_NODE_H

#include "vericone/options.h"
#include "vericone/problem.h"
#include "vericone/solve.h"

typedef struct vc_node vc_node;

/* The root node of the problem, which may be freed afterwards. */
VC_API vc_code vc_node_new(const vc_problem *problem, vc_node **out, vc_error *error);
VC_API void vc_node_free(vc_node *node);

/* The variables, or the rows: the problem's own, then the cuts in the order of their addition. */
VC_API int64_t vc_node_count(const vc_node *node, vc_space_kind space);

/* The node as a problem of its own, to write, or to solve for a point and a certificate. */
VC_API vc_code vc_node_problem(const vc_node *node, vc_problem **out, vc_error *error);

/* Changes. Each discards the node's proof; one that fails changes nothing. Doubles are taken
 * exactly, and a text in `exact` replaces its double, as in a draft. */

/* An end of a variable or row that lies in a box. Ends may be infinite, and may cross. A row's ends
 * are those of Ax + b. An MPS or LP file has its right-hand side r in b = -r and an end of 0, so
 * change r with vc_node_set_constant. */
VC_API vc_code vc_node_set_lower(vc_node *node, vc_space_kind space, int64_t index, double value,
                                 const char *exact, vc_error *error);
VC_API vc_code vc_node_set_upper(vc_node *node, vc_space_kind space, int64_t index, double value,
                                 const char *exact, vc_error *error);
/* The constant term b of one of the problem's own rows, in a box or in a cone. */
VC_API vc_code vc_node_set_constant(vc_node *node, int64_t row, double value, const char *exact,
                                    vc_error *error);
/* Gives a variable, or one of the problem's own rows, its original exact ends and constant. */
VC_API vc_code vc_node_reset(vc_node *node, vc_space_kind space, int64_t index, vc_error *error);
/* The present ends in a box, rounded outward. Either pointer may be NULL. */
VC_API vc_code vc_node_ends(const vc_node *node, vc_space_kind space, int64_t index, double *lower,
                            double *upper, vc_error *error);

/* Appends the row lower <= sum of values[k] x[columns[k]] <= upper. */
VC_API vc_code vc_node_add_cut(vc_node *node, int64_t count, const int64_t *columns,
                               const double *values, const char *const *exact, double lower,
                               double upper, vc_error *error);
/* Removes the cuts with these row indices, which must increase. Later cuts move up. */
VC_API vc_code vc_node_drop_cuts(vc_node *node, int64_t count, const int64_t *rows,
                                 vc_error *error);

/* Proofs. Each replaces the node's proof, and returns VC_UNPROVEN if it finds none. `bound` may be
 * NULL; it receives the worst objective value there is (+inf in a minimisation) for an infeasible
 * node, and the opposite infinity if nothing is proven.
 *
 * `y` holds a multiplier per row. Where the problem has quadratic terms, an approximate solution x
 * follows them. `count` is the length of the whole array. */

/* No feasible point of the node has an objective better than `*bound`. For an LP it allocates
 * nothing; for any other problem it is vc_node_repair with the default options. */
VC_API vc_code vc_node_bound(vc_node *node, const double *y, int64_t count, double *bound,
                             vc_error *error);
/* VC_OK: the node has no feasible point. `y` is a Farkas ray of either sign. For an LP it allocates
 * nothing. */
VC_API vc_code vc_node_prove_infeasible(vc_node *node, const double *y, int64_t count,
                                        vc_error *error);
/* Like vc_node_bound, but moves the multipliers until they are feasible, which variables with no
 * finite bounds may need. It allocates, and may run the interior-point method. */
VC_API vc_code vc_node_repair(vc_node *node, const vc_options *options, const double *y,
                              int64_t count, double *bound, vc_error *error);
/* Solves the node with the interior-point method, whose set-up is kept while only constants and
 * finite ends change. It stops as soon as vc_node_can_prune holds for the incumbent, which is
 * infinite if there is none. */
VC_API vc_code vc_node_solve(vc_node *node, const vc_options *options, double incumbent,
                             double *bound, vc_error *error);
/* Not proven: x or y where the latest vc_node_solve ended. VC_UNPROVEN if there is no
 * such point. */
VC_API vc_code vc_node_point(const vc_node *node, vc_space_kind space, double *values,
                             int64_t count);
/* The iterations that the latest vc_node_solve took. */
VC_API int vc_node_iterations(const vc_node *node);

/* Verdicts, from the node's proof. A point *improves* on an incumbent value if its objective is
 * better, and by at least the step. */

/* The default step is 0. Use 1 where all solutions have integer objective values. */
VC_API vc_code vc_node_set_step(vc_node *node, double step);
/* The same for a text such as "0.1" or "1/3". It is rounded down, which never prunes too much. */
VC_API vc_code vc_node_set_step_text(vc_node *node, const char *step, vc_error *error);
/* Nonzero only if no feasible point of the node improves on the incumbent. */
VC_API int vc_node_can_prune(const vc_node *node, double incumbent);
/* Tightens the variables' ends by their reduced costs, and rounds the new ends of integer
 * variables. It loses no improving point whose integer variables are integers, keeps the proof, and
 * allocates nothing. Returns how many variables changed, and lists them in `changed` unless that is
 * NULL: it needs room for all variables. */
VC_API int64_t vc_node_tighten(vc_node *node, double incumbent, int64_t *changed);

/* Recording. A search that makes its branches, cuts and prunings with these functions ends with a
 * result and a certificate about the problem with its integer marks enforced. Each call records
 * only what it can prove, so a mistake leaves a weak bound and never a false one. A *branch* is a
 * number, and the root is 0. */

/* Starts a recording, sets the step from the objective, and enters the root. */
VC_API vc_code vc_node_record(vc_node *node, vc_error *error);
/* Gives the node the ends of a branch, in any order of branches. It keeps the proven cuts that hold
 * there, and drops all others. An end of a variable that lies in a cone becomes a cut. */
VC_API vc_code vc_node_enter(vc_node *node, int64_t branch, vc_error *error);
/* Splits the present branch: children[0] has x <= at, and children[1] has x >= at + 1. */
VC_API vc_code vc_node_branch(vc_node *node, int64_t variable, double at, int64_t children[2],
                              vc_error *error);
/* Records the node's proof for the present branch. `*pruned` is nonzero if the branch is finished:
 * it has no point that improves on the incumbent. Otherwise the bound counts if the search stops
 * early, and reduced costs may tighten the ends of integer variables. */
VC_API vc_code vc_node_prune(vc_node *node, int *pruned, vc_error *error);

/* These add a cut that holds under the present branch, or else return VC_UNPROVEN. `y` has a
 * multiplier for each row. */

/* The cut values . x[columns] >= lower, where its left side less y'A is bounded below well enough
 * by the ends and the cones. If its variables are integers, that bound is rounded up. */
VC_API vc_code vc_node_prove_cut(vc_node *node, int64_t count, const int64_t *columns,
                                 const double *values, double lower, const double *y,
                                 int64_t y_count, vc_error *error);
/* Gomory's mixed-integer cut from the sum of the rows, if it cuts off x. `y` may be a row of the
 * basis inverse. The new row is the node's last: read it with vc_node_cut_terms. */
VC_API vc_code vc_node_round_cut(vc_node *node, const double *y, int64_t y_count, const double *x,
                                 int64_t x_count, vc_error *error);
/* The number of a cut's terms, or -1 for a row that is no cut. Unless they are NULL, the arrays
 * receive the terms as doubles, and need room for that many. */
VC_API int64_t vc_node_cut_terms(const vc_node *node, int64_t row, int64_t *columns,
                                 double *values);

/* Rounds x at the integer variables, and proves a feasible point with those values, or returns
 * VC_UNPROVEN. Either way `*incumbent` is the value to prune against: the best so far, less the gap
 * that the options' digits allow where there is no step. */
VC_API vc_code vc_node_offer(vc_node *node, const vc_options *options, const double *x,
                             int64_t count, double *incumbent, vc_error *error);
/* What the recording proves so far, with its certificate. The search may go on afterwards. */
VC_API vc_code vc_node_result(vc_node *node, const vc_options *options, vc_result **out,
                              vc_error *error);

#endif
