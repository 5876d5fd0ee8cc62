/* A cursor holds the ends and the rows of one branch. */
#include "record/state.h"
#include "theorem/decimal.h"

#include <math.h>
#include <string.h>

static vc_code set_up(vc_cursor *cursor) {
    const vc_model *model = cursor->tree->lines.model;
    int size = model->variables.size;
    vc_code code = vc_cutoff_init(&cursor->cutoff, &cursor->tree->lines, NULL);
    code = vc_sum_init(&cursor->sum, size) == VC_OK ? code : VC_NO_MEMORY;
    VC_TRY(vc_box_init(&cursor->box, model));
    VC_TRY(code);
    cursor->ends[0] = VC_NEW(double, size);
    cursor->ends[1] = VC_NEW(double, size);
    cursor->source = VC_NEW(vc_fact *, 2 * size);
    cursor->reduced = VC_NEW(double, size);
    cursor->magnitude = VC_NEW(double, size);
    cursor->listed = VC_NEW(int, size);
    if (!cursor->ends[0] || !cursor->ends[1] || !cursor->source || !cursor->reduced ||
        !cursor->magnitude || !cursor->listed) {
        return VC_NO_MEMORY;
    }
    for (int end = 0; end < 2 * size; end++) {
        const vc_box_end *exact = &cursor->box.ends[end];
        cursor->ends[end & 1][end / 2] = exact->finite ? vc_rounded(exact->value, end & 1)
                                         : end & 1     ? INFINITY
                                                       : -INFINITY;
    }
    return vc_cursor_move(cursor, cursor->tree->root);
}

vc_code vc_cursor_new(vc_tree *tree, vc_cursor **out) {
    *out = VC_NEW(vc_cursor, 1);
    VC_TRY(*out ? VC_OK : VC_NO_MEMORY);
    (*out)->tree = tree;
    mpq_init((*out)->number);
    vc_code code = set_up(*out);
    if (code != VC_OK) {
        vc_cursor_free(*out);
        *out = NULL;
    }
    return code;
}

void vc_cursor_free(vc_cursor *cursor) {
    if (!cursor) {
        return;
    }
    vc_box_clear(&cursor->box);
    vc_sum_clear(&cursor->sum);
    vc_cutoff_clear(&cursor->cutoff);
    vc_combination_clear(&cursor->model_ends);
    mpq_clear(cursor->number);
    void *arrays[] = {cursor->ends[0], cursor->ends[1],   cursor->source,    cursor->replaced,
                      cursor->levels,  cursor->cuts,      cursor->in_scope,  cursor->reduced,
                      cursor->listed,  cursor->magnitude, cursor->model_rows};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
        free(arrays[k]);
    }
    free(cursor);
}

static size_t slot_of(const vc_cursor *cursor, int row) {
    return (size_t)row - (size_t)cursor->tree->lines.model->rows.size;
}

static vc_code apply_row(vc_cursor *cursor, vc_fact *fact) {
    size_t slot = slot_of(cursor, fact->number);
    size_t known = cursor->scope_size;
    VC_TRY(vc_reserve(&cursor->in_scope, &cursor->scope_size, slot + 1, sizeof(vc_fact *)));
    memset(cursor->in_scope + known, 0, (cursor->scope_size - known) * sizeof(vc_fact *));
    VC_TRY(vc_reserve(&cursor->cuts, &cursor->cut_capacity, (size_t)cursor->cut_count + 1,
                      sizeof(vc_fact *)));
    cursor->cuts[cursor->cut_count++] = cursor->in_scope[slot] = fact;
    return VC_OK;
}

