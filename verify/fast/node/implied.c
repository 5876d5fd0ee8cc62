/* Finite ends that the model's rows imply for variables that have none.
 *
 * A row has two sides: sign * (Ax)_i <= limit, for the signs 1 and -1. Each side keeps a lower
 * bound of its left-hand side, as a sum of finite terms and a count of the others. */
#include "fast/node/rounded.h"

#include <string.h>

enum { MOST_PASSES = 32 };

static vc_span coefficient(const vc_workspace *work, int k, int sign) {
    double value = sign * work->value[k];
    double error = vc_entry_error(work, k);
    return (vc_span){vc_sub_down(value, error), value + error};
}

static vc_activity *side_of(const vc_workspace *work, int k, int sign) {
    return &work->activity[2 * (size_t)work->model->a.index[k] + (sign < 0)];
}

/* At most a x for all a and x in their spans: -inf or finite, as long as x is not empty. */
static double least_product(vc_span a, vc_span x) {
    if ((a.upper > 0 && isinf(x.lower)) || (a.lower < 0 && isinf(x.upper))) {
        return -INFINITY;
    }
    double least = INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        double end = corner < 2 ? x.lower : x.upper;
        double product = isinf(end) ? INFINITY : vc_mul_down(corner % 2 ? a.upper : a.lower, end);
        least = isnan(product) ? -INFINITY : product < least ? product : least;
    }
    return least < INFINITY ? least : -INFINITY;
}

/* Adds the terms of a column to the activities, or with a `direction` of -1 takes them out. */
static void count_column(vc_workspace *work, int j, int direction) {
    const vc_matrix *a = &work->model->a;
    for (int k = a->start[j]; k < a->start[j + 1]; k++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            vc_activity *side = side_of(work, k, sign);
            double term = least_product(coefficient(work, k, sign), work->implied[j]);
            if (isinf(term)) {
                side->infinite += direction;
            } else {
                side->sum = vc_add_down(side->sum, direction * term);
            }
        }
    }
}

/* Holds x_j, by each side on which the other variables' terms are all finite. */
static vc_span span_from_rows(const vc_workspace *work, int j) {
    const vc_matrix *matrix = &work->model->a;
    vc_span found = {-INFINITY, INFINITY};
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
        vc_span row = work->spaces[VC_ROWS].spans[matrix->index[k]];
        for (int sign = -1; sign <= 1; sign += 2) {
            const vc_activity *side = side_of(work, k, sign);
            vc_span a = coefficient(work, k, sign);
            double term = least_product(a, work->implied[j]);
            if (side->infinite != (isinf(term) ? 1 : 0)) {
                continue;
            }
            double others = isinf(term) ? side->sum : vc_sub_down(side->sum, term);
            double room = (sign > 0 ? row.upper : -row.lower) - others; /* a x_j <= room */
            if (isfinite(room) && a.lower > 0) {
                double end = room / (room > 0 ? a.lower : a.upper);
                found.upper = end < found.upper ? end : found.upper;
            } else if (isfinite(room) && a.upper < 0) {
                double end = vc_div_down(room, room > 0 ? a.upper : a.lower);
                found.lower = end > found.lower ? end : found.lower;
            }
        }
    }
    return found;
}

static bool bound_column(vc_workspace *work, int j) {
    vc_span old = work->implied[j];
    if (isfinite(old.lower) && isfinite(old.upper)) {
        return false;
    }
    vc_span found = span_from_rows(work, j);
    vc_span span = {isinf(old.lower) ? found.lower : old.lower,
                    isinf(old.upper) ? found.upper : old.upper};
    if (span.lower == old.lower && span.upper == old.upper) {
        return false;
    }
    count_column(work, j, -1);
    work->implied[j] = span;
    count_column(work, j, 1);
    return true;
}

void vc_derive_implied(vc_workspace *work) {
    work->implied_is_stale = work->empty_count > 0;
    work->implied_may_improve = false;
    if (work->implied_is_stale) {
        return;
    }
    int columns = work->model->variables.size;
    size_t rows = (size_t)work->model->rows.size;
    const vc_node_space *variables = &work->spaces[VC_VARIABLES];
    memcpy(variables->basis, variables->spans, (size_t)columns * sizeof(vc_span));
    memcpy(work->implied, variables->spans, (size_t)columns * sizeof(vc_span));
    memcpy(work->spaces[VC_ROWS].basis, work->spaces[VC_ROWS].spans, rows * sizeof(vc_span));
    memset(work->activity, 0, 2 * rows * sizeof(vc_activity));
    for (int j = 0; j < columns; j++) {
        count_column(work, j, 1);
    }
    bool gained = true;
    for (int pass = 0; gained && pass < MOST_PASSES; pass++) {
        gained = false;
        for (int j = 0; j < columns; j++) {
            gained |= bound_column(work, pass % 2 ? columns - 1 - j : j);
        }
    }
}
