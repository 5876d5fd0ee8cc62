/* Ends from single rows, found in floating point and then proven by the cursor. */
#include "integer/budgets.h"
#include "integer/state.h"

static void enqueue(vc_worker *worker, int i) {
    const vc_constraint *row = &worker->program->rows[i];
    if (!worker->is_queued[i] && (isfinite(row->lower) || isfinite(row->upper))) {
        int at = (worker->queue_start + worker->queue_count++) % worker->program->row_count;
        worker->queue[at] = i;
        worker->is_queued[i] = true;
    }
}

static int dequeue(vc_worker *worker) {
    int i = worker->queue[worker->queue_start];
    worker->queue_start = (worker->queue_start + 1) % worker->program->row_count;
    worker->queue_count--;
    worker->is_queued[i] = false;
    return i;
}

void vc_touch(vc_worker *worker, int variable) {
    const vc_matrix *a = &worker->program->model->a;
    for (int k = a->start[variable]; k < a->start[variable + 1]; k++) {
        enqueue(worker, a->index[k]);
    }
}

void vc_touch_all(vc_worker *worker) {
    for (int i = 0; i < worker->program->row_count; i++) {
        enqueue(worker, i);
    }
}

static bool take_end(vc_worker *worker, int j, bool is_upper, double value) {
    double *end = is_upper ? &worker->upper[j] : &worker->lower[j];
    if (is_upper ? value >= *end : value <= *end) {
        return false;
    }
    *end = value;
    vc_touch(worker, j);
    return true;
}

int vc_prove_wanted_ends(vc_worker *worker, vc_entries y, bool objective, int count) {
    if (count == 0) {
        return 0;
    }
    vc_worked(worker, vc_cursor_tighten(worker->cursor, y, objective, worker->wanted, count));
    const double *ends[] = {vc_cursor_ends(worker->cursor, false),
                            vc_cursor_ends(worker->cursor, true)};
    int proven = 0;
    for (int k = 0; k < count; k++) {
        vc_new_end end = worker->wanted[k];
        proven += take_end(worker, end.variable, end.is_upper, ends[end.is_upper][end.variable]);
    }
    return proven;
}

/* One side of a row, as sign * row >= end. */
typedef struct {
    const vc_constraint *row;
    double sign;
    double room;   /* the largest finite terms, less the end */
    double size;   /* of those terms */
    double widest; /* the largest range of one term */
    int infinite;
} side;

static side measure(const vc_worker *worker, const vc_constraint *row, double sign) {
    side s = {row, sign, .room = sign > 0 ? -row->lower : row->upper};
    s.size = fabs(s.room);
    for (int k = 0; k < row->count; k++) {
        int j = row->index[k];
        double a = sign * row->value[k];
        double term = a * (a > 0 ? worker->upper[j] : worker->lower[j]);
        double width = fabs(a) * (worker->upper[j] - worker->lower[j]);
        s.widest = width > s.widest ? width : s.widest;
        if (isfinite(term)) {
            s.room += term;
            s.size += fabs(term);
        } else {
            s.infinite++;
        }
    }
    return s;
}

/* Whether a new lower end, of the variable or its negative, is worth a record. */
static bool is_progress(double value, double lower, double upper, bool is_sole) {
    if (!(fabs(value) < LP_LARGEST) || value <= lower) {
        return false;
    }
    return is_sole || isinf(lower) ||
           value - lower > 0.05 * (isinf(upper) ? fmax(1, fabs(lower)) : upper - lower);
}

/* With `margin`, a continuous variable gets room for the rounding errors. */
static int want_ends(vc_worker *worker, const side *s, vc_propagation mode, double margin) {
    int count = 0;
    for (int k = 0; k < s->row->count; k++) {
        int j = s->row->index[k];
        double a = s->sign * s->row->value[k];
        double far = a > 0 ? worker->upper[j] : -worker->lower[j];
        double near = a > 0 ? worker->lower[j] : -worker->upper[j];
        bool is_integer = worker->program->integer[j];
        if (far == near || s->infinite != (isinf(far) ? 1 : 0) ||
            (!is_integer && mode != VC_RECORD_ALL)) {
            continue;
        }
        double value = (isinf(far) ? 0 : far) - s->room / fabs(a);
        double error = s->size / fabs(a);
        value = is_integer ? ceil(value - 1e-12 * error - INTEGRALITY) : value - margin * error;
        value = fmin(value, far);
        if (is_progress(value, near, far, s->row->count == 1 || (is_integer && far - near < 1e3))) {
            worker->wanted[count++] = (vc_new_end){j, a<0, a> 0 ? value : -value};
        }
    }
    return count;
}

static bool propagate_side(vc_worker *worker, const vc_constraint *row, double sign,
                           vc_propagation mode) {
    side s = measure(worker, row, sign);
    if (s.infinite > 1 || (s.infinite == 0 && s.room >= s.widest)) {
        return true;
    }
    vc_entries y = {1, &row->number, &sign};
    if (s.infinite == 0 && s.room < (mode == VC_TRIAL ? -FEASIBILITY * s.size : 0) &&
        (mode == VC_TRIAL || vc_worked(worker, vc_cursor_refute(worker->cursor, y)))) {
        return false;
    }
    int count = want_ends(worker, &s, mode, 0);
    if (mode == VC_TRIAL) {
        for (int k = 0; k < count; k++) {
            vc_new_end end = worker->wanted[k];
            take_end(worker, end.variable, end.is_upper, end.value);
        }
    } else if (vc_prove_wanted_ends(worker, y, false, count) < count && mode == VC_RECORD_ALL) {
        s = measure(worker, row, sign);
        vc_prove_wanted_ends(worker, y, false, want_ends(worker, &s, mode, 5e-16 * row->count));
    }
    return true;
}

static bool ends_cross(const vc_worker *worker) {
    bool cross = false;
    for (int j = 0; j < worker->program->columns; j++) {
        cross |= worker->lower[j] > worker->upper[j];
    }
    return cross;
}

bool vc_propagate(vc_worker *worker, vc_propagation mode) {
    bool is_open = true;
    for (int64_t left = MOST_ROW_VISITS * (int64_t)worker->program->row_count;
         worker->queue_count > 0; left--) {
        const vc_constraint *row = &worker->program->rows[dequeue(worker)];
        is_open = is_open &&
                  (left <= 0 || ((isinf(row->lower) || propagate_side(worker, row, 1, mode)) &&
                                 (isinf(row->upper) || propagate_side(worker, row, -1, mode))));
    }
    if (is_open && ends_cross(worker)) {
        if (mode != VC_TRIAL) {
            vc_worked(worker, vc_cursor_refute(worker->cursor, (vc_entries){0}));
        }
        return false;
    }
    return is_open;
}
