/* A pivot d adds a^2 / d to a later neighbour, with a rounding error. A frail pivot is raised until
 * that error is small beside the neighbour's own diagonal entry, or no larger than those that the
 * neighbour suffers anyway. It is never raised past the size at which the errors of the two sides
 * balance. */
#include "ipm/generic/regularise.h"

/* In epsilons, but the first in their square root. */
#define LARGEST_SHIFT 0.5
#define SMALLEST_SHIFT 1e-8
#define SHIFT_PART 1e4
#define RELATIVE_SHIFT 2
#define REPLACEMENT 1e4

#define CAUTION_GROWTH 10
#define CAUTION_DECAY 1.5
#define MOST_CAUTION 1e4
#define EXTRA_ERROR 1e3 /* times what a neighbour suffers anyway */
#define MOST_TILT 8     /* powers of ten by which the sides' magnitudes count as different */

vc_code vc_regulariser_init(vc_regulariser *r, const vc_ldl_pattern *pattern, int x_end,
                            int y_end) {
    int order = pattern->order;
    *r = (vc_regulariser){*pattern,
                          x_end,
                          y_end,
                          VC_NEW(bool, order),
                          VC_NEW(bool, order),
                          VC_NEW(int, order),
                          VC_NEW(real, order),
                          VC_NEW(real, order),
                          1};
    if (!r->frail || !r->coupled || !r->ranks || !r->shifts || !r->inverses) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < order; j++) {
        r->frail[j] = true;
    }
    for (int j = 0; j < x_end; j++) {
        for (int64_t e = pattern->starts[j] + 1; e < pattern->starts[j + 1]; e++) {
            if (pattern->rows[e] < x_end) {
                r->coupled[j] = r->coupled[pattern->rows[e]] = true;
            }
        }
    }
    return VC_OK;
}

vc_code vc_regulariser_analyse(vc_regulariser *r, vc_ldl_analysis **out) {
    VC_TRY(vc_ldl_analyse_frail(&r->pattern, r->frail, out));
    const int *permutation = vc_ldl_permutation(*out);
    for (int j = 0; j < r->pattern.order; j++) {
        r->ranks[permutation[j]] = j;
    }
    return VC_OK;
}

void vc_regulariser_clear(vc_regulariser *r) {
    free(r->frail);
    free(r->coupled);
    free(r->ranks);
    free(r->shifts);
    free(r->inverses);
}

/* What the other pivots, and an unknown's own entry, add up to on its diagonal. */
static void find_sizes(vc_regulariser *r, const real *values, real least, real *sizes) {
    const int64_t *starts = r->pattern.starts;
    for (int j = 0; j < r->y_end; j++) {
        sizes[j] = real_add(real_abs(values[starts[j]]), least);
        r->inverses[j] = r->frail[j] || r->coupled[j] ? real_of(0) : real_inverse(sizes[j]);
    }
    for (int j = 0; j < r->x_end; j++) {
        for (int64_t e = starts[j] + 1; e < starts[j + 1]; e++) {
            int i = r->pattern.rows[e];
            int last = r->ranks[i] > r->ranks[j] ? i : j;
            if (i >= r->x_end) {
                sizes[last] =
                    real_madd(sizes[last], real_square(values[e]), r->inverses[i + j - last]);
            }
        }
    }
}

/* `demands` holds, per unknown, the shift that it asks of an earlier neighbour for a = 1. */
static void sum_demands(vc_regulariser *r, const real *values, const real *demands) {
    const int64_t *starts = r->pattern.starts;
    vc_zero(r->y_end, r->shifts);
    for (int j = 0; j < r->x_end; j++) {
        for (int64_t e = starts[j] + 1; e < starts[j + 1]; e++) {
            int i = r->pattern.rows[e];
            int first = r->ranks[i] < r->ranks[j] ? i : j;
            if (i >= r->x_end && r->frail[first]) {
                r->shifts[first] =
                    real_madd(r->shifts[first], real_square(values[e]), demands[i + j - first]);
            }
        }
    }
}

static void choose_shifts(vc_regulariser *r, const real *values, const vc_measures *point) {
    real epsilon = real_epsilon();
    real least = real_scale(epsilon, SMALLEST_SHIFT);
    real part = real_scale(epsilon, SHIFT_PART);
    double tilt = point->magnitude[VC_DUAL] - point->magnitude[VC_PRIMAL];
    tilt = pow(10, fmin(fmax(tilt, -MOST_TILT), MOST_TILT));
    real limit = real_scale(real_sqrt(epsilon), LARGEST_SHIFT);
    real limits[] = {real_scale(limit, tilt), real_scale(limit, 1 / tilt)};
    find_sizes(r, values, least, r->shifts);
    for (int j = 0; j < r->y_end; j++) {
        real shared = real_inverse(real_scale(r->shifts[j], EXTRA_ERROR));
        r->inverses[j] = real_is_zero(r->inverses[j])
                             ? shared
                             : real_min(shared, real_mul(part, r->inverses[j]));
    }
    sum_demands(r, values, r->inverses);
    for (int j = 0; j < r->y_end; j++) {
        r->shifts[j] = real_add(least, real_min(limits[j >= r->x_end], r->shifts[j]));
    }
}

/* A pivot that turns its sign shows errors beyond the relative shift, and they grow from there. */
bool vc_regularised_factor(vc_regulariser *r, vc_ldl *ldl, const real *values,
                           const vc_measures *point) {
    real epsilon = real_epsilon();
    choose_shifts(r, values, point);
    r->caution = fmax(1, r->caution / CAUTION_DECAY);
    for (;;) {
        vc_ldl_regularisation rule = {
            .shifts = r->shifts,
            .relative_shift = real_scale(epsilon, RELATIVE_SHIFT * r->caution),
            .relative_floor = epsilon,
            .replacement = real_scale(epsilon, SMALLEST_SHIFT),
            .relative_replacement = real_scale(epsilon, REPLACEMENT * r->caution)};
        int replaced = vc_ldl_factor(ldl, values, &rule);
        if (replaced == 0 || r->caution > MOST_CAUTION) {
            return replaced >= 0;
        }
        r->caution *= CAUTION_GROWTH;
    }
}
