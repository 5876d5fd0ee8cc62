/* Reads a saved tree into another. Every record is proven again, and one that fails is left out. */
#include "certificate/text.h"
#include "fast/node/tree.h"
#include "record/state.h"

#include <limits.h>

enum { LOST_ROW = INT_MAX };

typedef struct {
    vc_tokens tokens;
    vc_cursor *cursor;
    vc_branch *only;
    int *numbers; /* of the saved derived rows in scope, in this tree */
    size_t count, capacity;
    int depth;
    mpq_t number;
} merging;

static bool going(const merging *m) {
    return m->tokens.code == VC_OK;
}

/* Only a lack of memory is a failure. */
static bool worked(merging *m, vc_code code) {
    if (code == VC_NO_MEMORY) {
        vc_tokens_fail(&m->tokens, code, "out of memory");
    }
    return code == VC_OK && going(m);
}

static void push_row(merging *m, int number) {
    if (worked(m, vc_reserve(&m->numbers, &m->capacity, m->count + 1, sizeof *m->numbers))) {
        m->numbers[m->count++] = number;
    }
}

static int number_at(const merging *m, int64_t position) {
    int64_t past = position - m->cursor->box.model->rows.size;
    return past < 0                   ? (int)position
           : past == 0                ? VC_OBJECTIVE_ROW
           : past > (int64_t)m->count ? LOST_ROW
                                      : m->numbers[past - 1];
}

static int read_count(merging *m) {
    return vc_tokens_integer(&m->tokens, 0, m->cursor->box.model->rows.size + (int)m->count + 1);
}

static void read_weights(merging *m, vc_weights *out) {
    int count = read_count(m);
    *out = (vc_weights){.row = VC_NEW(int, count), .big = VC_NEW(mpz_t, count)};
    double *small = VC_NEW(double, count);
    bool fits = true;
    int64_t position = 0;
    worked(m, out->row && out->big && small ? VC_OK : VC_NO_MEMORY);
    for (; out->row && out->big && small && going(m) && out->count < count; out->count++) {
        position += read_count(m);
        out->row[out->count] = number_at(m, position);
        vc_tokens_rational(&m->tokens, m->number);
        mpz_init_set(out->big[out->count], mpq_numref(m->number));
        fits = fits && mpz_sizeinbase(out->big[out->count], 2) <= 53;
        small[out->count] = fits ? mpz_get_d(out->big[out->count]) : 0;
    }
    for (int k = 0; fits && k < out->count; k++) {
        mpz_clear(out->big[k]);
    }
    if (fits) {
        free(out->big);
        out->big = NULL;
    }
    out->small = small;
}

static void read_sum(merging *m, bool has_ends, bool live) {
    vc_weights weights;
    read_weights(m, &weights);
    vc_new_end *ends = NULL;
    size_t capacity = 0;
    int count = has_ends ? vc_tokens_integer(&m->tokens, 0, INT_MAX) : 0;
    for (int k = 0;
         k < count && worked(m, vc_reserve(&ends, &capacity, (size_t)k + 1, sizeof *ends)); k++) {
        int end = vc_tokens_integer(&m->tokens, 0, 2 * m->cursor->sum.size - 1);
        vc_tokens_rational(&m->tokens, m->number);
        ends[k] = (vc_new_end){end / 2, end & 1, vc_round_down(m->number)};
    }
    if (live && going(m)) {
        worked(m, has_ends ? vc_record_ends(m->cursor, &weights, ends, count)
                           : vc_record_leaf(m->cursor, &weights, &(double){0}));
    }
    free(ends);
    vc_weights_clear(&weights);
}

static void read_ordered(merging *m, int64_t size, vc_combination *out) {
    *out = (vc_combination){0};
    vc_read_combination(&m->tokens, out);
    if (!vc_combination_is_ordered(out, size)) {
        vc_tokens_fail(&m->tokens, VC_BAD_INPUT, "indices are out of order or of range");
    }
}

static void read_model(merging *m, bool live) {
    vc_cursor *cursor = m->cursor;
    vc_combination_clear(&cursor->model_ends);
    read_ordered(m, 2 * (int64_t)cursor->sum.size, &cursor->model_ends);
    int count = read_count(m);
    int *rows = VC_NEW(int, count);
    for (int k = 0; rows && k < count; k++) {
        rows[k] = number_at(m, read_count(m));
    }
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    vc_model *model = NULL;
    if (worked(m, rows && claim ? VC_OK : VC_NO_MEMORY)) {
        vc_tokens_expect(&m->tokens, "claim");
        vc_read_claim(&m->tokens, cursor->box.model, claim);
    }
    if (live && going(m) && worked(m, vc_record_model(cursor, rows, count, &model)) &&
        worked(m, vc_prove_leaf(NULL, model, claim, NULL))) {
        worked(m, vc_cursor_claim(cursor, claim, &(double){0}));
    }
    vc_model_free(model);
    vc_claim_free(claim);
    free(rows);
}

static bool same_line(const vc_line *a, const vc_line *b) {
    bool same = a->count == b->count && a->strict == b->strict &&
                mpz_cmp(a->scale, b->scale) == 0 && mpz_cmp(a->end[0], b->end[0]) == 0;
    for (int k = 0; same && k < a->count; k++) {
        same = a->index[k] == b->index[k] && mpz_cmp(a->value[k], b->value[k]) == 0;
    }
    return same;
}

/* The number of an equal row in scope, or LOST_ROW. It frees the line. */
static int find_row(const merging *m, vc_line *line) {
    int number = LOST_ROW;
    for (int k = 0; line && number == LOST_ROW && k < m->cursor->cut_count; k++) {
        const vc_fact *cut = m->cursor->cuts[k];
        number = same_line(line, cut->row->line) ? cut->number : LOST_ROW;
    }
    vc_line_free(line);
    return number;
}

