#include "steps/face.h"

void vc_face_clear(vc_face *face) {
    for (int k = 0; face->value && k < face->size; k++) {
        vc_combination_clear(&face->value[k]);
    }
    free(face->value);
    free(face->sign);
    *face = (vc_face){0};
}

vc_code vc_face_expose(const vc_block *cone, mpq_t *normal, vc_face *out) {
    *out = (vc_face){cone->size, 0, VC_NEW(int, cone->size), VC_NEW(vc_combination, cone->size)};
    if (!out->sign || !out->value) {
        return VC_NO_MEMORY;
    }
    switch (cone->kind) {
    case VC_SET_SECOND_ORDER:
    case VC_SET_ROTATED:
        return vc_face_second_order(cone, normal, out);
    case VC_SET_SEMIDEFINITE:
        return vc_face_semidefinite(cone, normal, out);
    case VC_SET_EXPONENTIAL:
    case VC_SET_DUAL_EXPONENTIAL:
        return vc_face_exponential(cone, normal, out);
    case VC_SET_POWER:
    case VC_SET_DUAL_POWER:
        return vc_face_power(cone, normal, out);
    default:
        return VC_UNPROVEN;
    }
}
