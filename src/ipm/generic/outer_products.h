/* Writes sparse symmetric matrices as short sums of outer products u v' of sparse vectors. */
#ifndef VC_IPM_OUTER_PRODUCTS_H
#define VC_IPM_OUTER_PRODUCTS_H

#include "linalg/real.h"

/* An entry of a lower triangle. */
typedef struct {
    int first, second;
    real value;
} vc_matrix_entry;

typedef struct {
    int64_t start; /* in `entries`, where `second` is the index */
    int count;
} vc_factor_vector;

typedef struct {
    vc_factor_vector u, v;
} vc_outer_product;

/* Zeroed memory is an empty store. */
typedef struct {
    vc_matrix_entry *entries;
    vc_outer_product *terms;
    size_t entry_count, entry_capacity, term_count, term_capacity;
} vc_outer_products;

#define vc_outer_products_append VC_REAL(vc_outer_products_append)
#define vc_outer_products_clear VC_REAL(vc_outer_products_clear)

/* Appends the terms of a matrix whose entries are sorted by rows. `degrees` holds one zero per
 * index, and does so again afterwards. */
vc_code vc_outer_products_append(vc_outer_products *store, int count, const vc_matrix_entry *matrix,
                                 int *degrees);
void vc_outer_products_clear(vc_outer_products *store);

#endif
