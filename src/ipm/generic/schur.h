/* The Schur complement of the semidefinite blocks: M_ij is the sum of <A_i, S^-1 A_j Z>. */
#ifndef VC_IPM_SCHUR_H
#define VC_IPM_SCHUR_H

#include "ipm/generic/cone.h"

typedef struct vc_schur vc_schur;

#define vc_schur_new VC_REAL(vc_schur_new)
#define vc_schur_free VC_REAL(vc_schur_free)
#define vc_schur_flops VC_REAL(vc_schur_flops)
#define vc_schur_largest_clique VC_REAL(vc_schur_largest_clique)
#define vc_schur_pattern VC_REAL(vc_schur_pattern)
#define vc_schur_add_columns VC_REAL(vc_schur_add_columns)

/* The data and the cones must outlive it. Free it after a failure too. */
vc_code vc_schur_new(const vc_data *data, const vc_cones *cones, int workers, vc_schur **out);
void vc_schur_free(vc_schur *schur);

/* Of one assembly. */
double vc_schur_flops(const vc_schur *schur);

/* The most variables that share a block. Their part of the complement is dense. */
int vc_schur_largest_clique(const vc_schur *schur);

/* Counts the rows i >= j of column j that are not always zero, and lists them unless `rows` is
 * NULL. `marks` has an entry per column, none of which may be j + 1; listed rows get that mark. */
int vc_schur_pattern(const vc_schur *schur, int j, int *marks, int *rows);

/* Adds M_ij to columns[i + (j - first) * stride], for `count` columns j and i >= j. Columns cost
 * less together. The cones must be scaled at the point. Different workers may call this at once. */
void vc_schur_add_columns(const vc_schur *schur, const vc_iterate *point, int first, int count,
                          int worker, real *columns, int64_t stride);

#endif
