#include "commands/snap/numbers.h"

#include "commands/snap/budgets.h"

#include <math.h>

/* numerator / denominator * 10^exponent */
typedef struct {
    long double numerator, denominator;
    int exponent;
    double chance;
} candidate;

/* `spacing` is the distance between numbers that are as simple. */
static void consider(candidate *best, candidate next, long double x, long double miss,
                     long double spacing, double error) {
    next.chance = (double)(fmaxl(miss, x * 0x1p-54L) / spacing);
    if (miss <= error * x && next.chance < best->chance) {
        *best = next;
    }
}

static void try_fractions(candidate *best, long double x, double error) {
    long double p[2] = {0, 1};
    long double q[2] = {1, 0};
    for (long double rest = x; isfinite(rest);) {
        long double whole = floorl(rest);
        candidate next = {whole * p[1] + p[0], whole * q[1] + q[0], 0, 1};
        if (next.numerator * next.denominator > 0x1p48L) {
            return;
        }
        consider(best, next, x, fabsl(x - next.numerator / next.denominator),
                 1 / (next.denominator * next.denominator), error);
        p[0] = p[1];
        q[0] = q[1];
        p[1] = next.numerator;
        q[1] = next.denominator;
        rest = rest > whole ? 1 / (rest - whole) : INFINITY;
    }
}

static void try_decimals(candidate *best, long double x, double error) {
    int exponent = (int)floor(log10((double)x));
    long double unit = powl(10, exponent);
    for (int digits = 1; digits <= VC_SNAP_TYPED_DIGITS; digits++) {
        candidate next = {rintl(x / unit), 1, exponent--, 1};
        consider(best, next, x, fabsl(x - next.numerator * unit), unit, error);
        unit /= 10;
    }
}

double vc_simplest_near(long double x, double error, mpq_ptr out) {
    candidate best = {0, 1, 0, 1};
    if (fabsl(x) > 2 * VC_SMALLEST_MAGNITUDE && fabsl(x) < VC_LARGEST_MAGNITUDE / 2) {
        try_fractions(&best, fabsl(x), error);
        try_decimals(&best, fabsl(x), error);
    }
    if (out) {
        mpz_ui_pow_ui(mpq_denref(out), 10, (unsigned)abs(best.exponent));
        mpz_set_d(mpq_numref(out), (double)copysignl(best.numerator, x));
        if (best.exponent >= 0) {
            mpz_mul(mpq_numref(out), mpq_numref(out), mpq_denref(out));
            mpz_set_d(mpq_denref(out), (double)best.denominator);
        }
        mpq_canonicalize(out);
    }
    return best.chance;
}

static long double precisely(vc_number number) {
    return (long double)number.value + (number.exact ? number.exact->tail : 0);
}

/* A long entry, with its magnitude as mantissa * 2^exponent. */
typedef struct {
    long double mantissa;
    int exponent;
    vc_entry *entry;
    double chance;
} item;

static int by_mantissa(const void *left, const void *right) {
    const item *a = left;
    const item *b = right;
    return a->mantissa != b->mantissa   ? (a->mantissa < b->mantissa ? -1 : 1)
           : a->exponent != b->exponent ? a->exponent - b->exponent
                                        : (a->entry > b->entry) - (a->entry < b->entry);
}

static int list_long(const vc_sheet *sheet, item *items) {
    int count = 0;
    for (int k = 0; k < sheet->count; k++) {
        vc_entry *entry = &sheet->entries[k];
        if (entry->is_long && entry->value.value != 0) {
            items[count].entry = entry;
            items[count].mantissa = frexpl(fabsl(precisely(entry->value)), &items[count].exponent);
            count++;
        }
    }
    qsort(items, (size_t)count, sizeof *items, by_mantissa);
    return count;
}

/* Where many numbers are plainly simple, the others get the benefit of the doubt. */
static vc_code simplify(vc_sheet *sheet, item *items, mpq_ptr value) {
    int count = list_long(sheet, items);
    int distinct = 0;
    int simple = 0;
    for (int k = 0; k < count; k++) {
        item *it = &items[k];
        bool repeats = k > 0 && it->mantissa == it[-1].mantissa && it->exponent == it[-1].exponent;
        it->chance = repeats ? it[-1].chance
                             : vc_simplest_near(precisely(it->entry->value), VC_SNAP_WIDEST, NULL);
        distinct += !repeats;
        simple += !repeats && it->chance <= VC_SNAP_CHANCE;
    }
    double limit = 2 * simple > distinct ? VC_SNAP_LIKELY_CHANCE : VC_SNAP_CHANCE;
    for (int k = 0; k < count; k++) {
        vc_entry *entry = items[k].entry;
        if (items[k].chance <= limit) {
            vc_simplest_near(precisely(entry->value), VC_SNAP_WIDEST, value);
            VC_TRY(vc_number_from_mpq(&sheet->pool, value, &entry->value));
            entry->reason = VC_SNAP_SIMPLE;
            entry->is_ragged = false;
        }
    }
    return VC_OK;
}

/* The first row of a cone stands for all of them. */
static int line_of(const vc_model *model, int row) {
    const vc_block *block = row < 0 ? NULL : vc_space_block(&model->rows, row);
    return 1 + (block && block->kind != VC_SET_BOX ? block->start : row);
}

/* Noise is what cancellation leaves of 0: ragged, and tiny by itself, in its row and in its column.
 */
