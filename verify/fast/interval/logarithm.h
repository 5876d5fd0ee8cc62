/* The natural logarithm in doubles, with no trust in the C library's. */
#ifndef VC_FAST_INTERVAL_LOGARITHM_H
#define VC_FAST_INTERVAL_LOGARITHM_H

#include "fast/interval/rounding.h"

/* At least log x, and within a few ulps of it; +inf unless 0 < x < inf. It needs the environment
 * of fast/interval/rounding.h. For a lower bound of log(a / b), take -vc_log_upper(b / a). */
double vc_log_upper(double x);

#endif
