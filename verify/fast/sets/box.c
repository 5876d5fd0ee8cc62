#include "fast/sets/box.h"

static bool has_no_real_end(vc_box box) {
    return box.lower.value == INFINITY || box.upper.value == -INFINITY;
}

bool vc_box_is_empty(vc_box box) {
    return has_no_real_end(box) || vc_number_compare(box.lower, box.upper) > 0;
}

vc_box vc_box_recession(vc_box box) {
    return (vc_box){vc_number_of(box.lower.value == -INFINITY ? -INFINITY : 0),
                    vc_number_of(box.upper.value == INFINITY ? INFINITY : 0)};
}

/* From the signs of point - lower and upper - point. */
static bool accepts(vc_box box, int above_lower, int below_upper, bool strict) {
    if (above_lower < 0 || below_upper < 0) {
        return false;
    }
    return !strict || (above_lower > 0 && below_upper > 0) ||
           vc_number_compare(box.lower, box.upper) == 0;
}

static int compare(double left, double right) {
    return left > right ? 1 : left == right ? 0 : -1;
}

bool vc_box_contains(vc_box box, double mid, double radius, bool strict) {
    return isfinite(mid) && isfinite(radius) && !has_no_real_end(box) &&
           accepts(box, compare(vc_sub_down(mid, radius), vc_number_upper(box.lower)),
                   compare(vc_number_lower(box.upper), mid + radius), strict);
}

/* The sign of value - end. */
static int compare_with_end(mpq_srcptr value, vc_number end, mpq_ptr scratch) {
    if (isinf(end.value)) {
        return end.value > 0 ? -1 : 1;
    }
    int sign = mpq_cmp(value, vc_number_rational(end, scratch));
    return (sign > 0) - (sign < 0);
}

bool vc_box_contains_ball(vc_box box, const vc_ball *ball, bool strict) {
    mpq_t value, scratch;
    mpq_inits(value, scratch, NULL);
    vc_ball_lower(ball, value);
    int above_lower = compare_with_end(value, box.lower, scratch);
    vc_ball_upper(ball, value);
    int below_upper = -compare_with_end(value, box.upper, scratch);
    mpq_clears(value, scratch, NULL);
    return accepts(box, above_lower, below_upper, strict);
}

/* The infimum is concave in d, so it is least at an end of d's enclosure. */
bool vc_box_add_infimum(vc_box box, double mid, double radius, vc_sum *sum) {
    if (mid == 0 && radius == 0) {
        return true;
    }
    bool positive = mid >= radius;
    if (positive || mid <= -radius) {
        vc_number end = positive ? box.lower : box.upper;
        if (!isfinite(end.value) || !isfinite(radius)) {
            return false;
        }
        vc_sum_add_number(sum, end, mid);
        vc_sum_widen(sum, radius * vc_number_magnitude(end));
        return true;
    }
    double term = -vc_larger(fabs(mid + radius) * vc_number_magnitude(box.lower),
                             fabs(radius - mid) * vc_number_magnitude(box.upper));
    if (isfinite(term)) {
        vc_sum_add(sum, term);
        sum->above -= 2 * term;
    }
    return isfinite(term);
}

/* Sets `d` to the infimum of d z over the box. */
static bool multiply_by_end(vc_box box, mpq_ptr d, mpq_ptr scratch) {
    if (mpq_sgn(d) == 0) {
        return true;
    }
    vc_number end = mpq_sgn(d) > 0 ? box.lower : box.upper;
    if (isfinite(end.value)) {
        mpq_mul(d, d, vc_number_rational(end, scratch));
    }
    return isfinite(end.value);
}

bool vc_box_add_exact_infimum(vc_box box, const vc_ball *ball, vc_exact_sum *sum) {
    mpq_t low, high, scratch;
    mpq_inits(low, high, scratch, NULL);
    vc_ball_lower(ball, low);
    vc_ball_upper(ball, high);
    bool finite = multiply_by_end(box, low, scratch) && multiply_by_end(box, high, scratch);
    if (finite) {
        mpq_set_ui(scratch, 1, 1);
        vc_exact_sum_add(sum, mpq_cmp(low, high) < 0 ? low : high, scratch, false);
    }
    mpq_clears(low, high, scratch, NULL);
    return finite;
}
