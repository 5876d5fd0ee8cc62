/* Exact linear dependencies among the columns of a sparse matrix. */
#ifndef VC_EXACT_DEPENDENCIES_H
#define VC_EXACT_DEPENDENCIES_H

#include "claim/witness.h"
#include "runtime/effort.h"

/* The submatrix of the independent columns and the pivot rows is square and regular. */
typedef struct {
    int rank, dependent_count;
    int *independent; /* increasing */
    int *pivot_rows;
    vc_dependency *dependents; /* by increasing index; a zero column has an empty combination */
} vc_basis;

/* `out` is empty after a failure. */
vc_code vc_find_basis(const vc_matrix *vectors, const vc_effort *effort, vc_basis *out);
void vc_basis_clear(vc_basis *basis);

/* The last column as a combination of independent other ones. VC_UNPROVEN if it is none. */
vc_code vc_express_last_column(const vc_matrix *vectors, const vc_effort *effort,
                               vc_combination *out);

/* The same two, but VC_LIMIT if the exact numbers take more than about `work` operations. */
vc_code vc_find_basis_within(const vc_matrix *vectors, const vc_effort *effort, double work,
                             vc_basis *out);
vc_code vc_express_last_column_within(const vc_matrix *vectors, const vc_effort *effort,
                                      double work, vc_combination *out);

/* Splits the columns of `vectors` into independent ones and exact combinations of those. The
 * caller frees `*independent`, and `*dependents` with vc_dependencies_free. */
vc_code vc_find_dependencies(const vc_matrix *vectors, const vc_effort *effort, int **independent,
                             int *independent_count, vc_dependency **dependents,
                             int *dependent_count);

#endif
