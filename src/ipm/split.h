/* Splits a semidefinite block into the connected components of its data, which are independent. */
#ifndef VC_IPM_SPLIT_H
#define VC_IPM_SPLIT_H

#include "base/base.h"

typedef struct {
    int count;
    int *start;   /* component k is members[start[k] .. start[k + 1]) */
    int *members; /* in an order that keeps the Cholesky factor sparse */
} vc_split;

/* `marks` runs over the packed lower triangle, and equals `present` where there is data. Clear the
 * split after a failure too. */
vc_code vc_split_init(vc_split *split, int order, const int *marks, int present);
void vc_split_clear(vc_split *split);

#endif
