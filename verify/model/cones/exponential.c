/* The exponential cone and its dual. Each has a flat face, on which one coordinate (the *divisor*
 * of the exponent) is 0 and the other two lie on half-lines:
 *
 *     exponential  z1 = 0, z0 >= 0, z2 <= 0          dual  z2 = 0, z0 >= 0, z1 >= 0
 *
 * The curved part of each has one rational ray, on which the exponent is 0: (1, 1, 0), and
 * (1, -1, -1) in the dual. Each of these rays exposes the other. */
#include "model/face.h"

#include <mpfr.h>

enum { SPARE_BITS = 64 };

/* Both terms of the pairing are nonnegative, z0 = 0 forces the divisor to 0, and so the normal
 * exposes a part of the flat face. */
static vc_code expose_flat(bool is_primal, mpq_t *normal, vc_face *face) {
    int divisor = is_primal ? 1 : 2;
    int divisor_sign = is_primal ? 1 : -1;
    if (mpq_sgn(normal[0]) < 0 || mpq_sgn(normal[divisor]) * divisor_sign < 0) {
        return VC_UNPROVEN;
    }
    face->sign[0] = mpq_sgn(normal[0]) == 0;
    face->sign[is_primal ? 2 : 1] = -divisor_sign;
    return VC_OK;
}

/* True proves value > exp(exponent). */
static bool exceeds_exponential(mpq_srcptr value, mpq_srcptr exponent) {
    size_t bits = SPARE_BITS + mpz_sizeinbase(mpq_numref(value), 2) +
                  mpz_sizeinbase(mpq_denref(value), 2) + mpz_sizeinbase(mpq_denref(exponent), 2);
    mpfr_t bound;
    mpfr_init2(bound, (mpfr_prec_t)bits);
    mpfr_set_q(bound, exponent, MPFR_RNDU);
    mpfr_exp(bound, bound, MPFR_RNDU);
    bool exceeds = mpfr_number_p(bound) && mpfr_cmp_q(bound, value) < 0;
    mpfr_clear(bound);
    return exceeds;
}

static vc_code set_rational_ray(bool is_primal, mpq_ptr scratch, vc_face *face) {
    face->sign[0] = 1;
    mpq_set_si(scratch, is_primal ? 1 : -1, 1);
    VC_TRY(vc_face_add(face, 1, 0, scratch));
    return is_primal ? VC_OK : vc_face_add(face, 2, 0, scratch);
}

/* With a positive divisor, the normal is in its cone exactly when height >= exp(exponent). */
static vc_code expose_curved(bool is_primal, mpq_t *normal, vc_face *face) {
    mpq_t height;
    mpq_t exponent;
    mpq_inits(height, exponent, NULL);
    mpq_srcptr divisor = normal[is_primal ? 2 : 1];
    mpq_div(height, normal[0], divisor);
    if (is_primal) {
        mpq_neg(height, height);
        mpq_sub(exponent, normal[1], divisor);
    } else {
        mpq_set(exponent, normal[2]);
    }
    mpq_div(exponent, exponent, divisor);
    vc_code code = VC_UNPROVEN;
    if (mpq_sgn(exponent) == 0 && mpq_cmp_ui(height, 1, 1) == 0) {
        code = set_rational_ray(is_primal, height, face);
    } else if (exceeds_exponential(height, exponent)) {
        code = VC_OK;
    }
    mpq_clears(height, exponent, NULL);
    return code;
}

static vc_code expose(const vc_block *cone, mpq_t *normal, vc_face *face) {
    bool is_primal = cone->kind == VC_SET_EXPONENTIAL;
    int divisor_sign = is_primal ? -mpq_sgn(normal[2]) : mpq_sgn(normal[1]);
    if (divisor_sign < 0) {
        return VC_UNPROVEN;
    }
    return (divisor_sign == 0 ? expose_flat : expose_curved)(is_primal, normal, face);
}

static int64_t coordinates(int size, int weight_count) {
    (void)weight_count;
    return size == 3 ? size : -1;
}

static int centre(const vc_block *cone, int k) {
    (void)cone;
    return k < 2 ? 1 : -1;
}

const vc_cone_descriptor vc_exponential_cone = {
    .name = "exponential",
    .dual = VC_SET_DUAL_EXPONENTIAL,
    .coordinates = coordinates,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = vc_cone_never,
    .expose = expose,
};

const vc_cone_descriptor vc_dual_exponential_cone = {
    .name = "dual exponential",
    .dual = VC_SET_EXPONENTIAL,
    .coordinates = coordinates,
    .doubling = vc_cone_zero,
    .centre = centre,
    .is_dominated = vc_cone_never,
    .expose = expose,
};
