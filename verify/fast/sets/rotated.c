/* 2 z0 z1 >= |z2..|^2 with z0, z1 >= 0. It is its own dual. The worst corner is tested. */
#include "fast/sets/set.h"

static bool contains_fast(const vc_cone_query *query) {
    double first = vc_query_lower(query, 0);
    double second = vc_query_lower(query, 1);
    vc_sum excess = vc_query_squares(query, 2);
    vc_sum_add_product(&excess, -first, vc_add_down(second, second));
    return first >= 0 && second >= 0 && vc_query_accepts(query, -vc_sum_upper(excess));
}

static bool contains_exactly(const vc_cone_query *query) {
    mpq_t first, second, squares;
    mpq_inits(first, second, squares, NULL);
    vc_query_exact_lower(query, 0, first);
    vc_query_exact_lower(query, 1, second);
    vc_query_exact_squares(query, 2, squares);
    bool nonnegative = mpq_sgn(first) >= 0 && mpq_sgn(second) >= 0;
    mpq_mul(first, first, second);
    mpq_mul_2exp(first, first, 1);
    bool inside = nonnegative && vc_query_accepts(query, mpq_cmp(first, squares));
    mpq_clears(first, second, squares, NULL);
    return inside;
}

vc_code vc_rotated_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_exactly);
}
