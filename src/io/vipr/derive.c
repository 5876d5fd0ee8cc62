/* The derivations. Each subtree ends in a constraint that dominates the goal: the cut that is being
 * proven, the bound, or a falsehood. The tree has been checked, so its syntax is sound. */
#include "io/vipr/state.h"
#include "tree/walk.h"

#include <limits.h>

enum { DEEPEST = 10000 };

/* A split whose first side is done. */
typedef struct {
    long first, assumed[2];
} open_split;

typedef struct {
    open_split *splits;
    size_t count, capacity;
} pending;

static bool holds(vc_vipr *v, bool condition, vc_code otherwise) {
    if (!condition) {
        vc_tokens_fail(&v->tokens, otherwise,
                       otherwise == VC_NO_MEMORY ? "out of memory"
                                                 : "VIPR has no rule for this record");
    }
    return v->tokens.code == VC_OK;
}

long vc_vipr_begin(vc_vipr *v, char sense, mpq_srcptr end) {
    gmp_fprintf(v->out, "c%ld %c %Qd ", v->count, sense, end);
    return v->count++;
}

static mpq_ptr quotient(mpq_ptr out, mpz_srcptr above, mpz_srcptr below) {
    mpq_set_num(out, above);
    mpq_set_den(out, below);
    mpq_canonicalize(out);
    return out;
}

void vc_vipr_put_terms(vc_vipr *v, const vc_line *line, mpz_srcptr divisor) {
    fprintf(v->out, "%d", line->count);
    for (int k = 0; k < line->count; k++) {
        gmp_fprintf(v->out, " %d %Qd", line->index[k],
                    quotient(v->work[0], line->value[k], divisor));
    }
}

static long begin_goal(vc_vipr *v) {
    if (v->lemma) {
        long goal = vc_vipr_begin(v, 'G', quotient(v->work[0], v->lemma->end[0], v->lemma->scale));
        vc_vipr_put_terms(v, v->lemma, v->lemma->scale);
        return goal;
    }
    mpq_set_ui(v->work[0], 1, 1);
    long goal = vc_vipr_begin(v, 'G', v->has_bound ? v->bound : v->work[0]);
    fputs(v->has_bound ? "OBJ" : "0", v->out);
    return goal;
}

static void fact_init(vc_vipr_fact *fact, long constraint, int factor) {
    fact->constraint = constraint;
    mpq_inits(fact->factor, fact->share, NULL);
    mpq_set_si(fact->factor, factor, 1);
}

static void fact_clear(vc_vipr_fact *fact) {
    mpq_clears(fact->factor, fact->share, NULL);
}

static void add_term(vc_vipr *v, long constraint, mpq_srcptr multiplier) {
    struct vc_term *last = v->terms.count > 0 ? &v->terms.terms[v->terms.count - 1] : NULL;
    if (last && last->index == constraint) {
        mpq_add(last->value, last->value, multiplier);
    } else if (holds(v, constraint >= 0 && constraint < INT_MAX, VC_UNSUPPORTED)) {
        holds(v, vc_combination_append(&v->terms, (int)constraint, multiplier) == VC_OK,
              VC_NO_MEMORY);
    }
}

static void cite(vc_vipr *v, const vc_vipr_fact *fact, mpq_srcptr multiplier) {
    mpq_ptr scaled = v->work[0];
    mpq_mul(scaled, multiplier, fact->factor);
    if (fact->constraint == VC_VIPR_CUTOFF || fact->constraint == VC_VIPR_DENIAL) {
        mpq_ptr total = fact->constraint == VC_VIPR_CUTOFF ? v->share : v->denial;
        mpq_add(total, total, scaled);
    } else if (mpq_sgn(scaled) != 0) {
        add_term(v, fact->constraint, scaled);
        mpq_mul(scaled, scaled, fact->share);
        mpq_add(v->share, v->share, scaled);
    }
}

