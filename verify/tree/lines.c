#include "tree/lines.h"

#include "derive/subjects/copy.h"

#include <math.h>

static void scale_to_integer(mpz_ptr out, mpq_srcptr value, mpz_srcptr scale) {
    mpz_divexact(out, scale, mpq_denref(value));
    mpz_mul(out, out, mpq_numref(value));
}

vc_line *vc_line_new(const vc_combination *form, mpq_srcptr lower, mpq_srcptr upper) {
    vc_line *line = VC_NEW(vc_line, 1);
    if (!line) {
        return NULL;
    }
    mpz_inits(line->scale, line->end[0], line->end[1], NULL);
    line->index = VC_NEW(int, form->count);
    line->value = VC_NEW(mpz_t, form->count);
    if (!line->index || !line->value) {
        vc_line_free(line);
        return NULL;
    }
    mpq_srcptr ends[2] = {lower, upper};
    mpz_set_ui(line->scale, 1);
    for (int k = -2; k < form->count; k++) {
        mpq_srcptr value = k < 0 ? ends[k + 2] : form->terms[k].value;
        if (value) {
            mpz_lcm(line->scale, line->scale, mpq_denref(value));
        }
    }
    for (int side = 0; side < 2; side++) {
        line->finite[side] = ends[side] != NULL;
        if (ends[side]) {
            scale_to_integer(line->end[side], ends[side], line->scale);
        }
    }
    for (int k = 0; form->terms && k < form->count; k++) {
        if (mpq_sgn(form->terms[k].value) != 0) {
            line->index[line->count] = form->terms[k].index;
            mpz_init(line->value[line->count]);
            scale_to_integer(line->value[line->count++], form->terms[k].value, line->scale);
        }
    }
    return line;
}

void vc_line_free(vc_line *line) {
    if (line) {
        for (int k = 0; k < line->count; k++) {
            mpz_clear(line->value[k]);
        }
        mpz_clears(line->scale, line->end[0], line->end[1], NULL);
        free(line->index);
        free(line->value);
        free(line);
    }
}

void vc_line_step(const vc_line *line, const vc_model *model, mpz_ptr out) {
    mpz_set_ui(out, 0);
    for (int k = 0; k < line->count; k++) {
        if (!model->integer || !model->integer[line->index[k]]) {
            mpz_set_ui(out, 0);
            return;
        }
        mpz_gcd(out, out, line->value[k]);
    }
}

vc_line *vc_line_denial(const vc_model *model, const vc_combination *form, mpq_srcptr lower) {
    vc_line *line = vc_line_new(form, lower, NULL);
    if (!line) {
        return NULL;
    }
    for (int k = 0; k < line->count; k++) {
        mpz_neg(line->value[k], line->value[k]);
    }
    mpz_neg(line->end[0], line->end[0]);
    mpz_t step;
    mpz_init(step);
    vc_line_step(line, model, step);
    line->strict = mpz_sgn(step) == 0;
    if (!line->strict) {
        mpz_fdiv_q(line->end[0], line->end[0], step);
        mpz_add_ui(line->end[0], line->end[0], 1);
        mpz_mul(line->end[0], line->end[0], step);
    }
    mpz_clear(step);
    return line;
}

static void unscale(mpq_ptr out, mpz_srcptr value, const vc_line *line) {
    mpq_set_num(out, value);
    mpq_set_den(out, line->scale);
    mpq_canonicalize(out);
}

vc_code vc_line_to_row(const vc_line *line, int variables, vc_combination *out) {
    vc_code code = line->finite[0] ? VC_OK : VC_UNPROVEN;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < line->count; k++) {
        unscale(value, line->value[k], line);
        code = vc_combination_append(out, line->index[k], value);
    }
    unscale(value, line->end[0], line);
    mpq_neg(value, value);
    code = code == VC_OK ? vc_combination_append(out, variables, value) : code;
    mpq_clear(value);
    return code;
}

static vc_code append_numbers(vc_combination *out, const int *index, const vc_number *value,
                              int first, int last) {
    vc_code code = VC_OK;
    mpq_t exact;
    mpq_init(exact);
    for (int k = first; code == VC_OK && k < last; k++) {
        vc_number_to_mpq(value[k], exact);
        code = vc_combination_append(out, index[k], exact);
    }
    mpq_clear(exact);
    return code;
}

