/* How a problem's file is read, where programs differ on what it means.
 *
 * A reading is a text of words, separated by spaces or commas. These replace the usual choices:
 *
 *     minimise, maximise    the sense, whatever the file says
 *     literal-infinity      in MPS and LP, a bound of 1e20 or more is finite
 *     constant-as-written   in MPS, the objective's right-hand side is its constant, not minus it
 *     hyphens-join, hyphens-subtract   in LP, a-b is one name, or a difference
 *     quadratics-as-written            a quadratic row is not replaced by the cone that it states
 *
 * docs/reference/formats.md lists all words. */
#ifndef VERICONE_READING_H
#define VERICONE_READING_H

#include "vericone/problem.h"

/* As vc_problem_read and vc_problem_parse. A `reading` that is NULL or empty is the usual one. */
VC_API vc_code vc_problem_read_as(const char *path, const char *reading, vc_problem **out,
                                  vc_error *error);
VC_API vc_code vc_problem_parse_as(const char *name, const void *bytes, size_t length,
                                   const char *reading, vc_problem **out, vc_error *error);

/* The word of each choice that made a difference to this problem, usual or not, by an index from
 * 0; NULL past the last. Most files need none. Under these words the file gives the same problem.
 */
VC_API const char *vc_problem_choice(const vc_problem *problem, int index);
/* What a word means, as a sentence; NULL if it is unknown. */
VC_API const char *vc_choice_meaning(const char *word);

/* Lines of the form "FILE:LINE: warning: text\n", where other programs would read another problem.
 * Empty if there are none. The text lasts as long as the problem. */
VC_API const char *vc_problem_warnings(const vc_problem *problem);

#endif
