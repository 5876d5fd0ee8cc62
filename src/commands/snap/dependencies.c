/* Dependencies that hold up to rounding: finding their exact multipliers, and making them hold. */
#include "exact/dependencies.h"
#include "commands/snap/budgets.h"
#include "commands/snap/numbers.h"
#include "commands/snap/relations.h"
#include "commands/snap/snap.h"
#include "model/coordinates.h"

#include <math.h>

enum { EXACT_COST = 200 }; /* of a cell in rationals, in operations */

/* A cell in a combination. */
typedef struct {
    const vc_cell *cell;
    const struct vc_term *term;
} summand;

typedef struct {
    vc_grid grid;
    const vc_effort *effort;
    double work;
    vc_near_relations relations; /* one with no terms was dismissed */
    vc_vectors vectors;          /* the grid without its sides */
    int *numbered;               /* per cell: its coordinate there */
    int *uses;                   /* per vector: the relations that have it */
    summand *summands;           /* of the relation in hand, by coordinate */
    int summand_count;
    mpq_t miss, factor, scratch;
} finder;

/* The summands of one coordinate. Their sum is the finder's `miss`. */
typedef struct {
    int first, end;
    double size; /* the sum of their magnitudes */
    bool is_side, is_long, is_ragged;
} sum;

static int by_coordinate(const void *left, const void *right) {
    const vc_cell *a = ((const summand *)left)->cell;
    const vc_cell *b = ((const summand *)right)->cell;
    int order = vc_key_compare(a->coordinate, b->coordinate);
    return order ? order : (a > b) - (a < b);
}

static vc_entry *entry_of(const finder *f, const vc_cell *cell) {
    return &f->grid.sheet->entries[cell->entry];
}

static bool is_coefficient(const finder *f, const vc_cell *cell) {
    return cell->coordinate.index != VC_SIDE_INDEX && entry_of(f, cell)->value.value != 0;
}

static vc_code read_grid(finder *f) {
    VC_TRY(vc_grid_read(&f->grid));
    free(f->summands);
    f->summands = VC_NEW(summand, f->grid.cell_count);
    return f->summands ? VC_OK : VC_NO_MEMORY;
}

static vc_code list_vectors(finder *f) {
    const vc_grid *grid = &f->grid;
    int count = grid->cell_count;
    vc_vectors *v = &f->vectors;
    *v = (vc_vectors){grid->vector_count, 0, VC_NEW(int, grid->vector_count + 1),
                      VC_NEW(int, count), VC_NEW(double, count)};
    f->numbered = VC_NEW(int, count);
    f->uses = VC_NEW(int, grid->vector_count);
    VC_TRY(v->start && v->index && v->value && f->numbered && f->uses ? VC_OK : VC_NO_MEMORY);
    for (int k = 0; k < count; k++) {
        f->summands[k].cell = &grid->cells[k];
    }
    qsort(f->summands, (size_t)count, sizeof(summand), by_coordinate);
    for (int k = 0; k < count; k++) {
        const summand *s = &f->summands[k];
        v->dimension += k == 0 || vc_key_compare(s[-1].cell->coordinate, s->cell->coordinate) != 0;
        f->numbered[s->cell - grid->cells] = v->dimension - 1;
    }
    for (int j = 0, used = 0; j < v->count; v->start[++j] = used) {
        for (int k = grid->start[j]; k < grid->start[j + 1]; k++) {
            const vc_cell *cell = &grid->cells[k];
            if (is_coefficient(f, cell)) {
                v->index[used] = f->numbered[k];
                v->value[used++] = entry_of(f, cell)->value.value * cell->factor.value;
            }
        }
    }
    return VC_OK;
}

static void gather(finder *f, const vc_combination *terms) {
    const vc_grid *grid = &f->grid;
    f->summand_count = 0;
    for (int t = 0; t < terms->count; t++) {
        int j = terms->terms[t].index;
        for (int k = grid->start[j]; k < grid->start[j + 1]; k++) {
            f->summands[f->summand_count++] = (summand){&grid->cells[k], &terms->terms[t]};
        }
    }
    qsort(f->summands, (size_t)f->summand_count, sizeof(summand), by_coordinate);
    f->work -= (double)EXACT_COST * f->summand_count;
}

