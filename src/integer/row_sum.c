#include "integer/row_sum.h"

#include "integer/budgets.h"

bool vc_row_sum_init(vc_row_sum *s, vc_worker *worker) {
    const vc_program *program = worker->program;
    size_t n = (size_t)program->columns;
    size_t most_rows = n + MOST_AGGREGATED + 1;
    *s = (vc_row_sum){.worker = worker,
                      .dense = VC_NEW(double, n),
                      .is_listed = VC_NEW(bool, n),
                      .listed = VC_NEW(int, n),
                      .rows = VC_NEW(const vc_constraint *, most_rows),
                      .y = VC_NEW(double, most_rows),
                      .terms = VC_NEW(vc_rounding_term, n + most_rows),
                      .activity = VC_NEW(double, program->row_count),
                      .cut = VC_NEW(double, n)};
    for (int i = 0; s->activity && i < program->row_count; i++) {
        s->activity[i] = vc_constraint_value(&program->rows[i], worker->x);
    }
    return vc_has_room(worker, s->dense && s->is_listed && s->listed && s->rows && s->y &&
                                   s->terms && s->activity && s->cut);
}

void vc_row_sum_clear(vc_row_sum *s) {
    free(s->dense);
    free(s->is_listed);
    free(s->listed);
    free((void *)s->rows);
    free(s->y);
    free(s->terms);
    free(s->activity);
    free(s->cut);
}

void vc_row_sum_add(vc_row_sum *s, const vc_constraint *row, double y) {
    s->rows[s->row_count] = row;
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

void vc_row_sum_reset(vc_row_sum *s) {
    for (int k = 0; k < s->listed_count; k++) {
        s->dense[s->listed[k]] = 0;
        s->is_listed[s->listed[k]] = false;
    }
    s->listed_count = s->row_count = 0;
}

static bool add_term(vc_row_sum *s, int variable, double a, double value, double lower,
                     double upper) {
    bool at_upper = upper - value < value - lower;
    double end = at_upper ? upper : lower;
    s->b -= a * end;
    if (lower < upper) {
        s->terms[s->term_count++] = (vc_rounding_term){
            variable,          variable >= 0 && s->worker->program->integer[variable],
            at_upper,          at_upper ? -a : a,
            fabs(value - end), upper - lower};
    }
    return isfinite(end);
}

double vc_row_activity(const vc_row_sum *s, const vc_constraint *row) {
    return row->slot < s->worker->program->row_count ? s->activity[row->slot]
                                                     : vc_constraint_value(row, s->worker->x);
}

bool vc_row_sum_measure(vc_row_sum *s) {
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
        is_finite &= add_term(s, -1 - r, -s->y[r], vc_row_activity(s, row), row->lower, row->upper);
    }
    return is_finite;
}

/* In the cut sum g t >= 1, for a right-hand side with the fraction f. */
static double coefficient(const vc_rounding_term *t, double a, double f) {
    double up = t->is_integer ? vc_fraction(a) : a;
    double down = t->is_integer ? 1 - up : -a;
    return (t->is_integer ? up <= f : a > 0) ? up / f : down / (1 - f);
}

/* About how far the cut lies from the point. It is the same for both signs of the divisor, but for
 * multiples of the equation, and so the shorter normal counts. */
double vc_rounding_efficacy(const vc_row_sum *s, double divisor) {
    double f = vc_fraction(s->b / divisor);
    if (f < LEAST_FRACTION || f > 1 - LEAST_FRACTION || fabs(s->b / divisor) > 1e9) {
        return 0;
    }
    double violation = 1;
    double squares[2] = {0};
    for (int k = 0; k < s->term_count; k++) {
        const vc_rounding_term *t = &s->terms[k];
        double a = t->a / divisor;
        double entry = coefficient(t, a, f);
        violation -= entry * t->t;
        if (t->variable >= 0) {
            squares[0] += (entry - a / f) * (entry - a / f);
            squares[1] += (entry + a / (1 - f)) * (entry + a / (1 - f));
        }
    }
    return violation / sqrt(fmax(1e-12, fmin(squares[0], squares[1])));
}

