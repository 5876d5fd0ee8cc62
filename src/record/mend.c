/* Doubles leave a reduced cost of 1e-16 where it should vanish, and an infinite end then spoils the
 * proof. An exact correction of the multipliers removes it. */
#include "exact/dependencies.h"
#include "record/state.h"

#include <math.h>

/* A reduced cost below this, beside its terms, is meant to vanish. */
static const double NEGLIGIBLE = 1e-11;
/* Operations on words that one correction may take. */
static const double MOST_WORK = 3e7;

typedef struct {
    vc_cursor *cursor;
    vc_weights *weights;
    int *equation;    /* by variable; -1 for one that need not vanish */
    vc_matrix system; /* a column per row of the sum; and last the reduced costs */
    vc_pool pool;
} mending;

static vc_code make_big(vc_weights *weights) {
    if (!weights->big) {
        weights->big = VC_NEW(mpz_t, weights->count);
        VC_TRY(weights->big ? VC_OK : VC_NO_MEMORY);
        for (int k = 0; k < weights->count; k++) {
            mpz_init_set_d(weights->big[k], weights->small[k]);
        }
    }
    return VC_OK;
}

static void set_fraction(mpq_ptr out, mpz_srcptr above, mpz_srcptr below) {
    mpq_set_num(out, above);
    mpq_set_den(out, below);
    mpq_canonicalize(out);
}

/* Also counts the entries that the system can have. */
static size_t choose_equations(mending *m, bool all) {
    vc_cursor *cursor = m->cursor;
    size_t entries = (size_t)cursor->sum.size;
    for (int k = 0; k < m->weights->count; k++) {
        int number = m->weights->row[k];
        vc_entries row = number == VC_OBJECTIVE_ROW ? cursor->tree->objective.entries
                                                    : vc_cursor_row(cursor, number)->entries;
        double y = mpz_get_d(m->weights->big[k]);
        entries += (size_t)row.count;
        for (int at = 0; at < row.count; at++) {
            cursor->magnitude[row.index[at]] += fabs(y * row.value[at]);
        }
    }
    for (int j = 0; j < cursor->sum.size; j++) {
        double lower = cursor->ends[0][j];
        double upper = cursor->ends[1][j];
        bool chosen = cursor->magnitude[j] > 0 && (isinf(upper - lower) || (all && lower < upper));
        if (chosen) {
            set_fraction(cursor->number, cursor->sum.d[j], cursor->sum.scale);
            double d = mpq_get_d(cursor->number);
            chosen = fabs(d) <= NEGLIGIBLE * cursor->magnitude[j] || isinf(d > 0 ? upper : lower);
        }
        m->equation[j] = chosen ? m->system.rows++ : -1;
        cursor->magnitude[j] = 0;
    }
    return entries;
}

static vc_code add_entry(mending *m, int variable, mpz_srcptr value, mpz_srcptr scale) {
    if (m->equation[variable] < 0 || mpz_sgn(value) == 0) {
        return VC_OK;
    }
    vc_matrix *system = &m->system;
    int first = system->start[system->columns];
    int at = system->start[system->columns + 1]++;
    for (; at > first && system->index[at - 1] > m->equation[variable]; at--) {
        system->index[at] = system->index[at - 1];
        system->value[at] = system->value[at - 1];
    }
    system->index[at] = m->equation[variable];
    set_fraction(m->cursor->number, value, scale);
    return vc_number_from_mpq(&m->pool, m->cursor->number, &system->value[at]);
}

static vc_code build_system(mending *m, bool all) {
    const vc_sum *sum = &m->cursor->sum;
    vc_matrix *system = &m->system;
    size_t entries = choose_equations(m, all);
    system->start = VC_NEW(int, m->weights->count + 2);
    system->index = VC_NEW(int, entries);
    system->value = VC_NEW(vc_number, entries);
    VC_TRY(system->start && system->index && system->value ? VC_OK : VC_NO_MEMORY);
    for (; system->columns <= m->weights->count; system->columns++) {
        int k = system->columns;
        system->start[k + 1] = system->start[k];
        bool last = k == m->weights->count;
        for (int j = 0; last && j < sum->size; j++) {
            VC_TRY(add_entry(m, j, sum->d[j], sum->scale));
        }
        const vc_known_row *row = last ? NULL : vc_cursor_row(m->cursor, m->weights->row[k]);
        for (int at = 0; row && at < row->line->count; at++) {
            VC_TRY(add_entry(m, row->line->index[at], row->line->value[at], row->line->scale));
        }
    }
    return VC_OK;
}

/* weights -= correction, and then the least multiple that is integral. */
static void correct(vc_weights *weights, const vc_combination *correction) {
    mpz_t common, factor;
    mpz_init_set_ui(common, 1);
    mpz_init(factor);
    for (int k = 0; k < correction->count; k++) {
        mpz_lcm(common, common, mpq_denref(correction->terms[k].value));
    }
    for (int k = 0; k < weights->count; k++) {
        mpz_mul(weights->big[k], weights->big[k], common);
    }
    for (int k = 0; k < correction->count; k++) {
        const struct vc_term *term = &correction->terms[k];
        mpz_divexact(factor, common, mpq_denref(term->value));
        mpz_submul(weights->big[term->index], factor, mpq_numref(term->value));
    }
    mpz_set_ui(common, 0);
    for (int k = 0; k < weights->count; k++) {
        mpz_gcd(common, common, weights->big[k]);
    }
    for (int k = 0; mpz_sgn(common) != 0 && k < weights->count; k++) {
        mpz_divexact(weights->big[k], weights->big[k], common);
    }
    mpz_clears(common, factor, NULL);
}

vc_code vc_mend_weights(vc_cursor *cursor, vc_weights *weights, bool all) {
    VC_TRY(vc_cursor_sum(cursor, weights, cursor->tree->objective.line) ? VC_OK : VC_UNPROVEN);
    VC_TRY(make_big(weights));
    mending m = {cursor, weights, .equation = VC_NEW(int, cursor->sum.size)};
    vc_combination correction = {0};
    vc_code code = m.equation ? build_system(&m, all) : VC_NO_MEMORY;
    if (code == VC_OK) {
        vc_effort effort = vc_effort_default(&(vc_clock){0});
        code = vc_express_last_column_within(&m.system, &effort, MOST_WORK, &correction);
    }
    if (code == VC_OK) {
        correct(weights, &correction);
    }
    vc_combination_clear(&correction);
    vc_matrix_clear(&m.system);
    vc_pool_clear(&m.pool);
    free(m.equation);
    return code == VC_OK || code == VC_NO_MEMORY ? code : VC_UNPROVEN;
}
