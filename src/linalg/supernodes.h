/* The inside of a sparse analysis. Indices are positions in the order of elimination. */
#ifndef VC_LINALG_SUPERNODES_H
#define VC_LINALG_SUPERNODES_H

#include "linalg/budgets.h"
#include "linalg/sparse_analysis.h"

/* Consecutive columns with one sign and one pattern, stored as a dense height by width panel. */
typedef struct {
    int first, width;
    int height; /* its first `width` rows are its own columns */
    int sign;
    int64_t rows;   /* where its ascending row indices start */
    int64_t values; /* where its panel starts */
} vc_supernode;

/* `count` rows of the source, from its row number `start`, are columns of the target. */
typedef struct {
    int source, start, count;
} vc_supernode_update;

struct vc_ldl_analysis {
    int order;
    int *permutation;
    int supernode_count;
    vc_supernode *supernodes;
    int *rows;
    int64_t *update_starts; /* by target */
    vc_supernode_update *updates;
    /* A small supernode is in no such list. It sends its updates at once, to these places in the
     * panels: one for each entry of the lower triangle below it, by columns. */
    int most_sent_rows;
    int *sent_places;
    int64_t entry_count;
    int64_t *positions; /* in the panels, of each entry of the pattern */
    int64_t value_count;
    int widest, tallest;
    int solve_columns;   /* how many right-hand sides are solved together */
    int64_t buffer_size; /* enough for any update, and for any panel's rows in a solve */
    vc_ldl_cost cost;
};

static inline bool vc_supernode_sends(const vc_ldl_analysis *analysis, const vc_supernode *node) {
    return node->width <= VC_MOST_SENT_COLUMNS &&
           node->height - node->width <= analysis->most_sent_rows;
}

/* Sets the order, the permutation, the rows, and the supernodes but for their `values`. `frail` may
 * be NULL. */
vc_code vc_ldl_find_supernodes(const vc_ldl_pattern *pattern, const bool *frail,
                               vc_ldl_analysis *analysis);

#endif
