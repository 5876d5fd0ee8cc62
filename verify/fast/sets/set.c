#include "fast/sets/set.h"

static vc_cone_test *const TESTS[] = {
    [VC_SET_SECOND_ORDER] = vc_second_order_contains,
    [VC_SET_ROTATED] = vc_second_order_contains,
    [VC_SET_SEMIDEFINITE] = vc_semidefinite_contains,
    [VC_SET_EXPONENTIAL] = vc_exponential_contains,
    [VC_SET_DUAL_EXPONENTIAL] = vc_exponential_contains,
    [VC_SET_POWER] = vc_power_contains,
    [VC_SET_DUAL_POWER] = vc_power_contains,
};
_Static_assert(sizeof TESTS / sizeof *TESTS == VC_SET_KIND_COUNT, "a cone has no test");

vc_code vc_cone_contains(const vc_cone_query *query) {
    vc_set_kind kind = vc_query_kind(query);
    return vc_cone_of(kind) && TESTS[kind] ? TESTS[kind](query) : VC_UNPROVEN;
}

void vc_query_exact_lower(const vc_cone_query *query, int k, mpq_ptr out) {
    vc_ball ball;
    vc_ball_init(&ball);
    vc_query_refine(query, k, &ball);
    vc_ball_lower(&ball, out);
    vc_ball_clear(&ball);
}

vc_sum vc_query_squares(const vc_cone_query *query, int first) {
    vc_sum squares = {0};
    for (int k = query->block->start + first; k < query->block->start + query->block->size; k++) {
        double magnitude = fabs(query->point->mid[k]) + query->point->radius[k];
        vc_sum_add_product(&squares, magnitude, magnitude);
    }
    return squares;
}

void vc_query_exact_squares(const vc_cone_query *query, int first, mpq_ptr out) {
    vc_ball ball;
    vc_exact_sum squares;
    vc_ball_init(&ball);
    vc_exact_sum_init(&squares);
    for (int k = first; k < query->block->size; k++) {
        vc_query_refine(query, k, &ball);
        vc_ball_magnitude(&ball, out);
        vc_exact_sum_add(&squares, out, out, false);
    }
    vc_exact_sum_take(&squares, out);
    vc_exact_sum_clear(&squares);
    vc_ball_clear(&ball);
}

vc_code vc_query_decide(const vc_cone_query *query, bool (*fast)(const vc_cone_query *),
                        bool (*precise)(const vc_cone_query *)) {
    return fast(query) || (query->effort->max_bits > 0 && precise(query)) ? VC_OK : VC_UNPROVEN;
}
