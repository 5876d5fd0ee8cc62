#include "algebraic/explicit.h"

#include "algebraic/budgets.h"
#include "algebraic/roots.h"
#include "derive/resolve.h"
#include "field/witness.h"
#include "model/cone.h"

#include <math.h>

/* With no radius, the exact point is the stated one. */
static vc_code read_rationals(const vc_model *model, vc_goal goal, const vc_witness *witness,
                              vc_field_point *out) {
    vc_point point;
    vc_code code = vc_point_copy(&witness->point, &point);
    code = code == VC_OK && !point.exact ? vc_point_make_exact(&point) : code;
    for (int j = 0; code == VC_OK && goal == VC_GOAL_UPPER && witness->role && j < point.size;
         j++) {
        vc_role role = witness->role[j];
        if (role == VC_AT_LOWER || role == VC_AT_UPPER) {
            vc_number_to_mpq(vc_space_end(&model->variables, j, role == VC_AT_UPPER),
                             point.exact[j]);
        }
    }
    code = code == VC_OK ? vc_evaluate_rationals(model, goal, &point, out) : code;
    vc_point_clear(&point);
    return code;
}

static vc_code read_claim(const vc_model *model, vc_goal goal, const vc_claim *claim,
                          vc_field_point *out) {
    return vc_claim_is_explicit(claim) ? vc_field_point_read(model, goal, &claim->evidence[0],
                                                             &claim->evidence[1], out, NULL)
                                       : read_rationals(model, goal, &claim->witness, out);
}

/* The unknowns lead the variables of the goal's system, which holds the true entries of a matrix.
 */
static vc_code leave_system(const vc_model *model, vc_goal goal, const vc_field_point *inner,
                            vc_field_point *out) {
    const vc_field *field = &inner->field;
    vc_point unknowns;
    int count = vc_unknown_count(model, goal);
    vc_code code = vc_elements_init(field, count, &unknowns);
    for (int k = 0; code == VC_OK && k < count; k++) {
        vc_element_scale(field, vc_element_at(field, &unknowns, k),
                         vc_element_at(field, &inner->unknowns, k), 1,
                         !vc_goal_is_primal(goal) && vc_space_is_off_diagonal(&model->rows, k));
    }
    vc_operation operations[2] = {0};
    if (code == VC_OK) {
        long bits = vc_longest_entry(field->generator.ends.exact, 2) / 2;
        code = vc_evaluate_elements(model, goal, field, &unknowns, bits, operations, out);
    }
    vc_operation_clear(&operations[0]);
    vc_operation_clear(&operations[1]);
    vc_point_clear(&unknowns);
    return code;
}

static bool is_behind_its_system(const vc_model *model, const vc_claim *claim) {
    static const char *const steps[] = {[VC_GOAL_UPPER] = "",
                                        [VC_GOAL_LOWER] = "dual",
                                        [VC_GOAL_INFEASIBLE] = "farkas",
                                        [VC_GOAL_RAY] = "ray"};
    return claim->step_count == 1 && strcmp(claim->steps[0].name, steps[claim->goal]) == 0 &&
           model->quadratic_count == 0;
}

vc_code vc_explicit_point(const vc_ledger *ledger, vc_goal goal, vc_field_point *out,
                          vc_error *error) {
    *out = (vc_field_point){0};
    const vc_model *model = vc_ledger_problem(ledger);
    const vc_claim *claim = vc_ledger_best(ledger, goal);
    if (!claim || vc_model_has_empty_box(model) || vc_model_is_family(model) ||
        vc_claim_has_tree(claim)) {
        return vc_fail(error, VC_UNPROVEN, "no such point is proven to exist");
    }
    if (!vc_claim_is_explicit(claim) && mpq_sgn(claim->witness.radius) != 0) {
        return vc_fail(error, VC_UNPROVEN, "the proof only encloses its point");
    }
    if (claim->step_count == 0) {
        return read_claim(model, goal, claim, out);
    }
    if (!is_behind_its_system(model, claim)) {
        return vc_fail(error, VC_UNPROVEN,
                       "the proven point is in the coordinates of a reduced problem");
    }
    vc_resolved resolved;
    vc_field_point inner = {0};
    vc_code code = vc_claim_resolve(model, vc_ledger_certificate(ledger), claim, &resolved, error);
    code = code == VC_OK ? read_claim(resolved.model, resolved.goal, claim, &inner) : code;
    code = code == VC_OK ? leave_system(model, goal, &inner, out) : code;
    vc_field_point_clear(&inner);
    vc_resolved_clear(&resolved);
    return code;
}

vc_code vc_explicit_estimate(const vc_field_point *point, int size, int bits, vc_point *out) {
    VC_TRY(vc_point_init(out, size, true));
    mpf_t value;
    mpf_init2(value, (mp_bitcnt_t)bits);
    for (int k = 0; k < size; k++) {
        vc_element entry = vc_element_at(&point->field, &point->unknowns, k);
        mpq_set(out->exact[k], entry[0]);
        if (!vc_element_is_rational(&point->field, entry)) {
            vc_element_estimate(&point->field, entry, value);
            mpq_set_f(out->exact[k], value);
        }
        vc_point_set(out, k, out->exact[k]);
    }
    mpf_clear(value);
    return VC_OK;
}

static vc_element entry(const vc_field *field, const vc_point *matrix, int i, int j) {
    return vc_element_at(field, matrix, vc_packed_index(i, j));
}

static vc_code eliminate(vc_field *field, int order, vc_point *matrix, vc_point *spare) {
    vc_element inverse = vc_element_at(field, spare, 0);
    vc_element ratio = vc_element_at(field, spare, 1);
    double work = 0;
    for (int k = 0; k < order; k++) {
        vc_element pivot = entry(field, matrix, k, k);
        if (vc_element_is_zero(field, pivot)) {
            continue;
        }
        double words = 1 + (double)vc_longest_entry(pivot, (size_t)field->degree) / 64;
        VC_TRY(vc_element_invert(field, inverse, pivot) ? VC_OK : VC_LIMIT);
        for (int i = order - 1; i > k; i--) {
            if (vc_element_is_zero(field, entry(field, matrix, i, k))) {
                continue;
            }
            work += (i - k) * pow(field->degree, 2) * pow(words, 1.5);
            VC_TRY(work <= FACTORING_WORK ? VC_OK : VC_LIMIT);
            vc_element_zero(field, ratio);
            vc_element_add_product(field, ratio, 1, entry(field, matrix, i, k), inverse);
            for (int j = k + 1; j <= i; j++) {
                vc_element_add_product(field, entry(field, matrix, i, j), -1, ratio,
                                       entry(field, matrix, j, k));
            }
            vc_element_scale(field, entry(field, matrix, i, k), ratio, 1, 0);
        }
    }
    return VC_OK;
}

vc_code vc_explicit_factors(vc_field_point *point, bool is_row, const vc_block *block,
                            vc_point *out) {
    VC_TRY(vc_field_block(point, is_row, block, out));
    vc_point spare;
    vc_code code = vc_elements_init(&point->field, 2, &spare);
    code = code == VC_OK ? eliminate(&point->field, block->order, out, &spare) : code;
    vc_point_clear(&spare);
    return code;
}
