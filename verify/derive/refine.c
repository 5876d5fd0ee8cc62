#include "derive/refine.h"

#include "derive/family.h"
#include "derive/subjects/copy.h"
#include "model/formula.h"

#include <string.h>

enum {
    PLAIN_DIGITS = 200, /* 1000 bits give these with room for a poor condition */
    BITS_PER_DIGIT = 4,
    SPARE_BITS = 8
};

/* The column, or c, that holds the formula's entry. */
static vc_sparse line_of(const vc_model *model, const vc_formula *formula) {
    if (formula->row == VC_OBJECTIVE_ROW || formula->column == VC_CONSTANT_COLUMN) {
        return formula->row == VC_OBJECTIVE_ROW ? model->c : model->b;
    }
    const vc_matrix *a = &model->a;
    int first = a->start[formula->column];
    return (vc_sparse){a->start[formula->column + 1] - first, a->index + first, a->value + first,
                       a->radius ? a->radius + first : NULL};
}

static int compare_indices(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

/* Adds up the terms of one entry, and passes them. */
static vc_code refine_entry(vc_model *family, int bits, const vc_formula **next, vc_error *error) {
    const vc_formula *first = *next;
    vc_sparse line = line_of(family, first);
    int index = first->row == VC_OBJECTIVE_ROW ? first->column : first->row;
    const int *found =
        line.radius ? bsearch(&index, line.index, (size_t)line.count, sizeof index, compare_indices)
                    : NULL;
    if (!found) {
        return vc_fail(error, VC_UNPROVEN, "an irrational entry has no radius");
    }
    mpq_t sum;
    mpq_t room;
    mpq_t middle;
    mpq_t radius;
    mpq_inits(sum, room, middle, radius, NULL);
    vc_mpq_set_double(room, line.radius[found - line.index]);
    mpq_div_2exp(room, room, (mp_bitcnt_t)bits);
    vc_code code = VC_OK;
    for (; code == VC_OK && *next < family->formulas + family->formula_count &&
           (*next)->row == first->row && (*next)->column == first->column;
         ++*next) {
        code = vc_formula_evaluate((*next)->text, strlen((*next)->text), bits + SPARE_BITS, middle,
                                   radius, error);
        (first->row == VC_OBJECTIVE_ROW && family->maximise ? mpq_sub : mpq_add)(sum, sum, middle);
        mpq_sub(room, room, radius);
    }
    if (code == VC_OK) {
        code = mpq_sgn(room) < 0
                   ? VC_UNPROVEN
                   : vc_number_from_mpq(&family->pool, sum, &line.value[found - line.index]);
        code = code == VC_OK ? code : vc_fail(error, code, "an irrational entry cannot be refined");
    }
    mpq_clears(sum, room, middle, radius, NULL);
    return code;
}

vc_code vc_model_refine(vc_model *family, int bits, vc_error *error) {
    if (family->formula_count == 0) {
        return vc_fail(error, VC_UNPROVEN, "only irrational data can be refined");
    }
    for (const vc_formula *next = family->formulas;
         next < family->formulas + family->formula_count;) {
        VC_TRY(refine_entry(family, bits, &next, error));
    }
    family->finer_bits = bits;
    return VC_OK;
}

vc_code vc_model_for_digits(const vc_model *problem, int digits, vc_model **out) {
    *out = NULL;
    if (problem->formula_count == 0 || digits <= PLAIN_DIGITS) {
        return VC_OK;
    }
    int64_t bits = (int64_t)BITS_PER_DIGIT * (digits - PLAIN_DIGITS);
    vc_builder *builder = vc_builder_new();
    if (builder) {
        vc_copy_model(builder, problem);
        vc_builder_copy_labels(builder, problem);
    }
    vc_code code = vc_builder_finish(builder, out, NULL);
    if (code == VC_OK) {
        code = vc_model_inherit(*out, problem);
    }
    code = code == VC_OK
               ? vc_model_refine(*out, bits < VC_MOST_FINER_BITS ? (int)bits : VC_MOST_FINER_BITS,
                                 NULL)
               : code;
    if (code != VC_OK) {
        vc_model_free(*out);
        *out = NULL;
    }
    return code == VC_NO_MEMORY ? code : VC_OK;
}
