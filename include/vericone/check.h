/* What vericone-check does, for problems that exist only in memory. */
#ifndef VERICONE_CHECK_H
#define VERICONE_CHECK_H

#include "vericone/options.h"
#include "vericone/problem.h"

/* What a checked certificate states. Immutable; texts live as long as it does. */
typedef struct vc_theorem vc_theorem;

/* Proves the certificate's claims again with the independent checker. VC_UNPROVEN, with the reason,
 * if it is refused. For interval data, the certificate must cover the problem's intervals.
 * `digits` decides between VC_OPTIMAL and VC_BOUNDED, and how many digits the bounds show. */
VC_API vc_code vc_check(const vc_problem *problem, const char *certificate_path, int digits,
                        vc_theorem **out, vc_error *error);
/* The same, for a file or a text in memory. Of the options, these heed the digits, the time limit
 * and the interrupt. A check that is stopped gives VC_STOPPED and no theorem. */
VC_API vc_code vc_check_file(const vc_problem *problem, const char *path, const vc_options *options,
                             vc_theorem **out, vc_error *error);
VC_API vc_code vc_check_text(const vc_problem *problem, const char *text, size_t length,
                             const vc_options *options, vc_theorem **out, vc_error *error);
VC_API void vc_theorem_free(vc_theorem *theorem);

/* The statement in words, as vericone-check prints it. */
VC_API const char *vc_theorem_text(const vc_theorem *theorem);
/* These are as for a vc_result. */
VC_API vc_status vc_theorem_status(const vc_theorem *theorem);
VC_API double vc_theorem_lower(const vc_theorem *theorem);
VC_API double vc_theorem_upper(const vc_theorem *theorem);
VC_API int vc_theorem_bounds_dual(const vc_theorem *theorem, int upper);
VC_API const char *vc_theorem_lower_text(const vc_theorem *theorem);
VC_API const char *vc_theorem_upper_text(const vc_theorem *theorem);
/* Nonzero if a bound rests on a priori bounds, which the text then lists. */
VC_API int vc_theorem_is_conditional(const vc_theorem *theorem);

/* A theorem from a check is about the problem as written, with its integer marks relaxed, and is
 * VC_UNKNOWN if the certificate says nothing about that. This gives the next one, about a variant
 * of the problem, or NULL. It lives as long as the first, whose text covers them all. */
VC_API const vc_theorem *vc_theorem_next_variant(const vc_theorem *theorem);
/* Which problem it is about. A tolerance of 0 and an infinite size mean none. */
VC_API double vc_theorem_tolerance(const vc_theorem *theorem);
VC_API double vc_theorem_size(const vc_theorem *theorem);
VC_API int vc_theorem_is_integer(const vc_theorem *theorem);

/* Checks the certificate's proof about integers, and writes it for another checker. The extension
 * of `path` names the format: .vipr, for linear problems. The file appears whole or not at all. */
VC_API vc_code vc_export(const vc_problem *problem, const char *certificate_path, const char *path,
                         vc_error *error);

#endif
