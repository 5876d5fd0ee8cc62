#include "check/cone.h"

enum { MOST_POWER_BITS = 1 << 24 };

/* Sets the sign of prod_k ratios[k]^shares[k] - 1, where the shares' common denominator is small
 * enough for exact powers. The shares are in (0, 1]. */
static bool exact_power_sign(vc_cone_box *z, mpq_t *shares, mpq_t *ratios, int *sign) {
    mpz_ptr common = mpq_numref(z->a);
    mpq_set_ui(z->a, 1, 1);
    size_t bits = 1;
    for (int k = 0; k < z->block->order; k++) {
        mpz_lcm(common, common, mpq_denref(shares[k]));
        bits += mpz_sizeinbase(mpq_numref(ratios[k]), 2) + mpz_sizeinbase(mpq_denref(ratios[k]), 2);
    }
    if (mpz_cmp_ui(common, MOST_POWER_BITS / bits) > 0) {
        return false;
    }
    mpz_t above, below, power;
    mpz_init_set_ui(above, 1);
    mpz_init_set_ui(below, 1);
    mpz_init(power);
    for (int k = 0; k < z->block->order; k++) {
        mpq_mul(z->b, z->a, shares[k]);
        mpz_pow_ui(power, mpq_numref(ratios[k]), mpz_get_ui(mpq_numref(z->b)));
        mpz_mul(above, above, power);
        mpz_pow_ui(power, mpq_denref(ratios[k]), mpz_get_ui(mpq_numref(z->b)));
        mpz_mul(below, below, power);
    }
    *sign = mpz_cmp(above, below);
    mpz_clears(above, below, power, NULL);
    return true;
}

/* prod_k (head_k^2 / |rest|^2)^share_k >= 1, where the dual cone divides each head by its share. */
static bool is_power_box(vc_cone_box *z, mpq_t *shares, mpq_t *ratios) {
    int count = z->block->order;
    mpq_set_ui(z->a, 0, 1);
    for (int k = 0; k < count; k++) {
        vc_number_to_mpq(z->block->weights[k], shares[k]);
        mpq_add(z->a, z->a, shares[k]);
    }
    vc_cone_largest_square(z, count, z->c);
    bool has_rest = mpq_sgn(z->c) > 0;
    bool all_ones = true;
    for (int k = 0; k < count; k++) {
        mpq_div(shares[k], shares[k], z->a);
        vc_cone_end(z, k, -1, ratios[k]);
        if (!vc_cone_passes(z, mpq_sgn(ratios[k])) || (has_rest && mpq_sgn(ratios[k]) == 0)) {
            return false;
        }
        if (z->kind == VC_SET_DUAL_POWER) {
            mpq_div(ratios[k], ratios[k], shares[k]);
        }
        if (has_rest) {
            mpq_mul(ratios[k], ratios[k], ratios[k]);
            mpq_div(ratios[k], ratios[k], z->c);
            all_ones = all_ones && mpq_cmp_ui(ratios[k], 1, 1) == 0;
        }
    }
    if (all_ones) {
        return !has_rest || !z->strict;
    }
    mpq_set_ui(z->c, 0, 1);
    int sign = vc_logarithm_sign(count, shares, ratios, z->c, VC_FIRST_LOGARITHM_BITS);
    if (sign != 0 || exact_power_sign(z, shares, ratios, &sign)) {
        return vc_cone_passes(z, sign);
    }
    return vc_logarithm_sign(count, shares, ratios, z->c, VC_MOST_LOGARITHM_BITS) > 0;
}

vc_code vc_check_power(vc_cone_box *z) {
    vc_point work;
    VC_TRY(vc_point_init(&work, 2 * z->block->order, true));
    bool inside = is_power_box(z, work.exact, work.exact + z->block->order);
    vc_point_clear(&work);
    return inside ? VC_OK : VC_UNPROVEN;
}