static double magnitude(const finder *f, const summand *s) {
    return fabs(mpq_get_d(s->term->value) * s->cell->factor.value *
                entry_of(f, s->cell)->value.value);
}

/* Moves on to the next coordinate of the gathered combination. Start from zeroed memory. */
static bool next_sum(finder *f, sum *s) {
    *s = (sum){.first = s->end, .end = s->end};
    mpq_set_ui(f->miss, 0, 1);
    for (; s->end < f->summand_count; s->end++) {
        const summand *next = &f->summands[s->end];
        if (vc_key_compare(next->cell->coordinate, f->summands[s->first].cell->coordinate) != 0) {
            break;
        }
        const vc_entry *entry = entry_of(f, next->cell);
        vc_number_to_mpq(next->cell->factor, f->factor);
        mpq_mul(f->factor, f->factor, next->term->value);
        vc_add_product(f->miss, entry->value, f->factor, f->scratch);
        s->size += magnitude(f, next);
        s->is_side = next->cell->coordinate.index == VC_SIDE_INDEX;
        s->is_long = s->is_long || entry->is_long || next->cell->factor.exact ||
                     (!next->cell->may_move && fabs(next->cell->factor.value) != 1);
        s->is_ragged = s->is_ragged || entry->is_ragged;
    }
    return s->end > s->first;
}

static bool is_rounding(const finder *f, const sum *s, double error) {
    return mpq_sgn(f->miss) != 0 && s->is_long && fabs(mpq_get_d(f->miss)) <= error * s->size;
}

/* Whether each coefficient of the combination is 0, or the rounding error of its own summands. */
static bool holds(finder *f, const vc_combination *terms, double error, bool must_be_ragged) {
    gather(f, terms);
    bool is_ragged = false;
    for (sum s = {0}; next_sum(f, &s);) {
        if (!s.is_side && mpq_sgn(f->miss) != 0 && !is_rounding(f, &s, error)) {
            return false;
        }
        is_ragged = is_ragged || (s.is_ragged && !s.is_side);
    }
    return is_ragged || !must_be_ragged;
}

static vc_code simple_multipliers(finder *f, const vc_combination *terms, vc_combination *out) {
    for (int t = 0; t < terms->count; t++) {
        double chance =
            vc_simplest_near(mpq_get_d(terms->terms[t].value), VC_SNAP_ELIMINATED, f->scratch);
        VC_TRY(chance <= VC_SNAP_LIKELY_CHANCE ? VC_OK : VC_UNPROVEN);
        VC_TRY(vc_combination_append(out, terms->terms[t].index, f->scratch));
    }
    return holds(f, out, VC_SNAP_WIDEST, false) ? VC_OK : VC_UNPROVEN;
}

/* The relation's vectors as columns, in reverse order. */
static vc_code fill_matrix(finder *f, const vc_combination *terms, vc_matrix *m, vc_pool *pool) {
    const vc_grid *grid = &f->grid;
    for (int t = 0, used = 0; t < terms->count; m->start[++t] = used) {
        int j = terms->terms[terms->count - 1 - t].index;
        for (int k = grid->start[j]; k < grid->start[j + 1]; k++) {
            const vc_cell *cell = &grid->cells[k];
            if (is_coefficient(f, cell)) {
                m->index[used] = f->numbered[k];
                VC_TRY(vc_number_scale(pool, entry_of(f, cell)->value, 1, ilogb(cell->factor.value),
                                       &m->value[used++]));
            }
        }
    }
    return VC_OK;
}

