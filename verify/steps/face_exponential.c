/* The exponential cone and its dual. Each has a flat face, on which one coordinate (the *divisor*
 * of the exponent) is 0 and the other two lie on half-lines:
 *
 *     exponential  z1 = 0, z0 >= 0, z2 <= 0          dual  z2 = 0, z0 >= 0, z1 >= 0
 *
 * The normal must lie on the flat face of the other cone. Both of its terms are then nonnegative on
 * this cone, z0 = 0 forces the divisor to 0, and so it exposes a part of the flat face. */
#include "steps/face.h"

vc_code vc_face_exponential(const vc_block *cone, mpq_t *normal, vc_face *face) {
    bool is_primal = cone->kind == VC_SET_EXPONENTIAL;
    int divisor = is_primal ? 1 : 2;
    int other = is_primal ? 2 : 1;
    int divisor_sign = is_primal ? 1 : -1;
    if (mpq_sgn(normal[other]) != 0 || mpq_sgn(normal[0]) < 0 ||
        mpq_sgn(normal[divisor]) * divisor_sign < 0) {
        return VC_UNPROVEN;
    }
    face->sign[0] = mpq_sgn(normal[0]) == 0;
    face->sign[other] = -divisor_sign;
    return VC_OK;
}
