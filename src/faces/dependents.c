/* Finds the `drop` and `pin` steps of a model. Its *items*, the equations or the free variables,
 * become the columns of a matrix whose dependencies are the steps' arguments. */
#include "exact/dependencies.h"
#include "faces/chain.h"

typedef struct {
    const vc_model *model;
    vc_builder *builder;
    int count;
    int *items;  /* by column */
    int *column; /* by coordinate; -1 for one that is no item */
} item_matrix;

static void list_items(item_matrix *matrix, vc_side side) {
    const vc_model *model = matrix->model;
    const vc_space *space = side == VC_SIDE_PRIMAL ? &model->rows : &model->variables;
    for (int k = 0; k < space->size; k++) {
        bool is_item = side == VC_SIDE_PRIMAL
                           ? vc_space_is_fixed(space, k, NULL) && !vc_row_is_quadratic(model, k)
                           : vc_space_is_free(space, k);
        matrix->column[k] = is_item ? matrix->count : -1;
        if (is_item) {
            matrix->items[matrix->count++] = k;
        }
    }
}

static void add_entry(item_matrix *matrix, int row, int item, vc_number value) {
    if (matrix->column[item] >= 0) {
        vc_builder_add(matrix->builder, row, matrix->column[item], value);
    }
}

/* An equation is its coefficients on the variables that are not fixed, and then its constant. */
static void add_equations(item_matrix *matrix) {
    const vc_model *model = matrix->model;
    int constant = model->variables.size;
    for (int j = 0; j < model->a.columns; j++) {
        vc_number fixed = {0};
        bool is_fixed = vc_space_is_fixed(&model->variables, j, &fixed);
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            vc_number value = model->a.value[k];
            if (is_fixed) {
                value = vc_builder_product(matrix->builder, value, fixed);
            }
            add_entry(matrix, is_fixed ? constant : j, model->a.index[k], value);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        add_entry(matrix, constant, model->b.index[k], model->b.value[k]);
    }
    for (int k = 0; k < matrix->count; k++) {
        vc_number side = {0};
        vc_space_is_fixed(&model->rows, matrix->items[k], &side);
        vc_builder_add(matrix->builder, constant, k,
                       vc_builder_scaled(matrix->builder, side, -1, 0));
    }
}

/* A variable is its coefficients in the rows that are not free, and then its cost. */
static void add_variables(item_matrix *matrix) {
    const vc_model *model = matrix->model;
    for (int item = 0; item < matrix->count; item++) {
        int j = matrix->items[item];
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            if (!vc_space_is_free(&model->rows, model->a.index[k])) {
                add_entry(matrix, model->a.index[k], j, model->a.value[k]);
            }
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        add_entry(matrix, model->rows.size, model->c.index[k], model->c.value[k]);
    }
}

static vc_code find_basis(item_matrix *matrix, const vc_effort *effort, vc_side side,
                          vc_basis *basis) {
    matrix->builder = vc_builder_new();
    if (!matrix->builder) {
        return VC_NO_MEMORY;
    }
    int length = side == VC_SIDE_PRIMAL ? matrix->model->variables.size : matrix->model->rows.size;
    vc_builder_box(matrix->builder, VC_VARIABLES, matrix->count, vc_number_of(0), vc_number_of(0));
    vc_builder_box(matrix->builder, VC_ROWS, length + 1, vc_number_of(0), vc_number_of(0));
    (side == VC_SIDE_PRIMAL ? add_equations : add_variables)(matrix);
    vc_model *holder = NULL;
    VC_TRY(vc_builder_finish(matrix->builder, &holder, NULL));
    vc_code code = vc_find_basis(&holder->a, effort, basis);
    vc_model_free(holder);
    return code;
}

static vc_code write_argument(const vc_dependency *dependent, const int *items,
                              vc_combination *out) {
    mpq_t minus_one;
    mpq_init(minus_one);
    mpq_set_si(minus_one, -1, 1);
    vc_code code = vc_combination_append(out, items[dependent->index], minus_one);
    mpq_clear(minus_one);
    for (int t = 0; code == VC_OK && t < dependent->combination.count; t++) {
        const struct vc_term *term = &dependent->combination.terms[t];
        code = vc_combination_append(out, items[term->index], term->value);
    }
    return code;
}

static vc_code push_step(vc_chain *chain, vc_side side, const vc_basis *basis, const int *items) {
    vc_operation step;
    vc_code code =
        vc_operation_init(&step, side == VC_SIDE_PRIMAL ? "drop" : "pin", basis->dependent_count);
    for (int k = 0; code == VC_OK && k < basis->dependent_count; k++) {
        code = write_argument(&basis->dependents[k], items, &step.arguments[k]);
    }
    if (code != VC_OK) {
        vc_operation_clear(&step);
        return code;
    }
    return vc_chain_push(chain, &step);
}

vc_code vc_chain_remove_dependents(vc_chain *chain, const vc_effort *effort, vc_side side) {
    const vc_model *model = chain->model;
    int size = side == VC_SIDE_PRIMAL ? model->rows.size : model->variables.size;
    item_matrix matrix = {.model = model, .items = VC_NEW(int, size), .column = VC_NEW(int, size)};
    vc_basis basis = {0};
    vc_code code = matrix.items && matrix.column ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        list_items(&matrix, side);
        code = matrix.count > 0 ? find_basis(&matrix, effort, side, &basis) : VC_OK;
    }
    if (code == VC_OK && basis.dependent_count > 0) {
        code = push_step(chain, side, &basis, matrix.items);
    }
    vc_basis_clear(&basis);
    free(matrix.items);
    free(matrix.column);
    /* Dependent items that stay only make the model harder. */
    return code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_OK;
}
