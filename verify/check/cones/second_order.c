#include "check/cone.h"

/* z0 z0 or 2 z0 z1 is at least the square of the rest, for one or two heads. */
vc_code vc_check_second_order(vc_cone_box *z) {
    int heads = z->kind == VC_SET_ROTATED ? 2 : 1;
    vc_cone_end(z, 0, -1, z->a);
    vc_cone_end(z, heads - 1, -1, z->b);
    if (mpq_sgn(z->a) < 0 || mpq_sgn(z->b) < 0) {
        return VC_UNPROVEN;
    }
    mpq_mul(z->a, z->a, z->b);
    mpq_mul_2exp(z->a, z->a, (mp_bitcnt_t)heads - 1);
    vc_cone_largest_square(z, heads, z->c);
    return vc_cone_passes(z, mpq_cmp(z->a, z->c)) ? VC_OK : VC_UNPROVEN;
}
