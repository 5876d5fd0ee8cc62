/* The sets of vectors in a model among which a dependency changes the answer. */
#ifndef VC_COMMANDS_SNAP_GRID_H
#define VC_COMMANDS_SNAP_GRID_H

#include "commands/snap/sheet.h"

/* In the last three, a vector is one line of all the symmetric matrices of a block, and a
 * dependency is a kernel that they share. */
typedef enum {
    VC_GRID_EQUATIONS,
    VC_GRID_FREE_VARIABLES,
    VC_GRID_MATRIX_VARIABLES, /* also a matrix constraint whose entries are just variables */
    VC_GRID_MATRIX_ROWS,
    VC_GRID_QUADRATICS,
    VC_GRID_COUNT
} vc_grid_kind;

/* Names a vector or a coordinate. */
typedef struct {
    int group; /* a line's block, by its start; a quadratic's row; a coordinate's matrix */
    int index;
} vc_key;

/* The coordinate of the constants or the costs. They need not obey a dependency. */
enum { VC_SIDE_INDEX = -1 };

/* An entry times a factor. Cells at one place add up. */
typedef struct {
    vc_key vector, coordinate;
    int entry;
    bool may_move;
    vc_number factor;
} vc_cell;

typedef struct {
    vc_grid_kind kind;
    vc_sheet *sheet;
    int *tie; /* per row, then per variable: its twin in a matrix constraint, plus 1 */
    int cell_count, vector_count;
    size_t capacity;
    vc_cell *cells; /* by vector, then by coordinate */
    int *start;     /* per vector */
} vc_grid;

/* Reads the sheet as it is now. `grid` has a kind and a sheet, and is zero or was read before.
 * It must be cleared even after a failure. */
vc_code vc_grid_read(vc_grid *grid);
void vc_grid_clear(vc_grid *grid);

static inline bool vc_grid_is_symmetric(const vc_grid *grid) {
    return grid->kind >= VC_GRID_MATRIX_VARIABLES;
}

/* Where the number of a cell stands, or would stand, and its factor. */
vc_spot vc_grid_spot(const vc_grid *grid, vc_key vector, vc_key coordinate, double *factor);

/* The vector with a key, or -1. */
int vc_grid_find(const vc_grid *grid, vc_key key);
/* In a symmetric grid, the other line that holds a cell. */
vc_key vc_grid_mirror(const vc_grid *grid, const vc_cell *cell);

int vc_key_compare(vc_key left, vc_key right);

#endif
