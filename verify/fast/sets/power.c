/* The generalised power cone and its dual. With weights w of sum W, z_i >= 0 and r = |rest|,
 *
 *     r = 0,  or  sum w_i log(f_i r / z_i) <= 0,
 *
 * where f_i is 1 for the cone and w_i / W for its dual. The worst corner is tested. */
#include "fast/interval/logarithm.h"
#include "fast/sets/set.h"

#include <mpfi.h>

enum { MOST_POWER_BITS = 1 << 18 };

static bool is_dual_form(const vc_cone_query *query) {
    return vc_query_kind(query) == VC_SET_DUAL_POWER;
}

static bool contains_fast(const vc_cone_query *query) {
    const vc_block *block = query->block;
    double rest = sqrt(vc_sum_upper(vc_query_squares(query, block->order)));
    double total = 0;
    for (int k = 0; k < block->order; k++) {
        total = vc_add_down(total, vc_number_lower(block->weights[k]));
        if (!vc_query_accepts(query, vc_query_lower(query, k))) {
            return false;
        }
    }
    if (rest == 0) {
        return true;
    }
    double excess = 0;
    for (int k = 0; k < block->order; k++) {
        vc_number weight = block->weights[k];
        double factor = is_dual_form(query) ? vc_number_upper(weight) / total : 1;
        double logarithm = vc_log_upper(factor * rest / vc_query_lower(query, k));
        excess += logarithm * (logarithm > 0 ? vc_number_upper(weight) : vc_number_lower(weight));
    }
    return total > 0 && vc_query_accepts(query, -excess);
}

typedef struct {
    const vc_cone_query *query;
    mpq_t squares, total; /* r^2 and W */
    mpq_t share, ratio;   /* of one term: w_i / W and (f_i r / z_i)^2 */
} corner;

/* For a positive z_k. */
static void set_term(corner *c, int k) {
    mpq_div(c->share, vc_number_rational(c->query->block->weights[k], c->share), c->total);
    vc_query_exact_lower(c->query, k, c->ratio);
    if (is_dual_form(c->query)) {
        mpq_div(c->ratio, c->ratio, c->share);
    }
    mpq_mul(c->ratio, c->ratio, c->ratio);
    mpq_div(c->ratio, c->squares, c->ratio);
}

/* The sign of sum share log(ratio). False if this precision does not show it. */
static bool sign_by_logarithms(corner *c, int bits, int *sign) {
    mpfi_t term, sum;
    mpfi_init2(term, bits);
    mpfi_init2(sum, bits);
    mpfi_set_ui(sum, 0);
    for (int k = 0; k < c->query->block->order; k++) {
        set_term(c, k);
        mpfi_set_q(term, c->ratio);
        mpfi_log(term, term);
        mpfi_mul_q(term, term, c->share);
        mpfi_add(sum, sum, term);
    }
    *sign = (mpfi_is_strictly_pos(sum) > 0) - (mpfi_is_strictly_neg(sum) > 0);
    bool known = mpfi_bounded_p(sum) && (*sign != 0 || mpfi_is_zero(sum) > 0);
    mpfi_clear(term);
    mpfi_clear(sum);
    return known;
}

/* The shares' common denominator, or 0 if powers that high would be too long. */
static unsigned long common_denominator(corner *c) {
    mpz_t common;
    mpz_init_set_ui(common, 1);
    size_t bits = 1;
    for (int k = 0; k < c->query->block->order; k++) {
        set_term(c, k);
        mpz_lcm(common, common, mpq_denref(c->share));
        bits += mpz_sizeinbase(mpq_numref(c->ratio), 2) + mpz_sizeinbase(mpq_denref(c->ratio), 2);
    }
    unsigned long result = mpz_cmp_ui(common, MOST_POWER_BITS / bits) <= 0 ? mpz_get_ui(common) : 0;
    mpz_clear(common);
    return result;
}

/* The same sign from integer powers, which also decide a point on the boundary. */
static bool sign_by_powers(corner *c, int *sign) {
    unsigned long common = common_denominator(c);
    mpq_t product;
    mpq_init(product);
    mpq_set_ui(product, 1, 1);
    for (int k = 0; common > 0 && k < c->query->block->order; k++) {
        set_term(c, k);
        unsigned long power = common / mpz_get_ui(mpq_denref(c->share));
        power *= mpz_get_ui(mpq_numref(c->share));
        mpz_pow_ui(mpq_numref(c->ratio), mpq_numref(c->ratio), power);
        mpz_pow_ui(mpq_denref(c->ratio), mpq_denref(c->ratio), power);
        mpq_mul(product, product, c->ratio);
    }
    *sign = mpq_cmp_ui(product, 1, 1);
    mpq_clear(product);
    return common > 0;
}

static bool corner_is_inside(corner *c) {
    const vc_cone_query *query = c->query;
    bool has_zero = false;
    for (int k = 0; k < query->block->order; k++) {
        mpq_add(c->total, c->total, vc_number_rational(query->block->weights[k], c->share));
        vc_query_exact_lower(query, k, c->ratio);
        if (!vc_query_accepts(query, mpq_sgn(c->ratio))) {
            return false;
        }
        has_zero = has_zero || mpq_sgn(c->ratio) == 0;
    }
    vc_query_exact_squares(query, query->block->order, c->squares);
    if (has_zero || mpq_sgn(c->squares) == 0) {
        return mpq_sgn(c->squares) == 0;
    }
    int sign = 0;
    for (int bits = vc_next_bits(query->effort, 0); bits > 0;
         bits = vc_next_bits(query->effort, bits)) {
        if (sign_by_logarithms(c, bits, &sign) || sign_by_powers(c, &sign)) {
            return vc_query_accepts(query, -(double)sign);
        }
    }
    return false;
}

static bool contains_precisely(const vc_cone_query *query) {
    corner c = {.query = query};
    mpq_inits(c.squares, c.total, c.share, c.ratio, NULL);
    bool inside = corner_is_inside(&c);
    mpq_clears(c.squares, c.total, c.share, c.ratio, NULL);
    return inside;
}

vc_code vc_power_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_precisely);
}
