/* The tolerant problem: what floating-point solvers solve in effect. See docs/guide/tolerance.md.
 */
#ifndef VERICONE_TOLERANCE_H
#define VERICONE_TOLERANCE_H

#include "vericone/solve.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With either, the status and the bounds of a result are about the tolerant problem. Each is taken
 * as the shortest decimal that rounds to it. VC_BAD_INPUT unless 1e-100 <= tolerance <= 1, or
 * 1e-100 <= size <= 1e100. A tolerance with no size gets one that is chosen for the problem. */
VC_API vc_code vc_options_set_tolerance(vc_options *options, double tolerance);
VC_API vc_code vc_options_set_size(vc_options *options, double size);

/* Which problem a result is about. A tolerance of 0 and an infinite size mean none. */
VC_API double vc_result_tolerance(const vc_result *result);
VC_API double vc_result_size(const vc_result *result);

/* Where the answer as written hangs on rounding, or none was found: the result for the tolerant
 * problem, which belongs to `result`. Otherwise NULL. */
VC_API const vc_result *vc_result_within_tolerance(const vc_result *result);

#ifdef __cplusplus
}
#endif

#endif
