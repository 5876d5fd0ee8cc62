/* Gomory's mixed-integer cut, with its proof: a split on an integer form, and a leaf on each side.
 *
 * With each coordinate measured from an end as t >= 0, the equation is a . t = b. The split is
 * p . t <= floor(b) or not, for integers p next to a, and the cut is g . t >= 1. */
#include "record/fractions.h"
#include "record/state.h"

#include <math.h>

/* A right-hand side nearer to an integer, or a coefficient smaller, gives nothing reliable. */
static const double LEAST_FRACTION = 1e-3, NOISE = 1e-10;
/* Coefficients are rounded to this many bits below the largest, unless they are small fractions. */
enum { CUT_BITS = 36, LARGEST_DENOMINATOR = 4096 };

typedef struct {
    double a, end, unit; /* t = sign * (value - end), and is a multiple of a unit that is not 0 */
    int sign;
    bool is_fixed;
    double p, g;
} coordinate;

typedef struct {
    vc_cursor *cursor;
    vc_entries y;
    const double *x;
    int size;
    coordinate *variables, *rows;
    double fraction;
    /* cut . x >= lower, which is about `scale` times g . t >= 1; and the split form . x <= at. */
    double *cut, *form, lower, at, scale;
    int *index; /* for sparse copies, with the next */
    double *value;
} rounding;

static void measure(coordinate *c, double lower, double upper, double value, double unit) {
    c->sign = value - lower <= upper - value ? 1 : -1;
    c->end = c->sign > 0 ? lower : upper;
    c->is_fixed = lower == upper;
    c->unit = unit;
    c->a *= c->sign;
}

static vc_code state_equation(rounding *r, double *b) {
    const vc_cursor *cursor = r->cursor;
    for (int k = 0; k < r->y.count; k++) {
        const vc_known_row *row = vc_cursor_row(cursor, r->y.index[k]);
        VC_TRY(row && (row->line->finite[0] || row->line->finite[1]) ? VC_OK : VC_UNPROVEN);
        double value = 0;
        for (int at = 0; at < row->entries.count; at++) {
            value += row->entries.value[at] * r->x[row->entries.index[at]];
            r->variables[row->entries.index[at]].a += r->y.value[k] * row->entries.value[at];
        }
        r->rows[k].a = -r->y.value[k];
        measure(&r->rows[k], row->end[0], row->end[1], value, row->unit);
        *b += r->y.value[k] * r->rows[k].end;
    }
    for (int j = 0; j < r->size; j++) {
        coordinate *c = &r->variables[j];
        bool integer = vc_is_integer(cursor->box.model, j);
        double nearest = integer ? rint(c->a) : 0;
        bool vanishes = fabs(c->a - nearest) < NOISE;
        c->a = vanishes ? nearest : c->a;
        measure(c, cursor->ends[0][j], cursor->ends[1][j], r->x[j], integer);
        VC_TRY(isfinite(c->end) || vanishes ? VC_OK : VC_UNPROVEN);
        c->end = isfinite(c->end) ? c->end : 0;
        *b -= c->sign * c->a * c->end;
    }
    return VC_OK;
}

/* What the coordinate's coefficient must be at least, for one side of the split. */
static double demand(const rounding *r, const coordinate *c, int side) {
    return side ? (c->p - c->a) / (1 - r->fraction) : (c->a - c->p) / r->fraction;
}

static void choose(rounding *r, coordinate *c, vc_entries entries) {
    if (c->is_fixed || c->a == 0) {
        return;
    }
    double whole = 0;
    if (c->unit > 0) {
        whole = floor(c->a * c->unit);
        whole += c->a * c->unit - whole > r->fraction;
        c->p = whole / c->unit;
        r->at += c->sign * whole * rint(c->end / c->unit);
    }
    c->g = fmax(demand(r, c, 0), demand(r, c, 1));
    r->lower += c->sign * c->g * c->end;
    for (int k = 0; k < entries.count; k++) {
        r->cut[entries.index[k]] += c->sign * c->g * entries.value[k];
        if (whole != 0) {
            r->form[entries.index[k]] += c->sign * whole * rint(entries.value[k] / c->unit);
        }
    }
}

/* A cut in integer variables with small integer coefficients keeps them, and rounds its end up. */
static bool make_integral(rounding *r, double largest) {
    for (int j = 0; j < r->size; j++) {
        if (r->cut[j] != 0 && r->variables[j].unit == 0) {
            return false;
        }
    }
    double denominator = vc_common_denominator(r->cut, r->size, largest, LARGEST_DENOMINATOR);
    if (denominator == 0) {
        return false;
    }
    r->scale = denominator / largest;
    for (int j = 0; j < r->size; j++) {
        r->cut[j] = rint(r->cut[j] * r->scale);
    }
    r->lower = ceil(r->lower * r->scale - 1e-4);
    return true;
}

