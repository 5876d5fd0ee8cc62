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

#endif
