/* Exact combinations from an elimination modulo a prime, by sparse p-adic lifting. */
#ifndef VC_EXACT_LIFTING_H
#define VC_EXACT_LIFTING_H

#include "exact/modular.h"
#include "model/point.h"

typedef struct vc_lifter vc_lifter;

/* The arguments must outlive the lifter. All its lifts together may take about `work` operations on
 * words. NULL when memory is short. */
vc_lifter *vc_lifter_new(const vc_matrix *vectors, const vc_modular_lu *elimination,
                         const vc_effort *effort, double work);
void vc_lifter_free(vc_lifter *lifter);

/* Appends to `out`, by increasing index, the combination of pivot vectors that equals `vector`
 * over the rationals. VC_UNPROVEN if there is none, and VC_LIMIT once the work is spent. */
vc_code vc_lift(vc_lifter *lifter, int vector, vc_combination *out);

#endif
