/* The tree, its branches and their bounds. */
#include "record/state.h"
#include "theorem/decimal.h"

#include <math.h>

double vc_round_down(mpq_srcptr value) {
    return vc_rounded(value, false);
}

static double ratio(mpz_srcptr above, mpz_srcptr below) {
    long exponents[2];
    double quotient = mpz_get_d_2exp(&exponents[0], above) / mpz_get_d_2exp(&exponents[1], below);
    return ldexp(quotient, (int)(exponents[0] - exponents[1]));
}

vc_code vc_known_row_init(vc_known_row *row, vc_line *line, const vc_model *model) {
    *row = (vc_known_row){.line = line};
    double *value = line ? VC_NEW(double, line->count) : NULL;
    if (!value) {
        return VC_NO_MEMORY;
    }
    row->entries = (vc_entries){line->count, line->index, value};
    for (int k = 0; k < line->count; k++) {
        value[k] = ratio(line->value[k], line->scale);
        row->largest = fmax(row->largest, fabs(value[k]));
    }
    mpz_t step;
    mpz_init(step);
    vc_line_step(line, model, step);
    for (int side = 0; side < 2; side++) {
        row->end[side] = side ? INFINITY : -INFINITY;
        if (line->finite[side]) {
            row->end[side] = ratio(line->end[side], line->scale);
            if (mpz_sgn(step) != 0) {
                mpz_gcd(step, step, line->end[side]);
            }
        }
    }
    row->unit = ratio(step, line->scale);
    mpz_clear(step);
    return VC_OK;
}

static void clear_fact(vc_fact *fact) {
    if (fact->row) {
        free((void *)fact->row->entries.value);
        vc_line_free(fact->row->line);
        free(fact->row);
    }
}

vc_code vc_fact_init_row(vc_fact *fact, vc_tree *tree, vc_line *line) {
    *fact = (vc_fact){.end = -1,
                      .number = tree->lines.model->rows.size + (int)tree->derived_count,
                      .row = VC_NEW(vc_known_row, 1)};
    if (!fact->row) {
        vc_line_free(line);
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_known_row_init(fact->row, line, tree->lines.model));
    VC_TRY(vc_reserve(&tree->derived, &tree->derived_capacity, tree->derived_count + 1,
                      sizeof(vc_fact *)));
    tree->derived[tree->derived_count++] = fact;
    return VC_OK;
}

void vc_weights_clear(vc_weights *weights) {
    for (int k = 0; weights->big && k < weights->count; k++) {
        mpz_clear(weights->big[k]);
    }
    free(weights->row);
    free(weights->small);
    free(weights->big);
    *weights = (vc_weights){0};
}

void vc_weights_get(const vc_weights *weights, int k, mpz_ptr out) {
    if (weights->big) {
        mpz_set(out, weights->big[k]);
    } else {
        mpz_set_d(out, weights->small[k]);
    }
}

void vc_record_free(vc_record *record) {
    if (record) {
        for (int k = 0; k < record->fact_count; k++) {
            clear_fact(&record->facts[k]);
        }
        vc_weights_clear(&record->weights);
        free(record->uses);
        free(record->facts);
        free(record->text);
        free(record->claim);
        free(record);
    }
}

vc_branch *vc_branch_new(vc_tree *tree, vc_branch *parent) {
    vc_branch *branch = VC_NEW(vc_branch, 1);
    if (branch) {
        *branch = (vc_branch){.tree = tree,
                              .parent = parent,
                              .older = tree->newest,
                              .depth = parent ? parent->depth + 1 : 0,
                              .bound = -INFINITY};
        tree->newest = branch;
    }
    return branch;
}

static vc_code describe_objective(vc_tree *tree) {
    const vc_model *model = tree->lines.model;
    if (vc_row_quadratic(model, VC_OBJECTIVE_ROW)) {
        return VC_OK;
    }
    mpq_t end;
    mpq_init(end);
    vc_number_to_mpq(model->constant, end);
    vc_line *line = vc_line_new(&tree->lines.objective, end, NULL);
    mpq_clear(end);
    VC_TRY(line ? VC_OK : VC_NO_MEMORY);
    for (int k = 0; k < line->count; k++) {
        mpz_neg(line->value[k], line->value[k]);
    }
    vc_line_step(line, model, mpq_numref(tree->step));
    mpq_set_den(tree->step, line->scale);
    mpq_canonicalize(tree->step);
    return vc_known_row_init(&tree->objective, line, model);
}