static void read_cone(merging *m, bool live) {
    vc_space_id space = (vc_space_id)vc_tokens_choice(&m->tokens, vc_space_words);
    vc_combination z;
    read_ordered(m, INT_MAX, &z);
    vc_cut cut = {.row = LOST_ROW};
    vc_line *line = NULL;
    if (live && going(m) &&
        worked(m, vc_line_support(&m->cursor->tree->lines, space, &z, vc_prove_leaf, NULL, &line,
                                  NULL)) &&
        (cut.row = find_row(m, line)) == LOST_ROW) {
        worked(m, vc_record_support(m->cursor, space, &z, &cut));
    }
    push_row(m, cut.row);
    vc_combination_clear(&z);
}

static void read_branch(merging *m, vc_branch *branch, bool enters_by_row);

static void read_cut(merging *m, vc_branch *branch) {
    vc_combination form;
    read_ordered(m, m->cursor->sum.size, &form);
    vc_tokens_rational(&m->tokens, m->number);
    vc_cut cut = {.row = LOST_ROW};
    vc_branch *refutation = NULL;
    if (branch && going(m) &&
        (cut.row = find_row(m, vc_line_new(&form, m->number, NULL))) == LOST_ROW &&
        !worked(m, vc_record_suppose(m->cursor, &form, m->number, &refutation))) {
        refutation = NULL;
    }
    vc_combination_clear(&form);
    read_branch(m, refutation, true);
    if (refutation && worked(m, vc_cursor_move(m->cursor, branch))) {
        worked(m, vc_cursor_conclude(m->cursor, refutation, &cut));
    }
    push_row(m, cut.row);
}

/* Where the branch is split in another way already, the saved subtree is skipped. */
static void read_split(merging *m, vc_branch *branch, bool on_form) {
    vc_combination form = {0};
    int variable = on_form ? 0 : vc_tokens_integer(&m->tokens, 0, m->cursor->sum.size - 1);
    if (on_form) {
        read_ordered(m, m->cursor->sum.size, &form);
    }
    vc_tokens_rational(&m->tokens, m->number);
    double at = vc_round_down(m->number);
    vc_branch *children[2];
    bool live = branch && going(m);
    if (live && !branch->children[0]) {
        live = worked(m, on_form ? vc_record_split(m->cursor, &form, m->number, children)
                                 : vc_cursor_split(m->cursor, variable, at, children));
    } else if (live) {
        const vc_fact *entry = &branch->children[1]->entry;
        vc_line *line = on_form ? vc_line_new(&form, m->number, NULL) : NULL;
        live = on_form ? line && entry->row && same_line(line, entry->row->line)
                       : entry->end == 2 * variable && entry->value == at + 1;
        vc_line_free(line);
    }
    vc_combination_clear(&form);
    for (int side = 0; side < 2; side++) {
        read_branch(m, live ? branch->children[side] : NULL, on_form);
    }
}

/* With a NULL branch it only reads. */
static void read_branch(merging *m, vc_branch *branch, bool enters_by_row) {
    enum { LEAF, ENDS, CUT, CONE, MODEL, ONLY, SPLIT, FORM, STOP };
    static const char *const words[] = {"l",    "e", "cut",  "cone", "model",
                                        "only", "s", "form", "stop", NULL};
    size_t count = m->count;
    if (++m->depth > VC_DEEPEST_BRANCH + 1) {
        vc_tokens_fail(&m->tokens, VC_LIMIT, "the tree is too deep");
    }
    if (enters_by_row) {
        push_row(m, branch ? branch->entry.number : LOST_ROW);
    }
    worked(m, branch ? vc_cursor_move(m->cursor, branch) : VC_OK);
    for (int word = LEAF; word < SPLIT && going(m);) {
        word = vc_tokens_choice(&m->tokens, words);
        if (word == LEAF || word == ENDS) {
            read_sum(m, word == ENDS, branch);
        } else if (word == CUT) {
            read_cut(m, branch);
        } else if (word == CONE) {
            read_cone(m, branch);
        } else if (word == MODEL) {
            read_model(m, branch);
        } else if (word == ONLY) {
            m->only = branch ? branch : m->only;
        } else if (word != STOP) {
            read_split(m, branch, word == FORM);
        }
    }
    m->depth--;
    m->count = count;
}

static void read_tree(merging *m, vc_tree *tree) {
    char digest[65] = "";
    worked(m, vc_model_digest(tree->lines.model, digest));
    vc_tokens_expect(&m->tokens, "vericone-search");
    vc_tokens_expect(&m->tokens, "1");
    if (!vc_tokens_accept(&m->tokens, digest)) {
        vc_tokens_fail(&m->tokens, VC_BAD_INPUT, "this is the search of another problem");
    }
    if (vc_tokens_accept(&m->tokens, "cutoff")) {
        vc_tokens_rational(&m->tokens, m->number);
        if (going(m)) {
            vc_tree_cut_off(tree, m->number);
        }
    }
    read_branch(m, tree->root, false);
    vc_tokens_expect(&m->tokens, "done");
}

vc_code vc_tree_merge(vc_tree *tree, const char *text, vc_branch **only, vc_error *error) {
    merging m = {.only = tree->root};
    VC_TRY(vc_cursor_new(tree, &m.cursor));
    mpq_init(m.number);
    if (vc_tokens_open_text(&m.tokens, text, "saved search", error) == VC_OK) {
        read_tree(&m, tree);
    }
    *only = m.only;
    vc_tokens_close_text(&m.tokens);
    vc_cursor_free(m.cursor);
    mpq_clear(m.number);
    free(m.numbers);
    return m.tokens.code;
}
