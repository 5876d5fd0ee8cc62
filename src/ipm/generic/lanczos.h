/* Step lengths in the semidefinite cone. */
#ifndef VC_IPM_LANCZOS_H
#define VC_IPM_LANCZOS_H

#include "linalg/real.h"

/* out = B in, for a symmetric B. `in` may be overwritten. False calls the estimate off. */
typedef bool vc_symmetric_map(void *context, real *in, real *out);

enum { VC_LANCZOS_STEPS = 60 };

static inline int64_t vc_lanczos_work_size(int order) {
    return 4 * (int64_t)order + 2 * (order < VC_LANCZOS_STEPS ? order : VC_LANCZOS_STEPS);
}

/* Estimates, usually from below, the t at which I + tB turns singular, or `limit` if that
 * is less. */
#define vc_lanczos_reach VC_REAL(vc_lanczos_reach)
double vc_lanczos_reach(int order, vc_symmetric_map *map, void *context, double limit, real *work);

#endif
