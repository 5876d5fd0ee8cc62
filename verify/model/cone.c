#include "model/face.h"

int vc_cone_zero(const vc_block *block, int k) {
    (void)block, (void)k;
    return 0;
}

bool vc_cone_never(const vc_block *block, int k) {
    (void)block, (void)k;
    return false;
}

static int64_t no_size(int size, int weight_count) {
    (void)size, (void)weight_count;
    return -1;
}

static const vc_cone_descriptor box = {.name = "box",
                                       .dual = VC_SET_BOX,
                                       .coordinates = no_size,
                                       .doubling = vc_cone_zero,
                                       .centre = vc_cone_zero,
                                       .is_dominated = vc_cone_never};

static const vc_cone_descriptor *const CONES[] = {
    [VC_SET_BOX] = &box,
    [VC_SET_SECOND_ORDER] = &vc_second_order_cone,
    [VC_SET_ROTATED] = &vc_rotated_cone,
    [VC_SET_SEMIDEFINITE] = &vc_semidefinite_cone,
    [VC_SET_EXPONENTIAL] = &vc_exponential_cone,
    [VC_SET_DUAL_EXPONENTIAL] = &vc_dual_exponential_cone,
    [VC_SET_POWER] = &vc_power_cone,
    [VC_SET_DUAL_POWER] = &vc_dual_power_cone,
};
_Static_assert(sizeof CONES == VC_SET_KIND_COUNT * sizeof(void *), "a cone has no descriptor");

const vc_cone_descriptor *vc_cone_of(vc_set_kind kind) {
    return (unsigned)kind < VC_SET_KIND_COUNT ? CONES[kind] : NULL;
}

vc_set_kind vc_dual_kind(vc_set_kind kind) {
    const vc_cone_descriptor *cone = vc_cone_of(kind);
    return cone ? cone->dual : VC_SET_UNKNOWN;
}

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

vc_code vc_face_expose_until(const vc_block *cone, mpq_t *normal, vc_builder *numbers,
                             const vc_stop *stop, vc_face *out) {
    *out = (vc_face){
        .size = cone->size, .sign = VC_NEW(int, cone->size), .numbers = numbers, .stop = stop};
    if (!out->sign) {
        return VC_NO_MEMORY;
    }
    const vc_cone_descriptor *descriptor = vc_cone_of(cone->kind);
    return descriptor && descriptor->expose ? descriptor->expose(cone, normal, out) : VC_UNPROVEN;
}
