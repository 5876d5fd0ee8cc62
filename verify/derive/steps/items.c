/* The steps on *items*: linear equations, or the columns of free variables. Each argument is a
 * combination of items, whose first term names one that `drop` and `pin` remove, and that `combine`
 * and `shear` replace by the combination. */
#include "derive/steps/change.h"

typedef struct {
    const vc_model *model;
    vc_space_id id;           /* the space of the items */
    const vc_matrix *vectors; /* a column per item */
    bool *removed;
    vc_point sum; /* of a combination of vectors; zero between combinations */
    mpq_t total, scratch;
} dependence;

static bool is_item(const vc_model *model, vc_space_id id, int index) {
    const vc_space *space = vc_model_space(model, id);
    if (index < 0 || index >= space->size) {
        return false;
    }
    return id == VC_ROWS
               ? vc_space_is_fixed(space, index, NULL) && !vc_row_is_quadratic(model, index)
               : vc_space_is_free(space, index);
}

/* Marks the first item of each combination. Proves that its factor is not 0, that no later term has
 * a marked item and, with `once`, that none is marked twice: the change is then invertible. */
static vc_code mark_first_items(const vc_model *model, vc_space_id id, const vc_operation *step,
                                bool once, bool *marked, vc_error *error) {
    for (int k = 0; k < step->argument_count; k++) {
        const struct vc_term *first = step->arguments[k].terms;
        if (step->arguments[k].count == 0 || !is_item(model, id, first->index) ||
            mpq_sgn(first->value) == 0 || (once && marked[first->index])) {
            return vc_fail(error, VC_UNPROVEN, "combination %d names nothing to %s", k,
                           once ? "replace" : "remove");
        }
        marked[first->index] = true;
    }
    for (int k = 0; k < step->argument_count; k++) {
        for (int t = 1; t < step->arguments[k].count; t++) {
            int index = step->arguments[k].terms[t].index;
            if (!is_item(model, id, index) || marked[index]) {
                return vc_fail(error, VC_UNPROVEN, "combination %d may not use index %d", k, index);
            }
        }
    }
    return VC_OK;
}

static void add_item(dependence *check, const struct vc_term *term) {
    const vc_matrix *vectors = check->vectors;
    for (int k = vectors->start[term->index]; k < vectors->start[term->index + 1]; k++) {
        vc_add_product(check->sum.exact[vectors->index[k]], vectors->value[k], term->value,
                       check->scratch);
    }
    const vc_sparse *constants = check->id == VC_ROWS ? &check->model->b : &check->model->c;
    int entry = vc_sparse_find(constants, term->index);
    if (entry >= 0) {
        vc_add_product(check->total, constants->value[entry], term->value, check->scratch);
    }
    if (check->id == VC_ROWS) { /* an equation's constant is b_i less its right-hand side */
        vc_number_to_mpq(vc_space_end(&check->model->rows, term->index, false), check->scratch);
        mpq_mul(check->scratch, check->scratch, term->value);
        mpq_sub(check->total, check->total, check->scratch);
    }
}

/* Zeroes a nonzero entry of the sum, if it is harmless: that of a free row, or that of a fixed
 * variable, which joins the total. */
static bool absorb_entry(dependence *check, int index) {
    mpq_ptr entry = check->sum.exact[index];
    vc_number value = {0};
    if (check->id == VC_VARIABLES ? !vc_space_is_free(&check->model->rows, index)
                                  : !vc_space_is_fixed(&check->model->variables, index, &value)) {
        return false;
    }
    vc_add_product(check->total, value, entry, check->scratch);
    mpq_set_ui(entry, 0, 1);
    return true;
}

static bool vanishes(dependence *check, const vc_combination *combination) {
    const vc_matrix *vectors = check->vectors;
    for (int t = 0; t < combination->count; t++) {
        add_item(check, &combination->terms[t]);
    }
    for (int t = 0; t < combination->count; t++) {
        int item = combination->terms[t].index;
        for (int k = vectors->start[item]; k < vectors->start[item + 1]; k++) {
            int index = vectors->index[k];
            if (mpq_sgn(check->sum.exact[index]) != 0 && !absorb_entry(check, index)) {
                return false;
            }
        }
    }
    return mpq_sgn(check->total) == 0;
}

static vc_code check_and_lay_out(dependence *check, const vc_operation *step, vc_change *change,
                                 vc_error *error) {
    VC_TRY(vc_point_init(&check->sum, check->vectors->rows, true));
    VC_TRY(mark_first_items(check->model, check->id, step, false, check->removed, error));
    for (int k = 0; k < step->argument_count; k++) {
        VC_TRY(vc_change_poll(change, k));
        if (!vanishes(check, &step->arguments[k])) {
            return vc_fail(error, VC_UNPROVEN, "combination %d does not vanish", k);
        }
    }
    bool of_rows = check->id == VC_ROWS;
    vc_change_keep_space(change, VC_VARIABLES, &check->model->variables,
                         of_rows ? NULL : check->removed);
    vc_change_keep_space(change, VC_ROWS, &check->model->rows, of_rows ? check->removed : NULL);
    return VC_OK;
}

static vc_code remove_dependents(const vc_model *model, vc_space_id id, const vc_matrix *vectors,
                                 const vc_operation *step, vc_change *change, vc_error *error) {
    dependence check = {.model = model, .id = id, .vectors = vectors};
    check.removed = VC_NEW(bool, vectors->columns);
    mpq_inits(check.total, check.scratch, NULL);
    vc_code code = check.removed ? check_and_lay_out(&check, step, change, error) : VC_NO_MEMORY;
    mpq_clears(check.total, check.scratch, NULL);
    vc_point_clear(&check.sum);
    free(check.removed);
    return code;
}

vc_code vc_step_drop(const vc_model *model, const vc_operation *step, vc_goal goal,
                     vc_change *change, vc_error *error) {
    (void)goal;
    vc_matrix rows = {0};
    vc_code code = vc_matrix_transpose(&model->a, &rows);
    if (code == VC_OK) {
        code = remove_dependents(model, VC_ROWS, &rows, step, change, error);
    }
    vc_matrix_clear(&rows);
    return code;
}

vc_code vc_step_pin(const vc_model *model, const vc_operation *step, vc_goal goal,
                    vc_change *change, vc_error *error) {
    (void)goal;
    return remove_dependents(model, VC_VARIABLES, &model->a, step, change, error);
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
    vc_code code =
        replaced ? mark_first_items(model, id, step, true, replaced, error) : VC_NO_MEMORY;
    free(replaced);
    VC_TRY(code);
    vc_change_keep_space(change, VC_VARIABLES, &model->variables, NULL);
    vc_change_keep_space(change, VC_ROWS, &model->rows, NULL);
    VC_TRY(vc_builder_status(change->builder, error));
    for (int k = 0; k < step->argument_count; k++) {
        VC_TRY(vc_change_poll(change, k));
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
    return replace_items(model, VC_VARIABLES, step, change, error);
}