static void cite_nothing(vc_vipr *v) {
    vc_combination_clear(&v->terms);
    mpq_set_ui(v->share, 0, 1);
    mpq_set_ui(v->denial, 0, 1);
}

static int read_natural(vc_vipr *v) {
    return vc_tokens_integer(&v->tokens, 0, INT_MAX);
}

static void read_sum(vc_vipr *v, vc_combination *out) {
    *out = (vc_combination){0};
    vc_sum_reset(&v->sum);
    for (int left = read_natural(v), row = 0; left > 0 && v->tokens.code == VC_OK; left--) {
        row += read_natural(v);
        int past = row - v->model->rows.size;
        vc_tokens_rational(&v->tokens, v->work[0]);
        vc_sum_add(&v->sum, past < 0 ? v->lines.rows[row] : v->rows[past].line,
                   mpq_numref(v->work[0]));
        holds(v, vc_combination_append(out, row, v->work[0]) == VC_OK, VC_NO_MEMORY);
    }
    vc_sum_measure(&v->sum, &v->box);
}

/* Cites the rows of the sum, and the ends that cancel every variable but `kept`. */
static void cite_sum(vc_vipr *v, const vc_combination *rows, int kept) {
    cite_nothing(v);
    for (int k = 0; k < rows->count; k++) {
        const struct vc_term *term = &rows->terms[k];
        int past = term->index - v->model->rows.size;
        if (past >= 0) {
            cite(v, &v->rows[past].fact, term->value);
        } else if (mpq_sgn(term->value) != 0) {
            add_term(v, v->own_rows[term->index][mpq_sgn(term->value) < 0], term->value);
        }
    }
    for (int k = 0; k < v->sum.count; k++) {
        int j = v->sum.touched[k];
        if (j != kept && mpz_sgn(v->sum.d[j]) != 0) {
            mpq_neg(v->work[1], quotient(v->work[1], v->sum.d[j], v->sum.scale));
            cite(v, &v->ends[2 * j + (mpz_sgn(v->sum.d[j]) > 0)], v->work[1]);
        }
    }
}

/* The divisor may be NULL. */
static void put_reason(vc_vipr *v, const char *rule, mpq_srcptr divisor) {
    fprintf(v->out, " { %s %d", rule, v->terms.count);
    for (int k = 0; k < v->terms.count; k++) {
        mpq_set(v->work[0], v->terms.terms[k].value);
        if (divisor) {
            mpq_div(v->work[0], v->work[0], divisor);
        }
        gmp_fprintf(v->out, " %d %Qd", v->terms.terms[k].index, v->work[0]);
    }
    fputs(" } -1\n", v->out);
}

/* The goal, from what is cited. */
static long put_leaf(vc_vipr *v) {
    holds(v, !v->lemma || mpq_sgn(v->share) == 0, VC_UNSUPPORTED);
    mpq_srcptr divisor = v->lemma ? v->denial : v->share;
    long goal = begin_goal(v);
    put_reason(v, "lin", mpq_sgn(divisor) != 0 ? divisor : NULL);
    return goal;
}

static long convert_leaf(vc_vipr *v) {
    vc_combination rows;
    read_sum(v, &rows);
    if (!v->box.empty) {
        cite_sum(v, &rows, -1);
    }
    for (int end = 0; v->box.empty; end += 2) {
        const vc_box_end *pair = &v->box.ends[end];
        if (pair[0].finite && pair[1].finite && mpq_cmp(pair[0].value, pair[1].value) > 0) {
            cite_nothing(v);
            for (int side = 0; side < 2; side++) {
                mpq_set_si(v->work[1], side ? -1 : 1, 1);
                cite(v, &v->ends[end + side], v->work[1]);
            }
            break;
        }
    }
    vc_combination_clear(&rows);
    return put_leaf(v);
}

