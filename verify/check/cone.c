#include "check/cone.h"

#include "model/cone.h"

#include <mpfi.h>

static vc_cone_check *const CHECKS[] = {
    [VC_SET_SECOND_ORDER] = vc_check_second_order,
    [VC_SET_ROTATED] = vc_check_second_order,
    [VC_SET_SEMIDEFINITE] = vc_check_semidefinite,
    [VC_SET_EXPONENTIAL] = vc_check_exponential,
    [VC_SET_DUAL_EXPONENTIAL] = vc_check_exponential,
    [VC_SET_POWER] = vc_check_power,
    [VC_SET_DUAL_POWER] = vc_check_power,
};
_Static_assert(sizeof CHECKS / sizeof *CHECKS == VC_SET_KIND_COUNT, "a cone has no test");

vc_code vc_check_cone(vc_evaluation *system, bool is_row, const vc_block *block, bool strict) {
    vc_set_kind kind = vc_goal_is_primal(system->goal) ? block->kind : vc_dual_kind(block->kind);
    if (!vc_cone_of(kind) || !CHECKS[kind]) {
        return VC_UNPROVEN;
    }
    vc_cone_box z = {
        .system = system, .block = block, .is_row = is_row, .strict = strict, .kind = kind};
    vc_range_init(&z.range);
    mpq_inits(z.a, z.b, z.c, NULL);
    vc_code code = CHECKS[kind](&z);
    vc_range_clear(&z.range);
    mpq_clears(z.a, z.b, z.c, NULL);
    return code;
}

void vc_cone_largest_square(vc_cone_box *z, int first, mpq_ptr out) {
    mpq_set_ui(out, 0, 1);
    for (int k = first; k < z->block->size; k++) {
        vc_cone_enclose(z, k);
        vc_range_end(z->range.middle, &z->range, mpq_sgn(z->range.middle));
        mpq_mul(z->range.middle, z->range.middle, z->range.middle);
        mpq_add(out, out, z->range.middle);
    }
}

int vc_logarithm_sign(int count, mpq_t *weights, mpq_t *ratios, mpq_srcptr constant,
                      long most_bits) {
    int sign = 0;
    for (long bits = VC_FIRST_LOGARITHM_BITS; sign == 0 && bits <= most_bits; bits *= 2) {
        mpfi_t sum, term;
        mpfi_init2(sum, bits);
        mpfi_init2(term, bits);
        mpfi_set_q(sum, constant);
        mpfi_neg(sum, sum);
        for (int k = 0; k < count; k++) {
            mpfi_set_q(term, ratios[k]);
            mpfi_log(term, term);
            mpfi_mul_q(term, term, weights[k]);
            mpfi_add(sum, sum, term);
        }
        if (!mpfi_nan_p(sum)) {
            sign = (mpfr_sgn(&sum->left) > 0) - (mpfr_sgn(&sum->right) < 0);
        }
        mpfi_clear(sum);
        mpfi_clear(term);
    }
    return sign;
}
