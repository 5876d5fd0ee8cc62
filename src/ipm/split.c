#include "ipm/split.h"

#include "base/indices.h"

#include <amd.h>

/* Smaller or denser blocks keep their order. */
enum { SMALLEST_ORDERED = 16, DENSE_SHARE_DIVISOR = 6 };

/* Returns the number of entries below the diagonal. */
static int64_t join_components(int order, const int *marks, int present, int *parent) {
    int64_t edges = 0;
    for (int i = 0; i < order; marks += ++i) {
        parent[i] = i;
        for (int j = 0; j < i; j++) {
            if (marks[j] == present) {
                int root = vc_find_root(parent, j);
                parent[vc_find_root(parent, i)] = root;
                edges++;
            }
        }
    }
    return edges;
}

static vc_code order_by_degree(int order, const int *marks, int present, int64_t edges,
                               int *sequence) {
    int *start = VC_NEW(int, order + 1 + edges);
    if (!start) {
        return VC_NO_MEMORY;
    }
    int *index = start + order + 1;
    for (int i = 0, count = 0; i < order; marks += ++i) {
        for (int j = 0; j < i; j++) {
            if (marks[j] == present) {
                index[count++] = j;
            }
        }
        start[i + 1] = count;
    }
    int status = amd_order(order, start, index, sequence, NULL, NULL);
    free(start);
    return status >= AMD_OK ? VC_OK : VC_NO_MEMORY;
}

/* A stable counting sort of the sequence by component. `label` is zero at first. */
static void group_members(vc_split *split, int order, const int *sequence, int *parent,
                          int *label) {
    for (int i = 0; i < order; i++) {
        int root = vc_find_root(parent, i);
        label[root] = label[root] > 0 ? label[root] : ++split->count;
        split->start[label[root] + 1]++;
    }
    for (int k = 1; k <= split->count; k++) {
        split->start[k + 1] += split->start[k];
    }
    for (int k = 0; k < order; k++) {
        split->members[split->start[label[vc_find_root(parent, sequence[k])]]++] = sequence[k];
    }
}

vc_code vc_split_init(vc_split *split, int order, const int *marks, int present) {
    *split = (vc_split){.start = VC_NEW(int, order + 2), .members = VC_NEW(int, order)};
    int *parent = VC_NEW(int, 3 * (int64_t)order);
    if (!split->start || !split->members || !parent) {
        free(parent);
        return VC_NO_MEMORY;
    }
    int *sequence = parent + order;
    for (int i = 0; i < order; i++) {
        sequence[i] = i;
    }
    int64_t edges = join_components(order, marks, present, parent);
    vc_code code = VC_OK;
    if (order >= SMALLEST_ORDERED && edges * DENSE_SHARE_DIVISOR < (int64_t)order * order) {
        code = order_by_degree(order, marks, present, edges, sequence);
    }
    if (code == VC_OK) {
        group_members(split, order, sequence, parent, sequence + order);
    }
    free(parent);
    return code;
}

void vc_split_clear(vc_split *split) {
    free(split->start);
    free(split->members);
}
