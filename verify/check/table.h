/* The checker's one sparse matrix: a list of rational cells. */
#ifndef VC_CHECK_TABLE_H
#define VC_CHECK_TABLE_H

#include "model/model.h"

typedef struct {
    int row, column;
    mpq_t value;
    double radius; /* of a family's entry; a cell with a radius is never added twice */
} vc_cell;

/* Zeroed memory is the empty table. */
typedef struct {
    size_t count, capacity;
    vc_cell *cells;
    bool short_of_memory; /* sticks, and vc_table_merge reports it */
    int rows;             /* once indexed, row i is the cells from start[i] to start[i + 1] */
    size_t *start;
} vc_table;

void vc_table_clear(vc_table *table);

void vc_table_add(vc_table *table, int row, int column, mpq_srcptr value, double radius);
/* Adds factor * Q, both triangles, with every index moved by `offset`. */
void vc_table_add_quadratic(vc_table *table, const vc_quadratic *quadratic, mpq_srcptr factor,
                            int offset);

/* Sorts by row and column, sums the cells at each place, and drops exact zeros. */
vc_code vc_table_merge(vc_table *table);
/* Merges, and then sets `rows` and `start`. */
vc_code vc_table_index(vc_table *table, int rows);

#define VC_FOR_CELLS(cell, table, i)                                                               \
    for (const vc_cell *(cell) = (table)->cells + (table)->start[i],                               \
                       *cell##_end = (table)->cells + (table)->start[(i) + 1];                     \
         (cell) < cell##_end; (cell)++)

/* out = value * 2^exponent */
static inline void vc_mpq_shift(mpq_ptr out, mpq_srcptr value, long exponent) {
    (exponent >= 0 ? mpq_mul_2exp : mpq_div_2exp)(out, value, (mp_bitcnt_t)labs(exponent));
}

/* out >= sqrt(value), to about `bits` bits, for a value that is not negative. */
void vc_mpq_root_above(mpq_ptr out, mpq_srcptr value, long bits);

#endif
