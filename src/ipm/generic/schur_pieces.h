/* The inside of a Schur complement. A piece is the matrix of one variable in one block. */
#ifndef VC_IPM_SCHUR_PIECES_H
#define VC_IPM_SCHUR_PIECES_H

#include "ipm/generic/outer_products.h"
#include "ipm/generic/schur.h"

enum {
    /* Pieces that go through the vector units side by side, in groups of the vector width. */
    VC_SCHUR_LANES = VC_REAL_BITS <= 106 ? 16 : 1,
    VC_SCHUR_LANE_GROUP = 4,
    VC_SCHUR_MOST_PLACES = 1 << 19, /* of all lanes together, unless one alone has more */
    /* Terms that are expanded at once, for each of the two formulas. */
    VC_SCHUR_TERMS = 8,
    VC_SCHUR_MATRIX_TERMS = 32
};

typedef struct {
    int shape, variable;
    int start, count; /* its entries */
    size_t first_term;
    int term_count;
    int place_count; /* the places that it and the later pieces of its block use */
    bool by_matrix;  /* whether a dense product is the cheapest way to those places */
} vc_piece;

struct vc_schur {
    const vc_form *form;
    const vc_cones *cones;
    vc_piece *pieces;                  /* by block, then by variable */
    int *block_pieces, *block_entries; /* where each shape's begin */
    int *column_start, *column_pieces;
    /* The places of a block are the positions of its entries, numbered from its last piece back. */
    int *first, *second; /* of each place, from the index of the block's first row on */
    int *places;         /* of each entry */
    real *weights;       /* its value, halved on the diagonal */
    vc_outer_products products;
    int *term_index; /* the entries of `products`, laid out for vc_combine */
    real *term_values;
    int64_t vector_room, place_room, matrix_room;
    real *work; /* for each worker, two vector rooms and the other two */
    double flops;
};

static inline int64_t vc_schur_work_size(const vc_schur *schur) {
    return 2 * schur->vector_room + schur->place_room + schur->matrix_room;
}

#endif