static vc_code plant(vc_tree *tree, const vc_model *model, vc_error *error) {
    VC_TRY(vc_lines_init(&tree->lines, model, error));
    tree->rows = VC_NEW(vc_known_row, model->rows.size);
    tree->root = vc_branch_new(tree, NULL);
    VC_TRY(tree->rows && tree->root ? VC_OK : VC_NO_MEMORY);
    for (int i = 0; i < model->rows.size; i++) {
        VC_TRY(vc_known_row_init(&tree->rows[i], tree->lines.rows[i], model));
    }
    return describe_objective(tree);
}

vc_code vc_tree_new(const vc_model *model, vc_tree **out, vc_error *error) {
    vc_tree *tree = *out = VC_NEW(vc_tree, 1);
    VC_TRY(tree ? VC_OK : VC_NO_MEMORY);
    pthread_mutex_init(&tree->lock, NULL);
    mpq_inits(tree->step, tree->cutoff, NULL);
    tree->closing = INFINITY;
    vc_code code = plant(tree, model, error);
    if (code != VC_OK) {
        vc_tree_free(tree);
        *out = NULL;
    }
    return code;
}

void vc_tree_free(vc_tree *tree) {
    if (!tree) {
        return;
    }
    while (tree->newest) {
        vc_branch *branch = tree->newest;
        tree->newest = branch->older;
        while (branch->first) {
            vc_record *record = branch->first;
            branch->first = record->next;
            vc_record_free(record);
        }
        vc_record_free(branch->leaf);
        vc_record_free(branch->supposed);
        clear_fact(&branch->entry);
        free(branch);
    }
    for (int i = 0; tree->rows && i < tree->lines.model->rows.size; i++) {
        free((void *)tree->rows[i].entries.value);
    }
    free((void *)tree->objective.entries.value);
    vc_line_free(tree->objective.line);
    free(tree->rows);
    free(tree->derived);
    vc_lines_clear(&tree->lines);
    mpq_clears(tree->step, tree->cutoff, NULL);
    pthread_mutex_destroy(&tree->lock);
    free(tree);
}

vc_branch *vc_tree_root(vc_tree *tree) {
    return tree->root;
}

vc_branch *vc_branch_child(const vc_branch *branch, int side) {
    return branch->children[side != 0];
}

double vc_tree_step(const vc_tree *tree) {
    return mpq_get_d(tree->step);
}

void vc_tree_cut_off(vc_tree *tree, mpq_srcptr cutoff) {
    vc_cutoff exact;
    bool sharpened = vc_cutoff_init(&exact, &tree->lines, cutoff) == VC_OK && !exact.strict;
    double closing =
        sharpened ? nextafter(vc_round_down(exact.top), INFINITY) : vc_rounded(cutoff, true);
    vc_cutoff_clear(&exact);
    pthread_mutex_lock(&tree->lock);
    if (tree->cutoff_changes == 0 || mpq_cmp(cutoff, tree->cutoff) < 0) {
        mpq_set(tree->cutoff, cutoff);
        tree->cutoff_changes++;
        tree->closing = fmin(tree->closing, closing);
    }
    pthread_mutex_unlock(&tree->lock);
}

static double own_bound(const vc_branch *branch) {
    return branch->bound >= branch->tree->closing ? INFINITY : branch->bound;
}

double vc_subtree_bound(const vc_branch *branch) {
    double own = own_bound(branch);
    if (own == INFINITY || !branch->children[0]) {
        return own;
    }
    return fmax(own,
                fmin(vc_subtree_bound(branch->children[0]), vc_subtree_bound(branch->children[1])));
}

double vc_branch_bound(const vc_branch *branch) {
    vc_tree *tree = branch->tree;
    double bound = -INFINITY;
    pthread_mutex_lock(&tree->lock);
    for (; branch; branch = branch->parent) {
        bound = fmax(bound, own_bound(branch));
    }
    pthread_mutex_unlock(&tree->lock);
    return bound;
}

static vc_code list_open(vc_branch *branch, vc_branch ***list, size_t *count, size_t *capacity) {
    if (own_bound(branch) == INFINITY) {
        return VC_OK;
    }
    if (branch->children[0]) {
        VC_TRY(list_open(branch->children[0], list, count, capacity));
        return list_open(branch->children[1], list, count, capacity);
    }
    VC_TRY(vc_reserve(list, capacity, *count + 1, sizeof(vc_branch *)));
    (*list)[(*count)++] = branch;
    return VC_OK;
}

vc_code vc_tree_open_branches(vc_tree *tree, vc_branch *top, vc_branch ***out, size_t *count) {
    size_t capacity = 0;
    *out = NULL;
    *count = 0;
    if (vc_branch_bound(top) == INFINITY) {
        return VC_OK;
    }
    pthread_mutex_lock(&tree->lock);
    vc_code code = list_open(top, out, count, &capacity);
    pthread_mutex_unlock(&tree->lock);
    if (code != VC_OK) {
        free(*out);
        *out = NULL;
        *count = 0;
    }
    return code;
}
