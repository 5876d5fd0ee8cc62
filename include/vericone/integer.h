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

#ifdef __cplusplus
}
#endif

#endif
