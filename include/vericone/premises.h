/* What a user may state beside the problem: a priori bounds on its solutions, and radii for its
 * data. docs/theory/assumptions.md has the theorems. */
#ifndef VERICONE_PREMISES_H
#define VERICONE_PREMISES_H

#include "vericone/options.h"
#include "vericone/problem.h"

/* The values of variables or rows, or their multipliers. */
typedef enum { VC_ASSUME_PRIMAL = 0, VC_ASSUME_DUAL = 1 } vc_assumed_side;

typedef enum {
    VC_ASSUME_MAGNITUDE = 0,  /* of one entry */
    VC_ASSUME_EIGENVALUE = 1, /* the largest one of a semidefinite block */
    VC_ASSUME_TRACE = 2       /* of a semidefinite block */
} vc_assumed_measure;

/* As an index: every coordinate, or every semidefinite block, of the space. */
enum { VC_EVERY = -1 };

/* Assumes that points arbitrarily close to optimal have a measure of at most `bound`; the text
 * `exact` replaces that unless it is NULL. `index` is a variable or row of `problem`; a block is
 * named by any of its coordinates. The options then serve that problem and its widenings only.
 *
 * Assumptions are not checked, and a result lists those that it rests on. In a minimisation, primal
 * ones give a lower bound, and dual ones an upper bound on the optimal value of the dual. */
VC_API vc_code vc_options_assume(vc_options *options, const vc_problem *problem,
                                 vc_assumed_side side, vc_space_kind space,
                                 vc_assumed_measure measure, int64_t index, double bound,
                                 const char *exact, vc_error *error);

typedef enum { VC_RADIUS_ABSOLUTE = 0, VC_RADIUS_RELATIVE = 1 } vc_radius_kind;

/* The family of problems in which each nonzero entry of A, b and c may differ from the problem's by
 * that part's radius, or by that times its magnitude. Zero entries, the ends of boxes, quadratic
 * terms and the objective's constant stay. The problem must have exact data. */
VC_API vc_code vc_problem_widen(const vc_problem *problem, vc_radius_kind kind,
                                double matrix_radius, double constant_radius,
                                double objective_radius, vc_problem **out, vc_error *error);
/* The same for texts such as "1e-3" or "1/3", with NULL for 0. They are rounded up, so the family
 * holds all that they describe. */
VC_API vc_code vc_problem_widen_text(const vc_problem *problem, vc_radius_kind kind,
                                     const char *matrix_radius, const char *constant_radius,
                                     const char *objective_radius, vc_problem **out,
                                     vc_error *error);

#endif