static vc_number offset_of(const vc_model *model, int row) {
    int entry = vc_sparse_find(&model->b, row);
    return entry < 0 ? vc_number_of(0) : model->b.value[entry];
}

static vc_line *line_of_row(const vc_lines *lines, int row) {
    const vc_model *model = lines->model;
    const vc_matrix *a = &lines->transpose;
    vc_combination form = {0};
    if (vc_space_block(&model->rows, row)->kind != VC_SET_BOX || vc_row_is_quadratic(model, row)) {
        return vc_line_new(&form, NULL, NULL);
    }
    mpq_t offset, ends[2];
    mpq_inits(offset, ends[0], ends[1], NULL);
    vc_number_to_mpq(offset_of(model, row), offset);
    bool finite[2];
    for (int side = 0; side < 2; side++) {
        vc_number end = vc_space_end(&model->rows, row, side);
        finite[side] = isfinite(end.value);
        vc_number_to_mpq(finite[side] ? end : vc_number_of(0), ends[side]);
        mpq_sub(ends[side], ends[side], offset);
    }
    vc_line *line = NULL;
    if (append_numbers(&form, a->index, a->value, a->start[row], a->start[row + 1]) == VC_OK) {
        line = vc_line_new(&form, finite[0] ? ends[0] : NULL, finite[1] ? ends[1] : NULL);
    }
    vc_combination_clear(&form);
    mpq_clears(offset, ends[0], ends[1], NULL);
    return line;
}

vc_code vc_lines_init(vc_lines *lines, const vc_model *model, vc_error *error) {
    *lines = (vc_lines){.model = model};
    if (!vc_model_enforces_integers(model) || vc_model_is_family(model)) {
        return vc_fail(error, VC_UNPROVEN, "a tree needs enforced integers, and no interval data");
    }
    VC_TRY(vc_matrix_transpose(&model->a, &lines->transpose));
    lines->rows = VC_NEW(vc_line *, model->rows.size);
    VC_TRY(lines->rows ? VC_OK : VC_NO_MEMORY);
    for (int i = 0; i < model->rows.size; i++) {
        lines->rows[i] = line_of_row(lines, i);
        VC_TRY(lines->rows[i] ? VC_OK : VC_NO_MEMORY);
    }
    return append_numbers(&lines->objective, model->c.index, model->c.value, 0, model->c.count);
}

void vc_lines_clear(vc_lines *lines) {
    for (int i = 0; lines->rows && i < lines->model->rows.size; i++) {
        vc_line_free(lines->rows[i]);
    }
    free(lines->rows);
    vc_matrix_clear(&lines->transpose);
    vc_combination_clear(&lines->objective);
}

vc_code vc_cutoff_init(vc_cutoff *cutoff, const vc_lines *lines, mpq_srcptr value) {
    *cutoff = (vc_cutoff){.is_set = value != NULL, .strict = true};
    mpq_init(cutoff->top);
    if (value) {
        mpq_set(cutoff->top, value);
    }
    if (!value || vc_row_is_quadratic(lines->model, VC_OBJECTIVE_ROW)) {
        cutoff->line = vc_line_new(&(vc_combination){0}, NULL, NULL);
        return cutoff->line ? VC_OK : VC_NO_MEMORY;
    }
    mpq_t constant;
    mpq_init(constant);
    vc_number_to_mpq(lines->model->constant, constant);
    mpq_sub(cutoff->top, value, constant);
    cutoff->line = vc_line_denial(lines->model, &lines->objective, cutoff->top);
    if (cutoff->line) {
        cutoff->strict = cutoff->line->strict;
        unscale(cutoff->top, cutoff->line->end[0], cutoff->line);
        mpq_sub(cutoff->top, constant, cutoff->top);
    }
    mpq_clear(constant);
    return cutoff->line ? VC_OK : VC_NO_MEMORY;
}

void vc_cutoff_clear(vc_cutoff *cutoff) {
    mpq_clear(cutoff->top);
    vc_line_free(cutoff->line);
}

