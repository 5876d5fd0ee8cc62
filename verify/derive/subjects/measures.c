/* The questions that keep the system's scale: levels, distances, norms and equations. */
#include "derive/subjects/copy.h"
#include "derive/subjects/questions.h"
#include "model/coordinates.h"

void vc_ask_level(vc_builder *builder, const vc_model *system, mpq_srcptr level) {
    vc_copy_constraints(builder, system);
    int row = vc_append_at_least(builder, VC_ROWS, 0);
    vc_copy_objective(builder, system, row, -1, 0, VC_CONSTANT_COLUMN);
    vc_builder_add(builder, row, VC_CONSTANT_COLUMN, vc_builder_number(builder, level));
}

/* Minimises a new variable t >= |v|, for variables v from `first` on that have the shape of
 * `space`. An off-diagonal entry counts twice, which gives matrices their Frobenius norm. */
static void minimise_norm(vc_builder *builder, const vc_space *space, int first) {
    int t = vc_append_free(builder, VC_VARIABLES, 1);
    vc_builder_add(builder, VC_OBJECTIVE_ROW, t, vc_number_of(1));
    int size = 1 + space->size;
    for (int k = 0; k < space->size; k++) {
        size += vc_space_is_off_diagonal(space, k);
    }
    int row = vc_builder_cone(builder, VC_ROWS, VC_SET_SECOND_ORDER, size, 0, NULL);
    vc_builder_add(builder, row++, t, vc_number_of(1));
    for (int k = 0; k < space->size; k++) {
        for (int copy = 0; copy <= vc_space_is_off_diagonal(space, k); copy++) {
            vc_builder_add(builder, row++, first + k, vc_number_of(1));
        }
    }
}

void vc_ask_distance(vc_builder *builder, const vc_model *system) {
    vc_copy_constraints(builder, system);
    int u = vc_append_free(builder, VC_VARIABLES, system->rows.size);
    for (int i = 0; i < system->rows.size; i++) {
        vc_builder_add(builder, i, u + i, vc_number_of(1));
    }
    minimise_norm(builder, &system->rows, u);
}

void vc_ask_norm(vc_builder *builder, const vc_model *system) {
    vc_copy_constraints(builder, system);
    minimise_norm(builder, &system->variables, 0);
}

/* Positive, and unlikely to share a linear relation with the equations. */
static double side_of(int equation) {
    int64_t k = (equation + 5000) % 1000003;
    return (double)(1 + k * k * k % 1000003);
}

vc_code vc_ask_equations(vc_builder *builder, const vc_model *system) {
    int *equation = VC_NEW(int, system->rows.size);
    if (!equation) {
        return VC_NO_MEMORY;
    }
    int count = 0;
    for (int i = 0; i < system->rows.size; i++) {
        equation[i] = -1;
        if (vc_space_is_fixed(&system->rows, i, NULL)) {
            vc_number side = vc_number_of(side_of(count));
            equation[i] = vc_builder_box(builder, VC_ROWS, 1, side, side);
            count++;
        }
    }
    const vc_matrix *a = &system->a;
    vc_append_free(builder, VC_VARIABLES, a->columns);
    for (int j = 0; j < a->columns; j++) {
        int end = vc_space_is_fixed(&system->variables, j, NULL) ? a->start[j] : a->start[j + 1];
        for (int k = a->start[j]; k < end; k++) {
            if (equation[a->index[k]] >= 0) {
                vc_builder_add(builder, equation[a->index[k]], j,
                               vc_copy_number(builder, a->value[k], 1));
            }
        }
    }
    free(equation);
    return VC_OK;
}