static vc_code apply(vc_cursor *cursor, vc_fact *fact) {
    if (fact->end < 0) {
        return apply_row(cursor, fact);
    }
    size_t depth = cursor->box.depth;
    VC_TRY(vc_reserve(&cursor->replaced, &cursor->replaced_capacity, depth + 1,
                      sizeof *cursor->replaced));
    mpq_set_d(cursor->number, fact->value);
    VC_TRY(vc_box_tighten(&cursor->box, fact->end, cursor->number));
    if (cursor->box.depth > depth) {
        double *end = &cursor->ends[fact->end & 1][fact->end / 2];
        cursor->replaced[depth] = (struct vc_replaced){cursor->source[fact->end], *end};
        cursor->source[fact->end] = fact;
        *end = fact->value;
    }
    return VC_OK;
}

static void leave_levels(vc_cursor *cursor, int kept) {
    if (kept >= cursor->level_count) {
        return;
    }
    const struct vc_level *level = &cursor->levels[kept];
    for (size_t k = cursor->box.depth; k-- > level->box_depth;) {
        int end = cursor->box.trail[k].end;
        cursor->source[end] = cursor->replaced[k].source;
        cursor->ends[end & 1][end / 2] = cursor->replaced[k].value;
    }
    vc_box_undo(&cursor->box, level->box_depth);
    while (cursor->cut_count > level->cut_count) {
        cursor->in_scope[slot_of(cursor, cursor->cuts[--cursor->cut_count]->number)] = NULL;
    }
    cursor->level_count = kept;
}

/* Applies the records of the last level that are new to the cursor. */
static vc_code catch_up(vc_cursor *cursor) {
    struct vc_level *level = &cursor->levels[cursor->level_count - 1];
    while (level->applied != level->branch->last) {
        const vc_record *record = level->applied ? level->applied->next : level->branch->first;
        for (int k = 0; k < record->fact_count; k++) {
            VC_TRY(apply(cursor, &record->facts[k]));
        }
        level->applied = record;
    }
    return VC_OK;
}

static vc_code move(vc_cursor *cursor, vc_branch *target) {
    VC_TRY(vc_reserve(&cursor->levels, &cursor->level_capacity, (size_t)target->depth + 1,
                      sizeof *cursor->levels));
    struct vc_level *levels = cursor->levels;
    const vc_branch *common = target;
    while (common &&
           (common->depth >= cursor->level_count || levels[common->depth].branch != common)) {
        common = common->parent;
    }
    int kept = 0;
    while (common && kept <= common->depth &&
           (kept == 0 || levels[kept - 1].applied == levels[kept - 1].branch->last)) {
        kept++;
    }
    leave_levels(cursor, kept);
    for (vc_branch *branch = target; branch && branch->depth >= kept; branch = branch->parent) {
        levels[branch->depth].branch = branch;
    }
    VC_TRY(kept > 0 ? catch_up(cursor) : VC_OK);
    while (cursor->level_count <= target->depth) {
        struct vc_level *level = &levels[cursor->level_count++];
        *level = (struct vc_level){level->branch, NULL, cursor->box.depth, cursor->cut_count};
        VC_TRY(level->branch->parent ? apply(cursor, &level->branch->entry) : VC_OK);
        VC_TRY(catch_up(cursor));
    }
    return VC_OK;
}

vc_code vc_cursor_move(vc_cursor *cursor, vc_branch *branch) {
    vc_tree *tree = cursor->tree;
    pthread_mutex_lock(&tree->lock);
    vc_code code = move(cursor, branch);
    if (code != VC_OK) {
        leave_levels(cursor, 1);
    }
    cursor->at = code == VC_OK ? branch : tree->root;
    if (code == VC_OK && cursor->cutoff_changes != tree->cutoff_changes) {
        vc_cutoff_clear(&cursor->cutoff);
        code = vc_cutoff_init(&cursor->cutoff, &tree->lines, tree->cutoff);
        cursor->cutoff_changes = code == VC_OK ? tree->cutoff_changes : 0;
    }
    pthread_mutex_unlock(&tree->lock);
    return code;
}

const double *vc_cursor_ends(const vc_cursor *cursor, bool upper) {
    return cursor->ends[upper];
}

