/* The steps `combine` and `shear`, which replace equations, or the columns of free variables, by
 * combinations of them. The first term of each argument names the item that is replaced. */
#include "derive/steps/change.h"

/* Proves that the change is invertible: each combination has an item of its own first, with a
 * nonzero factor, and no replaced item after it. */
static vc_code mark_replaced(const vc_model *model, vc_space_id id, const vc_operation *step,
                             bool *replaced, vc_error *error) {
    for (int k = 0; k < step->argument_count; k++) {
        const struct vc_term *first = step->arguments[k].terms;
        if (step->arguments[k].count == 0 || !vc_is_item(model, id, first->index) ||
            mpq_sgn(first->value) == 0 || replaced[first->index]) {
            return vc_fail(error, VC_UNPROVEN, "combination %d names nothing to replace", k);
        }
        replaced[first->index] = true;
    }
    for (int k = 0; k < step->argument_count; k++) {
        for (int t = 1; t < step->arguments[k].count; t++) {
            int index = step->arguments[k].terms[t].index;
            if (!vc_is_item(model, id, index) || replaced[index]) {
                return vc_fail(error, VC_UNPROVEN, "combination %d may not use index %d", k, index);
            }
        }
    }
    return VC_OK;
}

/* Enters a combination in the map, and gives an equation the combination of the ends. */
static vc_code replace_item(const vc_model *model, vc_space_id id, const vc_combination *argument,
                            vc_change *change) {
    vc_map *map = &change->maps[id];
    int item = argument->terms[0].index;
    int target = map->target[item];
    map->target[item] = -1;
    mpq_t total;
    mpq_t scratch;
    mpq_inits(total, scratch, NULL);
    vc_code code = VC_OK;
    for (int t = 0; code == VC_OK && t < argument->count; t++) {
        const struct vc_term *term = &argument->terms[t];
        vc_number end = {0};
        if (id == VC_ROWS && vc_space_is_fixed(&model->rows, term->index, &end)) {
            vc_add_product(total, end, term->value, scratch);
        }
        code = vc_map_terms_add(&map->extra, term->index, target,
                                vc_builder_number(change->builder, term->value));
    }
    if (id == VC_ROWS) {
        vc_number end = vc_builder_number(change->builder, total);
        vc_builder_set_bounds(change->builder, VC_ROWS, target, end, end);
    }
    mpq_clears(total, scratch, NULL);
    return code;
}

static vc_code replace_items(const vc_model *model, vc_space_id id, const vc_operation *step,
                             vc_change *change, vc_error *error) {
    bool *replaced = VC_NEW(bool, change->maps[id].size);
    vc_code code = replaced ? mark_replaced(model, id, step, replaced, error) : VC_NO_MEMORY;
    free(replaced);
    VC_TRY(code);
    vc_change_keep_space(change, VC_VARIABLES, &model->variables, NULL);
    vc_change_keep_space(change, VC_ROWS, &model->rows, NULL);
    VC_TRY(vc_builder_status(change->builder, error));
    for (int k = 0; k < step->argument_count; k++) {
        VC_TRY(replace_item(model, id, &step->arguments[k], change));
    }
    return VC_OK;
}

vc_code vc_step_combine(const vc_model *model, const vc_operation *step, vc_goal goal,
                        vc_change *change, vc_error *error) {
    (void)goal;
    return replace_items(model, VC_ROWS, step, change, error);
}

vc_code vc_step_shear(const vc_model *model, const vc_operation *step, vc_goal goal,
                      vc_change *change, vc_error *error) {
    (void)goal;
    if (model->quadratic_count > 0) {
        return vc_fail(error, VC_UNPROVEN, "the model has a quadratic");
    }
    return replace_items(model, VC_VARIABLES, step, change, error);
}
