/* From a solver's multipliers to the shortest integers that still give the proof. */
#include "record/fractions.h"
#include "record/state.h"

#include <math.h>

/* The multipliers are rounded to this many binary places, one try after another. */
static const int PLACES[] = {0, 3, 6, 10, 14, 19, 25, 32, 40, 48};
/* A reduced cost that is this small beside its terms is taken for 0: in the solver's multipliers,
 * and in rounded ones. */
static const double SOLVER_NOISE = 1e-6, ROUNDING_NOISE = 1e-15;
/* What an open branch's bound may lose, relatively; and the share of the room under the cutoff that
 * new ends may lose. */
static const double BOUND_LOSS = 1e-11, ROOM_LOSS = 1e-4;
/* A row that adds less than this share to the sum is left out. */
static const double NEGLIGIBLE = 1e-12;
static const double LARGEST_DENOMINATOR = 1 << 22;
enum { EXACT_TRIES = 2, MENDING_ROUNDS = 3 };

typedef struct {
    vc_cursor *cursor;
    vc_weights given, rounded; /* with the same rows; the objective, if any, is the first */
    bool objective;
    double size; /* the objective's multiplier, or else the largest */
    /* The aim: these ends, or else a leaf with the bound `wanted`. */
    const vc_new_end *ends;
    int end_count;
    double wanted, bound;
} attempt;

static const vc_known_row *row_of(const vc_cursor *cursor, int row) {
    return row == VC_OBJECTIVE_ROW ? &cursor->tree->objective : vc_cursor_row(cursor, row);
}

/* By how much the sum fails on the box, in floating point: with the objective, the bound. */
static double estimate(vc_cursor *cursor, const vc_weights *weights, double noise) {
    double total = 0;
    int count = 0;
    for (int k = 0; k < weights->count; k++) {
        const vc_known_row *row = row_of(cursor, weights->row[k]);
        double y = weights->small[k];
        total += y * row->end[y < 0];
        for (int at = 0; at < row->entries.count; at++) {
            int j = row->entries.index[at];
            double term = y * row->entries.value[at];
            if (cursor->magnitude[j] == 0 && term != 0) {
                cursor->listed[count++] = j;
            }
            cursor->reduced[j] += term;
            cursor->magnitude[j] += fabs(term);
        }
    }
    while (count > 0) {
        int j = cursor->listed[--count];
        double d = cursor->reduced[j];
        double end = cursor->ends[d > 0][j];
        total -= isfinite(end) || fabs(d) > noise * cursor->magnitude[j] ? d * end : 0;
        cursor->reduced[j] = cursor->magnitude[j] = 0;
    }
    return total;
}

/* Leaves out the multipliers that no proof can use. */
static vc_code begin(attempt *a, vc_cursor *cursor, vc_entries y, double sign, bool objective) {
    *a = (attempt){cursor, .objective = objective, .size = objective, .bound = -INFINITY};
    vc_weights *given = &a->given;
    given->row = VC_NEW(int, y.count + 1);
    given->small = VC_NEW(double, y.count + 1);
    VC_TRY(given->row && given->small ? VC_OK : VC_NO_MEMORY);
    if (objective) {
        given->row[0] = VC_OBJECTIVE_ROW;
        given->small[given->count++] = 1;
    }
    double weightiest = objective ? cursor->tree->objective.largest : 0;
    for (int k = 0; k < y.count; k++) {
        const vc_known_row *row = vc_cursor_row(cursor, y.index[k]);
        weightiest = row ? fmax(weightiest, fabs(y.value[k]) * row->largest) : weightiest;
    }
    for (int k = 0; k < y.count; k++) {
        const vc_known_row *row = vc_cursor_row(cursor, y.index[k]);
        double value = sign * y.value[k];
        if (row && fabs(value) > 1e-100 && fabs(value) < 1e100 && row->line->finite[value < 0] &&
            (row->largest == 0 || fabs(value) * row->largest > NEGLIGIBLE * weightiest)) {
            given->row[given->count] = y.index[k];
            given->small[given->count++] = value;
            a->size = objective ? 1 : fmax(a->size, fabs(value));
        }
    }
    return objective && !cursor->tree->objective.line ? VC_UNPROVEN : VC_OK;
}

static vc_code finish(attempt *a, vc_code code) {
    vc_weights_clear(&a->given);
    vc_weights_clear(&a->rounded);
    return code;
}

/* Rounds the multipliers, once their size is `scale`. */
static void round_at(attempt *a, double scale) {
    a->rounded.count = 0;
    for (int k = 0; k < a->given.count; k++) {
        a->rounded.row[a->rounded.count] = a->given.row[k];
        a->rounded.small[a->rounded.count] = rint(a->given.small[k] / a->size * scale);
        a->rounded.count += a->rounded.small[a->rounded.count] != 0;
    }
}

static vc_code record(attempt *a) {
    if (a->ends) {
        return vc_record_ends(a->cursor, &a->rounded, a->ends, a->end_count);
    }
    double bound = -INFINITY;
    VC_TRY(vc_record_leaf(a->cursor, &a->rounded, &bound));
    a->bound = fmax(a->bound, bound);
    return bound >= a->wanted ? VC_OK : VC_UNPROVEN;
}