/* Fills the sum's `cut`, and returns by how much the point violates it. */
static double expand(vc_row_sum *s, double divisor) {
    double f = vc_fraction(s->b / divisor);
    double violation = 1;
    for (int k = 0; k < s->term_count; k++) {
        const vc_rounding_term *t = &s->terms[k];
        double g = coefficient(t, t->a / divisor, f);
        violation -= g * t->t;
        g = t->at_upper ? -g : g;
        if (t->variable >= 0) {
            s->cut[t->variable] += g;
            continue;
        }
        const vc_constraint *row = s->rows[-1 - t->variable];
        for (int at = 0; at < row->count; at++) {
            s->cut[row->index[at]] += g * row->value[at];
        }
    }
    return violation;
}

static bool is_from_far_end(const vc_rounding_term *t) {
    return t->variable >= 0 && t->t >= t->width / 2;
}

static vc_candidate *make_candidate(const vc_row_sum *s, double divisor, int count) {
    const vc_worker *worker = s->worker;
    int moved = 0;
    for (int k = 0; k < s->term_count; k++) {
        moved += is_from_far_end(&s->terms[k]);
    }
    size_t size = (size_t)count + (size_t)s->row_count + (size_t)moved;
    vc_candidate *c = malloc(sizeof *c + size * (sizeof(double) + sizeof(int)));
    if (!c) {
        return NULL;
    }
    double *value = (double *)(c + 1);
    int *index = (int *)(value + size);
    *c = (vc_candidate){.estimate = {.count = count, .index = index, .value = value},
                        .y = {s->row_count, index + count, value + count},
                        .ends = {moved, index + size - moved, value + size - moved}};
    for (int k = 0; k < s->listed_count; k++) {
        if (s->cut[s->listed[k]] != 0) {
            *value++ = s->cut[*index++ = s->listed[k]];
        }
    }
    for (int r = 0; r < s->row_count; r++) {
        *index++ = s->rows[r]->number;
        *value++ = s->y[r] / divisor;
    }
    for (int k = 0; k < s->term_count; k++) {
        const vc_rounding_term *t = &s->terms[k];
        if (is_from_far_end(t)) {
            *index++ = t->variable;
            *value++ = (t->at_upper ? worker->upper : worker->lower)[t->variable];
        }
    }
    return c;
}

void vc_propose_rounding(vc_row_sum *s, double divisor, vc_candidates *out) {
    vc_worker *worker = s->worker;
    double violation = expand(s, divisor);
    double largest = 0;
    double least = INFINITY;
    double squares = 0;
    int count = 0;
    for (int k = 0; k < s->listed_count; k++) {
        int j = s->listed[k];
        if (worker->lower[j] == worker->upper[j] ||
            fabs(s->cut[j]) * worker->program->scale[j] < 1e-10) {
            s->cut[j] = 0;
            continue;
        }
        largest = fmax(largest, fabs(s->cut[j]) * worker->program->scale[j]);
        least = fmin(least, fabs(s->cut[j]) * worker->program->scale[j]);
        squares += s->cut[j] * s->cut[j];
        count++;
    }
    if (violation > LEAST_DISTANCE * sqrt(squares) && largest <= MOST_CUT_RANGE * least &&
        count <= DENSE_CUT + worker->lp->columns / 8 &&
        vc_worked(worker, vc_reserve((void *)&out->items, &out->capacity, out->count + 1,
                                     sizeof(void *)))) {
        vc_candidate *c = make_candidate(s, divisor, count);
        if (vc_has_room(worker, c)) {
            c->score = violation / sqrt(squares) / pow(count + 5, 0.25);
            c->estimate.slot = (int)out->count;
            out->items[out->count++] = c;
        }
    }
    for (int k = 0; k < s->listed_count; k++) {
        s->cut[s->listed[k]] = 0;
    }
}
