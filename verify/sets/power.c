/* The generalised power cone and its dual. With weights w of sum W, z_i >= 0 and r = |rest|,
 *
 *     r = 0,  or  sum w_i log(f_i r / z_i) <= 0,
 *
 * where f_i is 1 for the cone and w_i / W for its dual. The worst corner is tested. */
#include "interval/logarithm.h"
#include "sets/set.h"

#include <mpfi.h>

static bool is_dual_form(const vc_cone_query *query) {
    return query->dual != (query->block->kind == VC_SET_DUAL_POWER);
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
    mpq_t squares, total; /* r^2 and W */
    mpq_t ratio, scratch;
} corner;

/* Encloses sum w_i log((f_i r / z_i)^2), for positive z_i and r. */
static void enclose_excess(const vc_cone_query *query, corner *c, mpfi_ptr excess) {
    mpfi_t term;
    mpfi_init2(term, mpfi_get_prec(excess));
    mpfi_set_ui(excess, 0);
    for (int k = 0; k < query->block->order; k++) {
        mpq_srcptr weight = vc_number_rational(query->block->weights[k], c->scratch);
        vc_query_exact_lower(query, k, c->ratio);
        if (is_dual_form(query)) {
            mpq_mul(c->ratio, c->ratio, c->total);
            mpq_div(c->ratio, c->ratio, weight);
        }
        mpq_mul(c->ratio, c->ratio, c->ratio);
        mpq_div(c->ratio, c->squares, c->ratio);
        mpfi_set_q(term, c->ratio);
        mpfi_log(term, term);
        mpfi_mul_q(term, term, weight);
        mpfi_add(excess, excess, term);
    }
    mpfi_clear(term);
}

static bool corner_is_inside(const vc_cone_query *query, corner *c) {
    bool has_zero = false;
    for (int k = 0; k < query->block->order; k++) {
        mpq_add(c->total, c->total, vc_number_rational(query->block->weights[k], c->scratch));
        vc_query_exact_lower(query, k, c->ratio);
        if (!vc_query_accepts(query, mpq_sgn(c->ratio))) {
            return false;
        }
        has_zero = has_zero || mpq_sgn(c->ratio) == 0;
    }
    vc_query_exact_squares(query, query->block->order, c->squares);
    bool inside = mpq_sgn(c->squares) == 0;
    bool outside = has_zero;
    for (int bits = vc_next_bits(query->effort, 0); bits > 0 && !inside && !outside;
         bits = vc_next_bits(query->effort, bits)) {
        mpfi_t excess;
        mpfi_init2(excess, bits);
        enclose_excess(query, c, excess);
        inside = mpfi_bounded_p(excess) && vc_query_accepts(query, -mpfr_sgn(&excess->right));
        outside = mpfr_sgn(&excess->left) > 0;
        mpfi_clear(excess);
    }
    return inside;
}

static bool contains_precisely(const vc_cone_query *query) {
    corner c;
    mpq_inits(c.squares, c.total, c.ratio, c.scratch, NULL);
    bool inside = corner_is_inside(query, &c);
    mpq_clears(c.squares, c.total, c.ratio, c.scratch, NULL);
    return inside;
}

vc_code vc_power_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_precisely);
}
