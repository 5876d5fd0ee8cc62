/* The step `epigraph`: each convex term x'Qx/2 becomes a variable t, with a semidefinite block that
 * says t >= x'Qx/2. */
#include "derive/steps/epigraph.h"

#include "derive/steps/change.h"
#include "derive/subjects/copy.h"
#include "model/semidefinite.h"

static const int64_t MOST_WORK = 20000000000;
enum { MOST_ENTRIES = 10000 }; /* of one quadratic; that keeps packed indices in range */

/* Numbers the variables of a quadratic in `place`, as they first occur, lists them in `variable`,
 * and returns their count. */
static int number_variables(const vc_quadratic *q, int *place, int *variable) {
    int count = 0;
    for (int k = 0; k < q->count; k++) {
        place[q->first[k]] = place[q->second[k]] = -1;
    }
    for (int k = 0; k < 2 * q->count; k++) {
        int j = k % 2 ? q->first[k / 2] : q->second[k / 2];
        if (place[j] < 0) {
            variable[count] = j;
            place[j] = count++;
        }
    }
    return count;
}

static int by_index(const void *left, const void *right) {
    return ((const struct vc_term *)left)->index - ((const struct vc_term *)right)->index;
}

static vc_code prove_convex(const vc_quadratic *q, int sign, int order, const int *place,
                            const vc_stop *stop, vc_subspace *range) {
    vc_combination entries = {0};
    vc_code code = VC_OK;
    mpq_t value;
    mpq_init(value);
    for (int k = 0; code == VC_OK && k < q->count; k++) {
        vc_number_to_mpq(q->value[k], value);
        if (sign < 0) {
            mpq_neg(value, value);
        }
        code = vc_combination_append(
            &entries, vc_packed_index(place[q->first[k]], place[q->second[k]]), value);
    }
    mpq_clear(value);
    if (entries.terms) {
        qsort(entries.terms, (size_t)entries.count, sizeof *entries.terms, by_index);
    }
    if (code == VC_OK) {
        code = vc_exact_semidefinite_until(order, &entries, MOST_WORK, stop, range);
    }
    vc_combination_clear(&entries);
    return code;
}

void vc_append_epigraph(vc_builder *builder, const vc_quadratic *q, int sign, int order,
                        const int *line) {
    int t = vc_append_free(builder, VC_VARIABLES, 1);
    int corner = vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, order, 0, NULL);
    if (vc_builder_status(builder, NULL) != VC_OK) {
        return;
    }
    vc_builder_add(builder, q->row, t, vc_number_of(sign));
    vc_builder_add(builder, corner, t, vc_number_of(2));
    for (int k = 0; k < q->count; k++) {
        int i = line[q->first[k]];
        int j = line[q->second[k]];
        vc_number value = vc_copy_number(builder, q->value[k], sign);
        if (i > 0 && j > 0) {
            vc_builder_add(builder, corner + vc_packed_index(i, j), VC_CONSTANT_COLUMN, value);
        }
        if (i > 0) {
            vc_builder_add(builder, corner + vc_packed_index(i, 0), q->second[k], value);
        }
        if (j > 0 && j != i) {
            vc_builder_add(builder, corner + vc_packed_index(j, 0), q->first[k], value);
        }
    }
}

static vc_code replace(const vc_model *model, const vc_quadratic *q, int *place, vc_change *change,
                       vc_error *error) {
    vc_builder *builder = change->builder;
    bool has_upper = vc_quadratic_has_end(model, q, true);
    bool has_lower = vc_quadratic_has_end(model, q, false);
    int sign = has_upper - has_lower;
    if (has_upper && has_lower) {
        return vc_fail(error, VC_UNPROVEN, "a quadratic row has two ends");
    }
    if (q->count > MOST_ENTRIES) {
        return vc_fail(error, VC_LIMIT, "a quadratic has more than %d entries", MOST_ENTRIES);
    }
    /* This cancels the term that the change carries over. */
    for (int k = 0; k < q->count; k++) {
        vc_builder_quadratic(builder, q->row, q->first[k], q->second[k],
                             vc_builder_scaled(builder, q->value[k], -1, 0));
    }
    if (sign == 0) {
        return VC_OK;
    }
    vc_subspace range = {0};
    int *variable = place + model->variables.size;
    vc_code code =
        prove_convex(q, sign, number_variables(q, place, variable), place, change->stop, &range);
    for (int k = 0, next = 1; code == VC_OK && k < range.order; k++) {
        place[variable[k]] = range.is_pivot[k] ? next++ : 0;
    }
    if (code == VC_OK) {
        vc_append_epigraph(builder, q, sign, range.rank + 1, place);
    }
    vc_subspace_clear(&range);
    return code == VC_UNPROVEN ? vc_fail(error, code, "a quadratic is not convex") : code;
}

vc_code vc_step_epigraph(const vc_model *model, const vc_operation *step, vc_goal goal,
                         vc_change *change, vc_error *error) {
    (void)step;
    (void)goal;
    vc_change_keep_space(change, VC_VARIABLES, &model->variables, NULL);
    vc_change_keep_space(change, VC_ROWS, &model->rows, NULL);
    int *place = VC_NEW(int, 2 * (size_t)model->variables.size);
    vc_code code = place ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; code == VC_OK && k < model->quadratic_count; k++) {
        code = replace(model, &model->quadratics[k], place, change, error);
    }
    free(place);
    return code;
}
