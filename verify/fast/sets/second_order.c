/* z0 >= |z1..|. It is its own dual. The worst corner of the enclosure is tested. */
#include "fast/sets/set.h"

static bool contains_fast(const vc_cone_query *query) {
    double head = vc_query_lower(query, 0);
    vc_sum excess = vc_query_squares(query, 1);
    vc_sum_add_product(&excess, -head, head);
    return head >= 0 && vc_query_accepts(query, -vc_sum_upper(excess));
}

static bool contains_exactly(const vc_cone_query *query) {
    mpq_t head, squares;
    mpq_inits(head, squares, NULL);
    vc_query_exact_lower(query, 0, head);
    vc_query_exact_squares(query, 1, squares);
    bool nonnegative = mpq_sgn(head) >= 0;
    mpq_mul(head, head, head);
    bool inside = nonnegative && vc_query_accepts(query, mpq_cmp(head, squares));
    mpq_clears(head, squares, NULL);
    return inside;
}

vc_code vc_second_order_contains(const vc_cone_query *query) {
    return vc_query_decide(query, contains_fast, contains_exactly);
}
