/* The pattern of the Cholesky factor of a block's slack. */
#ifndef VC_IPM_FILL_H
#define VC_IPM_FILL_H

#include "ipm/form.h"

/* The entries below the diagonal in the first `head` columns. The rest of the factor is dense. */
typedef struct {
    int head;
    int *column_start, *rows; /* by columns, ascending */
    int *row_start, *columns; /* by rows, ascending */
    int *place;               /* where each entry of `columns` is in `rows` */
} vc_fill;

/* A sparse entry costs as much as `weight` dense ones. Clear the fill after a failure too. */
vc_code vc_fill_init(vc_fill *fill, const vc_shape *shape, double weight);
void vc_fill_clear(vc_fill *fill);

#endif
