/* z0 z0 or 2 z0 z1 is at least the square of the rest, for one or two heads that are not negative.
 * The worst corner is tested. */
#include "fast/sets/set.h"

static int head_count(const vc_cone_query *query) {
    return query->block->kind == VC_SET_ROTATED ? 2 : 1;
}

static bool contains_fast(const vc_cone_query *query) {
    int heads = head_count(query);
    double first = vc_query_lower(query, 0);
    double second = vc_query_lower(query, heads - 1);
    vc_sum excess = vc_query_squares(query, heads);
    vc_sum_add_product(&excess, -first, vc_mul_down(heads, second));
    return first >= 0 && second >= 0 && vc_query_accepts(query, -vc_sum_upper(excess));
}

static bool contains_exactly(const vc_cone_query *query) {
    int heads = head_count(query);
    mpq_t first, second, squares;
    mpq_inits(first, second, squares, NULL);
    vc_query_exact_lower(query, 0, first);
    vc_query_exact_lower(query, heads - 1, second);
    vc_query_exact_squares(query, heads, squares);
    bool nonnegative = mpq_sgn(first) >= 0 && mpq_sgn(second) >= 0;
    mpq_mul(first, first, second);
    mpq_mul_2exp(first, first, (mp_bitcnt_t)heads - 1);
    bool inside = nonnegative && vc_query_accepts(query, mpq_cmp(first, squares));
    mpq_clears(first, second, squares, NULL);
    return inside;
}

vc_code vc_second_order_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_exactly);
}
