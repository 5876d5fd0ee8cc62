/* Writes a tree, with only the records that its leaves need. */
#include "base/text.h"
#include "certificate/text.h"
#include "record/state.h"

#include <math.h>

typedef struct {
    int position, term;
} citation;

typedef struct {
    vc_tree *tree;
    double enough; /* the bound that a leaf must have */
    bool saving;
    const vc_branch *only;
    const vc_branch **way; /* to `only`, by depth */
    FILE *out;
    citation *citations;
    size_t capacity;
    mpq_t number;
    vc_code code;
} writing;

static vc_fact *derived(const writing *w, int row) {
    int own = w->tree->lines.model->rows.size;
    return row >= own ? w->tree->derived[row - own] : NULL;
}

static bool is_needed(const writing *w, const vc_fact *fact) {
    return fact->needed == w->tree->writings;
}

/* A new end does not rest on the other end of its variable, which is `unused`. */
static void need_proof(writing *w, const vc_record *record, int unused) {
    for (int k = 0; k < record->use_count; k++) {
        if (record->uses[k]->end != unused) {
            record->uses[k]->needed = w->tree->writings;
        }
    }
    for (int k = 0; k < record->weights.count; k++) {
        if (derived(w, record->weights.row[k])) {
            derived(w, record->weights.row[k])->needed = w->tree->writings;
        }
    }
}

static int count_needed(const writing *w, const vc_record *record, int *last_end) {
    int count = 0;
    for (int k = 0; k < record->fact_count; k++) {
        if (is_needed(w, &record->facts[k])) {
            *last_end = record->facts[k].end;
            count++;
        }
    }
    return count;
}

/* A side that is refuted without its half of the split refutes the whole branch. */
static void mark(writing *w, vc_branch *branch) {
    branch->written = VC_WRITE_LEAF;
    if (branch->bound >= w->enough) {
        need_proof(w, branch->leaf, -1);
    }
    for (int side = 0; branch->bound < w->enough && side < 2; side++) {
        mark(w, branch->children[side]);
        branch->written = VC_WRITE_BOTH;
        if (!is_needed(w, &branch->children[side]->entry)) {
            branch->written = side ? VC_WRITE_SECOND : VC_WRITE_FIRST;
            break;
        }
    }
    for (const vc_record *record = branch->last; record; record = record->previous) {
        int end = -1;
        int count = count_needed(w, record, &end);
        if (count > 0) {
            need_proof(w, record, count == 1 ? end ^ 1 : -1);
        }
        if (count > 0 && record->refutation) {
            mark(w, record->refutation);
        }
    }
}

/* Several times faster than fprintf. */
static void put_number(writing *w, double value) {
    putc_unlocked(' ', w->out);
    if (value != floor(value)) {
        vc_put_double(w->out, value);
    } else if (fabs(value) >= 1e18) {
        fprintf(w->out, "%.0f", value);
    } else {
        char digits[20];
        int count = 0;
        for (uint64_t rest = (uint64_t)fabs(value); rest > 0 || count == 0; rest /= 10) {
            digits[count++] = (char)('0' + rest % 10);
        }
        if (value < 0) {
            putc_unlocked('-', w->out);
        }
        while (count > 0) {
            putc_unlocked(digits[--count], w->out);
        }
    }
}

static int position_of(const writing *w, int row) {
    return row == VC_OBJECTIVE_ROW ? w->tree->lines.model->rows.size
           : derived(w, row)       ? derived(w, row)->position
                                   : row;
}

static int by_position(const void *left, const void *right) {
    return ((const citation *)left)->position - ((const citation *)right)->position;
}