/* VC_UNPROVEN if the vectors are independent. */
static vc_code exact_multipliers(finder *f, const vc_combination *terms, vc_combination *out) {
    gather(f, terms);
    int count = terms->count;
    double cost = f->vectors.dimension + (double)f->summand_count * f->summand_count / count;
    VC_TRY(cost < f->work ? VC_OK : VC_LIMIT);
    f->work -= cost;
    vc_matrix m = {f->vectors.dimension,
                   count,
                   VC_NEW(int, count + 1),
                   VC_NEW(int, f->summand_count),
                   VC_NEW(vc_number, f->summand_count),
                   NULL};
    vc_pool pool = {0};
    vc_combination others = {0};
    vc_code code = m.start && m.index && m.value ? fill_matrix(f, terms, &m, &pool) : VC_NO_MEMORY;
    code =
        code == VC_OK ? vc_express_last_column_within(&m, f->effort, f->work / 8, &others) : code;
    f->work -= code == VC_LIMIT ? f->work / 8 : 0;
    if (code == VC_OK) {
        code = vc_combination_append(out, terms->terms[0].index, terms->terms[0].value);
    }
    for (int k = 0; code == VC_OK && k < others.count; k++) {
        mpq_neg(f->scratch, others.terms[k].value);
        double limbs = (double)mpz_size(mpq_denref(f->scratch));
        f->work -= limbs * limbs * f->summand_count / count;
        code = vc_combination_append(out, terms->terms[count - 1 - others.terms[k].index].index,
                                     f->scratch);
    }
    vc_combination_clear(&others);
    vc_pool_clear(&pool);
    vc_matrix_clear(&m);
    return code;
}

/* Gives a relation its multipliers: simple ones, or else those that hold exactly, or else the
 * doubles. Those would make any badly conditioned data dependent, so they must prove more. */
static vc_code settle(finder *f, vc_near_relation *relation) {
    vc_combination better = {0};
    vc_code code = f->work > 0 ? simple_multipliers(f, &relation->terms, &better) : VC_LIMIT;
    if (code == VC_UNPROVEN && f->grid.kind != VC_GRID_QUADRATICS) {
        vc_combination_clear(&better);
        code = exact_multipliers(f, &relation->terms, &better);
        if (code == VC_UNPROVEN && relation->is_clear &&
            holds(f, &relation->terms, 10 * VC_SNAP_COMPUTED, true)) {
            return VC_OK;
        }
    }
    if (code != VC_OK) {
        vc_combination_clear(&better);
    }
    vc_combination_clear(&relation->terms);
    relation->terms = better;
    return code == VC_UNPROVEN || code == VC_LIMIT ? VC_OK : code;
}

static vc_code find(finder *f) {
    mpq_inits(f->miss, f->factor, f->scratch, NULL);
    VC_TRY(read_grid(f));
    VC_TRY(list_vectors(f));
    VC_TRY(vc_find_near_relations(&f->vectors, f->effort, f->work, &f->relations));
    for (int r = 0; r < f->relations.count; r++) {
        VC_TRY(vc_should_stop(f->effort) ? VC_STOPPED : settle(f, &f->relations.items[r]));
        const vc_combination *terms = &f->relations.items[r].terms;
        for (int t = 0; t < terms->count; t++) {
            f->uses[terms->terms[t].index]++;
        }
    }
    return VC_OK;
}

static void finder_clear(finder *f) {
    mpq_clears(f->miss, f->factor, f->scratch, NULL);
    vc_grid_clear(&f->grid);
    vc_near_relations_clear(&f->relations);
    free(f->vectors.start);
    free(f->vectors.index);
    free(f->vectors.value);
    free(f->numbered);
    free(f->uses);
    free(f->summands);
}

static vc_key key_of(const finder *f, int vector) {
    return f->grid.cells[f->grid.start[vector]].vector;
}

static int by_index(const void *left, const void *right) {
    return ((const struct vc_term *)left)->index - ((const struct vc_term *)right)->index;
}

