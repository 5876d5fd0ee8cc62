/* Nested dissection, by METIS. */
#ifndef VC_LINALG_DISSECTION_H
#define VC_LINALG_DISSECTION_H

#include <stdbool.h>

/* Entry k of `index` becomes the vertex to eliminate k-th. False, with no change, on a failure. */
bool vc_dissect(int order, const int *start, const int *neighbours, int *index);

#endif