/* Rounds each coefficient the way that its end allows, and leaves the proof some room. */
static void weaken(rounding *r, double largest) {
    r->scale = ldexp(1, -ilogb(largest));
    r->lower *= r->scale;
    double grid = ldexp(1, -CUT_BITS);
    for (int j = 0; j < r->size; j++) {
        const coordinate *c = &r->variables[j];
        double ends[2] = {r->cursor->ends[0][j], r->cursor->ends[1][j]};
        double exact = r->cut[j] * r->scale;
        if (exact == 0) {
            continue;
        }
        double rounded = fabs(exact) < 16 * grid ? 0 : rint(exact / grid) * grid;
        if (!(fabs(rounded - exact) * (ends[1] - ends[0]) <= 16 * grid)) {
            rounded = c->sign * ceil(c->sign * exact / grid + 0.25) * grid;
        }
        double end = ends[rounded < exact];
        r->lower += (rounded - exact) * (isfinite(end) ? end : 0);
        r->cut[j] = rounded;
    }
    r->lower = floor(r->lower / grid - 8 - 1e-5 * fabs(r->lower)) * grid;
}

static vc_code find_cut(rounding *r, double least_distance) {
    double b = 0;
    VC_TRY(state_equation(r, &b));
    r->at = floor(b);
    r->fraction = b - r->at;
    r->lower = 1;
    VC_TRY(fabs(r->fraction - 0.5) <= 0.5 - LEAST_FRACTION ? VC_OK : VC_UNPROVEN);
    for (int k = 0; k < r->y.count; k++) {
        choose(r, &r->rows[k], vc_cursor_row(r->cursor, r->y.index[k])->entries);
    }
    double largest = 0;
    for (int j = 0; j < r->size; j++) {
        choose(r, &r->variables[j], (vc_entries){1, &j, &(double){1}});
        largest = fmax(largest, fabs(r->cut[j]));
    }
    VC_TRY(largest > NOISE && isfinite(largest) ? VC_OK : VC_UNPROVEN);
    for (int j = 0; j < r->size; j++) {
        r->cut[j] = fabs(r->cut[j]) < 1e-13 * largest ? 0 : r->cut[j];
    }
    if (!make_integral(r, largest)) {
        weaken(r, largest);
    }
    double violation = r->lower;
    double norm = 0;
    for (int j = 0; j < r->size; j++) {
        violation -= r->cut[j] * r->x[j];
        norm += r->cut[j] * r->cut[j];
    }
    return violation >= least_distance * sqrt(norm) ? VC_OK : VC_UNPROVEN;
}

static vc_entries sparse(rounding *r, const double *dense) {
    int count = 0;
    for (int j = 0; j < r->size; j++) {
        r->index[count] = j;
        r->value[count] = dense[j];
        count += dense[j] != 0;
    }
    return (vc_entries){count, r->index, r->value};
}

static vc_code refute_side(rounding *r, vc_branch *child, int side, int denial) {
    int count = 0;
    for (; count < r->y.count; count++) {
        const coordinate *c = &r->rows[count];
        r->index[count] = r->y.index[count];
        r->value[count] = c->sign * (c->g - demand(r, c, side));
    }
    r->index[count] = denial;
    r->value[count++] = 1 / r->scale;
    r->index[count] = child->entry.number;
    r->value[count++] = 1 / (side ? 1 - r->fraction : r->fraction);
    VC_TRY(vc_cursor_move(r->cursor, child));
    return vc_cursor_refute(r->cursor, (vc_entries){count, r->index, r->value});
}

static vc_code prove_cut(rounding *r, vc_cut *out) {
    vc_cursor *cursor = r->cursor;
    vc_branch *home = cursor->at;
    vc_branch *refutation = NULL;
    vc_branch *sides[2];
    int denial = 0;
    VC_TRY(vc_cursor_suppose(cursor, sparse(r, r->cut), r->lower, &refutation, &denial));
    vc_code code = vc_cursor_move(cursor, refutation);
    code = code == VC_OK ? vc_cursor_split_form(cursor, sparse(r, r->form), r->at, sides) : code;
    for (int side = 0; code == VC_OK && side < 2; side++) {
        code = refute_side(r, sides[side], side, denial);
    }
    VC_TRY(vc_cursor_move(cursor, home));
    return code == VC_OK ? vc_cursor_conclude(cursor, refutation, out) : code;
}

vc_code vc_cursor_round(vc_cursor *cursor, vc_entries y, const double *x, double least_distance,
                        vc_cut *out) {
    int size = cursor->sum.size;
    rounding r = {cursor,
                  y,
                  x,
                  size,
                  .variables = VC_NEW(coordinate, size),
                  .rows = VC_NEW(coordinate, y.count),
                  .cut = VC_NEW(double, size),
                  .form = VC_NEW(double, size),
                  .index = VC_NEW(int, size + y.count + 2),
                  .value = VC_NEW(double, size + y.count + 2)};
    bool allocated = r.variables && r.rows && r.cut && r.form && r.index && r.value;
    vc_code code = allocated ? find_cut(&r, least_distance) : VC_NO_MEMORY;
    code = code == VC_OK ? prove_cut(&r, out) : code;
    free(r.variables);
    free(r.rows);
    free(r.cut);
    free(r.form);
    free(r.index);
    free(r.value);
    return code;
}