/* Takes the terms if they miss. */
static vc_code list_if_broken(finder *f, vc_combination *terms, vc_snapping *out) {
    double miss = 0;
    gather(f, terms);
    for (sum s = {0}; next_sum(f, &s);) {
        for (int k = s.first; k < s.end && is_rounding(f, &s, VC_SNAP_WIDEST); k++) {
            entry_of(f, f->summands[k].cell)->breaks = true;
            miss = fmax(miss, fabs(mpq_get_d(f->miss)));
        }
    }
    if (miss == 0) {
        return VC_OK;
    }
    VC_TRY(
        vc_reserve(&out->broken, &out->capacity, (size_t)out->broken_count + 1, sizeof(vc_broken)));
    int group = key_of(f, terms->terms[0].index).group;
    for (int t = 0; t < terms->count; t++) {
        terms->terms[t].index = key_of(f, terms->terms[t].index).index;
    }
    qsort(terms->terms, (size_t)terms->count, sizeof *terms->terms, by_index);
    out->broken[out->broken_count++] = (vc_broken){f->grid.kind, group, *terms, miss};
    *terms = (vc_combination){0};
    return VC_OK;
}

vc_code vc_list_broken(vc_snapping *snapping, vc_grid_kind kind, const vc_effort *effort,
                       double work) {
    finder f = {.grid = {.kind = kind, .sheet = &snapping->sheet}, .effort = effort, .work = work};
    vc_code code = find(&f);
    for (int r = 0; code == VC_OK && r < f.relations.count; r++) {
        code = list_if_broken(&f, &f.relations.items[r].terms, snapping);
    }
    finder_clear(&f);
    return code;
}

/* Whether a change of this summand leaves every other sum alone. One in the relation's first vector
 * does not in a symmetric grid, but a second sweep mends that. */
static bool is_independent(const finder *f, const summand *s, const struct vc_term *own) {
    if (!s->cell->may_move || f->uses[s->term->index] > 1) {
        return false;
    }
    if (s->term == own || !vc_grid_is_symmetric(&f->grid)) {
        return true;
    }
    int mirror = vc_grid_find(&f->grid, vc_grid_mirror(&f->grid, s->cell));
    return mirror == s->term->index || f->uses[mirror] == 0;
}

/* The change is relatively least in the largest summand. A simple number is the last to change. */
static vc_code cancel_miss(finder *f, const sum *s, const struct vc_term *own) {
    const struct vc_term *chosen = own;
    double best = 0;
    for (const summand *it = &f->summands[s->first]; it < &f->summands[s->end]; it++) {
        double merit = magnitude(f, it) * (entry_of(f, it->cell)->is_ragged ? 1 : VC_SNAP_CLEAR);
        if (merit > best && is_independent(f, it, own)) {
            best = merit;
            chosen = it->term;
        }
    }
    double factor = 1;
    vc_spot place = vc_grid_spot(&f->grid, key_of(f, chosen->index),
                                 f->summands[s->first].cell->coordinate, &factor);
    mpq_set_d(f->factor, -factor);
    mpq_mul(f->factor, f->factor, chosen->value);
    mpq_div(f->miss, f->miss, f->factor);
    return vc_sheet_add(f->grid.sheet, place, f->miss, VC_SNAP_DEPENDENCY);
}

static vc_code sweep(finder *f, bool *changed) {
    for (int r = 0; r < f->relations.count; r++) {
        const vc_combination *terms = &f->relations.items[r].terms;
        gather(f, terms);
        for (sum s = {0}; next_sum(f, &s);) {
            if (s.is_side ? is_rounding(f, &s, VC_SNAP_WIDEST) : mpq_sgn(f->miss) != 0) {
                VC_TRY(cancel_miss(f, &s, terms->terms));
                *changed = true;
            }
        }
    }
    return VC_OK;
}

vc_code vc_mend_dependencies(vc_sheet *sheet, vc_grid_kind kind, const vc_effort *effort,
                             double work, bool *changed) {
    finder f = {.grid = {.kind = kind, .sheet = sheet}, .effort = effort, .work = work};
    bool mended = false;
    vc_code code = find(&f);
    code = code == VC_OK ? sweep(&f, &mended) : code;
    if (code == VC_OK && mended && vc_grid_is_symmetric(&f.grid)) {
        code = read_grid(&f);
        code = code == VC_OK ? sweep(&f, &mended) : code;
    }
    *changed = *changed || mended;
    finder_clear(&f);
    return code;
}
