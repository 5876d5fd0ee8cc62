#include "commands/snap/grid.h"

#include "model/coordinates.h"

#include <math.h>

int vc_key_compare(vc_key left, vc_key right) {
    return left.group != right.group ? (left.group < right.group ? -1 : 1)
                                     : (left.index > right.index) - (left.index < right.index);
}

static int by_place(const void *left, const void *right) {
    const vc_cell *a = left;
    const vc_cell *b = right;
    int order = vc_key_compare(a->vector, b->vector);
    order = order ? order : vc_key_compare(a->coordinate, b->coordinate);
    return order ? order : a->entry - b->entry;
}

static vc_code add(vc_grid *grid, vc_cell cell) {
    VC_TRY(vc_reserve(&grid->cells, &grid->capacity, (size_t)grid->cell_count + 1, sizeof cell));
    grid->cells[grid->cell_count++] = cell;
    return VC_OK;
}

static vc_cell plain_cell(int vector, int coordinate, int entry) {
    return (vc_cell){{0, vector}, {0, coordinate}, entry, true, vc_number_of(1)};
}

static bool is_fixed(const vc_sheet *sheet, vc_space_id space, int coordinate) {
    vc_number lower = vc_sheet_end(sheet, space, coordinate, false);
    return isfinite(lower.value) &&
           vc_number_compare(lower, vc_sheet_end(sheet, space, coordinate, true)) == 0;
}

/* Fixed variables and the row's end count among the constants. */
static vc_code add_to_equation(vc_grid *grid, vc_spot at, int entry) {
    const vc_sheet *sheet = grid->sheet;
    bool is_end = at.part == VC_PART_LOWER && at.row == VC_ROWS;
    int row = is_end ? at.first : at.row;
    if ((!is_end && at.part != VC_PART_LINEAR) || row < 0 || !is_fixed(sheet, VC_ROWS, row) ||
        vc_row_is_quadratic(sheet->model, row)) {
        return VC_OK;
    }
    vc_cell cell = plain_cell(row, at.first, entry);
    if (is_end || (at.first >= 0 && is_fixed(sheet, VC_VARIABLES, at.first))) {
        cell.coordinate.index = VC_SIDE_INDEX;
        cell.may_move = false;
        cell.factor =
            is_end ? vc_number_of(-1) : vc_sheet_end(sheet, VC_VARIABLES, at.first, false);
    }
    return add(grid, cell);
}

static vc_code add_to_column(vc_grid *grid, vc_spot at, int entry) {
    const vc_model *model = grid->sheet->model;
    bool counts = at.part == VC_PART_LINEAR && at.first >= 0 &&
                  vc_space_is_free(&model->variables, at.first) &&
                  !grid->tie[model->rows.size + at.first] &&
                  (at.row < 0 || !vc_space_is_free(&model->rows, at.row));
    return counts ? add(grid, plain_cell(at.first, at.row, entry)) : VC_OK;
}

/* Adds entry (i, j) of a matrix to both its lines. Coordinates of two blocks differ by `start`. */
static vc_code add_pair(vc_grid *grid, int group, int matrix, int start, const int ij[2],
                        int entry) {
    for (int side = 0; side <= (ij[0] != ij[1]); side++) {
        vc_cell cell = {
            {group, ij[side]}, {matrix, start + ij[!side]}, entry, true, vc_number_of(1)};
        vc_grid_spot(grid, cell.vector, cell.coordinate, &cell.factor.value);
        VC_TRY(add(grid, cell));
    }
    return VC_OK;
}

/* `offset` tells blocks of rows from blocks of variables. */
static vc_code add_to_matrix(vc_grid *grid, const vc_space *space, int coordinate, int offset,
                             int matrix, int entry) {
    const vc_block *block = coordinate < 0 ? NULL : vc_space_block(space, coordinate);
    if (!block || block->kind != VC_SET_SEMIDEFINITE) {
        return VC_OK;
    }
    int ij[2];
    vc_packed_entry(coordinate - block->start, &ij[0], &ij[1]);
    return add_pair(grid, offset + block->start, matrix, offset + block->start, ij, entry);
}

static vc_code add_entry(vc_grid *grid, int entry) {
    const vc_model *model = grid->sheet->model;
    vc_spot at = grid->sheet->entries[entry].place;
    if (grid->kind == VC_GRID_EQUATIONS) {
        return add_to_equation(grid, at, entry);
    }
    if (grid->kind == VC_GRID_FREE_VARIABLES) {
        return add_to_column(grid, at, entry);
    }
    if (grid->kind == VC_GRID_QUADRATICS && at.part == VC_PART_QUADRATIC) {
        return add_pair(grid, at.row, at.row, 0, (int[]){at.first, at.second}, entry);
    }
    if (grid->kind == VC_GRID_QUADRATICS || at.part != VC_PART_LINEAR) {
        return VC_OK;
    }
    if (grid->kind == VC_GRID_MATRIX_ROWS) {
        return add_to_matrix(grid, &model->rows, at.row, 0, at.first, entry);
    }
    int twin = at.first < 0 ? -1 : grid->tie[model->rows.size + at.first] - 1;
    if (twin < 0) {
        return add_to_matrix(grid, &model->variables, at.first, model->rows.size, at.row, entry);
    }
    return twin == at.row ? VC_OK : add_to_matrix(grid, &model->rows, twin, 0, at.row, entry);
}

