/* Semidefiniteness of rational matrices. */
#ifndef VC_CHECK_DEFINITE_H
#define VC_CHECK_DEFINITE_H

#include "base/stop.h"
#include "check/table.h"

/* VC_OK proves that the symmetric matrix whose lower triangle is the indexed table is positive
 * semidefinite, or definite if `strict`. Rows are eliminated in their order. */
vc_code vc_check_definite(const vc_table *lower, bool strict, const vc_stop *stop);

/* A connected principal submatrix. Its row k is row rows[k] of the table, in increasing order, and
 * `local` is the inverse of that map. */
typedef struct {
    const vc_table *table;
    int order;
    const int *rows, *local;
    const vc_stop *stop;
} vc_component;

enum { VC_WORD_BITS = 62 };

/* Cholesky's method on integers with `bits` binary places, at least VC_WORD_BITS. VC_OK proves that
 * the matrix is positive definite. VC_UNPROVEN: it is not semidefinite. VC_LIMIT: undecided. */
vc_code vc_check_cholesky(const vc_component *matrix, long bits);

#endif
