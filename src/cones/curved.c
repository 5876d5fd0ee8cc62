#include "cones/curved.h"

#include <mpfr.h>

bool vc_is_curving_coordinate(const vc_block *cone, int k) {
    if (cone->kind == VC_SET_EXPONENTIAL || cone->kind == VC_SET_DUAL_EXPONENTIAL) {
        return k == (cone->kind == VC_SET_EXPONENTIAL ? 1 : 2);
    }
    return k >= cone->order;
}

/* The lesser of the divisor and z0 - divisor exp(exponent). */
static void exponential_depth(bool is_dual, mpq_t *z, mpfr_ptr depth, mpfr_ptr divisor) {
    mpfr_set_q(divisor, z[is_dual ? 2 : 1], MPFR_RNDN);
    mpfr_set_q(depth, z[is_dual ? 1 : 2], MPFR_RNDN);
    mpfr_div(depth, depth, divisor, MPFR_RNDN);
    if (is_dual) {
        mpfr_sub_ui(depth, depth, 1, MPFR_RNDN);
        mpfr_neg(divisor, divisor, MPFR_RNDN);
    }
    mpfr_exp(depth, depth, MPFR_RNDN);
    mpfr_mul(depth, depth, divisor, MPFR_RNDN);
    mpfr_sub_q(depth, depth, z[0], MPFR_RNDN);
    mpfr_neg(depth, depth, MPFR_RNDN);
    mpfr_min(depth, depth, divisor, MPFR_RNDN);
}

static void set_weight(const vc_block *cone, int k, mpfr_ptr out) {
    if (cone->weights[k].exact) {
        mpfr_set_q(out, cone->weights[k].exact->rational, MPFR_RNDN);
    } else {
        mpfr_set_d(out, cone->weights[k].value, MPFR_RNDN);
    }
}

/* The least of the weighted coordinates and their mean less the norm of the rest. */
static void power_depth(const vc_block *cone, mpq_t *z, mpfr_ptr depth, mpfr_ptr term) {
    mpfr_t total;
    mpfr_t exponent;
    mpfr_t mean;
    mpfr_inits2(mpfr_get_prec(depth), total, exponent, mean, (mpfr_ptr)NULL);
    mpfr_set_zero(total, 1);
    for (int k = 0; k < cone->order; k++) {
        set_weight(cone, k, term);
        mpfr_add(total, total, term, MPFR_RNDN);
    }
    mpfr_set_ui(mean, 1, MPFR_RNDN);
    mpfr_set_inf(depth, 1);
    for (int k = 0; k < cone->order; k++) {
        set_weight(cone, k, exponent);
        mpfr_div(exponent, exponent, total, MPFR_RNDN);
        mpfr_set_q(term, z[k], MPFR_RNDN);
        mpfr_min(depth, depth, term, MPFR_RNDN);
        if (cone->kind == VC_SET_DUAL_POWER) {
            mpfr_div(term, term, exponent, MPFR_RNDN);
        }
        mpfr_pow(term, term, exponent, MPFR_RNDN);
        mpfr_mul(mean, mean, term, MPFR_RNDN);
    }
    mpfr_set_zero(total, 1);
    for (int k = cone->order; k < cone->size; k++) {
        mpfr_set_q(term, z[k], MPFR_RNDN);
        mpfr_hypot(total, total, term, MPFR_RNDN);
    }
    mpfr_sub(mean, mean, total, MPFR_RNDN);
    mpfr_min(depth, depth, mean, MPFR_RNDN);
    mpfr_clears(total, exponent, mean, (mpfr_ptr)NULL);
}

void vc_curved_depth(const vc_block *cone, mpq_t *z, mpf_ptr depth) {
    mpfr_t value;
    mpfr_t scratch;
    mpfr_inits2((mpfr_prec_t)mpf_get_prec(depth), value, scratch, (mpfr_ptr)NULL);
    if (cone->kind == VC_SET_POWER || cone->kind == VC_SET_DUAL_POWER) {
        power_depth(cone, z, value, scratch);
    } else {
        exponential_depth(cone->kind == VC_SET_DUAL_EXPONENTIAL, z, value, scratch);
    }
    if (!mpfr_number_p(value)) {
        mpfr_set_zero(value, 1);
    }
    mpfr_get_f(depth, value, MPFR_RNDN);
    mpfr_clears(value, scratch, (mpfr_ptr)NULL);
}