/* Takes the fact. */
static void set_end(vc_vipr *v, int end, mpq_srcptr value, vc_vipr_fact fact) {
    size_t depth = v->box.depth;
    bool ready = vc_reserve(&v->replaced, &v->replaced_capacity, depth + 1, sizeof fact) == VC_OK &&
                 vc_box_tighten(&v->box, end, value) == VC_OK;
    holds(v, ready, VC_NO_MEMORY);
    if (v->box.depth > depth) {
        v->replaced[depth] = v->ends[end];
        v->ends[end] = fact;
    } else {
        fact_clear(&fact);
    }
}

static void set_plain_end(vc_vipr *v, int end, mpq_srcptr value, long constraint) {
    vc_vipr_fact fact;
    fact_init(&fact, constraint, 1);
    set_end(v, end, value, fact);
}

static long begin_end(vc_vipr *v, int end, mpq_srcptr value) {
    long constraint = vc_vipr_begin(v, end & 1 ? 'L' : 'G', value);
    fprintf(v->out, "1 %d 1", end / 2);
    return constraint;
}

static long assume_end(vc_vipr *v, int end, mpq_srcptr value) {
    long constraint = begin_end(v, end, value);
    fputs(" { asm } -1\n", v->out);
    return constraint;
}

static void postpone(vc_vipr *v, pending *p, open_split split) {
    if (holds(v, vc_reserve(&p->splits, &p->capacity, p->count + 1, sizeof split) == VC_OK,
              VC_NO_MEMORY)) {
        p->splits[p->count++] = split;
    }
}

/* sign x + share c . x >= sign value + share bound */
static long begin_shared_end(vc_vipr *v, int end, mpq_srcptr value, mpq_srcptr share) {
    const vc_combination *c = &v->lines.objective;
    mpq_mul(v->work[0], share, v->bound);
    (end & 1 ? mpq_sub : mpq_add)(v->work[0], v->work[0], value);
    long constraint = vc_vipr_begin(v, 'G', v->work[0]);
    int count = mpq_sgn(share) != 0 ? c->count : 0;
    bool shared = count > 0 && vc_sparse_find(&v->model->c, end / 2) >= 0;
    fprintf(v->out, "%d", count + !shared);
    mpq_set_si(v->work[1], end & 1 ? -1 : 1, 1);
    for (int k = 0; k < count; k++) {
        mpq_mul(v->work[0], share, c->terms[k].value);
        if (c->terms[k].index == end / 2) {
            mpq_add(v->work[0], v->work[0], v->work[1]);
        }
        gmp_fprintf(v->out, " %d %Qd", c->terms[k].index, v->work[0]);
    }
    if (!shared) {
        gmp_fprintf(v->out, " %d %Qd", end / 2, v->work[1]);
    }
    return constraint;
}

/* An integer's end that rests on a hypothesis is a split, whose other side is a leaf. */
static void derive_end(vc_vipr *v, pending *p, int end, mpq_srcptr value) {
    mpq_ptr d = quotient(v->work[2], v->sum.d[end / 2], v->sum.scale);
    if (!vc_is_integer(v->model, end / 2)) {
        holds(v, mpq_sgn(v->denial) == 0, VC_UNSUPPORTED);
        vc_vipr_fact fact;
        fact_init(&fact, 0, end & 1 ? -1 : 1);
        mpq_abs(d, d);
        mpq_div(fact.share, v->share, d);
        fact.constraint = begin_shared_end(v, end, value, fact.share);
        put_reason(v, "lin", d);
        set_end(v, end, value, fact);
    } else if (mpq_sgn(v->share) == 0 && mpq_sgn(v->denial) == 0) {
        long constraint = begin_end(v, end, value);
        put_reason(v, "rnd", d);
        set_plain_end(v, end, value, constraint);
    } else {
        open_split split;
        mpq_set_si(v->work[1], end & 1 ? 1 : -1, 1);
        mpq_add(v->work[1], v->work[1], value);
        split.assumed[0] = assume_end(v, end ^ 1, v->work[1]);
        mpq_neg(d, d);
        add_term(v, split.assumed[0], d);
        split.first = put_leaf(v);
        split.assumed[1] = assume_end(v, end, value);
        postpone(v, p, split);
        set_plain_end(v, end, value, split.assumed[1]);
    }
}

