/* One coordinate of a box. The tests need the environment of fast/interval/rounding.h. */
#ifndef VC_FAST_SETS_BOX_H
#define VC_FAST_SETS_BOX_H

#include "fast/interval/ball.h"

typedef struct {
    vc_number lower, upper;
} vc_box;

bool vc_box_is_empty(vc_box box);

/* The directions that the finite ends allow, even where the box is empty. */
vc_box vc_box_recession(vc_box box);

/* True only if the enclosure lies in the box and, with `strict`, off its ends unless they are
 * equal. The second is exact. */
bool vc_box_contains(vc_box box, double mid, double radius, bool strict);
bool vc_box_contains_ball(vc_box box, const vc_ball *ball, bool strict);

/* Adds to `sum` a lower bound of d z over z in the box and |d - mid| <= radius. False, with nothing
 * added, if doubles give no finite one. */
bool vc_box_add_infimum(vc_box box, double mid, double radius, vc_sum *sum);

/* The same for d in the ball, exactly. False if the infimum is -inf. */
bool vc_box_add_exact_infimum(vc_box box, const vc_ball *ball, vc_exact_sum *sum);

#endif
