/* The exponential cone and its dual, in one form. With t >= 0 and z0 >= 0,
 *
 *     s + t (log(t / z0) - offset) <= 0,  where t log(t / z0) is 0 for t = 0.
 *
 * The cone has t = z1, s = z2 and offset 0; its dual has t = -z2, s = -z1 and offset 1. The left
 * side is convex in t and monotone in s and z0, so the two ends of t decide. */
#include "fast/interval/logarithm.h"
#include "fast/sets/set.h"

#include <mpfr.h>

static bool is_dual_form(const vc_cone_query *query) {
    return vc_query_kind(query) == VC_SET_DUAL_EXPONENTIAL;
}

static bool holds_fast(const vc_cone_query *query, double z0, double t, double s) {
    if (t == 0) {
        return !query->strict && z0 >= 0 && s <= 0;
    }
    double offset = is_dual_form(query) ? 1 : 0;
    return t > 0 && z0 > 0 && vc_query_accepts(query, -(s + t * (vc_log_upper(t / z0) - offset)));
}

static bool contains_fast(const vc_cone_query *query) {
    bool dual = is_dual_form(query);
    double z0 = vc_query_lower(query, 0);
    double t_low = dual ? -vc_query_upper(query, 2) : vc_query_lower(query, 1);
    double t_high = dual ? -vc_query_lower(query, 2) : vc_query_upper(query, 1);
    double s = dual ? -vc_query_lower(query, 1) : vc_query_upper(query, 2);
    return holds_fast(query, z0, t_low, s) && (t_high == t_low || holds_fast(query, z0, t_high, s));
}

/* Whether log(ratio) <= limit, or < if strict. */
static bool logarithm_is_below(const vc_cone_query *query, mpq_srcptr ratio, mpq_srcptr limit) {
    const vc_proof_effort *effort = query->effort;
    bool below = false;
    bool above = false;
    mpfr_t logarithm;
    mpfr_init(logarithm);
    for (int bits = vc_next_bits(effort, 0); bits > 0 && !below && !above;
         bits = vc_next_bits(effort, bits)) {
        mpfr_set_prec(logarithm, bits);
        mpfr_set_q(logarithm, ratio, MPFR_RNDU);
        mpfr_log(logarithm, logarithm, MPFR_RNDU);
        below = mpfr_number_p(logarithm) && vc_query_accepts(query, -mpfr_cmp_q(logarithm, limit));
        if (!below) {
            mpfr_set_q(logarithm, ratio, MPFR_RNDD);
            mpfr_log(logarithm, logarithm, MPFR_RNDD);
            above = mpfr_cmp_q(logarithm, limit) > 0;
        }
    }
    mpfr_clear(logarithm);
    return below;
}

static bool holds_precisely(const vc_cone_query *query, mpq_srcptr z0, mpq_srcptr t, mpq_srcptr s) {
    if (mpq_sgn(t) == 0) {
        return !query->strict && mpq_sgn(z0) >= 0 && mpq_sgn(s) <= 0;
    }
    if (mpq_sgn(t) < 0 || mpq_sgn(z0) <= 0) {
        return false;
    }
    mpq_t ratio, limit;
    mpq_inits(ratio, limit, NULL);
    mpq_set_ui(limit, is_dual_form(query), 1);
    mpq_div(ratio, s, t);
    mpq_sub(limit, limit, ratio);
    mpq_div(ratio, t, z0);
    bool holds = logarithm_is_below(query, ratio, limit);
    mpq_clears(ratio, limit, NULL);
    return holds;
}

static bool contains_precisely(const vc_cone_query *query) {
    bool dual = is_dual_form(query);
    vc_ball ball;
    mpq_t z0, t, s;
    vc_ball_init(&ball);
    mpq_inits(z0, t, s, NULL);
    vc_query_exact_lower(query, 0, z0);
    vc_query_refine(query, dual ? 1 : 2, &ball);
    if (dual) {
        mpq_neg(ball.centre, ball.centre);
    }
    vc_ball_upper(&ball, s);
    vc_query_refine(query, dual ? 2 : 1, &ball);
    if (dual) {
        mpq_neg(ball.centre, ball.centre);
    }
    vc_ball_lower(&ball, t);
    bool inside = holds_precisely(query, z0, t, s);
    if (inside && mpq_sgn(ball.radius) != 0) {
        vc_ball_upper(&ball, t);
        inside = holds_precisely(query, z0, t, s);
    }
    mpq_clears(z0, t, s, NULL);
    vc_ball_clear(&ball);
    return inside;
}

vc_code vc_exponential_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_precisely);
}
