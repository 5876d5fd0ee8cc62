/* The supernodes of a factor, and their rows. */
#include "linalg/supernodes.h"

#include "linalg/elimination.h"

static int sign_of(const vc_ldl_pattern *pattern, int index) {
    return pattern->signs ? pattern->signs[index] : 1;
}

static int stage_of(const vc_ldl_pattern *pattern, int index) {
    return pattern->stages ? pattern->stages[index] : 0;
}

/* Whether a column has just the rows of its child before it, and no other child. */
static bool continues(const vc_elimination_tree *t, const int *children, int k) {
    return k > 0 && t->parent[k - 1] == k && children[k] == 1 && t->count[k - 1] == t->count[k] + 1;
}

/* The supernode that ends before `end`. It takes in whole runs of columns with one pattern, while
 * they hang from it and bring few zeros. */
static vc_supernode grow_supernode(const vc_elimination_tree *t, const int *children, int end) {
    vc_supernode node = {.first = end, .height = t->count[end - 1] - 1};
    double zeros = 0;
    do {
        int first = node.first - 1;
        while (continues(t, children, first)) {
            first--;
        }
        int added = node.first - first;
        int width = end - first;
        int height = node.height + added;
        double new_zeros = (double)added * (height - t->count[first]);
        zeros += new_zeros;
        if (new_zeros > 0 &&
            zeros >= vc_tolerated_zeros(width) * width * (height - (width - 1) / 2.0)) {
            break;
        }
        node = (vc_supernode){.first = first, .width = width, .height = height};
    } while (node.first > 0 && t->parent[node.first - 1] >= 0 && t->parent[node.first - 1] < end);
    return node;
}

/* Reorders the columns of a supernode, which keeps its pattern, so that frail ones come last and
 * equal signs are adjacent, within each run of one stage. */
static void group_signs(const vc_ldl_pattern *pattern, const bool *frail, const int *original,
                        int first, int end, int *permutation) {
    int next = first;
    while (first < end) {
        int stop = first;
        while (stop < end &&
               stage_of(pattern, original[stop]) == stage_of(pattern, original[first])) {
            stop++;
        }
        int sign = sign_of(pattern, original[first]);
        for (int pass = 0; next < stop; pass++) {
            int wanted = pass == 1 || pass == 2 ? -sign : sign;
            for (int k = first; k < stop; k++) {
                bool waits = frail && frail[original[k]];
                if (sign_of(pattern, original[k]) == wanted && waits == (pass >= 2)) {
                    permutation[next++] = original[k];
                }
            }
        }
        first = stop;
    }
}

/* Row k is in each supernode on the way from its entries up the tree. `owner` and `filled` are work
 * space. */
static void list_rows(const vc_elimination_tree *t, const vc_supernode *nodes, int count,
                      vc_ldl_analysis *analysis, int *owner, int *filled) {
    for (int s = 0; s < count; s++) {
        for (filled[s] = 0; filled[s] < nodes[s].width; filled[s]++) {
            analysis->rows[nodes[s].rows + filled[s]] = nodes[s].first + filled[s];
            owner[nodes[s].first + filled[s]] = s;
        }
    }
    for (int k = 0; k < t->order; k++) {
        int index = analysis->permutation[k];
        for (int q = t->start[index]; q < t->start[index + 1]; q++) {
            for (int i = t->position[t->neighbours[q]]; i < nodes[owner[k]].first;) {
                const vc_supernode *node = &nodes[owner[i]];
                int *next = analysis->rows + node->rows + filled[owner[i]];
                if (next[-1] == k) {
                    break;
                }
                *next = k;
                filled[owner[i]]++;
                i = t->parent[node->first + node->width - 1];
            }
        }
    }
}

/* Appends the supernode in pieces of one sign. They share its list of rows. */
static void append_pieces(const vc_ldl_pattern *pattern, vc_supernode rest,
                          vc_ldl_analysis *analysis) {
    while (rest.width > 0) {
        const int *columns = analysis->permutation + rest.first;
        vc_supernode piece = rest;
        piece.sign = sign_of(pattern, columns[0]);
        piece.width = 1;
        while (piece.width < rest.width && piece.width < VC_WIDEST_SUPERNODE &&
               sign_of(pattern, columns[piece.width]) == piece.sign) {
            piece.width++;
        }
        analysis->supernodes[analysis->supernode_count++] = piece;
        rest.first += piece.width;
        rest.rows += piece.width;
        rest.width -= piece.width;
        rest.height -= piece.width;
    }
}

static vc_code find_supernodes(const vc_ldl_pattern *pattern, const bool *frail,
                               const vc_elimination_tree *t, vc_supernode *nodes, int *work,
                               vc_ldl_analysis *analysis) {
    for (int k = 0; k < t->order; k++) {
        if (t->parent[k] >= 0) {
            work[t->parent[k]]++;
        }
    }
    int count = 0;
    int64_t rows = 0;
    for (int end = t->order; end > 0; end = nodes[count++].first) {
        nodes[count] = grow_supernode(t, work, end);
        group_signs(pattern, frail, t->index, nodes[count].first, end, analysis->permutation);
        rows += nodes[count].height;
    }
    if (!(analysis->rows = VC_NEW(int, rows))) {
        return VC_NO_MEMORY;
    }
    rows = 0;
    for (int s = count - 1; s >= 0; rows += nodes[s--].height) {
        nodes[s].rows = rows;
        append_pieces(pattern, nodes[s], analysis);
    }
    list_rows(t, nodes, count, analysis, work, work + t->order);
    return VC_OK;
}

vc_code vc_ldl_find_supernodes(const vc_ldl_pattern *pattern, const bool *frail,
                               vc_ldl_analysis *analysis) {
    analysis->order = pattern->order;
    if (pattern->order == 0) {
        return VC_OK;
    }
    vc_elimination_tree tree;
    vc_code code = vc_elimination_tree_init(&tree, pattern);
    vc_supernode *nodes = VC_NEW(vc_supernode, pattern->order);
    int *work = VC_NEW(int, 2 * (int64_t)pattern->order);
    analysis->permutation = VC_NEW(int, pattern->order);
    analysis->supernodes = VC_NEW(vc_supernode, pattern->order);
    if (code == VC_OK) {
        code = nodes && work && analysis->permutation && analysis->supernodes
                   ? find_supernodes(pattern, frail, &tree, nodes, work, analysis)
                   : VC_NO_MEMORY;
    }
    free(nodes);
    free(work);
    vc_elimination_tree_clear(&tree);
    return code;
}
