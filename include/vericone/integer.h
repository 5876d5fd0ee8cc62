/* Problems whose integer marks are enforced. See docs/guide/integer.md. */
#ifndef VERICONE_INTEGER_H
#define VERICONE_INTEGER_H

#include "vericone/solve.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With it, the status and the bounds of a result are about the points whose marked variables are
 * integers. By default the marks are ignored. */
VC_API vc_code vc_options_set_integer(vc_options *options, int enforced);
/* The search stops after about this many nodes. The default, 0, is no limit. */
VC_API vc_code vc_options_set_node_limit(vc_options *options, int64_t nodes);
/* The search continues from this file if it exists, and is written to it when it ends or stops.
 * The path is copied; NULL is none. */
VC_API vc_code vc_options_set_search_file(vc_options *options, const char *path);

/* For many machines. The options name a search file, and are otherwise those of its search. */

/* Writes what is still open as at most `*count` search files, one for each path, and sets `*count`
 * to their number. vc_solve continues each on its own, and each can be divided again. */
VC_API vc_code vc_search_divide(const vc_problem *problem, const vc_options *options,
                                const char *const *paths, int *count, vc_error *error);
/* Adds the work in these files to the search file. */
VC_API vc_code vc_search_join(const vc_problem *problem, const vc_options *options,
                              const char *const *paths, int count, vc_error *error);

#ifdef __cplusplus
}
#endif

#endif
