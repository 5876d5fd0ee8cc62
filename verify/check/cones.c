/* One case per cone. Each proves that a whole box of points lies in the cone. */
#include "check/definite.h"
#include "check/evaluation.h"

#include <mpfi.h>

enum { FIRST_BITS = 128, MOST_BITS = 1 << 17, MOST_POWER_BITS = 1 << 24 };

typedef struct {
    vc_evaluation *system;
    bool is_row, strict;
    const vc_block *block;
    vc_range range;
    mpq_t a, b, c; /* work space */
} cone;

static void enclose(cone *z, int k) {
    vc_evaluation_coordinate(z->system, z->is_row, z->block->start + k, &z->range);
}

static void get_end(cone *z, int k, int side, mpq_ptr out) {
    enclose(z, k);
    vc_range_end(out, &z->range, side);
}

/* Whether a difference with this sign is acceptable. */
static bool passes(const cone *z, int sign) {
    return z->strict ? sign > 0 : sign >= 0;
}

static vc_code verdict(bool holds) {
    return holds ? VC_OK : VC_UNPROVEN;
}

/* The largest squared norm of the coordinates from `first` on. */
static void largest_square(cone *z, int first, mpq_ptr out) {
    mpq_set_ui(out, 0, 1);
    for (int k = first; k < z->block->size; k++) {
        enclose(z, k);
        vc_range_end(z->range.middle, &z->range, mpq_sgn(z->range.middle));
        mpq_mul(z->range.middle, z->range.middle, z->range.middle);
        mpq_add(out, out, z->range.middle);
    }
}

/* z0 z0 or 2 z0 z1 is at least the square of the rest, for one or two heads. */
static vc_code in_quadratic_cone(cone *z, int heads) {
    get_end(z, 0, -1, z->a);
    get_end(z, heads - 1, -1, z->b);
    if (mpq_sgn(z->a) < 0 || mpq_sgn(z->b) < 0) {
        return VC_UNPROVEN;
    }
    mpq_mul(z->a, z->a, z->b);
    mpq_mul_2exp(z->a, z->a, (mp_bitcnt_t)heads - 1);
    largest_square(z, heads, z->c);
    return verdict(passes(z, mpq_cmp(z->a, z->c)));
}

/* A multiplier holds twice the off-diagonal entries of its matrix: double the diagonal to match. */
static void enclose_diagonal(cone *z, int i) {
    enclose(z, vc_packed_index(i, i));
    if (!vc_goal_is_primal(z->system->goal)) {
        mpq_mul_2exp(z->range.middle, z->range.middle, 1);
        mpq_mul_2exp(z->range.radius, z->range.radius, 1);
    }
}

/* Positive weights: near M_ii^(-1/2) if `scaled`, and otherwise 1. */
static void choose_weights(cone *z, bool scaled, mpq_t *weights) {
    for (int i = 0; i < z->block->order; i++) {
        enclose_diagonal(z, i);
        mpq_set_ui(weights[i], 1, 1);
        if (scaled && mpq_sgn(z->range.middle) > 0) {
            mpq_inv(weights[i], z->range.middle);
            vc_mpq_root_above(weights[i], weights[i], 24);
        }
    }
}

/* The lower triangle of M - diag(sum_j R_ij u_j / u_i), which is below every matrix in M +- R, as
 * 2 |x_i x_j| <= x_i^2 u_j / u_i + x_j^2 u_i / u_j. Returns whether the weights u matter. */
static bool list_lower_matrix(cone *z, mpq_t *weights, mpq_t *sums, vc_table *matrix) {
    bool weighted = false;
    for (int i = 0; i < z->block->order; i++) {
        for (int j = 0; j < i; j++) {
            enclose(z, vc_packed_index(i, j));
            if (mpq_sgn(z->range.middle) != 0) {
                vc_table_add(matrix, i, j, z->range.middle, 0);
            }
            if (mpq_sgn(z->range.radius) != 0) {
                weighted = true;
                mpq_mul(z->a, z->range.radius, weights[j]);
                mpq_add(sums[i], sums[i], z->a);
                mpq_mul(z->a, z->range.radius, weights[i]);
                mpq_add(sums[j], sums[j], z->a);
            }
        }
        enclose_diagonal(z, i);
        vc_range_end(z->a, &z->range, -1);
        vc_table_add(matrix, i, i, z->a, 0);
    }
    for (size_t k = 0; k < matrix->count; k++) {
        vc_cell *cell = &matrix->cells[k];
        if (cell->row == cell->column) {
            mpq_div(z->a, sums[cell->row], weights[cell->row]);
            mpq_sub(cell->value, cell->value, z->a);
        }
    }
    return weighted;
}

static vc_code in_semidefinite_cone(cone *z, bool scaled) {
    int order = z->block->order;
    vc_point work;
    VC_TRY(vc_point_init(&work, 2 * order, true));
    vc_table matrix = {0};
    choose_weights(z, scaled, work.exact);
    bool weighted = list_lower_matrix(z, work.exact, work.exact + order, &matrix);
    vc_code code = vc_table_index(&matrix, order);
    if (code == VC_OK) {
        code = vc_check_definite(&matrix, z->strict);
    }
    vc_table_clear(&matrix);
    vc_point_clear(&work);
    return code == VC_UNPROVEN && scaled && weighted ? in_semidefinite_cone(z, false) : code;
}

