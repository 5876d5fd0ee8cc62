/* The records that serve cones and quadratics: supporting rows, and leaves that are claims. */
#include "base/text.h"
#include "certificate/text.h"
#include "derive/narrow.h"
#include "fast/node/tree.h"
#include "record/state.h"

#include <math.h>

/* A point on the boundary of a dual cone moves inward by these shares of its size, in turn. */
static const int NUDGES[] = {-44, -32, -22};

static vc_code print_combination(FILE *out, const void *combination, vc_error *error) {
    (void)error;
    vc_put_combination(out, combination);
    return VC_OK;
}

typedef struct {
    vc_space_id space;
    const vc_combination *z;
} dual_point;

static vc_code print_point(FILE *out, const void *context, vc_error *error) {
    const dual_point *point = context;
    fprintf(out, "%s ", vc_space_words[point->space]);
    return print_combination(out, point->z, error);
}

vc_code vc_record_support(vc_cursor *cursor, vc_space_id space, const vc_combination *z,
                          vc_cut *out) {
    vc_line *line = NULL;
    VC_TRY(vc_line_support(&cursor->tree->lines, space, z, vc_prove_leaf, NULL, &line, NULL));
    vc_record *record = VC_NEW(vc_record, 1);
    if (!record || !(record->facts = VC_NEW(vc_fact, 1)) ||
        vc_print_to_text(&record->text, print_point, &(dual_point){space, z}, NULL) != VC_OK) {
        vc_record_free(record);
        vc_line_free(line);
        return VC_NO_MEMORY;
    }
    record->kind = VC_RECORD_CONE;
    record->fact_count = 1;
    VC_TRY(vc_cursor_append(cursor, record, line));
    *out = vc_cut_of(record->facts);
    return VC_OK;
}

/* Adds to each block that z touches a multiple of the centre of its dual cone. */
static vc_code nudge(const vc_space *space, const vc_combination *z, int exponent,
                     vc_combination *out) {
    vc_code code = VC_OK;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < z->count;) {
        vc_block dual = *vc_space_block(space, z->terms[k].index);
        dual.kind = vc_dual_kind(dual.kind);
        double size = 0;
        for (int at = k; at < z->count && z->terms[at].index < dual.start + dual.size; at++) {
            size = fmax(size, fabs(mpq_get_d(z->terms[at].value)));
        }
        for (int i = 0; code == VC_OK && i < dual.size; i++) {
            double entry = ldexp(vc_cone_centre(&dual, i), ilogb(size) + exponent);
            if (k < z->count && z->terms[k].index == dual.start + i) {
                entry += mpq_get_d(z->terms[k++].value);
            }
            code = vc_mpq_set_double(value, entry) ? VC_OK : VC_UNPROVEN;
            if (code == VC_OK && entry != 0) {
                code = vc_combination_append(out, dual.start + i, value);
            }
        }
    }
    mpq_clear(value);
    return code;
}

vc_code vc_cursor_support(vc_cursor *cursor, bool of_rows, vc_entries z, vc_cut *out) {
    vc_space_id id = of_rows ? VC_ROWS : VC_VARIABLES;
    const vc_space *space = vc_model_space(cursor->tree->lines.model, id);
    vc_combination exact;
    vc_code code = vc_combination_of(z, space->size, &exact);
    bool valid = code == VC_OK;
    code = valid ? vc_record_support(cursor, id, &exact, out) : code;
    for (size_t k = 0; valid && code == VC_UNPROVEN && k < sizeof NUDGES / sizeof *NUDGES; k++) {
        vc_combination inner = {0};
        code = nudge(space, &exact, NUDGES[k], &inner);
        code = code == VC_OK ? vc_record_support(cursor, id, &inner, out) : code;
        vc_combination_clear(&inner);
    }
    vc_combination_clear(&exact);
    return code;
}

