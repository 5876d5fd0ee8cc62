#include "ipm/standard/other_side.h"

#include "model/coordinates.h"

#include <math.h>

static void count_cones(const vc_space *space, double *matrix_entries, double *cone_entries) {
    for (int b = 0; b < space->block_count; b++) {
        const vc_block *block = &space->blocks[b];
        *matrix_entries += block->kind == VC_SET_SEMIDEFINITE ? block->size : 0;
        *cone_entries += block->kind != VC_SET_BOX ? block->size : 0;
    }
}

bool vc_other_side_is_cheaper(const vc_model *model) {
    double matrices[2] = {0};
    double cones[2] = {0};
    count_cones(&model->variables, &matrices[0], &cones[0]);
    count_cones(&model->rows, &matrices[1], &cones[1]);
    if (model->quadratic_count > 0) {
        return false;
    }
    if (matrices[0] + matrices[1] > 0) {
        return matrices[0] > matrices[1];
    }
    return cones[0] > cones[1];
}

/* Finds the row "x >= 0" or "x in a cone" of each column that has one, or -1. */
static void find_own_rows(const vc_model *program, const vc_layout *layout, int variable_count,
                          vc_other_side *side) {
    enum { OWN = -1, SHIFTED = 1 };
    for (int k = 0; k < program->b.count; k++) {
        side->column_of_row[program->b.index[k]] = SHIFTED;
    }
    for (int j = 0; j < variable_count; j++) {
        if (layout->column[j] < 0) {
            continue;
        }
        vc_place place = layout->variables.place[j];
        int row = layout->variables.row[j];
        bool own = (place == VC_PLACE_CONE || place == VC_PLACE_LOWER || place == VC_PLACE_BOTH) &&
                   side->column_of_row[row] != SHIFTED;
        side->row_of_column[layout->column[j]] = own ? row : -1;
        if (own) {
            side->column_of_row[row] = OWN;
        }
    }
    for (int i = 0, next = 0; i < side->row_count; i++) {
        side->column_of_row[i] = side->column_of_row[i] == OWN ? OWN : next++;
    }
}

/* Equations for the free columns come first, then the duals of the program's cones in order.
 * Returns the offset from a row of the program to its dual row. */
static int add_blocks(const vc_model *program, const vc_layout *layout, const vc_other_side *side,
                      bool *off_diagonal, vc_builder *builder) {
    int free_columns = 0;
    for (int j = 0; j < side->column_count; j++) {
        free_columns += side->row_of_column[j] < 0;
    }
    vc_number zero = vc_number_of(0);
    vc_number infinity = vc_number_of(INFINITY);
    vc_builder_box(builder, VC_VARIABLES, side->row_count - (side->column_count - free_columns),
                   vc_number_of(-INFINITY), infinity);
    vc_builder_box(builder, VC_ROWS, free_columns, zero, zero);
    vc_builder_box(builder, VC_ROWS, layout->inequality_count, zero, infinity);
    for (int b = 0; b < program->rows.block_count; b++) {
        vc_block block = program->rows.blocks[b];
        if (block.kind != VC_SET_BOX) {
            block.kind = vc_dual_kind(block.kind);
            vc_builder_copy_block(builder, VC_ROWS, &block);
        }
        for (int i = 0; block.kind == VC_SET_SEMIDEFINITE && i < block.order; i++) {
            for (int j = 0; j < i; j++) {
                off_diagonal[block.start + vc_packed_index(i, j)] = true;
            }
        }
    }
    return free_columns - layout->equation_count;
}

static void add_data(const vc_model *program, const vc_layout *layout, vc_other_side *side,
                     const bool *off_diagonal, int offset, vc_builder *builder) {
    const vc_matrix *a = &program->a;
    for (int j = 0, equation = 0; j < a->columns; j++) {
        int own = side->row_of_column[j];
        side->halved[j] = own >= 0 && off_diagonal[own];
        side->row_of_column[j] = own >= 0 ? own + offset : equation++;
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            if (a->index[k] != own) {
                vc_builder_add(builder, side->row_of_column[j], side->column_of_row[a->index[k]],
                               vc_builder_scaled(builder, a->value[k], -1, -side->halved[j]));
            }
        }
    }
    for (int k = 0; k < program->c.count; k++) {
        int j = program->c.index[k];
        vc_builder_add(builder, side->row_of_column[j], VC_CONSTANT_COLUMN,
                       vc_builder_scaled(builder, program->c.value[k], 1, -side->halved[j]));
    }
    for (int i = layout->equation_count; i < side->row_count; i++) {
        if (side->column_of_row[i] >= 0) {
            vc_builder_add(builder, i + offset, side->column_of_row[i],
                           vc_number_of(off_diagonal[i] ? 0.5 : 1));
        }
    }
    for (int k = 0; k < program->b.count; k++) {
        vc_builder_add(builder, VC_OBJECTIVE_ROW, side->column_of_row[program->b.index[k]],
                       program->b.value[k]);
    }
    vc_builder_add(builder, VC_OBJECTIVE_ROW, VC_CONSTANT_COLUMN,
                   vc_builder_scaled(builder, program->constant, -1, 0));
}

vc_code vc_other_side_build(const vc_model *program, const vc_layout *layout, int variable_count,
                            vc_other_side *side, vc_model **out, vc_error *error) {
    int columns = program->variables.size;
    int rows = program->rows.size;
    *side = (vc_other_side){columns, rows, VC_NEW(int, columns), VC_NEW(bool, columns),
                            VC_NEW(int, rows)};
    bool *off_diagonal = VC_NEW(bool, rows);
    vc_builder *builder = vc_builder_new();
    if (!side->row_of_column || !side->halved || !side->column_of_row || !off_diagonal ||
        !builder) {
        free(off_diagonal);
        vc_builder_free(builder);
        return vc_fail(error, VC_NO_MEMORY, "out of memory");
    }
    find_own_rows(program, layout, variable_count, side);
    int offset = add_blocks(program, layout, side, off_diagonal, builder);
    add_data(program, layout, side, off_diagonal, offset, builder);
    free(off_diagonal);
    return vc_builder_finish(builder, out, error);
}

void vc_other_side_clear(vc_other_side *side) {
    free(side->row_of_column);
    free(side->halved);
    free(side->column_of_row);
    *side = (vc_other_side){0};
}
