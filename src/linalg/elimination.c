#include "linalg/elimination.h"

#include "linalg/budgets.h"
#include "linalg/dissection.h"

#include <amd.h>
#include <camd.h>
#include <limits.h>
#include <string.h>

enum { WORK_ARRAYS = 5 };

/* Lists each pair under both its indices. Then it lists them again from the other end, which sorts
 * them and shows the repeats. */
static void list_neighbours(const vc_ldl_pattern *pattern, vc_elimination_tree *t, int *unsorted,
                            int *end) {
    int n = t->order;
    for (int j = 0; j < n; j++) {
        for (int64_t k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            t->start[j + 1] += pattern->rows[k] != j;
            t->start[pattern->rows[k] + 1] += pattern->rows[k] != j;
        }
    }
    for (int j = 0; j < n; j++) {
        end[j] = t->start[j];
        t->start[j + 1] += t->start[j];
    }
    for (int j = 0; j < n; j++) {
        for (int64_t k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            if (pattern->rows[k] != j) {
                unsorted[end[j]++] = pattern->rows[k];
                unsorted[end[pattern->rows[k]]++] = j;
            }
        }
    }
    memcpy(end, t->start, (size_t)n * sizeof *end);
    for (int j = 0; j < n; j++) {
        for (int k = t->start[j]; k < t->start[j + 1]; k++) {
            int i = unsorted[k];
            if (end[i] == t->start[i] || t->neighbours[end[i] - 1] != j) {
                t->neighbours[end[i]++] = j;
            }
        }
    }
    int kept = 0;
    for (int j = 0; j < n; j++) {
        int length = end[j] - t->start[j];
        memmove(t->neighbours + kept, t->neighbours + t->start[j], (size_t)length * sizeof(int));
        t->start[j] = kept;
        kept += length;
    }
    t->start[n] = kept;
}

/* Approximate minimum degree, within the stages if there are any. */
static bool choose_order(const vc_ldl_pattern *pattern, vc_elimination_tree *t, int *stages) {
    int n = t->order;
    if (!pattern->stages) {
        return amd_order(n, t->start, t->neighbours, t->index, NULL, NULL) >= AMD_OK;
    }
    for (int j = 0; j < n; j++) {
        stages[j] = pattern->stages[j] < n ? pattern->stages[j] : n - 1;
    }
    return camd_order(n, t->start, t->neighbours, t->index, NULL, NULL, stages) >= CAMD_OK;
}

/* Liu's method: `top` leads from a position towards the root of its subtree so far. */
static void find_parents(vc_elimination_tree *t, int *top) {
    for (int k = 0; k < t->order; k++) {
        t->position[t->index[k]] = k;
    }
    for (int k = 0; k < t->order; k++) {
        t->parent[k] = top[k] = -1;
        for (int q = t->start[t->index[k]]; q < t->start[t->index[k] + 1]; q++) {
            for (int i = t->position[t->neighbours[q]], next = 0; i >= 0 && i < k; i = next) {
                next = top[i];
                top[i] = k;
                t->parent[i] = next < 0 ? k : t->parent[i];
            }
        }
    }
}

static void scatter(int n, const int *moved, int *values, int *work) {
    for (int k = 0; k < n; k++) {
        work[moved[k]] = values[k];
    }
    memcpy(values, work, (size_t)n * sizeof *values);
}

/* Renumbers the positions so that each subtree is a run, with siblings by ascending count. */
static void sort_subtrees(vc_elimination_tree *t, int *work) {
    int n = t->order;
    int *size = work;
    int *moved = size + n + 1;
    int *bucket = moved + n + 1;
    int *next = bucket + n + 1;
    for (int k = 0; k <= n; k++) {
        size[k] = 1;
        bucket[k] = -1;
    }
    for (int k = 0; k < n; k++) {
        size[t->parent[k] < 0 ? n : t->parent[k]] += size[k];
        next[k] = bucket[t->count[k]];
        bucket[t->count[k]] = k;
    }
    /* First how far each lies before its parent. The roots have the parent n. */
    int *taken = t->position;
    memset(taken, 0, ((size_t)n + 1) * sizeof *taken);
    for (int count = n; count >= 0; count--) {
        for (int k = bucket[count]; k >= 0; k = next[k]) {
            int parent = t->parent[k] < 0 ? n : t->parent[k];
            moved[k] = taken[parent] + 1;
            taken[parent] += size[k];
        }
    }
    for (int k = n - 1; k >= 0; k--) {
        t->parent[k] = t->parent[k] < 0 ? -1 : moved[t->parent[k]];
        moved[k] = (t->parent[k] < 0 ? n : t->parent[k]) - moved[k];
    }
    scatter(n, moved, t->index, size);
    scatter(n, moved, t->parent, size);
    scatter(n, moved, t->count, size);
    for (int k = 0; k < n; k++) {
        t->position[t->index[k]] = k;
    }
}