static void convert_ends(vc_vipr *v, pending *p, mpq_ptr value) {
    vc_combination rows;
    read_sum(v, &rows);
    for (int left = read_natural(v); left > 0 && v->tokens.code == VC_OK; left--) {
        int end = read_natural(v);
        vc_tokens_rational(&v->tokens, value);
        if (!vc_box_implies(&v->box, end, value)) {
            cite_sum(v, &rows, end / 2);
            derive_end(v, p, end, value);
        }
    }
    vc_combination_clear(&rows);
}

static void undo(vc_vipr *v, size_t box_depth, size_t row_count) {
    for (size_t k = v->box.depth; k-- > box_depth;) {
        fact_clear(&v->ends[v->box.trail[k].end]);
        v->ends[v->box.trail[k].end] = v->replaced[k];
    }
    vc_box_undo(&v->box, box_depth);
    while (v->row_count > row_count) {
        vc_line_free(v->rows[--v->row_count].line);
        fact_clear(&v->rows[v->row_count].fact);
    }
}

/* Takes the line. A NULL factor is 1. */
static void push_row(vc_vipr *v, vc_line *line, long constraint, mpq_srcptr factor) {
    if (!holds(v,
               line && vc_reserve(&v->rows, &v->row_capacity, v->row_count + 1, sizeof *v->rows) ==
                           VC_OK,
               VC_NO_MEMORY)) {
        vc_line_free(line);
        return;
    }
    vc_vipr_row *row = &v->rows[v->row_count++];
    row->line = line;
    fact_init(&row->fact, constraint, 1);
    if (factor) {
        mpq_set(row->fact.factor, factor);
    }
}

static long convert_subtree(vc_vipr *v);

static void convert_split(vc_vipr *v, pending *p, mpq_ptr at) {
    int variable = read_natural(v);
    vc_tokens_rational(&v->tokens, at);
    size_t depth = v->box.depth;
    open_split split = {.assumed[0] = assume_end(v, 2 * variable + 1, at)};
    set_plain_end(v, 2 * variable + 1, at, split.assumed[0]);
    split.first = convert_subtree(v);
    undo(v, depth, v->row_count);
    mpz_add_ui(mpq_numref(at), mpq_numref(at), 1);
    split.assumed[1] = assume_end(v, 2 * variable, at);
    set_plain_end(v, 2 * variable, at, split.assumed[1]);
    postpone(v, p, split);
}

/* The two sides of a sharpened denial, with integer terms: that it holds, and that it fails.
 * `factor` turns a multiplier of the denial into one of the first. */
static void assume_sides(vc_vipr *v, const vc_line *denial, long assumed[2], mpq_ptr factor) {
    mpz_ptr step = mpq_numref(v->work[2]);
    vc_line_step(denial, v->model, step);
    for (int side = 0; side < 2; side++) {
        quotient(v->work[0], denial->end[0], step);
        mpz_sub_ui(mpq_numref(v->work[0]), mpq_numref(v->work[0]), (unsigned long)side);
        assumed[side] = vc_vipr_begin(v, side ? 'L' : 'G', v->work[0]);
        vc_vipr_put_terms(v, denial, step);
        fputs(" { asm } -1\n", v->out);
    }
    quotient(factor, step, denial->scale);
}

/* A cut that is no integer split becomes the goal of its own subtree. */
static long prove_lemma(vc_vipr *v, const vc_line *cut, vc_line *denial) {
    const vc_line *outer = v->lemma;
    size_t hidden = 0;
    for (size_t k = 1; k < v->row_count; k++) {
        hidden = v->rows[k].fact.constraint == VC_VIPR_DENIAL ? k : hidden;
    }
    if (hidden > 0) {
        v->rows[hidden].fact.constraint = VC_VIPR_LOST;
    }
    push_row(v, denial, VC_VIPR_DENIAL, NULL);
    v->lemma = cut;
    long proven = convert_subtree(v);
    v->lemma = outer;
    if (hidden > 0) {
        v->rows[hidden].fact.constraint = VC_VIPR_DENIAL;
    }
    return proven;
}

