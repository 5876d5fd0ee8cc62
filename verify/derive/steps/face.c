#include "derive/steps/face.h"

void vc_face_clear(vc_face *face) {
    vc_map_terms_clear(&face->terms);
    free(face->sign);
    *face = (vc_face){0};
}

vc_code vc_face_add(vc_face *face, int other, int kept, mpq_srcptr factor) {
    if (mpq_sgn(factor) == 0) {
        return VC_OK;
    }
    return vc_map_terms_add(&face->terms, other, kept, vc_builder_number(face->numbers, factor));
}

vc_code vc_face_expose(const vc_block *cone, mpq_t *normal, vc_builder *numbers, vc_face *out) {
    *out = (vc_face){.size = cone->size, .sign = VC_NEW(int, cone->size), .numbers = numbers};
    if (!out->sign) {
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
