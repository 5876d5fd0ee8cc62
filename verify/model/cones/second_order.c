/* Second-order and rotated cones. A normal m inside the cone exposes {0}. One on the boundary
 * exposes the ray through (m0, -m1, ...), or through (m1, m0, -m2, ...) in a rotated cone. */
#include "model/face.h"

static int head_count(const vc_block *cone) {
    return cone->kind == VC_SET_ROTATED ? 2 : 1;
}

/* The sign of m0^2 - |m1..|^2, or of 2 m0 m1 - |m2..|^2. */
static int determinant_sign(mpq_t *normal, int heads, int size) {
    mpq_t determinant;
    mpq_t square;
    mpq_inits(determinant, square, NULL);
    mpq_mul(determinant, normal[0], normal[heads - 1]);
    mpq_mul_2exp(determinant, determinant, (mp_bitcnt_t)heads - 1);
    for (int k = heads; k < size; k++) {
        mpq_mul(square, normal[k], normal[k]);
        mpq_sub(determinant, determinant, square);
    }
    int sign = mpq_sgn(determinant);
    mpq_clears(determinant, square, NULL);
    return sign;
}

static vc_code expose(const vc_block *cone, mpq_t *normal, vc_face *face) {
    int heads = head_count(cone);
    int sign = determinant_sign(normal, heads, cone->size);
    if (sign < 0 || mpq_sgn(normal[0]) < 0 || mpq_sgn(normal[heads - 1]) < 0) {
        return VC_UNPROVEN;
    }
    if (sign > 0) {
        return VC_OK;
    }
    /* The ray's first positive head is kept: a nonzero point of the cone has one. */
    int kept = mpq_sgn(normal[heads - 1]) > 0 ? 0 : 1;
    face->sign[kept] = 1;
    vc_code code = VC_OK;
    mpq_t ratio;
    mpq_init(ratio);
    for (int k = 0; code == VC_OK && k < cone->size; k++) {
        mpq_div(ratio, normal[k < heads ? heads - 1 - k : k], normal[heads - 1 - kept]);
        if (k >= heads) {
            mpq_neg(ratio, ratio);
        }
        if (k != kept) {
            code = vc_face_add(face, k, kept, ratio);
        }
    }
    mpq_clear(ratio);
    return code;
}

static int64_t any_size(int size, int weight_count) {
    (void)weight_count;
    return size;
}

static int64_t two_or_more(int size, int weight_count) {
    return size >= 2 ? any_size(size, weight_count) : -1;
}

static int centre(const vc_block *cone, int k) {
    return k < head_count(cone);
}

static bool is_tail(const vc_block *cone, int k) {
    return k >= head_count(cone);
}

const vc_cone_descriptor vc_second_order_cone = {
    .name = "second-order",
    .dual = VC_SET_SECOND_ORDER,
    .coordinates = any_size,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = is_tail,
    .expose = expose,
};

const vc_cone_descriptor vc_rotated_cone = {
    .name = "rotated second-order",
    .dual = VC_SET_ROTATED,
    .coordinates = two_or_more,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = vc_cone_never,
    .expose = expose,
};