/* `need` is what the estimate must exceed, at the size 1. */
static vc_code try_short(attempt *a, double need) {
    double denominator =
        vc_common_denominator(a->given.small, a->given.count, a->size, LARGEST_DENOMINATOR);
    size_t next = 0;
    for (int tries = 0; tries < EXACT_TRIES && next < sizeof PLACES / sizeof *PLACES;) {
        double scale = ldexp(1, PLACES[next]);
        if (denominator > 0 && denominator <= 8 * scale) {
            scale = denominator;
            denominator = 0;
        } else {
            next++;
        }
        round_at(a, scale);
        if (estimate(a->cursor, &a->rounded, ROUNDING_NOISE) >= need * scale) {
            vc_code code = record(a);
            if (code != VC_UNPROVEN) {
                return code;
            }
            tries++;
        }
    }
    return VC_UNPROVEN;
}

/* With `may_tie`, only exact multipliers can tell whether the bound reaches the cutoff. */
static vc_code prove(attempt *a, double need, bool may_tie) {
    a->rounded.row = VC_NEW(int, a->given.count);
    a->rounded.small = VC_NEW(double, a->given.count);
    VC_TRY(a->rounded.row && a->rounded.small ? VC_OK : VC_NO_MEMORY);
    vc_code code = try_short(a, need);
    if (code != VC_UNPROVEN) {
        return code;
    }
    round_at(a, 0x1p64);
    code = record(a);
    for (int round = 0; code == VC_UNPROVEN && !a->ends && round < MENDING_ROUNDS; round++) {
        bool finite = a->cursor->sum.unbounded == 0;
        if (finite && !may_tie) {
            break;
        }
        may_tie &= !finite;
        VC_TRY(vc_mend_weights(a->cursor, &a->rounded, finite));
        code = record(a);
    }
    return code;
}

static double top_of(const vc_cursor *cursor) {
    return cursor->cutoff.is_set ? mpq_get_d(cursor->cutoff.top) : INFINITY;
}

vc_code vc_cursor_bound(vc_cursor *cursor, vc_entries y, double *bound) {
    if (cursor->box.empty) {
        return vc_record_leaf(cursor, &(vc_weights){0}, bound);
    }
    attempt a;
    vc_code code = begin(&a, cursor, y, 1, true);
    double value = code == VC_OK ? estimate(cursor, &a.given, SOLVER_NOISE) : 0;
    if (code == VC_OK) {
        double top = top_of(cursor);
        double loss = BOUND_LOSS * fmax(1, fabs(value));
        bool closes = value >= top + (cursor->cutoff.strict ? -loss : loss / 1024);
        a.wanted = closes ? INFINITY : value - 2 * loss;
        double need = closes ? fmin(value - loss, top + loss) : value - loss;
        code = isfinite(value) ? prove(&a, need, closes) : VC_UNPROVEN;
    }
    *bound = a.bound;
    return finish(&a, code == VC_UNPROVEN && a.bound > -INFINITY ? VC_OK : code);
}

vc_code vc_cursor_refute(vc_cursor *cursor, vc_entries y) {
    double bound = 0;
    if (cursor->box.empty) {
        return vc_record_leaf(cursor, &(vc_weights){0}, &bound);
    }
    vc_code code = VC_UNPROVEN;
    for (int sign = 1; sign >= -1 && code == VC_UNPROVEN; sign -= 2) {
        attempt a;
        code = begin(&a, cursor, y, sign, false);
        a.wanted = INFINITY;
        if (code == VC_OK) {
            double excess = a.size > 0 ? estimate(cursor, &a.given, SOLVER_NOISE) / a.size : -1;
            code = excess > -BOUND_LOSS ? prove(&a, excess / 1024, false) : VC_UNPROVEN;
        }
        finish(&a, code);
    }
    return code;
}

vc_code vc_cursor_tighten(vc_cursor *cursor, vc_entries y, bool objective, const vc_new_end *ends,
                          int count) {
    vc_code code = VC_OK;
    if (y.count == 1 && !objective) {
        int row = y.index[0];
        double sign = y.value[0] < 0 ? -1 : 1;
        code = row < 0 ? VC_OK
                       : vc_record_ends(cursor, &(vc_weights){1, &row, &sign, NULL}, ends, count);
    } else if (count > 0 && (!objective || cursor->cutoff.is_set)) {
        attempt a;
        code = begin(&a, cursor, y, 1, objective);
        if (code == VC_OK && a.size > 0) {
            a.ends = ends;
            a.end_count = count;
            double value = estimate(cursor, &a.given, SOLVER_NOISE) / a.size;
            double room = (objective ? top_of(cursor) : 0) - value;
            code = prove(&a, isfinite(value) ? value - ROOM_LOSS * fabs(room) : -INFINITY, false);
        }
        finish(&a, code);
    }
    return code == VC_UNPROVEN ? VC_OK : code;
}
