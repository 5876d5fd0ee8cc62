#include "tree/walk.h"

#include "certificate/text.h"
#include "derive/narrow.h"
#include "tree/sum.h"

#include <limits.h>
#include <string.h>

const char *const vc_record_words[] = {"l", "e", "s", "cut", "cone", "model", NULL};

/* What holds once the subtree that is being read is refuted: a row, or else a lower end. */
typedef struct {
    size_t box_depth, row_count;
    vc_line *line;
    int end;
    mpq_t value;
} alternative;

typedef struct {
    vc_tokens *tokens;
    vc_leaf_prover *prove;
    void *context;
    vc_lines lines;
    vc_cutoff cutoff;
    vc_box box;
    vc_sum sum;
    vc_line **derived;
    size_t row_count, row_capacity;
    alternative *pending;
    size_t depth, capacity;
    mpq_t number;
} walk;

static bool going(const walk *w) {
    return w->tokens->code == VC_OK;
}

static bool require(walk *w, bool holds, const char *otherwise) {
    if (!holds) {
        vc_tokens_fail(w->tokens, VC_UNPROVEN, otherwise);
    }
    return going(w);
}

static bool succeeds(walk *w, vc_code code, const vc_error *cause) {
    if (code != VC_OK) {
        vc_tokens_fail(w->tokens, code,
                       cause && cause->message[0] ? cause->message : vc_code_text(code));
    }
    return going(w);
}

/* Always takes the line, which is NULL if memory was short. */
static void push_row(walk *w, vc_line *line) {
    vc_code code =
        line ? vc_reserve(&w->derived, &w->row_capacity, w->row_count + 1, sizeof(vc_line *))
             : VC_NO_MEMORY;
    if (succeeds(w, code, NULL)) {
        w->derived[w->row_count++] = line;
    } else {
        vc_line_free(line);
    }
}

static void pop_rows(walk *w, size_t count) {
    while (w->row_count > count) {
        vc_line_free(w->derived[--w->row_count]);
    }
}

static alternative *postpone(walk *w) {
    if (!succeeds(w, vc_reserve(&w->pending, &w->capacity, w->depth + 1, sizeof *w->pending),
                  NULL)) {
        return NULL;
    }
    alternative *next = &w->pending[w->depth++];
    *next = (alternative){.box_depth = w->box.depth, .row_count = w->row_count, .end = -1};
    mpq_init(next->value);
    return next;
}

static void resume(walk *w) {
    alternative *next = &w->pending[--w->depth];
    vc_box_undo(&w->box, next->box_depth);
    pop_rows(w, next->row_count);
    if (next->end < 0) {
        push_row(w, next->line);
    } else {
        succeeds(w, vc_box_tighten(&w->box, next->end, next->value), NULL);
    }
    mpq_clear(next->value);
}

/* The model's rows, then the cutoff, then the derived rows. NULL if it is out of scope. */
static const vc_line *row_at(walk *w, int64_t row) {
    int64_t past = row - w->lines.model->rows.size;
    if (!require(w, past <= (int64_t)w->row_count, "a row is cited out of its scope")) {
        return NULL;
    }
    return past < 0 ? w->lines.rows[row] : past == 0 ? w->cutoff.line : w->derived[past - 1];
}

static int read_natural(walk *w) {
    return vc_tokens_integer(w->tokens, 0, INT_MAX);
}

static mpz_ptr read_whole(walk *w) {
    vc_tokens_rational(w->tokens, w->number);
    require(w, mpz_cmp_ui(mpq_denref(w->number), 1) == 0, "this number must be an integer");
    return mpq_numref(w->number);
}

static void read_sum(walk *w) {
    vc_sum_reset(&w->sum);
    int64_t row = 0;
    for (int left = read_natural(w); left > 0 && going(w); left--) {
        row += read_natural(w);
        const vc_line *line = row_at(w, row);
        mpz_srcptr multiplier = read_whole(w);
        require(w, line && vc_sum_add(&w->sum, line, multiplier),
                "a multiplier presses on a row that is not linear, or has no such end");
    }
    vc_sum_measure(&w->sum, &w->box);
}

