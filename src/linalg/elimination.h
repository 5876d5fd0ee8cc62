/* A fill-reducing order of a symmetric pattern, and its elimination tree. */
#ifndef VC_LINALG_ELIMINATION_H
#define VC_LINALG_ELIMINATION_H

#include "linalg/sparse_analysis.h"

typedef struct {
    int order;
    int *start, *neighbours; /* of each index of the pattern: ascending, and without itself */
    /* By position in the order of elimination, where each subtree is a run that ends at its root.
     */
    int *index;
    int *parent;   /* -1 at a root */
    int *count;    /* of the entries in the factor's column */
    int *position; /* by index */
} vc_elimination_tree;

/* `tree` must be cleared even after a failure. */
vc_code vc_elimination_tree_init(vc_elimination_tree *tree, const vc_ldl_pattern *pattern);
void vc_elimination_tree_clear(vc_elimination_tree *tree);

#endif