static void convert_cut(vc_vipr *v, pending *p, mpq_ptr number) {
    vc_combination form = {0};
    vc_read_combination(&v->tokens, &form);
    vc_tokens_rational(&v->tokens, number);
    vc_line *cut = vc_line_new(&form, number, NULL);
    vc_line *denial = vc_line_denial(v->model, &form, number);
    vc_combination_clear(&form);
    size_t count = v->row_count;
    open_split split = {0};
    if (!holds(v, cut && denial, VC_NO_MEMORY) || !denial) {
        vc_line_free(denial);
    } else if (denial->strict) {
        split.assumed[1] = prove_lemma(v, cut, denial);
        mpq_set_ui(number, 1, 1);
    } else {
        assume_sides(v, denial, split.assumed, number);
        push_row(v, denial, split.assumed[0], number);
        split.first = convert_subtree(v);
        postpone(v, p, split);
        mpq_neg(number, number);
    }
    undo(v, v->box.depth, count);
    push_row(v, cut, split.assumed[1], number);
}

static long join(vc_vipr *v, open_split split, long second) {
    long goal = begin_goal(v);
    fprintf(v->out, " { uns %ld %ld %ld %ld } -1\n", split.first, split.assumed[0], second,
            split.assumed[1]);
    return goal;
}

static long convert_subtree(vc_vipr *v) {
    size_t box_depth = v->box.depth;
    size_t row_count = v->row_count;
    pending p = {0};
    long goal = VC_VIPR_NONE;
    mpq_t number;
    mpq_init(number);
    for (v->depth++; goal == VC_VIPR_NONE && holds(v, v->depth <= DEEPEST, VC_LIMIT);) {
        switch ((vc_record_kind)vc_tokens_choice(&v->tokens, vc_record_words)) {
        case VC_RECORD_LEAF:
            goal = convert_leaf(v);
            break;
        case VC_RECORD_ENDS:
            convert_ends(v, &p, number);
            break;
        case VC_RECORD_SPLIT:
            convert_split(v, &p, number);
            break;
        case VC_RECORD_CUT:
            convert_cut(v, &p, number);
            break;
        case VC_RECORD_CONE:
        case VC_RECORD_CLAIM:
            holds(v, false, VC_UNSUPPORTED);
            break;
        }
    }
    while (p.count > 0) {
        goal = join(v, p.splits[--p.count], goal);
    }
    v->depth--;
    undo(v, box_depth, row_count);
    mpq_clear(number);
    free(p.splits);
    return goal;
}

static void round_own_ends(vc_vipr *v) {
    for (int end = 0; end < 2 * v->model->variables.size; end++) {
        if (!v->box.ends[end].finite) {
            continue;
        }
        vc_number_to_mpq(vc_space_end(&v->model->variables, end / 2, end & 1), v->work[0]);
        if (!mpq_equal(v->work[0], v->box.ends[end].value)) {
            long own = v->ends[end].constraint;
            v->ends[end].constraint = begin_end(v, end, v->box.ends[end].value);
            fprintf(v->out, " { rnd 1 %ld 1 } -1\n", own);
        }
    }
}

/* An objective with a step is split at the cutoff. */
void vc_vipr_derive(vc_vipr *v) {
    round_own_ends(v);
    if (!v->has_bound || v->cutoff.strict) {
        convert_subtree(v);
        return;
    }
    open_split split;
    assume_sides(v, v->cutoff.line, split.assumed, v->rows->fact.factor);
    v->rows->fact.constraint = split.assumed[0];
    split.first = convert_subtree(v);
    long second = begin_goal(v);
    gmp_fprintf(v->out, " { lin 1 %ld -%Qd } -1\n", split.assumed[1], v->rows->fact.factor);
    join(v, split, second);
}