vc_code vc_record_model(vc_cursor *cursor, const int *rows, int count, vc_model **out) {
    *out = NULL;
    free(cursor->model_rows);
    cursor->model_rows = VC_NEW(int, count);
    cursor->model_row_count = 0;
    vc_combination *forms = VC_NEW(vc_combination, count);
    vc_code code = forms && cursor->model_rows ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < count; k++) {
        const vc_known_row *row = vc_cursor_row(cursor, rows[k]);
        bool derived = row && rows[k] >= cursor->tree->lines.model->rows.size;
        code = derived ? vc_line_to_row(row->line, cursor->sum.size, &forms[k]) : VC_BAD_INPUT;
        cursor->model_rows[cursor->model_row_count++] = rows[k];
    }
    if (code == VC_OK) {
        code = vc_model_narrow(cursor->tree->lines.model, &cursor->model_ends, forms, count, out,
                               NULL);
    }
    for (int k = 0; forms && k < count; k++) {
        vc_combination_clear(&forms[k]);
    }
    free(forms);
    return code;
}

/* Whether the model's own end is weaker than the cursor's. */
static bool is_tightened(const vc_cursor *cursor, int end) {
    if (cursor->source[end] || !cursor->box.ends[end].finite) {
        return cursor->source[end] != NULL;
    }
    const vc_model *model = cursor->tree->lines.model;
    double own = vc_space_end(&model->variables, end / 2, end & 1).value;
    return vc_is_integer(model, end / 2) && own != cursor->ends[end & 1][end / 2];
}

vc_code vc_cursor_model(vc_cursor *cursor, const int *rows, int count, vc_model **out) {
    *out = NULL;
    vc_combination_clear(&cursor->model_ends);
    for (int end = 0; end < 2 * cursor->sum.size; end++) {
        if (is_tightened(cursor, end)) {
            VC_TRY(vc_combination_append(&cursor->model_ends, end, cursor->box.ends[end].value));
        }
    }
    return vc_record_model(cursor, rows, count, out);
}

static vc_code print_claim(FILE *out, const void *claim, vc_error *error) {
    (void)error;
    vc_put_claim(out, claim);
    return VC_OK;
}

static vc_code fill_claim(const vc_cursor *cursor, const vc_claim *claim, vc_record *record) {
    const vc_combination *ends = &cursor->model_ends;
    record->kind = VC_RECORD_CLAIM;
    record->uses = VC_NEW(vc_fact *, ends->count);
    VC_TRY(record->uses ? VC_OK : VC_NO_MEMORY);
    for (const struct vc_term *end = ends->terms; end && end < ends->terms + ends->count; end++) {
        VC_TRY(vc_box_implies(&cursor->box, end->index, end->value) ? VC_OK : VC_UNPROVEN);
        if (cursor->source[end->index]) {
            record->uses[record->use_count++] = cursor->source[end->index];
        }
    }
    for (int k = 0; k < cursor->model_row_count; k++) {
        VC_TRY(vc_cursor_row(cursor, cursor->model_rows[k]) ? VC_OK : VC_UNPROVEN);
    }
    VC_TRY(vc_duplicate(cursor->model_rows, (size_t)cursor->model_row_count, sizeof(int),
                        &record->weights.row));
    record->weights.count = cursor->model_row_count;
    VC_TRY(vc_print_to_text(&record->text, print_combination, ends, NULL));
    return vc_print_to_text(&record->claim, print_claim, claim, NULL);
}

vc_code vc_cursor_claim(vc_cursor *cursor, const vc_claim *claim, double *bound) {
    *bound = -INFINITY;
    if (vc_goal_is_primal(claim->goal) || claim->assumed || claim->subject.name[0] != '\0') {
        return VC_UNPROVEN;
    }
    vc_record *record = VC_NEW(vc_record, 1);
    vc_code code = record ? fill_claim(cursor, claim, record) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_record_free(record);
        return code;
    }
    bool closes =
        claim->goal == VC_GOAL_INFEASIBLE || vc_cutoff_excludes(&cursor->cutoff, claim->bound);
    *bound = closes ? INFINITY : vc_round_down(claim->bound);
    vc_cursor_set_leaf(cursor, record, *bound);
    return VC_OK;
}
