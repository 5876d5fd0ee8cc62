#include "fast/sets/set.h"

vc_code vc_cone_contains(const vc_cone_query *query) {
    switch (query->block->kind) {
    case VC_SET_SECOND_ORDER:
        return vc_second_order_contains(query);
    case VC_SET_ROTATED:
        return vc_rotated_contains(query);
    case VC_SET_SEMIDEFINITE:
        return vc_semidefinite_contains(query);
    case VC_SET_EXPONENTIAL:
    case VC_SET_DUAL_EXPONENTIAL:
        return vc_exponential_contains(query);
    case VC_SET_POWER:
    case VC_SET_DUAL_POWER:
        return vc_power_contains(query);
    case VC_SET_BOX:
        break;
    }
    return VC_UNPROVEN;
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