static void read_ends(walk *w) {
    read_sum(w);
    for (int left = read_natural(w); left > 0 && going(w); left--) {
        int end = vc_tokens_integer(w->tokens, 0, 2 * w->sum.size - 1);
        vc_tokens_rational(w->tokens, w->number);
        if (going(w) && require(w, vc_sum_implies(&w->sum, &w->box, end, w->number),
                                "the new end does not follow")) {
            succeeds(w, vc_box_tighten(&w->box, end, w->number), NULL);
        }
    }
}

static void read_split(walk *w) {
    int variable = vc_tokens_integer(w->tokens, 0, w->sum.size - 1);
    mpz_srcptr at = read_whole(w);
    bool valid = going(w) && require(w, vc_is_integer(w->lines.model, variable),
                                     "the variable of a split is no integer");
    alternative *next = valid ? postpone(w) : NULL;
    if (next) {
        next->end = 2 * variable;
        mpz_add_ui(mpq_numref(next->value), at, 1);
        succeeds(w, vc_box_tighten(&w->box, 2 * variable + 1, w->number), NULL);
    }
}

/* First the case that the row fails, and then the case that it holds. */
static void read_cut(walk *w) {
    vc_combination form = {0};
    vc_read_combination(w->tokens, &form);
    vc_tokens_rational(w->tokens, w->number);
    bool valid = require(w, vc_combination_is_ordered(&form, w->sum.size),
                         "the variables are out of order or of range");
    alternative *next = valid ? postpone(w) : NULL;
    if (next) {
        next->line = vc_line_new(&form, w->number, NULL);
        push_row(w, vc_line_denial(w->lines.model, &form, w->number));
    }
    vc_combination_clear(&form);
}

static void read_cone(walk *w) {
    vc_space_id space = (vc_space_id)vc_tokens_choice(w->tokens, vc_space_words);
    vc_combination z = {0};
    vc_read_combination(w->tokens, &z);
    vc_line *line = NULL;
    vc_error cause = {""};
    if (going(w) &&
        succeeds(w, vc_line_support(&w->lines, space, &z, w->prove, w->context, &line, &cause),
                 &cause)) {
        push_row(w, line);
    }
    vc_combination_clear(&z);
}

/* A relaxation of the node, or NULL after a failure. */
static vc_model *read_model(walk *w) {
    vc_combination ends = {0};
    vc_read_combination(w->tokens, &ends);
    require(w, vc_combination_is_ordered(&ends, 2 * (int64_t)w->sum.size),
            "the ends are out of order or of range");
    for (int k = 0; k < ends.count && going(w); k++) {
        require(w, vc_box_implies(&w->box, ends.terms[k].index, ends.terms[k].value),
                "the model has an end that the node lacks");
    }
    int count = vc_tokens_integer(w->tokens, 0, (int)w->row_count);
    vc_combination *rows = VC_NEW(vc_combination, count);
    succeeds(w, rows ? VC_OK : VC_NO_MEMORY, NULL);
    for (int k = 0; rows && k < count && going(w); k++) {
        const vc_line *line = row_at(w, read_natural(w));
        succeeds(w, line ? vc_line_to_row(line, w->sum.size, &rows[k]) : VC_UNPROVEN, NULL);
    }
    vc_model *model = NULL;
    vc_error cause = {""};
    if (going(w)) {
        succeeds(w, vc_model_narrow(w->lines.model, &ends, rows, count, &model, &cause), &cause);
    }
    for (int k = 0; rows && k < count; k++) {
        vc_combination_clear(&rows[k]);
    }
    free(rows);
    vc_combination_clear(&ends);
    return model;
}

static bool is_plain_bound(const vc_claim *claim) {
    return (claim->goal == VC_GOAL_LOWER || claim->goal == VC_GOAL_INFEASIBLE) && !claim->assumed &&
           claim->subject.name[0] == '\0';
}

