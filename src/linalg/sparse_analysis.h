/* The ordering and the structure of a sparse symmetric factorisation, for any precision. */
#ifndef VC_LINALG_SPARSE_ANALYSIS_H
#define VC_LINALG_SPARSE_ANALYSIS_H

#include "base/base.h"

typedef struct vc_ldl_analysis vc_ldl_analysis;

/* The pattern of a symmetric matrix by columns: column j has rows[starts[j] .. starts[j + 1]).
 * Each off-diagonal pair is given once, in either triangle. Rows may be in any order, repeated
 * entries are summed, and diagonal entries may be missing. */
typedef struct {
    int order;
    const int64_t *starts;
    const int *rows;
    const signed char *signs; /* of the pivots, 1 or -1; NULL if all are positive */
    const int *stages;        /* NULL, or from 0 up: lower stages are eliminated first */
} vc_ldl_pattern;

typedef struct {
    double flops;   /* of one factorisation */
    double entries; /* of the factor */
    double reals;   /* how many scalars a factor allocates, work space included */
} vc_ldl_cost;

/* Keeps no pointer into the pattern. */
vc_code vc_ldl_analyse(const vc_ldl_pattern *pattern, vc_ldl_analysis **out);
/* The same. Where it costs no fill, a `frail` pivot, one that may vanish, waits for the others. */
vc_code vc_ldl_analyse_frail(const vc_ldl_pattern *pattern, const bool *frail,
                             vc_ldl_analysis **out);
void vc_ldl_analysis_free(vc_ldl_analysis *analysis);
vc_ldl_cost vc_ldl_analysis_cost(const vc_ldl_analysis *analysis);

/* Entry k is the index that is eliminated k-th. */
const int *vc_ldl_permutation(const vc_ldl_analysis *analysis);

#endif