int vc_cursor_cut_count(const vc_cursor *cursor) {
    return cursor->cut_count;
}

vc_cut vc_cut_of(const vc_fact *fact) {
    return (vc_cut){fact->number, fact->row->entries, fact->row->end[0]};
}

vc_cut vc_cursor_cut(const vc_cursor *cursor, int position) {
    return vc_cut_of(cursor->cuts[position]);
}

const vc_known_row *vc_cursor_row(const vc_cursor *cursor, int row) {
    if (row < cursor->tree->lines.model->rows.size) {
        return row >= 0 ? &cursor->tree->rows[row] : NULL;
    }
    size_t slot = slot_of(cursor, row);
    return slot < cursor->scope_size && cursor->in_scope[slot] ? cursor->in_scope[slot]->row : NULL;
}

vc_code vc_cursor_append(vc_cursor *cursor, vc_record *record, vc_line *line) {
    vc_branch *branch = cursor->at;
    pthread_mutex_lock(&cursor->tree->lock);
    vc_code code = line ? vc_fact_init_row(record->facts, cursor->tree, line) : VC_OK;
    if (code == VC_OK) {
        record->previous = branch->last;
        *(branch->last ? &branch->last->next : &branch->first) = record;
        branch->last = record;
        code = catch_up(cursor);
    } else {
        vc_record_free(record);
    }
    pthread_mutex_unlock(&cursor->tree->lock);
    return code;
}

void vc_cursor_set_leaf(vc_cursor *cursor, vc_record *record, double bound) {
    vc_branch *branch = cursor->at;
    pthread_mutex_lock(&cursor->tree->lock);
    bool better = bound > branch->bound;
    vc_record_free(better ? branch->leaf : record);
    if (better) {
        branch->leaf = record;
        branch->bound = bound;
    }
    pthread_mutex_unlock(&cursor->tree->lock);
}

/* The caller holds the lock, and gives the children their entries. */
static vc_code make_children(vc_cursor *cursor, vc_branch *children[2]) {
    if (cursor->at->children[0] || cursor->at->depth >= VC_DEEPEST_BRANCH) {
        return cursor->at->children[0] ? VC_BAD_INPUT : VC_LIMIT;
    }
    children[0] = vc_branch_new(cursor->tree, cursor->at);
    children[1] = vc_branch_new(cursor->tree, cursor->at);
    return children[0] && children[1] ? VC_OK : VC_NO_MEMORY;
}

static bool is_small_integer(double value) {
    return fabs(value) < 0x1p52 && value == floor(value);
}

vc_code vc_cursor_split(vc_cursor *cursor, int variable, double at, vc_branch *children[2]) {
    const vc_model *model = cursor->tree->lines.model;
    if (variable < 0 || variable >= model->variables.size || !vc_is_integer(model, variable) ||
        !is_small_integer(at)) {
        return VC_UNPROVEN;
    }
    pthread_mutex_lock(&cursor->tree->lock);
    vc_code code = make_children(cursor, children);
    for (int side = 0; code == VC_OK && side < 2; side++) {
        children[side]->entry = (vc_fact){.end = 2 * variable + !side, .value = at + side};
        cursor->at->children[side] = children[side];
    }
    pthread_mutex_unlock(&cursor->tree->lock);
    return code;
}

vc_code vc_record_split(vc_cursor *cursor, const vc_combination *form, mpq_srcptr lower,
                        vc_branch *children[2]) {
    vc_tree *tree = cursor->tree;
    pthread_mutex_lock(&tree->lock);
    vc_code code = make_children(cursor, children);
    for (int side = 0; code == VC_OK && side < 2; side++) {
        code = vc_fact_init_row(&children[side]->entry, tree,
                                side ? vc_line_new(form, lower, NULL)
                                     : vc_line_denial(tree->lines.model, form, lower));
    }
    if (code == VC_OK) {
        memcpy(cursor->at->children, children, sizeof cursor->at->children);
    }
    pthread_mutex_unlock(&tree->lock);
    return code;
}