/* The sign of sum_k weights[k] log(ratios[k]) - constant, or 0 if `most_bits` do not show it. */
static int logarithm_sign(int count, mpq_t *weights, mpq_t *ratios, mpq_srcptr constant,
                          long most_bits) {
    int sign = 0;
    for (long bits = FIRST_BITS; sign == 0 && bits <= most_bits; bits *= 2) {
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

/* Whether the point (a, b, c), which it overwrites, is in the exponential cone. */
static bool is_exponential_point(cone *z) {
    if (mpq_sgn(z->b) <= 0) {
        return !z->strict && mpq_sgn(z->b) == 0 && mpq_sgn(z->a) >= 0 && mpq_sgn(z->c) <= 0;
    }
    if (mpq_sgn(z->c) == 0) {
        return passes(z, mpq_cmp(z->a, z->b));
    }
    mpq_div(z->a, z->a, z->b);
    return mpq_sgn(z->a) > 0 && logarithm_sign(1, &z->b, &z->a, z->c, MOST_BITS) > 0;
}

/* The cone is convex and monotone in two coordinates, so two corners decide. A point is in the dual
 * cone exactly when (z0, -z2, z2 - z1) is in the cone. */
static vc_code in_exponential_cone(cone *z, bool dual) {
    for (int side = -1; side <= 1; side += 2) {
        get_end(z, 0, -1, z->a);
        get_end(z, dual ? 2 : 1, side, z->b);
        get_end(z, dual ? 1 : 2, dual ? -1 : 1, z->c);
        if (dual) {
            mpq_sub(z->c, z->b, z->c);
            mpq_neg(z->b, z->b);
        }
        if (!is_exponential_point(z)) {
            return VC_UNPROVEN;
        }
    }
    return VC_OK;
}

/* Sets the sign of prod_k ratios[k]^shares[k] - 1, where the shares' common denominator is small
 * enough for exact powers. The shares are in (0, 1]. */
static bool exact_power_sign(cone *z, mpq_t *shares, mpq_t *ratios, int *sign) {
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
static bool is_power_box(cone *z, bool dual, mpq_t *shares, mpq_t *ratios) {
    int count = z->block->order;
    mpq_set_ui(z->a, 0, 1);
    for (int k = 0; k < count; k++) {
        vc_number_to_mpq(z->block->weights[k], shares[k]);
        mpq_add(z->a, z->a, shares[k]);
    }
    largest_square(z, count, z->c);
    bool has_rest = mpq_sgn(z->c) > 0;
    bool all_ones = true;
    for (int k = 0; k < count; k++) {
        mpq_div(shares[k], shares[k], z->a);
        get_end(z, k, -1, ratios[k]);
        if (!passes(z, mpq_sgn(ratios[k])) || (has_rest && mpq_sgn(ratios[k]) == 0)) {
            return false;
        }
        if (dual) {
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
    int sign = logarithm_sign(count, shares, ratios, z->c, FIRST_BITS);
    if (sign != 0 || exact_power_sign(z, shares, ratios, &sign)) {
        return passes(z, sign);
    }
    return logarithm_sign(count, shares, ratios, z->c, MOST_BITS) > 0;
}

static vc_code in_power_cone(cone *z, bool dual) {
    vc_point work;
    VC_TRY(vc_point_init(&work, 2 * z->block->order, true));
    bool inside = is_power_box(z, dual, work.exact, work.exact + z->block->order);
    vc_point_clear(&work);
    return verdict(inside);
}

static vc_code in_cone(cone *z) {
    bool dual = !vc_goal_is_primal(z->system->goal);
    switch (z->block->kind) {
    case VC_SET_BOX:
        break;
    case VC_SET_SECOND_ORDER:
        return in_quadratic_cone(z, 1);
    case VC_SET_ROTATED:
        return in_quadratic_cone(z, 2);
    case VC_SET_SEMIDEFINITE:
        return in_semidefinite_cone(z, true);
    case VC_SET_EXPONENTIAL:
        return in_exponential_cone(z, dual);
    case VC_SET_DUAL_EXPONENTIAL:
        return in_exponential_cone(z, !dual);
    case VC_SET_POWER:
        return in_power_cone(z, dual);
    case VC_SET_DUAL_POWER:
        return in_power_cone(z, !dual);
    }
    return VC_UNPROVEN;
}

vc_code vc_check_cone(vc_evaluation *system, bool is_row, const vc_block *block, bool strict) {
    cone z = {.system = system, .is_row = is_row, .strict = strict, .block = block};
    vc_range_init(&z.range);
    mpq_inits(z.a, z.b, z.c, NULL);
    vc_code code = in_cone(&z);
    vc_range_clear(&z.range);
    mpq_clears(z.a, z.b, z.c, NULL);
    return code;
}