static int root_of(int *top, int k) {
    while (top[k] != k) {
        k = top[k] = top[top[k]];
    }
    return k;
}

/* After Gilbert, Ng and Peyton. Row i of the factor is the union of the paths from its entries up
 * to i. Each path adds 1 at its start, and takes 1 away where it joins the path before it. A
 * column's count is the sum over its subtree. */
static void count_columns(vc_elimination_tree *t, int *work) {
    int *top = work;
    int *previous = work + t->order; /* per row, the start of its last path */
    for (int k = 0; k < t->order; k++) {
        top[k] = k;
        previous[k] = -1;
    }
    for (int k = 0; k < t->order; k++) {
        for (int q = t->start[t->index[k]]; q < t->start[t->index[k] + 1]; q++) {
            int i = t->position[t->neighbours[q]];
            if (i > k) {
                t->count[k]++;
                t->count[previous[i] < 0 ? i : root_of(top, previous[i])]--;
                previous[i] = k;
            }
        }
        if (t->parent[k] >= 0) {
            top[k] = t->parent[k];
            t->count[top[k]] += t->count[k];
        }
        t->count[k]++;
    }
}

/* Completes the tree for the order in `index`. */
static vc_ldl_cost grow_tree(vc_elimination_tree *t, int *work) {
    memset(t->count, 0, (size_t)t->order * sizeof *t->count);
    find_parents(t, work);
    sort_subtrees(t, work);
    count_columns(t, work);
    sort_subtrees(t, work);
    vc_ldl_cost cost = {0};
    for (int k = 0; k < t->order; k++) {
        cost.entries += t->count[k];
        cost.flops += (double)t->count[k] * t->count[k];
    }
    return cost;
}

/* Where minimum degree fills much, nested dissection may fill less. */
static void try_dissection(vc_elimination_tree *t, vc_ldl_cost cost, int *work) {
    if (cost.flops < VC_DISSECTED_FLOPS * cost.entries ||
        cost.entries < VC_DISSECTED_FILL * (t->start[t->order] / 2.0 + t->order)) {
        return;
    }
    memcpy(work, t->index, (size_t)t->order * sizeof *work);
    if (vc_dissect(t->order, t->start, t->neighbours, t->index) &&
        grow_tree(t, work + t->order).entries >= cost.entries) {
        memcpy(t->index, work, (size_t)t->order * sizeof *work);
        grow_tree(t, work);
    }
}

vc_code vc_elimination_tree_init(vc_elimination_tree *tree, const vc_ldl_pattern *pattern) {
    vc_elimination_tree *t = tree;
    int64_t length = (int64_t)pattern->order + 1;
    int64_t entries = 2 * pattern->starts[pattern->order];
    *t = (vc_elimination_tree){.order = pattern->order};
    if (entries > INT_MAX || !(t->start = VC_NEW(int, 5 * length + entries))) {
        return VC_NO_MEMORY;
    }
    t->index = t->start + length;
    t->parent = t->index + length;
    t->count = t->parent + length;
    t->position = t->count + length;
    t->neighbours = t->position + length;
    int *work = VC_NEW(int, WORK_ARRAYS *length + entries);
    if (work) {
        list_neighbours(pattern, t, work + length, work);
    }
    bool ordered = work && choose_order(pattern, t, work);
    if (ordered) {
        vc_ldl_cost cost = grow_tree(t, work);
        if (!pattern->stages) {
            try_dissection(t, cost, work);
        }
    }
    free(work);
    return ordered ? VC_OK : VC_NO_MEMORY;
}

void vc_elimination_tree_clear(vc_elimination_tree *tree) {
    free(tree->start);
}