static vc_code drop_noise(vc_sheet *sheet) {
    const vc_model *model = sheet->model;
    double *in_row = VC_NEW(double, (size_t)model->rows.size + (size_t)model->variables.size + 2);
    VC_TRY(in_row ? VC_OK : VC_NO_MEMORY);
    double *in_column = in_row + model->rows.size + 1;
    for (int dropping = 0; dropping < 2; dropping++) {
        for (int k = 0; k < sheet->count; k++) {
            vc_entry *entry = &sheet->entries[k];
            if (entry->place.part != VC_PART_LINEAR) {
                continue;
            }
            double size = fabs(entry->value.value);
            double *row = &in_row[line_of(model, entry->place.row)];
            double *column = &in_column[entry->place.first + 1];
            *row = fmax(*row, size);
            *column = fmax(*column, size);
            /* A row with nothing else in it has no scale of its own. */
            bool is_alone = entry->place.first < 0 && *row == size;
            double scale = fmin(1, is_alone ? *column : fmin(*row, *column));
            if (dropping && entry->is_ragged && size <= VC_SNAP_COMPUTED * scale) {
                entry->value = vc_number_of(0);
                entry->reason = VC_SNAP_NOISE;
            }
        }
    }
    free(in_row);
    return VC_OK;
}

/* Gives a ragged item the mantissa of the leader, times `ratio` unless that is NULL. */
static vc_code follow(vc_sheet *sheet, const item *it, const item *leader, mpq_srcptr ratio,
                      mpq_ptr value) {
    if (!it->entry->is_ragged) {
        return VC_OK;
    }
    vc_number_to_mpq(leader->entry->value, value);
    if (ratio) {
        mpq_mul(value, value, ratio);
    }
    if (mpq_sgn(value) * it->entry->value.value < 0) {
        mpq_neg(value, value);
    }
    int shift = it->exponent - leader->exponent;
    (shift < 0 ? mpq_div_2exp : mpq_mul_2exp)(value, value, (mp_bitcnt_t)abs(shift));
    vc_number number;
    vc_code code = vc_number_from_mpq(&sheet->pool, value, &number);
    if (code == VC_OK) {
        it->entry->value = number;
        it->entry->reason = VC_SNAP_REPEAT;
    }
    return code == VC_LIMIT ? VC_OK : code;
}

static int end_of_run(const item *items, int first, int count, double error) {
    int end = first;
    while (end < count && items[end].mantissa <= items[first].mantissa * (1.0L + error)) {
        end++;
    }
    return end;
}

/* Among numbers that are nearly equal up to a power of 2, a simple one or the most frequent wins.
 */
static vc_code equalise(vc_sheet *sheet, const item *items, int count, mpq_ptr value) {
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_run(items, first, count, VC_SNAP_COMPUTED);
        int leader = first;
        for (int k = first, next = 0, most = 0; k < end; k = next) {
            next = end_of_run(items, k, end, 0);
            int votes = items[k].entry->is_ragged ? next - k : count;
            leader = votes > most ? k : leader;
            most = votes > most ? votes : most;
        }
        for (int k = first; k < end; k++) {
            VC_TRY(k == leader ? VC_OK : follow(sheet, &items[k], &items[leader], NULL, value));
        }
    }
    return VC_OK;
}

/* A few irrational numbers often come with their simple multiples, as in a normalised row. */
static vc_code relate(vc_sheet *sheet, const item *items, int count, mpq_ptr ratio, mpq_ptr value) {
    const item *leaders[VC_SNAP_MOST_PAIRED];
    int distinct = 0;
    for (int k = 0; k < count; k = end_of_run(items, k, count, 0)) {
        distinct += items[k].entry->is_ragged;
    }
    int led = 0;
    for (int first = 0, end = 0; distinct <= VC_SNAP_MOST_PAIRED && first < count; first = end) {
        end = end_of_run(items, first, count, 0);
        if (!items[first].entry->is_ragged) {
            continue;
        }
        int l = 0;
        while (l < led && vc_simplest_near(items[first].mantissa / leaders[l]->mantissa,
                                           VC_SNAP_COMPUTED, NULL) > VC_SNAP_PAIR_CHANCE) {
            l++;
        }
        if (l == led) {
            leaders[led++] = &items[first];
            continue;
        }
        vc_simplest_near(items[first].mantissa / leaders[l]->mantissa, VC_SNAP_COMPUTED, ratio);
        for (int k = first; k < end; k++) {
            VC_TRY(follow(sheet, &items[k], leaders[l], ratio, value));
        }
    }
    return VC_OK;
}

static vc_code run_passes(vc_sheet *sheet, item *items, mpq_ptr ratio, mpq_ptr value) {
    VC_TRY(simplify(sheet, items, value));
    VC_TRY(drop_noise(sheet));
    VC_TRY(equalise(sheet, items, list_long(sheet, items), value));
    return relate(sheet, items, list_long(sheet, items), ratio, value);
}

vc_code vc_snap_numbers(vc_sheet *sheet) {
    item *items = VC_NEW(item, sheet->count);
    mpq_t ratio;
    mpq_t value;
    mpq_inits(ratio, value, NULL);
    vc_code code = items ? run_passes(sheet, items, ratio, value) : VC_NO_MEMORY;
    mpq_clears(ratio, value, NULL);
    free(items);
    return code;
}