static void put_sum(writing *w, const vc_weights *weights) {
    if (vc_reserve(&w->citations, &w->capacity, (size_t)weights->count + 1, sizeof(citation)) !=
        VC_OK) {
        w->code = VC_NO_MEMORY;
        return;
    }
    for (int k = 0; k < weights->count; k++) {
        w->citations[k] = (citation){position_of(w, weights->row[k]), k};
    }
    qsort(w->citations, (size_t)weights->count, sizeof(citation), by_position);
    put_number(w, weights->count);
    for (int k = 0; k < weights->count; k++) {
        put_number(w, w->citations[k].position - (k > 0 ? w->citations[k - 1].position : 0));
        if (weights->big) {
            gmp_fprintf(w->out, " %Zd", weights->big[w->citations[k].term]);
        } else {
            put_number(w, weights->small[w->citations[k].term]);
        }
    }
}

static void put_line(writing *w, const vc_line *line) {
    put_number(w, line->count);
    for (int k = 0; k <= line->count; k++) {
        if (k < line->count) {
            put_number(w, line->index[k]);
        }
        mpq_set_num(w->number, k < line->count ? line->value[k] : line->end[0]);
        mpq_set_den(w->number, line->scale);
        mpq_canonicalize(w->number);
        putc_unlocked(' ', w->out);
        vc_put_rational(w->out, w->number);
    }
}

static void put_branch(writing *w, vc_branch *branch, int rows, bool trimmed);

/* `*rows` counts the rows in scope. */
static void put_record(writing *w, const vc_record *record, int *rows, bool trimmed) {
    fputs(vc_record_words[record->kind], w->out);
    if (record->kind == VC_RECORD_LEAF || record->kind == VC_RECORD_ENDS) {
        put_sum(w, &record->weights);
    }
    if (record->kind == VC_RECORD_ENDS) {
        put_number(w, trimmed ? count_needed(w, record, &(int){0}) : record->fact_count);
        for (int k = 0; k < record->fact_count; k++) {
            if (!trimmed || is_needed(w, &record->facts[k])) {
                put_number(w, record->facts[k].end);
                put_number(w, record->facts[k].value);
            }
        }
    } else if (record->kind == VC_RECORD_CUT) {
        put_line(w, record->facts->row->line);
    } else if (record->text) {
        fprintf(w->out, " %s", record->text);
    }
    if (record->claim) {
        put_number(w, record->weights.count);
        for (int k = 0; k < record->weights.count; k++) {
            put_number(w, position_of(w, record->weights.row[k]));
        }
        fputs(record->claim, w->out);
    }
    putc_unlocked('\n', w->out);
    if (record->refutation) {
        record->refutation->entry.position = *rows;
        put_branch(w, record->refutation, *rows + 1, trimmed);
    }
    if (record->kind == VC_RECORD_CUT || record->kind == VC_RECORD_CONE) {
        record->facts->position = (*rows)++;
    }
}

static void put_split(writing *w, vc_branch *branch, int rows, bool trimmed) {
    const vc_fact *entry = &branch->children[1]->entry;
    if (entry->row) {
        fputs(w->saving ? "form" : vc_record_words[VC_RECORD_CUT], w->out);
        put_line(w, entry->row->line);
    } else {
        int variable = entry->end / 2;
        fputs(vc_record_words[VC_RECORD_SPLIT], w->out);
        put_number(w, variable);
        put_number(w, entry->value - 1);
    }
    putc_unlocked('\n', w->out);
    for (int side = 0; side < 2; side++) {
        vc_branch *child = branch->children[side];
        child->entry.position = rows;
        if (!trimmed && w->way[branch->depth] == branch && branch != w->only &&
            w->way[child->depth] != child) {
            fputs("stop\n", w->out);
        } else {
            put_branch(w, child, rows + (entry->row != NULL), trimmed);
        }
    }
}

