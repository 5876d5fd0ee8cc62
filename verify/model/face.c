#include "model/face.h"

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
    const vc_cone_descriptor *descriptor = vc_cone_of(cone->kind);
    return descriptor && descriptor->expose ? descriptor->expose(cone, normal, out) : VC_UNPROVEN;
}
