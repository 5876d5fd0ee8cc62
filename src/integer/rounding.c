/* Marchand and Wolsey's search for mixed-integer roundings, in floating point. It chooses rows to
 * add up, an end for each variable, and a divisor; the cursor then derives the cut exactly. With
 * the variables of a cover at their upper ends, the rounding of a knapsack is a lifted cover cut.
 */
#include "integer/budgets.h"
#include "integer/row_sum.h"
#include "integer/tableau.h"

typedef vc_row_sum sum;
typedef vc_rounding_term term;

static void complement(sum *s, term *t) {
    s->b -= t->a * t->width;
    t->a = -t->a;
    t->t = t->width - t->t;
    t->at_upper = !t->at_upper;
}

static bool is_inner_integer(const term *t) {
    return t->is_integer && t->t > INTEGRALITY && t->t < t->width - INTEGRALITY;
}

typedef struct {
    double divisor, efficacy;
} rounding;

static bool improve(const sum *s, double divisor, rounding *best) {
    double value = vc_rounding_efficacy(s, divisor);
    bool is_better = value > best->efficacy * (1 + 1e-9);
    *best = is_better ? (rounding){divisor, value} : *best;
    return is_better;
}

static rounding choose_divisor(const sum *s) {
    rounding best = {0, LEAST_DISTANCE};
    double tried[MOST_DIVISORS];
    int count = 0;
    double largest = 0;
    for (int k = 0; k < s->term_count; k++) {
        double size = fabs(s->terms[k].a);
        largest = s->terms[k].is_integer ? fmax(largest, size) : largest;
        bool is_new = count < MOST_DIVISORS && is_inner_integer(&s->terms[k]);
        for (int d = 0; is_new && d < count; d++) {
            is_new = tried[d] != size;
        }
        if (is_new) {
            improve(s, tried[count++] = size, &best);
        }
    }
    if (count > 0) {
        improve(s, largest, &best);
    }
    double divisor = best.divisor;
    for (int halvings = 1; divisor > 0 && halvings <= 3; halvings++) {
        improve(s, ldexp(divisor, -halvings), &best);
    }
    return best;
}

static bool round_nearest(sum *s, vc_candidates *out) {
    if (!vc_row_sum_measure(s)) {
        return false;
    }
    rounding best = choose_divisor(s);
    for (int k = 0, left = MOST_DIVISORS; best.divisor > 0 && k < s->term_count && left > 0; k++) {
        term *t = &s->terms[k];
        if (is_inner_integer(t) && isfinite(t->width)) {
            left--;
            complement(s, t);
            if (!improve(s, best.divisor, &best)) {
                complement(s, t);
            }
        }
    }
    if (best.divisor > 0) {
        vc_propose_rounding(s, best.divisor, out);
    }
    return best.divisor > 0;
}

static int by_slack(const void *left, const void *right) {
    const term *a = left;
    const term *b = right;
    double first = a->is_integer ? (a->width - a->t) / a->width : INFINITY;
    double second = b->is_integer ? (b->width - b->t) / b->width : INFINITY;
    first = isnan(first) ? INFINITY : first;
    second = isnan(second) ? INFINITY : second;
    return first != second ? (first > second ? 1 : -1) : a->variable - b->variable;
}

/* Reads one row as a knapsack, and fills it in the order of the point. Each set that overfills it
 * is a cover; the last, with all the variables, gives the row with its coefficients tightened. */
static void round_covers(sum *s, double sign, vc_candidates *out) {
    if (!vc_row_sum_measure(s)) {
        return;
    }
    for (int k = 0; k < s->term_count; k++) {
        term *t = &s->terms[k];
        if (t->is_integer && sign * t->a < 0 && isfinite(t->width)) {
            complement(s, t);
        }
    }
    qsort(s->terms, (size_t)s->term_count, sizeof(term), by_slack);
    rounding best = {0, LEAST_DISTANCE};
    int filled = 0;
    int best_filled = 0;
    double largest = 0;
    for (int left = MOST_DIVISORS; filled < s->term_count && s->terms[filled].is_integer &&
                                   isfinite(s->terms[filled].width);) {
        term *t = &s->terms[filled++];
        largest = fmax(largest, fabs(t->a));
        complement(s, t);
        bool is_last = filled == s->term_count || !s->terms[filled].is_integer;
        if (sign * s->b < 0 && (left-- > 0 || is_last) &&
            (improve(s, largest, &best) + improve(s, fabs(t->a), &best)) > 0) {
            best_filled = filled;
        }
    }
    while (filled > best_filled) {
        complement(s, &s->terms[--filled]);
    }
    if (best.divisor > 0) {
        vc_propose_rounding(s, best.divisor, out);
    }
}

static bool has_row(const sum *s, const vc_constraint *row) {
    for (int r = 0; r < s->row_count; r++) {
        if (s->rows[r] == row) {
            return true;
        }
    }
    return false;
}

static double slack_of(const sum *s, const vc_constraint *row) {
    double value = vc_row_activity(s, row);
    return fmax(0, fmin(value - row->lower, row->upper - value));
}

static double depth_of(const vc_worker *worker, int j) {
    return fmin(worker->x[j] - worker->lower[j], worker->upper[j] - worker->x[j]);
}

/* Whether a row holds a continuous variable and one integer variable, and so is a varying end. */
static bool is_varying_end(const vc_program *program, const vc_constraint *row) {
    return row->count == 2 && program->integer[row->index[0]] != program->integer[row->index[1]];
}

