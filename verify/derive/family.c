#include "derive/family.h"

#include "derive/subjects/copy.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

/* factor * |number| rounded up, or factor / |number| rounded down. */
static double combine(double factor, vc_number number, bool divide) {
    MPFR_DECL_INIT(result, DBL_MANT_DIG);
    mpq_t magnitude;
    mpq_init(magnitude);
    vc_number_to_mpq(number, magnitude);
    mpq_abs(magnitude, magnitude);
    mpfr_rnd_t rounding = divide ? MPFR_RNDD : MPFR_RNDU;
    mpfr_set_d(result, factor, rounding);
    (divide ? mpfr_div_q : mpfr_mul_q)(result, result, magnitude, rounding);
    mpq_clear(magnitude);
    if (mpfr_regular_p(result) && mpfr_get_exp(result) < DBL_MIN_EXP) {
        return divide ? 0 : DBL_MIN;
    }
    return mpfr_get_d(result, rounding);
}

/* The smallest normal double that is at least relative * |number|, or 0 if that is 0. */
static double relative_radius(vc_number number, double relative) {
    return combine(relative, number, false);
}

vc_sparse vc_model_part(const vc_model *model, vc_part part) {
    const vc_matrix *a = &model->a;
    if (part == VC_PART_MATRIX) {
        return (vc_sparse){a->start[a->columns], a->index, a->value, a->radius};
    }
    return part == VC_PART_OFFSETS ? model->b : model->c;
}

static double radius_by_rule(vc_radius_rule rule, vc_number number) {
    if (rule.kind == VC_RULE_NONE || number.value == 0) {
        return 0;
    }
    return rule.kind == VC_RULE_ABSOLUTE ? rule.radius : relative_radius(number, rule.radius);
}

static bool follows(const vc_sparse *entries, vc_radius_rule rule) {
    for (int k = 0; k < entries->count; k++) {
        if (entries->radius[k] != radius_by_rule(rule, entries->value[k])) {
            return false;
        }
    }
    return isfinite(rule.radius) && rule.radius > 0;
}

vc_radius_rule vc_find_radius_rule(const vc_model *model, vc_part part) {
    vc_sparse entries = vc_model_part(model, part);
    vc_radius_rule none = {VC_RULE_NONE, 0};
    if (!entries.radius || entries.count == 0) {
        return none;
    }
    vc_radius_rule absolute = {VC_RULE_ABSOLUTE, entries.radius[0]};
    if (follows(&entries, absolute)) {
        return absolute;
    }
    /* If any relative radius fits, the largest that exceeds no entry's radius does. */
    vc_radius_rule relative = {VC_RULE_RELATIVE, INFINITY};
    for (int k = 0; k < entries.count; k++) {
        if (entries.value[k].value == 0) {
            return none;
        }
        relative.radius = fmin(relative.radius, combine(entries.radius[k], entries.value[k], true));
    }
    return follows(&entries, relative) ? relative : none;
}

static void copy_names(vc_builder *builder, vc_space_id id, const vc_space *space) {
    for (int k = 0; space->names && k < space->size; k++) {
        if (space->names[k]) {
            vc_builder_name(builder, id, k, space->names[k]);
        }
    }
}

void vc_builder_copy_labels(vc_builder *builder, const vc_model *problem) {
    copy_names(builder, VC_VARIABLES, &problem->variables);
    copy_names(builder, VC_ROWS, &problem->rows);
    for (int k = 0; k < problem->sdpa_block_count; k++) {
        vc_builder_sdpa_block(builder, problem->sdpa_blocks[k]);
    }
    for (int j = 0; problem->integer && j < problem->variables.size; j++) {
        if (problem->integer[j]) {
            vc_builder_integer(builder, j);
        }
    }
}

vc_code vc_model_inherit(vc_model *copy, const vc_model *problem) {
    copy->maximise = problem->maximise;
    copy->formula_count = problem->formula_count;
    copy->formulas = problem->formulas;
    copy->finer_bits = problem->finer_bits;
    copy->format = problem->format;
    copy->reading = problem->reading;
    copy->added[VC_VARIABLES] = problem->added[VC_VARIABLES];
    copy->added[VC_ROWS] = problem->added[VC_ROWS];
    copy->notes = problem->notes ? strdup(problem->notes) : NULL;
    return !problem->notes || copy->notes ? VC_OK : VC_NO_MEMORY;
}

static void add_entry(vc_builder *builder, int row, int column, vc_number value,
                      vc_radius_rule rule) {
    vc_builder_add_interval(builder, row, column, value, radius_by_rule(rule, value));
}

void vc_builder_widen(vc_builder *builder, const vc_model *problem,
                      const vc_radius_rule rules[VC_PART_COUNT]) {
    vc_builder_copy_sets(builder, VC_VARIABLES, &problem->variables);
    vc_builder_copy_sets(builder, VC_ROWS, &problem->rows);
    vc_builder_copy_labels(builder, problem);
    const vc_matrix *a = &problem->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            add_entry(builder, a->index[k], j, a->value[k], rules[VC_PART_MATRIX]);
        }
    }
    for (int k = 0; k < problem->b.count; k++) {
        add_entry(builder, problem->b.index[k], VC_CONSTANT_COLUMN, problem->b.value[k],
                  rules[VC_PART_OFFSETS]);
    }
    for (int k = 0; k < problem->c.count; k++) {
        add_entry(builder, VC_OBJECTIVE_ROW, problem->c.index[k], problem->c.value[k],
                  rules[VC_PART_OBJECTIVE]);
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, problem->constant);
    for (int q = 0; q < problem->quadratic_count; q++) {
        vc_copy_quadratic(builder, &problem->quadratics[q], problem->quadratics[q].row, 1, 0);
    }
}
