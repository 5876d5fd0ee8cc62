/* Order and connected components among nonnegative indices. */
#ifndef VC_BASE_INDICES_H
#define VC_BASE_INDICES_H

/* For qsort and bsearch on ints. */
static inline int vc_compare_indices(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

/* The root of i in a forest whose roots are their own parents. It halves the path. */
static inline int vc_find_root(int *parent, int i) {
    while (parent[i] != i) {
        parent[i] = parent[parent[i]];
        i = parent[i];
    }
    return i;
}

#endif
