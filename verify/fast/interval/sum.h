/* Enclosed sums of products, about twice as accurate as doubles. All of this needs the environment
 * of fast/interval/rounding.h. Overflow and NaN leave a field that is not finite. */
#ifndef VC_FAST_INTERVAL_SUM_H
#define VC_FAST_INTERVAL_SUM_H

#include "fast/interval/rounding.h"
#include "model/number.h"

/* head - below <= the sum <= head + above. Zeroed memory is 0. */
typedef struct {
    double head, above, below;
} vc_sum;

static inline void vc_sum_add(vc_sum *sum, double term) {
    bool head_is_larger = fabs(sum->head) >= fabs(term);
    double large = head_is_larger ? sum->head : term;
    double small = head_is_larger ? term : sum->head;
    sum->head = large + small;
    sum->above += (large - sum->head) + small;
    sum->below += (sum->head - large) - small;
}

/* Adds any number of magnitude at most `radius`. */
static inline void vc_sum_widen(vc_sum *sum, double radius) {
    sum->above += radius;
    sum->below += radius;
}

static inline void vc_sum_add_product(vc_sum *sum, double a, double b) {
    double product = a * b;
    sum->above += fma(a, b, -product);
    sum->below += fma(-a, b, product);
    vc_sum_add(sum, product);
}

/* At least |number - value - tail|, for a number that is no double. */
static inline double vc_tail_error(vc_number number) {
    return 0x1p-103 * fabs(number.value) + 0x1p-1022;
}

/* Adds number * factor. */
static inline void vc_sum_add_number(vc_sum *sum, vc_number number, double factor) {
    vc_sum_add_product(sum, number.value, factor);
    if (number.exact) {
        double error = vc_tail_error(number) * fabs(factor);
        sum->above += number.exact->tail * factor + error;
        sum->below += -number.exact->tail * factor + error;
    }
}

static inline bool vc_sum_is_finite(vc_sum sum) {
    return isfinite(sum.head) && isfinite(sum.above) && isfinite(sum.below);
}

static inline double vc_sum_lower(vc_sum sum) {
    return vc_sum_is_finite(sum) ? vc_sub_down(sum.head, sum.below) : -INFINITY;
}

static inline double vc_sum_upper(vc_sum sum) {
    return vc_sum_is_finite(sum) ? sum.head + sum.above : INFINITY;
}

/* |sum - mid| <= radius. `mid` is finite, and `radius` is never NaN. */
static inline void vc_sum_enclose(vc_sum sum, double *mid, double *radius) {
    double centre = sum.head + 0.5 * (sum.above - sum.below);
    double reach = vc_larger((sum.head - centre) + sum.above, (centre - sum.head) + sum.below);
    bool finite = vc_sum_is_finite(sum) && isfinite(centre) && isfinite(reach);
    *mid = finite ? centre : 0;
    *radius = finite ? reach : INFINITY;
}

/* At least |number - number.value|. */
static inline double vc_number_error(vc_number number) {
    return number.exact ? fabs(number.exact->tail) + vc_tail_error(number) : 0;
}

static inline double vc_number_upper(vc_number number) {
    return number.exact ? number.value + (number.exact->tail + vc_tail_error(number))
                        : number.value;
}

static inline double vc_number_lower(vc_number number) {
    return number.exact ? vc_sub_down(number.value, vc_tail_error(number) - number.exact->tail)
                        : number.value;
}

/* At least |number|. */
static inline double vc_number_magnitude(vc_number number) {
    return fabs(number.value) + vc_number_error(number);
}

#endif