static void read_claim(walk *w) {
    vc_model *model = read_model(w);
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    vc_error cause = {""};
    if (succeeds(w, claim ? VC_OK : VC_NO_MEMORY, NULL) && claim) {
        vc_tokens_expect(w->tokens, "claim");
        vc_read_claim(w->tokens, model, claim);
        if (require(w, is_plain_bound(claim), "a leaf must claim a lower bound or infeasibility") &&
            succeeds(w, w->prove(w->context, model, claim, &cause), &cause)) {
            require(w,
                    claim->goal == VC_GOAL_INFEASIBLE ||
                        vc_cutoff_excludes(&w->cutoff, claim->bound),
                    "the bound of a leaf is below that of the tree");
        }
    }
    vc_claim_free(claim);
    vc_model_free(model);
}

/* True if the record refutes its node. */
static bool read_record(walk *w) {
    switch ((vc_record_kind)vc_tokens_choice(w->tokens, vc_record_words)) {
    case VC_RECORD_LEAF:
        read_sum(w);
        return require(w, vc_sum_refutes(&w->sum, &w->box), "the leaf is not refuted");
    case VC_RECORD_CLAIM:
        read_claim(w);
        return going(w);
    case VC_RECORD_ENDS:
        read_ends(w);
        break;
    case VC_RECORD_SPLIT:
        read_split(w);
        break;
    case VC_RECORD_CUT:
        read_cut(w);
        break;
    case VC_RECORD_CONE:
        read_cone(w);
        break;
    }
    return false;
}

static vc_code read_tree(walk *w, const vc_stop *stop) {
    while (succeeds(w, vc_poll(stop), NULL)) {
        if (read_record(w)) {
            if (w->depth == 0) {
                break;
            }
            resume(w);
        }
    }
    vc_tokens_expect(w->tokens, "done");
    return w->tokens->code;
}

static vc_code run(walk *w, const vc_model *model, const vc_claim *claim, const vc_stop *stop,
                   vc_error *error) {
    vc_code code = vc_lines_init(&w->lines, model, error);
    if (code != VC_OK) {
        vc_lines_clear(&w->lines);
        return code;
    }
    mpq_init(w->number);
    code =
        vc_cutoff_init(&w->cutoff, &w->lines, claim->goal == VC_GOAL_LOWER ? claim->bound : NULL);
    code = vc_box_init(&w->box, model) == VC_OK ? code : VC_NO_MEMORY;
    code = vc_sum_init(&w->sum, model->variables.size) == VC_OK ? code : VC_NO_MEMORY;
    if (code == VC_OK) {
        vc_error *outer = w->tokens->error;
        w->tokens->error = error;
        code = read_tree(w, stop);
        w->tokens->error = outer;
    }
    for (; w->depth > 0; w->depth--) {
        vc_line_free(w->pending[w->depth - 1].line);
        mpq_clear(w->pending[w->depth - 1].value);
    }
    pop_rows(w, 0);
    free(w->pending);
    free(w->derived);
    vc_sum_clear(&w->sum);
    vc_box_clear(&w->box);
    vc_cutoff_clear(&w->cutoff);
    vc_lines_clear(&w->lines);
    mpq_clear(w->number);
    return code;
}

vc_code vc_tree_prove(const vc_model *model, const vc_claim *claim, vc_leaf_prover *prove,
                      void *context, const vc_stop *stop, vc_error *error) {
    if (!vc_claim_has_tree(claim) || !is_plain_bound(claim) || claim->strict ||
        claim->value.name[0] != '\0' || claim->step_count > 0 || claim->evidence_count > 0 ||
        claim->witness.point.size > 0 || claim->witness.held_count > 0) {
        return vc_fail(error, VC_UNPROVEN,
                       "a tree proves only a plain lower bound or infeasibility");
    }
    walk w = {.tokens = claim->tree_stream, .prove = prove, .context = context};
    if (w.tokens) {
        return run(&w, model, claim, stop, error);
    }
    vc_tokens text;
    w.tokens = &text;
    vc_code code = vc_tokens_open_text(&text, claim->tree, "tree", error);
    code = code == VC_OK ? run(&w, model, claim, stop, error) : code;
    if (code == VC_OK && text.token[0] != '\0') {
        code = vc_fail(error, VC_UNPROVEN, "something follows the tree");
    }
    vc_tokens_close_text(&text);
    return code;
}
