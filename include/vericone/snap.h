/* From a problem with rounded data to the one that was probably meant: simple fractions, equal
 * numbers, exact dependencies and convex quadratics. docs/guide/snap.md has the rules.
 *
 * The result is a guess, and another problem. What is proven of it says nothing of the first. */
#ifndef VERICONE_SNAP_H
#define VERICONE_SNAP_H

#include "vericone/options.h"
#include "vericone/problem.h"

/* With a `path`, the new problem is written as by vc_problem_write, and `*out` is what reading that
 * file gives. `path` and `options` may be NULL. At the options' time limit, the changes so far are
 * kept. Each result about `*out` lists the changes. VC_UNSUPPORTED for interval or irrational data.
 */
VC_API vc_code vc_problem_snap(const vc_problem *problem, const char *path,
                               const vc_options *options, vc_problem **out, vc_error *error);

/* A JSON object with the keys `snapped` and `snap` of a result. It lasts as long as the problem.
 * NULL for a problem that is not from vc_problem_snap. */
VC_API const char *vc_problem_changes(const vc_problem *problem);

/* Whether the file's format needed other rows or variables, or another order of them. A solution of
 * the first problem then does not fit this one. */
VC_API int vc_problem_is_restated(const vc_problem *problem);

#endif
