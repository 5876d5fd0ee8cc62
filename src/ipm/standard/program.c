#include "ipm/standard/program.h"

#include "ipm/standard/square_root.h"
#include "model/terms.h"

#include <math.h>

typedef struct {
    const vc_model *model;
    vc_layout *layout;
    vc_builder *builder;
} assembly;

static vc_number negated(const assembly *to, vc_number value) {
    return vc_builder_scaled(to->builder, value, -1, 0);
}

/* The value of a variable that has no column. */
static vc_number removed_value(const assembly *to, int variable) {
    if (to->layout->variables.place[variable] != VC_PLACE_FIXED) {
        return vc_number_of(0);
    }
    return vc_space_end(&to->model->variables, variable, false);
}

/* Adds value * variable, or a constant, to a row of the program. */
static void add_term(const assembly *to, int row, int variable, vc_number value) {
    int column = variable == VC_CONSTANT_COLUMN ? VC_CONSTANT_COLUMN : to->layout->column[variable];
    if (variable != VC_CONSTANT_COLUMN && column < 0) {
        column = VC_CONSTANT_COLUMN;
        value = vc_builder_product(to->builder, value, removed_value(to, variable));
    }
    vc_builder_add(to->builder, row, column, value);
}

/* Adds a term of a coordinate to each of its rows. */
static void add_to_coordinate(const assembly *to, const vc_placement *placement, int coordinate,
                              int variable, vc_number value) {
    int row = placement->row[coordinate];
    vc_place place = placement->place[coordinate];
    if (row < 0) {
        return;
    }
    if (!vc_place_is_negated(place)) {
        add_term(to, row++, variable, value);
    }
    if (vc_place_is_negated(place) || place == VC_PLACE_BOTH) {
        add_term(to, row, variable, negated(to, value));
    }
}

static void add_box_ends(const assembly *to, const vc_block *block, const vc_placement *placement) {
    for (int k = 0; k < block->size; k++) {
        int row = placement->row[block->start + k];
        vc_place place = placement->place[block->start + k];
        if (row < 0) {
            continue;
        }
        if (!vc_place_is_negated(place)) {
            /* The equation of two twins has only the end that the kept one came with. */
            vc_number end = isinf(block->lower[k].value) ? block->upper[k] : block->lower[k];
            vc_builder_add(to->builder, row++, VC_CONSTANT_COLUMN, negated(to, end));
        }
        if (vc_place_is_negated(place) || place == VC_PLACE_BOTH) {
            vc_builder_add(to->builder, row, VC_CONSTANT_COLUMN, block->upper[k]);
        }
    }
}

static void add_ends(const assembly *to, const vc_space *space, const vc_placement *placement) {
    for (int b = 0; b < space->block_count; b++) {
        if (space->blocks[b].kind == VC_SET_BOX) {
            add_box_ends(to, &space->blocks[b], placement);
        }
    }
}

static void add_quadratic_objective(const assembly *to, const vc_quadratic *quadratic) {
    const int *column = to->layout->column;
    for (int k = 0; k < quadratic->count; k++) {
        int i = quadratic->first[k];
        int j = quadratic->second[k];
        vc_number value = quadratic->value[k];
        if (column[i] >= 0 && column[j] >= 0) {
            vc_builder_quadratic(to->builder, VC_OBJECTIVE_ROW, column[i], column[j], value);
            continue;
        }
        int removed = column[i] < 0 ? i : j;
        value = i == j ? vc_builder_scaled(to->builder, value, 1, -1) : value;
        add_term(to, VC_OBJECTIVE_ROW, i + j - removed,
                 vc_builder_product(to->builder, value, removed_value(to, removed)));
    }
}

/* slack >= x'Qx/2 becomes (slack, 1, Fx) in a rotated cone. */
static vc_code add_quadratic_row(const assembly *to, const vc_quadratic *quadratic, int bits) {
    vc_placement *rows = &to->layout->rows;
    vc_place place = rows->place[quadratic->row];
    if (place == VC_PLACE_FREE) {
        return VC_OK;
    }
    vc_matrix root;
    vc_code code =
        vc_square_root(quadratic, place == VC_PLACE_CONE_UPPER ? 1 : -1, bits, to->builder, &root);
    if (code == VC_OK) {
        int head = vc_builder_cone(to->builder, VC_ROWS, VC_SET_ROTATED, root.columns + 2, 0, NULL);
        rows->row[quadratic->row] = head;
        vc_builder_add(to->builder, head + 1, VC_CONSTANT_COLUMN, vc_number_of(1));
        for (int r = 0; r < root.columns; r++) {
            for (int k = root.start[r]; k < root.start[r + 1]; k++) {
                add_term(to, head + 2 + r, root.index[k], root.value[k]);
            }
        }
    }
    vc_matrix_clear(&root);
    return code;
}

static vc_code assemble(const assembly *to, int bits) {
    const vc_model *model = to->model;
    vc_layout *layout = to->layout;
    VC_TRY(vc_layout_init(layout, model, to->builder));
    for (int q = 0; q < model->quadratic_count; q++) {
        if (model->quadratics[q].row == VC_OBJECTIVE_ROW) {
            add_quadratic_objective(to, &model->quadratics[q]);
        } else {
            VC_TRY(add_quadratic_row(to, &model->quadratics[q], bits));
        }
    }
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            add_to_coordinate(to, &layout->rows, a->index[k], j, a->value[k]);
        }
        add_to_coordinate(to, &layout->variables, j, j, vc_number_of(1));
    }
    for (int k = 0; k < model->b.count; k++) {
        add_to_coordinate(to, &layout->rows, model->b.index[k], VC_CONSTANT_COLUMN,
                          model->b.value[k]);
    }
    for (int k = 0; k < model->c.count; k++) {
        add_term(to, VC_OBJECTIVE_ROW, model->c.index[k], model->c.value[k]);
    }
    add_term(to, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN, model->constant);
    add_ends(to, &model->rows, &layout->rows);
    add_ends(to, &model->variables, &layout->variables);
    return VC_OK;
}

vc_code vc_program_build(const vc_model *model, int bits, vc_layout *layout, vc_model **out,
                         vc_error *error) {
    *layout = (vc_layout){0};
    assembly to = {model, layout, vc_builder_new()};
    vc_code code = to.builder ? assemble(&to, bits) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_builder_free(to.builder);
        return vc_fail(error, code, "%s", vc_code_text(code));
    }
    return vc_builder_finish(to.builder, out, error);
}
