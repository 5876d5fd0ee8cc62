/* Power cones and their duals. The normal must be nonnegative on the weighted coordinates and 0 on
 * the rest. It forces to 0 the weighted coordinates where it is positive, and with them the rest.
 */
#include "steps/face.h"

vc_code vc_face_power(const vc_block *cone, mpq_t *normal, vc_face *face) {
    for (int k = 0; k < cone->size; k++) {
        int sign = mpq_sgn(normal[k]);
        if (sign < 0 || (sign > 0 && k >= cone->order)) {
            return VC_UNPROVEN;
        }
        face->sign[k] = sign == 0 && k < cone->order;
    }
    return VC_OK;
}