/* A saved branch has its best leaf, and then its split or the word "stop". */
static void put_branch(writing *w, vc_branch *branch, int rows, bool trimmed) {
    fputs(branch == w->only ? "only\n" : "", w->out);
    for (const vc_record *record = branch->first; record; record = record->next) {
        if (!trimmed || count_needed(w, record, &(int){0}) > 0) {
            put_record(w, record, &rows, trimmed);
        }
    }
    bool leads_on = !trimmed && w->way[branch->depth] == branch && branch != w->only;
    bool is_leaf = trimmed ? branch->written == VC_WRITE_LEAF
                           : !leads_on && (!branch->children[0] || branch->bound >= w->enough);
    if (branch->leaf && (is_leaf || !trimmed)) {
        put_record(w, branch->leaf, &rows, trimmed);
    }
    if (is_leaf) {
        fputs(w->saving ? "stop\n" : "", w->out);
    } else if (!trimmed || branch->written == VC_WRITE_BOTH) {
        put_split(w, branch, rows, trimmed);
    } else {
        put_branch(w, branch->children[branch->written == VC_WRITE_SECOND], rows, trimmed);
    }
}

static vc_code print_tree(FILE *out, const void *context, vc_error *error) {
    (void)error;
    writing *w = *(writing *const *)context;
    vc_tree *tree = w->tree;
    w->out = out;
    if (w->saving) {
        char digest[65];
        VC_TRY(vc_model_digest(tree->lines.model, digest));
        fprintf(out, "vericone-search 1 %s\n", digest);
    }
    if (w->saving && tree->cutoff_changes > 0) {
        gmp_fprintf(out, "cutoff %Qd\n", tree->cutoff);
    }
    put_branch(w, tree->root, tree->lines.model->rows.size + 1, !w->saving);
    fputs("done", out);
    return w->code;
}

static vc_code write_text(writing *w, char **text) {
    mpq_init(w->number);
    vc_code code = vc_print_to_text(text, print_tree, (const void *)&w, NULL);
    mpq_clear(w->number);
    free(w->citations);
    return code;
}

/* Raises a bound to the next value that the objective can have. */
static vc_code lift_to_step(const vc_tree *tree, mpq_ptr bound) {
    vc_cutoff cutoff;
    vc_code code = vc_cutoff_init(&cutoff, &tree->lines, bound);
    if (code == VC_OK && !cutoff.strict) {
        mpq_add(bound, cutoff.top, tree->step);
    }
    vc_cutoff_clear(&cutoff);
    return code;
}

vc_code vc_tree_claim(vc_tree *tree, vc_claim **out) {
    *out = NULL;
    pthread_mutex_lock(&tree->lock);
    double bound = vc_subtree_bound(tree->root);
    bool is_open = bound < INFINITY;
    vc_claim *claim =
        vc_claim_new(is_open || tree->cutoff_changes > 0 ? VC_GOAL_LOWER : VC_GOAL_INFEASIBLE);
    vc_code code = bound == -INFINITY ? VC_UNPROVEN : claim ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK && claim->goal == VC_GOAL_LOWER) {
        if (!vc_mpq_set_double(claim->bound, bound)) {
            mpq_set(claim->bound, tree->cutoff);
        }
        code = lift_to_step(tree, claim->bound);
    }
    if (code == VC_OK) {
        writing w = {tree, .enough = fmin(bound, tree->closing)};
        tree->writings++;
        mark(&w, tree->root);
        code = write_text(&w, &claim->tree);
    }
    pthread_mutex_unlock(&tree->lock);
    if (code != VC_OK) {
        vc_claim_free(claim);
        return code;
    }
    *out = claim;
    return VC_OK;
}

vc_code vc_tree_save(vc_tree *tree, const vc_branch *only, char **text) {
    *text = NULL;
    writing w = {tree, .saving = true, .only = only,
                 .way = VC_NEW(const vc_branch *, VC_DEEPEST_BRANCH + 2)};
    VC_TRY(w.way ? VC_OK : VC_NO_MEMORY);
    for (const vc_branch *branch = only; branch; branch = branch->parent) {
        w.way[branch->depth] = branch;
    }
    pthread_mutex_lock(&tree->lock);
    w.enough = tree->closing;
    vc_code code = write_text(&w, text);
    pthread_mutex_unlock(&tree->lock);
    free((void *)w.way);
    return code;
}