static int by_index(const void *left, const void *right) {
    return ((const struct vc_term *)left)->index - ((const struct vc_term *)right)->index;
}

vc_code vc_combination_of(vc_entries entries, int size, vc_combination *out) {
    *out = (vc_combination){0};
    vc_code code = VC_OK;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < entries.count; k++) {
        if (entries.index[k] < 0 || !vc_mpq_set_double(value, entries.value[k])) {
            code = VC_UNPROVEN;
        } else if (entries.value[k] != 0) {
            code = vc_combination_append(out, entries.index[k], value);
        }
    }
    mpq_clear(value);
    if (out->count > 0) {
        qsort(out->terms, (size_t)out->count, sizeof *out->terms, by_index);
    }
    return code == VC_OK && !vc_combination_is_ordered(out, size) ? VC_UNPROVEN : code;
}

vc_code vc_cursor_split_form(vc_cursor *cursor, vc_entries form, double at,
                             vc_branch *children[2]) {
    vc_combination exact;
    vc_code code = vc_combination_of(form, cursor->sum.size, &exact);
    if (code == VC_OK) {
        bool valid = is_small_integer(at) && vc_mpq_set_double(cursor->number, at + 1);
        code = valid ? vc_record_split(cursor, &exact, cursor->number, children) : VC_UNPROVEN;
    }
    vc_combination_clear(&exact);
    return code;
}

vc_code vc_record_suppose(vc_cursor *cursor, const vc_combination *form, mpq_srcptr lower,
                          vc_branch **refutation) {
    vc_tree *tree = cursor->tree;
    VC_TRY(cursor->at->depth < VC_DEEPEST_BRANCH ? VC_OK : VC_LIMIT);
    pthread_mutex_lock(&tree->lock);
    vc_branch *branch = *refutation = vc_branch_new(tree, cursor->at);
    vc_record *record = branch ? branch->supposed = VC_NEW(vc_record, 1) : NULL;
    vc_code code = VC_NO_MEMORY;
    if (record && (record->facts = VC_NEW(vc_fact, 1)) != NULL) {
        record->kind = VC_RECORD_CUT;
        record->refutation = branch;
        record->fact_count = 1;
        code = vc_fact_init_row(record->facts, tree, vc_line_new(form, lower, NULL));
    }
    if (code == VC_OK) {
        code =
            vc_fact_init_row(&branch->entry, tree, vc_line_denial(tree->lines.model, form, lower));
    }
    pthread_mutex_unlock(&tree->lock);
    return code;
}

vc_code vc_cursor_suppose(vc_cursor *cursor, vc_entries entries, double lower,
                          vc_branch **refutation, int *denial) {
    vc_combination exact;
    vc_code code = vc_combination_of(entries, cursor->sum.size, &exact);
    if (code == VC_OK) {
        code = vc_mpq_set_double(cursor->number, lower)
                   ? vc_record_suppose(cursor, &exact, cursor->number, refutation)
                   : VC_UNPROVEN;
    }
    *denial = code == VC_OK ? (*refutation)->entry.number : -1;
    vc_combination_clear(&exact);
    return code;
}

vc_code vc_cursor_conclude(vc_cursor *cursor, vc_branch *refutation, vc_cut *out) {
    vc_record *record = refutation->supposed;
    VC_TRY(record && refutation->parent == cursor->at ? VC_OK : VC_BAD_INPUT);
    pthread_mutex_lock(&cursor->tree->lock);
    bool closed = vc_subtree_bound(refutation) == INFINITY;
    pthread_mutex_unlock(&cursor->tree->lock);
    VC_TRY(closed ? VC_OK : VC_UNPROVEN);
    refutation->supposed = NULL;
    *out = vc_cut_of(record->facts);
    return vc_cursor_append(cursor, record, NULL);
}
