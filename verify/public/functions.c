/* Exact conic forms of convex functions. docs/reference/api.md proves each. */
#include "vericone/functions.h"

#include "public/handles.h"

#include <math.h>

static void put(vc_draft *draft, int64_t row, int64_t column, double value) {
    vc_draft_add_entries(draft, 1, &row, &column, &value, NULL);
}

static int64_t add_free_variables(vc_draft *draft, int64_t count) {
    return vc_draft_add_box(draft, VC_SPACE_VARIABLES, count, NULL, NULL, NULL, NULL);
}

static int64_t add_nonnegative_row(vc_draft *draft) {
    const double zero = 0;
    return vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &zero, NULL, NULL, NULL);
}

/* Adds the row factor * total + sign * (sum of new variables) >= 0, and returns the first
 * of them. */
static int64_t add_parts(vc_draft *draft, int64_t total, double factor, double sign,
                         int64_t count) {
    int64_t parts = add_free_variables(draft, count);
    int64_t row = add_nonnegative_row(draft);
    put(draft, row, total, factor);
    for (int64_t k = 0; k < count; k++) {
        put(draft, row, parts + k, sign);
    }
    return parts;
}

static bool are_variables(vc_draft *draft, int64_t t, int64_t count, const int64_t *x) {
    bool valid = draft && count > 0 && x && t >= 0 && t < draft->size[VC_SPACE_VARIABLES];
    for (int64_t k = 0; valid && k < count; k++) {
        valid = x[k] >= 0 && x[k] < draft->size[VC_SPACE_VARIABLES];
    }
    return vc_draft_require(draft, valid, "a function needs one or more existing variables");
}

/* sign * t <= sum r_i with r_i <= x_i log(y_i / x_i), which is (y_i, x_i, r_i) in the cone. */
static void add_entropy_terms(vc_draft *draft, int64_t t, double sign, int64_t count,
                              const int64_t *x, const int64_t *y) {
    int64_t parts = add_parts(draft, t, -sign, 1, count);
    for (int64_t k = 0; k < count; k++) {
        int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_EXPONENTIAL, 3);
        put(draft, cone, y ? y[k] : VC_CONSTANT, 1);
        put(draft, cone + 1, x[k], 1);
        put(draft, cone + 2, parts + k, 1);
    }
}

void vc_draft_add_entropy(vc_draft *draft, int64_t t, int64_t count, const int64_t *x) {
    if (are_variables(draft, t, count, x)) {
        add_entropy_terms(draft, t, 1, count, x, NULL);
    }
}

void vc_draft_add_relative_entropy(vc_draft *draft, int64_t t, int64_t count, const int64_t *x,
                                   const int64_t *y) {
    if (are_variables(draft, t, count, x) && are_variables(draft, t, count, y)) {
        add_entropy_terms(draft, t, -1, count, x, y);
    }
}

void vc_draft_add_log_sum_exp(vc_draft *draft, int64_t t, int64_t count, const int64_t *x) {
    if (!are_variables(draft, t, count, x)) {
        return;
    }
    int64_t parts = add_parts(draft, VC_CONSTANT, 1, -1, count);
    for (int64_t k = 0; k < count; k++) {
        int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_EXPONENTIAL, 3);
        put(draft, cone, parts + k, 1);
        put(draft, cone + 1, VC_CONSTANT, 1);
        put(draft, cone + 2, x[k], 1);
        put(draft, cone + 2, t, -1);
    }
}

static void bound_magnitude(vc_draft *draft, int64_t bound, int64_t x) {
    for (int sign = -1; sign <= 1; sign += 2) {
        int64_t row = add_nonnegative_row(draft);
        put(draft, row, bound, 1);
        put(draft, row, x, sign);
    }
}

static void add_euclidean_norm(vc_draft *draft, int64_t t, int64_t count, const int64_t *x) {
    int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_SECOND_ORDER, count + 1);
    put(draft, cone, t, 1);
    for (int64_t k = 0; k < count; k++) {
        put(draft, cone + 1 + k, x[k], 1);
    }
}

void vc_draft_add_p_norm(vc_draft *draft, int64_t t, int64_t count, const int64_t *x,
                         int32_t numerator, int32_t denominator) {
    bool convex = numerator > 0 && denominator >= 0 && numerator >= denominator;
    if (!are_variables(draft, t, count, x) ||
        !vc_draft_require(draft, convex, "a p-norm needs p >= 1")) {
        return;
    }
    if (numerator == 2 * (int64_t)denominator) {
        add_euclidean_norm(draft, t, count, x);
        return;
    }
    int64_t parts = denominator == 0 ? 0 : add_parts(draft, t, 1, -1, count);
    const double weights[2] = {denominator, numerator - denominator};
    for (int64_t k = 0; k < count; k++) {
        if (denominator == 0 || numerator == denominator) {
            bound_magnitude(draft, denominator == 0 ? t : parts + k, x[k]);
            continue;
        }
        int64_t cone =
            vc_draft_add_power_cone(draft, VC_SPACE_ROWS, VC_SET_POWER, 3, 2, weights, NULL);
        put(draft, cone, parts + k, 1);
        put(draft, cone + 1, t, 1);
        put(draft, cone + 2, x[k], 1);
    }
}

/* Adds the semidefinite rows [0 X; X' 0], and returns the first, or -1 after a failure. */
static int64_t add_dilation(vc_draft *draft, int64_t t, int64_t rows, int64_t columns,
                            const int64_t *x) {
    bool sized = rows > 0 && columns > 0 && rows < INT16_MAX && columns < INT16_MAX;
    if (!are_variables(draft, t, sized ? rows * columns : 0, x)) {
        return -1;
    }
    int64_t cone = vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_SEMIDEFINITE, rows + columns);
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            put(draft, cone + vc_packed_index((int)rows + j, i), x[i * columns + j], 1);
        }
    }
    return cone;
}

void vc_draft_add_spectral_norm(vc_draft *draft, int64_t t, int64_t rows, int64_t columns,
                                const int64_t *x) {
    int64_t cone = add_dilation(draft, t, rows, columns, x);
    for (int i = 0; cone >= 0 && i < rows + columns; i++) {
        put(draft, cone + vc_packed_index(i, i), t, 1);
    }
}

void vc_draft_add_nuclear_norm(vc_draft *draft, int64_t t, int64_t rows, int64_t columns,
                               const int64_t *x) {
    int64_t cone = add_dilation(draft, t, rows, columns, x);
    if (cone < 0) {
        return;
    }
    int order = (int)(rows + columns);
    int64_t diagonal = add_parts(draft, t, 2, -1, order);
    for (int i = 0; i < order; i++) {
        put(draft, cone + vc_packed_index(i, i), diagonal + i, 1);
        for (int j = i < rows ? 0 : (int)rows; j < i; j++) {
            put(draft, cone + vc_packed_index(i, j), add_free_variables(draft, 1), 1);
        }
    }
}