bool vc_cutoff_excludes(const vc_cutoff *cutoff, mpq_srcptr bound) {
    int order = mpq_cmp(bound, cutoff->top);
    return cutoff->is_set && (order > 0 || (order == 0 && cutoff->strict));
}

/* z lies in the dual cones if 0 is a lower bound of z . s over the cones that it touches. */
static vc_code prove_dual(const vc_space *space, const vc_combination *z, vc_leaf_prover *prove,
                          void *context, vc_error *error) {
    vc_builder *builder = vc_builder_new();
    vc_claim *claim = vc_claim_new(VC_GOAL_LOWER);
    if (!builder || !claim) {
        vc_builder_free(builder);
        vc_claim_free(claim);
        return VC_NO_MEMORY;
    }
    vc_code code = vc_point_init(&claim->witness.point, 0, false);
    const vc_block *block = NULL;
    for (int k = 0, first = 0; code == VC_OK && k < z->count; k++) {
        int index = z->terms[k].index;
        if (!block || index >= block->start + block->size) {
            block = vc_space_block(space, index);
            first = vc_builder_copy_block(builder, VC_VARIABLES, block);
        }
        vc_builder_add(builder, VC_OBJECTIVE_ROW, first + index - block->start,
                       vc_builder_number(builder, z->terms[k].value));
        if (block->kind == VC_SET_BOX) {
            code = vc_fail(error, VC_UNPROVEN, "coordinate %d lies in no cone", index);
        }
    }
    vc_model *cones = NULL;
    code = vc_copy_finish(builder, code, &cones, error);
    code = code == VC_OK ? prove(context, cones, claim, error) : code;
    if (code == VC_OK && mpq_sgn(claim->bound) < 0) {
        code = vc_fail(error, VC_UNPROVEN, "the point is not proven to lie in the dual cones");
    }
    vc_model_free(cones);
    vc_claim_free(claim);
    return code;
}

/* form . x >= lower is z . (Ax + b) >= 0. */
static vc_code combine_rows(const vc_lines *lines, const vc_combination *z, vc_combination *form,
                            mpq_ptr lower) {
    const vc_matrix *a = &lines->transpose;
    int size = lines->model->variables.size;
    int *place = VC_NEW(int, size); /* of a variable in the form, plus 1 */
    vc_code code = place ? VC_OK : VC_NO_MEMORY;
    mpq_t zero, scratch;
    mpq_inits(zero, scratch, NULL);
    for (int k = 0; code == VC_OK && k < z->count; k++) {
        int row = z->terms[k].index;
        vc_add_product(lower, offset_of(lines->model, row), z->terms[k].value, scratch);
        for (int at = a->start[row]; code == VC_OK && at < a->start[row + 1]; at++) {
            int j = a->index[at];
            if (place[j] == 0) {
                code = vc_combination_append(form, j, zero);
                place[j] = form->count;
            }
            if (code == VC_OK) {
                vc_add_product(form->terms[place[j] - 1].value, a->value[at], z->terms[k].value,
                               scratch);
            }
        }
    }
    mpq_neg(lower, lower);
    mpq_clears(zero, scratch, NULL);
    free(place);
    return code;
}

vc_code vc_line_support(const vc_lines *lines, vc_space_id space, const vc_combination *z,
                        vc_leaf_prover *prove, void *context, vc_line **out, vc_error *error) {
    *out = NULL;
    const vc_space *sets = vc_model_space(lines->model, space);
    if (!vc_combination_is_ordered(z, sets->size)) {
        return vc_fail(error, VC_UNPROVEN, "the coordinates are out of order or of range");
    }
    VC_TRY(prove_dual(sets, z, prove, context, error));
    vc_combination form = {0};
    mpq_t lower;
    mpq_init(lower);
    if (space == VC_VARIABLES || combine_rows(lines, z, &form, lower) == VC_OK) {
        *out = vc_line_new(space == VC_VARIABLES ? z : &form, lower, NULL);
    }
    vc_combination_clear(&form);
    mpq_clear(lower);
    return *out ? VC_OK : VC_NO_MEMORY;
}