vc_spot vc_grid_spot(const vc_grid *grid, vc_key vector, vc_key coordinate, double *factor) {
    *factor = 1;
    int i = vector.index;
    int j = coordinate.index;
    if (!vc_grid_is_symmetric(grid)) {
        return grid->kind == VC_GRID_EQUATIONS ? vc_linear_spot(i, j) : vc_linear_spot(j, i);
    }
    if (grid->kind == VC_GRID_QUADRATICS) {
        return (vc_spot){VC_PART_QUADRATIC, vector.group, i > j ? i : j, i > j ? j : i};
    }
    j -= vector.group;
    int packed = vector.group + vc_packed_index(i, j);
    if (grid->kind == VC_GRID_MATRIX_ROWS) {
        return vc_linear_spot(packed, coordinate.group);
    }
    int rows = grid->sheet->model->rows.size;
    *factor = i == j ? 1 : 0.5;
    return vc_linear_spot(coordinate.group, packed < rows ? grid->tie[packed] - 1 : packed - rows);
}

vc_key vc_grid_mirror(const vc_grid *grid, const vc_cell *cell) {
    int start = grid->kind == VC_GRID_QUADRATICS ? 0 : cell->vector.group;
    return (vc_key){cell->vector.group, cell->coordinate.index - start};
}

/* Pairs the rows of each matrix constraint with variables, if each row is a variable of its own. */
static void find_ties(const vc_sheet *sheet, int *of_row, int *of_variable) {
    const vc_model *model = sheet->model;
    for (int k = 0; k < sheet->count; k++) {
        const vc_entry *entry = &sheet->entries[k];
        vc_spot at = entry->place;
        if (at.part == VC_PART_LINEAR && at.row >= 0) {
            bool is_twin = of_row[at.row] == 0 && at.first >= 0 && entry->value.value == 1 &&
                           !entry->value.exact && vc_space_is_free(&model->variables, at.first);
            of_row[at.row] = is_twin ? at.first + 1 : -1;
        }
    }
    for (int b = 0; b < model->rows.block_count; b++) {
        const vc_block *block = &model->rows.blocks[b];
        int end = block->start;
        for (; block->kind == VC_SET_SEMIDEFINITE && end < block->start + block->size &&
               of_row[end] > 0 && !of_variable[of_row[end] - 1];
             end++) {
            of_variable[of_row[end] - 1] = end + 1;
        }
        for (int k = block->start; end < block->start + block->size && k < end; k++) {
            of_variable[of_row[k] - 1] = 0;
        }
    }
}

static vc_code prepare(vc_grid *grid) {
    const vc_model *model = grid->sheet->model;
    grid->tie = VC_NEW(int, (size_t)model->rows.size + (size_t)model->variables.size);
    VC_TRY(grid->tie ? VC_OK : VC_NO_MEMORY);
    int *of_variable = grid->tie + model->rows.size;
    if (grid->kind == VC_GRID_MATRIX_VARIABLES) {
        find_ties(grid->sheet, grid->tie, of_variable);
    }
    /* A variable of a quadratic is tied to it. */
    for (int t = 0; grid->kind == VC_GRID_FREE_VARIABLES && t < model->quadratic_count; t++) {
        const vc_quadratic *q = &model->quadratics[t];
        for (int k = 0; k < q->count; k++) {
            of_variable[q->first[k]] = of_variable[q->second[k]] = 1;
        }
    }
    return VC_OK;
}

vc_code vc_grid_read(vc_grid *grid) {
    VC_TRY(grid->tie ? VC_OK : prepare(grid));
    grid->cell_count = grid->vector_count = 0;
    for (int k = 0; k < grid->sheet->count; k++) {
        VC_TRY(add_entry(grid, k));
    }
    free(grid->start);
    grid->start = VC_NEW(int, grid->cell_count + 1);
    VC_TRY(grid->start ? VC_OK : VC_NO_MEMORY);
    if (grid->cells) {
        qsort(grid->cells, (size_t)grid->cell_count, sizeof(vc_cell), by_place);
    }
    for (int k = 0; grid->cells && k < grid->cell_count; k++) {
        grid->vector_count +=
            k == 0 || vc_key_compare(grid->cells[k - 1].vector, grid->cells[k].vector) != 0;
        grid->start[grid->vector_count] = k + 1;
    }
    return VC_OK;
}

int vc_grid_find(const vc_grid *grid, vc_key key) {
    for (int low = 0, high = grid->vector_count; low < high;) {
        int middle = low + (high - low) / 2;
        int order = vc_key_compare(grid->cells[grid->start[middle]].vector, key);
        if (order == 0) {
            return middle;
        }
        *(order < 0 ? &low : &high) = middle + (order < 0);
    }
    return -1;
}

void vc_grid_clear(vc_grid *grid) {
    free(grid->tie);
    free(grid->cells);
    free(grid->start);
}
