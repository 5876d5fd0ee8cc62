/* Marchand and Wolsey's search for mixed-integer roundings, in floating point. It chooses rows to
 * add up, an end for each variable, and a divisor; the cursor then derives the cut exactly. With
 * the variables of a cover at their upper ends, the rounding of a knapsack is a lifted cover cut.
 */
#include "integer/budgets.h"
#include "integer/state.h"

#include <string.h>

/* The equation is sum a t = b, where t >= 0 is the distance of a variable or a row from an end. */
typedef struct {
    int variable; /* or -1 */
    bool is_integer, at_upper;
    double a, t, width;
} term;

typedef struct {
    vc_worker *worker;
    double *dense; /* the sum of the rows */
    bool *is_listed;
    int *listed, listed_count;
    const vc_constraint **rows;
    int *numbers, row_count;
    double *y, *scaled;
    term *terms;
    int term_count;
    double b;
    double *activity; /* of the model's rows */
    double *guide;
} sum;

static void add_row(sum *s, const vc_constraint *row, double y) {
    s->rows[s->row_count] = row;
    s->numbers[s->row_count] = row->number;
    s->y[s->row_count++] = y;
    for (int k = 0; k < row->count; k++) {
        int j = row->index[k];
        if (!s->is_listed[j]) {
            s->is_listed[j] = true;
            s->listed[s->listed_count++] = j;
        }
        double entry = s->dense[j] + y * row->value[k];
        s->dense[j] = fabs(entry) < 1e-12 * fabs(s->dense[j]) ? 0 : entry;
    }
}

static void reset(sum *s) {
    for (int k = 0; k < s->listed_count; k++) {
        s->dense[s->listed[k]] = 0;
        s->is_listed[s->listed[k]] = false;
    }
    s->listed_count = s->row_count = 0;
}

static bool add_term(sum *s, int variable, double a, double value, double lower, double upper) {
    bool at_upper = upper - value < value - lower;
    double end = at_upper ? upper : lower;
    s->b -= a * end;
    if (lower < upper) {
        s->terms[s->term_count++] =
            (term){variable,          variable >= 0 && s->worker->program->integer[variable],
                   at_upper,          at_upper ? -a : a,
                   fabs(value - end), upper - lower};
    }
    return isfinite(end);
}

static double activity_of(const sum *s, const vc_constraint *row) {
    return row->slot < s->worker->program->row_count ? s->activity[row->slot]
                                                     : vc_constraint_value(row, s->worker->x);
}

static bool list_terms(sum *s) {
    const vc_worker *worker = s->worker;
    s->b = 0;
    s->term_count = 0;
    bool is_finite = true;
    for (int k = 0; k < s->listed_count; k++) {
        int j = s->listed[k];
        is_finite &= s->dense[j] == 0 ||
                     add_term(s, j, s->dense[j], worker->x[j], worker->lower[j], worker->upper[j]);
    }
    for (int r = 0; r < s->row_count; r++) {
        const vc_constraint *row = s->rows[r];
        is_finite &= add_term(s, -1, -s->y[r], activity_of(s, row), row->lower, row->upper);
    }
    return is_finite;
}

/* About how far the cut lies from the point. It is the same for both signs of the divisor, but for
 * multiples of the equation, and so the shorter normal counts. */
static double efficacy(const sum *s, double divisor) {
    double f = vc_fraction(s->b / divisor);
    if (f < LEAST_FRACTION || f > 1 - LEAST_FRACTION || fabs(s->b / divisor) > 1e9) {
        return 0;
    }
    double violation = 1;
    double squares[2] = {0};
    for (int k = 0; k < s->term_count; k++) {
        const term *t = &s->terms[k];
        double a = t->a / divisor;
        double g = t->is_integer ? vc_fraction(a) : 0;
        double entry = t->is_integer ? fmin(g / f, (1 - g) / (1 - f))
                       : a > 0       ? a / f
                                     : -a / (1 - f);
        violation -= entry * t->t;
        if (t->variable >= 0) {
            squares[0] += (entry - a / f) * (entry - a / f);
            squares[1] += (entry + a / (1 - f)) * (entry + a / (1 - f));
        }
    }
    return violation / sqrt(fmax(1e-12, fmin(squares[0], squares[1])));
}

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
    double value = efficacy(s, divisor);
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

static void propose(sum *s, double divisor, vc_candidates *out) {
    vc_worker *worker = s->worker;
    bool is_moved = false;
    for (int k = 0; k < s->term_count; k++) {
        const term *t = &s->terms[k];
        if (t->variable >= 0 && t->t > t->width / 2) {
            s->guide[t->variable] = (t->at_upper ? worker->upper : worker->lower)[t->variable];
            is_moved = true;
        }
    }
    for (int r = 0; r < s->row_count; r++) {
        s->scaled[r] = s->y[r] / divisor;
    }
    vc_propose_rounding(worker, (vc_entries){s->row_count, s->numbers, s->scaled},
                        is_moved ? s->guide : worker->x, out);
    for (int k = 0; k < s->listed_count; k++) {
        s->guide[s->listed[k]] = worker->x[s->listed[k]];
    }
}

static bool round_nearest(sum *s, vc_candidates *out) {
    if (!list_terms(s)) {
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
        propose(s, best.divisor, out);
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
    if (!list_terms(s)) {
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
        propose(s, best.divisor, out);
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
    double value = activity_of(s, row);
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
    add_row(s, &s->worker->program->rows[a->index[entry]], -s->dense[j] / a->value[entry].value);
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
        reset(s);
        for (int r = 0; r < count; r++) {
            add_row(s, s->rows[r], s->y[r]);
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
    reset(s);
    add_row(s, row, 1);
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

void vc_separate_roundings(vc_worker *worker, vc_candidates *out) {
    const vc_program *program = worker->program;
    size_t n = (size_t)program->columns;
    size_t most_rows = n + MOST_AGGREGATED + 1;
    sum s = {.worker = worker,
             .dense = VC_NEW(double, n),
             .is_listed = VC_NEW(bool, n),
             .listed = VC_NEW(int, n),
             .rows = VC_NEW(const vc_constraint *, most_rows),
             .numbers = VC_NEW(int, most_rows),
             .y = VC_NEW(double, most_rows),
             .scaled = VC_NEW(double, most_rows),
             .terms = VC_NEW(term, n + most_rows),
             .activity = VC_NEW(double, program->row_count)};
    if (vc_has_room(worker, s.dense && s.is_listed && s.listed && s.rows && s.numbers && s.y &&
                                s.scaled && s.terms && s.activity) &&
        vc_worked(worker, vc_duplicate(worker->x, n, sizeof(double), &s.guide))) {
        for (int i = 0; i < program->row_count; i++) {
            s.activity[i] = vc_constraint_value(&program->rows[i], worker->x);
        }
        for (int r = 0; r < worker->lp->row_count && !vc_should_stop(&worker->effort); r++) {
            const vc_constraint *row = worker->lp->rows[r].line;
            if (row->slot < program->row_count ||
                (row->count <= DENSE_CUT / 2 &&
                 !vc_lp_is_basic(worker->lp, worker->lp->columns + r))) {
                separate_from(&s, row, out);
            }
        }
    }
    free(s.dense);
    free(s.is_listed);
    free(s.listed);
    free((void *)s.rows);
    free(s.numbers);
    free(s.y);
    free(s.scaled);
    free(s.terms);
    free(s.activity);
    free(s.guide);
}
