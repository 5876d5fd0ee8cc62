/* Neumaier and Shcherbina's bound. For any y, each feasible x has
 *
 *     c.x = y.(Ax) + d.x >= sum_i inf y_i (Ax)_i + sum_j inf d_j x_j,   where d = c - A'y.
 *
 * Rounding upward, the code bounds the negative of that sum, its *deficit*, from above. Sums and
 * products of finite numbers then never reach -inf, and so never give NaN. */
#include "fast/node/rounded.h"

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* Takes `keep * y + share * anchor` as the multipliers, but 0 for one that is not finite or that
 * presses on an infinite end. Returns the rows' deficit. */
static double take_multipliers(vc_workspace *work, const double *y, double keep,
                               const double *anchor, double share) {
    const vc_node_space *rows = &work->spaces[VC_ROWS];
    int anchored = anchor ? work->model->rows.size : 0;
    double deficit = 0;
    for (int i = 0; i < rows->size; i++) {
        double multiplier = i < anchored ? keep * y[i] + share * anchor[i] : keep * y[i];
        const double ends[] = {rows->spans[i].upper, rows->spans[i].lower};
        double term = -multiplier * ends[multiplier > 0];
        bool usable = isfinite(multiplier) && isfinite(term);
        work->multipliers[i] = usable ? multiplier : 0;
        deficit += usable ? term : 0;
    }
    return deficit;
}

static void subtract_cuts(vc_workspace *work) {
    const double *y = work->multipliers + work->model->rows.size;
    for (int k = 0; k < work->cut_count; k++) {
        const vc_cut_term *terms = work->terms + work->cuts[k].first;
        for (size_t t = 0; y[k] != 0 && t < work->cuts[k].count; t++) {
            vc_span *d = &work->reduced[terms[t].column];
            double value = terms[t].value.value;
            double error = vc_number_error(terms[t].value) * fabs(y[k]);
            d->lower = vc_sub_down(d->lower, value * y[k] + error);
            d->upper += -value * y[k] + error;
        }
    }
}

void vc_enclose_reduced(vc_workspace *work, bool with_objective) {
    const int *start = work->model->a.start;
    const int *index = work->model->a.index;
    const double *y = work->multipliers;
    const double *value = work->value;
    const double *error = work->error;
    for (int j = 0; j < work->model->variables.size; j++) {
        double below = with_objective ? -work->cost[j].lower : 0;
        double above = with_objective ? work->cost[j].upper : 0;
        double spread = 0;
        for (int k = start[j]; k < start[j + 1]; k++) {
            double multiplier = y[index[k]];
            below += value[k] * multiplier;
            above += -value[k] * multiplier;
            if (error) {
                spread += error[k] * fabs(multiplier);
            }
        }
        work->reduced[j] = (vc_span){-(below + spread), above + spread};
    }
    subtract_cuts(work);
}

/* At least -d x over both spans, which are finite. */
static double corner_deficit(vc_span d, vc_span x) {
    return larger(larger(-d.lower * x.lower, -d.lower * x.upper),
                  larger(-d.upper * x.lower, -d.upper * x.upper));
}

static bool presses_on_infinity(vc_span d, vc_span x) {
    return (d.upper > 0 && isinf(x.lower)) || (d.lower < 0 && isinf(x.upper));
}

/* The same for any spans. An infinite end gives way to an implied one where d presses on it. */
static double open_deficit(vc_workspace *work, int j, vc_span d, vc_span x) {
    if (!isfinite(d.lower) || !isfinite(d.upper)) {
        return INFINITY;
    }
    if (presses_on_infinity(d, x)) {
        if (work->implied_is_stale ||
            (work->implied_may_improve && presses_on_infinity(d, work->implied[j]))) {
            vc_derive_implied(work);
        }
        x.lower = isinf(x.lower) ? work->implied[j].lower : x.lower;
        x.upper = isinf(x.upper) ? work->implied[j].upper : x.upper;
        if (presses_on_infinity(d, x)) {
            return INFINITY;
        }
    }
    /* The least product is at a finite end. With none, d is 0. */
    double end = isfinite(x.lower) ? x.lower : isfinite(x.upper) ? x.upper : 0;
    return corner_deficit(
        d, (vc_span){isinf(x.lower) ? end : x.lower, isinf(x.upper) ? end : x.upper});
}

/* At most the objective of each feasible point; with no objective, at most 0 if there is one. */
static double evaluate(vc_workspace *work, double deficit, bool with_objective) {
    vc_enclose_reduced(work, with_objective);
    const vc_span *spans = work->spaces[VC_VARIABLES].spans;
    for (int j = 0; j < work->model->variables.size; j++) {
        vc_span d = work->reduced[j];
        vc_span x = spans[j];
        if ((d.upper - d.lower) + (x.upper - x.lower) < INFINITY) {
            deficit += corner_deficit(d, x);
        } else if ((deficit += open_deficit(work, j, d, x)) == INFINITY) {
            break;
        }
    }
    return with_objective ? vc_sub_down(vc_number_lower(work->model->constant), deficit) : -deficit;
}

static VC_ROUNDED void bound_rounded(vc_workspace *work, const double *y, const double *anchor) {
    static const double shares[] = {0x1p-46, 0x1p-38, 0x1p-30, 0x1p-22, 0x1p-14};
    work->bound = evaluate(work, take_multipliers(work, y, 1, NULL, 0), true);
    for (size_t k = 0; work->bound == -INFINITY && k < sizeof shares / sizeof *shares; k++) {
        double deficit = take_multipliers(work, y, 1 - shares[k], anchor, shares[k]);
        work->bound = evaluate(work, deficit, true);
    }
    work->has_reduced = work->bound > -INFINITY;
}

bool vc_workspace_bound(vc_workspace *work, const double *y, const double *anchor) {
    vc_guard guard;
    vc_forget_proof(work);
    if (vc_guard_enter(&guard) && work->is_linear && work->empty_count == 0) {
        bound_rounded(work, y, anchor);
    }
    vc_guard_leave(&guard);
    return work->bound > -INFINITY;
}

static VC_ROUNDED void refute_rounded(vc_workspace *work, const double *y) {
    if (evaluate(work, take_multipliers(work, y, 1, NULL, 0), false) > 0 ||
        evaluate(work, take_multipliers(work, y, -1, NULL, 0), false) > 0) {
        work->bound = INFINITY;
    }
}

bool vc_workspace_refute(vc_workspace *work, const double *y) {
    vc_guard guard;
    vc_forget_proof(work);
    if (vc_guard_enter(&guard) && work->is_linear && work->empty_count == 0) {
        refute_rounded(work, y);
    }
    vc_guard_leave(&guard);
    return work->bound == INFINITY;
}