/* The entry of A in the row that best takes a continuous variable out of the sum, or -1. */
static int eliminating_entry(const sum *s, int j, bool as_end) {
    const vc_program *program = s->worker->program;
    const vc_matrix *a = &program->model->a;
    int best = -1;
    double least = INFINITY;
    for (int k = a->start[j]; k < a->start[j + 1]; k++) {
        const vc_constraint *row = &program->rows[a->index[k]];
        double slack = slack_of(s, row) / fabs(a->value[k].value);
        double cost = slack + 1e-6 * row->count;
        if (is_varying_end(program, row) == as_end && cost < least &&
            slack <= (as_end ? 1 : 0.1) * depth_of(s->worker, j) + (as_end ? 1e-9 : 0) &&
            isfinite(slack) && !has_row(s, row)) {
            best = k;
            least = cost;
        }
    }
    return best;
}

static void eliminate(sum *s, int j, int entry) {
    const vc_matrix *a = &s->worker->program->model->a;
    vc_row_sum_add(s, &s->worker->program->rows[a->index[entry]],
                   -s->dense[j] / a->value[entry].value);
}

/* Replaces continuous variables by their varying ends. `sign` picks the variables that lie on a
 * fixed end as well. */
static void substitute_ends(sum *s, int sign) {
    for (int k = 0, count = s->listed_count; k < count; k++) {
        int j = s->listed[k];
        bool is_inside = depth_of(s->worker, j) > INTEGRALITY;
        if (!s->worker->program->integer[j] && s->dense[j] != 0 &&
            (is_inside || sign * s->dense[j] > 0)) {
            int entry = eliminating_entry(s, j, true);
            if (entry >= 0) {
                eliminate(s, j, entry);
            }
        }
    }
}

/* Takes out the continuous variable that is furthest from its ends. */
static bool extend(sum *s) {
    int best = -1;
    int best_entry = -1;
    double deepest = INTEGRALITY;
    for (int k = 0; k < s->listed_count; k++) {
        int j = s->listed[k];
        if (s->worker->program->integer[j] || s->dense[j] == 0 ||
            depth_of(s->worker, j) <= deepest) {
            continue;
        }
        const vc_matrix *a = &s->worker->program->model->a;
        int end = eliminating_entry(s, j, true);
        double depth = end < 0 ? depth_of(s->worker, j)
                               : slack_of(s, &s->worker->program->rows[a->index[end]]) /
                                     fabs(a->value[end].value);
        int entry = depth > deepest ? eliminating_entry(s, j, false) : -1;
        if (entry >= 0) {
            best = j, best_entry = entry, deepest = depth;
        }
    }
    if (best >= 0) {
        eliminate(s, best, best_entry);
    }
    return best >= 0;
}

/* Goes back to the first rows of the sum. */
static void truncate_sum(sum *s, int count) {
    if (count < s->row_count) {
        vc_row_sum_reset(s);
        for (int r = 0; r < count; r++) {
            vc_row_sum_add(s, s->rows[r], s->y[r]);
        }
    }
}

static void separate_from(sum *s, const vc_constraint *row, vc_candidates *out) {
    const vc_program *program = s->worker->program;
    bool is_mixed = false;
    bool is_active = false;
    for (int k = 0; k < row->count; k++) {
        is_mixed |= !program->integer[row->index[k]];
        is_active |= depth_of(s->worker, row->index[k]) > INTEGRALITY;
    }
    if (!is_active) {
        return;
    }
    vc_row_sum_reset(s);
    vc_row_sum_add(s, row, 1);
    for (int sign = -1; sign <= 1; sign += 2) {
        if (isfinite(sign > 0 ? row->upper : row->lower)) {
            round_covers(s, sign, out);
        }
    }
    if (!is_mixed || is_varying_end(program, row) || row->slot >= program->row_count) {
        round_nearest(s, out);
        return;
    }
    size_t before = out->count;
    for (int count = 1; count <= MOST_AGGREGATED; count++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            substitute_ends(s, sign);
            round_nearest(s, out);
            truncate_sum(s, count);
        }
        if (out->count > before || !extend(s)) {
            return;
        }
    }
}

static void separate_gomory(sum *s, int round, vc_candidates *out) {
    vc_worker *worker = s->worker;
    vc_tableau *tableau = NULL;
    int count =
        vc_worked(worker, vc_tableau_new(worker->lp, &tableau)) ? worker->fractional_count : 0;
    for (int k = 0; k < count && k < MOST_GOMORY_ROWS && !vc_should_stop(&worker->effort); k++) {
        int j = worker->fractional[(k + round * MOST_GOMORY_ROWS) % count];
        if (vc_integer_distance(worker->x[j]) < LEAST_TABLEAU_FRACTION) {
            continue;
        }
        vc_entries y = vc_tableau_row(tableau, j);
        vc_row_sum_reset(s);
        for (int r = 0; r < y.count; r++) {
            vc_row_sum_add(s, worker->lp->y_rows[r], y.value[r]);
        }
        if (vc_row_sum_measure(s) && vc_integer_distance(s->b) > LEAST_FRACTION) {
            vc_propose_rounding(s, 1, out);
        }
    }
    vc_tableau_free(tableau);
}

void vc_separate_roundings(vc_worker *worker, int round, vc_candidates *out) {
    const vc_lp *lp = worker->lp;
    sum s;
    if (vc_row_sum_init(&s, worker)) {
        for (int r = 0; r < lp->row_count && !vc_should_stop(&worker->effort); r++) {
            const vc_constraint *row = lp->rows[r].line;
            if (row->slot < worker->program->row_count ||
                (row->count <= DENSE_CUT / 2 && !vc_lp_is_basic(lp, lp->columns + r))) {
                separate_from(&s, row, out);
            }
        }
        if (round < GOMORY_ROUNDS) {
            separate_gomory(&s, round, out);
        }
    }
    vc_row_sum_clear(&s);
}
