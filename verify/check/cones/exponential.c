#include "check/cone.h"

/* Whether the point (a, b, c), which it overwrites, is in the exponential cone. */
static bool is_exponential_point(vc_cone_box *z) {
    if (mpq_sgn(z->b) <= 0) {
        return !z->strict && mpq_sgn(z->b) == 0 && mpq_sgn(z->a) >= 0 && mpq_sgn(z->c) <= 0;
    }
    if (mpq_sgn(z->c) == 0) {
        return vc_cone_passes(z, mpq_cmp(z->a, z->b));
    }
    mpq_div(z->a, z->a, z->b);
    return mpq_sgn(z->a) > 0 &&
           vc_logarithm_sign(1, &z->b, &z->a, z->c, VC_MOST_LOGARITHM_BITS) > 0;
}

/* The cone is convex and monotone in two coordinates, so two corners decide. A point is in the dual
 * cone exactly when (z0, -z2, z2 - z1) is in the cone. */
vc_code vc_check_exponential(vc_cone_box *z) {
    bool dual = z->kind == VC_SET_DUAL_EXPONENTIAL;
    for (int side = -1; side <= 1; side += 2) {
        vc_cone_end(z, 0, -1, z->a);
        vc_cone_end(z, dual ? 2 : 1, side, z->b);
        vc_cone_end(z, dual ? 1 : 2, dual ? -1 : 1, z->c);
        if (dual) {
            mpq_sub(z->c, z->b, z->c);
            mpq_neg(z->b, z->b);
        }
        if (!is_exponential_point(z)) {
            return VC_UNPROVEN;
        }
    }
    return VC_OK;
}
