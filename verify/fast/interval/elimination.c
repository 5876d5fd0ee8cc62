#include "fast/interval/elimination.h"

#include <amd.h>
#include <limits.h>

enum { SMALLEST_TAIL = 48, POLLED_WORK = 1 << 20 };
#define MOST_FACTOR_ENTRIES 4e8

vc_code vc_pattern_add(vc_pattern *pattern, int row, int column) {
    if (pattern->count == INT_MAX) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_reserve(&pattern->entries, &pattern->capacity, (size_t)pattern->count + 1,
                      sizeof *pattern->entries));
    pattern->entries[pattern->count++] = (struct vc_entry){row, column};
    return VC_OK;
}

void vc_pattern_clear(vc_pattern *pattern) {
    free(pattern->entries);
    *pattern = (vc_pattern){0};
}

/* The lower triangle by rows, in the order of `position`, with its elimination tree. */
typedef struct {
    int *start, *column, *entry;
    int *parent, *visited;
    size_t *cursor;
} analysis;

static bool analysis_init(analysis *a, const vc_pattern *pattern) {
    size_t n = (size_t)pattern->order;
    *a = (analysis){VC_NEW(int, n + 1),
                    VC_NEW(int, pattern->count),
                    VC_NEW(int, pattern->count),
                    VC_NEW(int, n),
                    VC_NEW(int, n),
                    VC_NEW(size_t, n)};
    return a->start && a->column && a->entry && a->parent && a->visited && a->cursor;
}

static void analysis_clear(analysis *a) {
    free(a->start);
    free(a->column);
    free(a->entry);
    free(a->parent);
    free(a->visited);
    free(a->cursor);
}

static void sort_by_rows(const vc_pattern *pattern, const int *position, const analysis *a) {
    for (int i = 0; i <= pattern->order; i++) {
        a->start[i] = 0;
    }
    for (int k = 0; k < pattern->count; k++) {
        int i = position[pattern->entries[k].row];
        int j = position[pattern->entries[k].column];
        a->start[i > j ? i : j]++;
    }
    for (int i = 0; i < pattern->order; i++) {
        a->start[i + 1] += a->start[i];
    }
    for (int k = pattern->count - 1; k >= 0; k--) {
        int i = position[pattern->entries[k].row];
        int j = position[pattern->entries[k].column];
        int place = --a->start[i > j ? i : j];
        a->column[place] = i > j ? j : i;
        a->entry[place] = k;
    }
}

/* AMD only advises: its answer is checked to be a permutation. */
static vc_code choose_order(const vc_pattern *pattern, const analysis *a, int *position) {
    int n = pattern->order;
    for (int i = 0; i < n; i++) {
        position[i] = i;
    }
    sort_by_rows(pattern, position, a);
    int *order = a->parent;
    if (amd_order(n, a->start, a->column, order, NULL, NULL) < AMD_OK) {
        return VC_NO_MEMORY;
    }
    for (int i = 0; i < n; i++) {
        position[i] = -1;
    }
    for (int k = 0; k < n; k++) {
        if (order[k] < 0 || order[k] >= n || position[order[k]] >= 0) {
            return VC_UNPROVEN;
        }
        position[order[k]] = k;
    }
    return VC_OK;
}

vc_code vc_pattern_order(const vc_pattern *pattern, int *position) {
    analysis a;
    vc_code code = analysis_init(&a, pattern) ? choose_order(pattern, &a, position) : VC_NO_MEMORY;
    analysis_clear(&a);
    return code;
}

/* Builds the tree, and counts each column's entries in `cursor`. Row i of the factor is the union
 * of the paths in the tree from the entries of row i of the matrix to i. */
static vc_code count_columns(int order, const analysis *a) {
    size_t total = 0;
    for (int i = 0; i < order; i++) {
        a->parent[i] = -1;
        a->visited[i] = i;
        a->cursor[i] = 1;
        for (int p = a->start[i]; p < a->start[i + 1]; p++) {
            for (int j = a->column[p]; a->visited[j] != i; j = a->parent[j]) {
                a->parent[j] = a->parent[j] < 0 ? i : a->parent[j];
                a->visited[j] = i;
                a->cursor[j]++;
                total++;
            }
        }
        if ((double)total > MOST_FACTOR_ENTRIES) {
            return VC_UNPROVEN;
        }
    }
    return VC_OK;
}

static int choose_tail(int order, const size_t *counts) {
    int tail = order;
    double entries = 0;
    for (int j = order - 1; j >= 0; j--) {
        double size = order - j;
        entries += (double)counts[j];
        if (size >= SMALLEST_TAIL && entries >= 0.3 * size * size &&
            (double)counts[j] >= 0.2 * size) {
            tail = j;
        }
    }
    return tail;
}

static void append(vc_elimination *e, const analysis *a, int row, int column) {
    e->index[a->cursor[column]++] = row;
    e->terms[row] += column < row;
    a->visited[column] = row;
}

static void fill_rows(vc_elimination *e, const analysis *a) {
    for (int i = 0; i < e->order; i++) {
        a->cursor[i] = e->start[i];
        append(e, a, i, i);
        for (int j = e->tail; j < i; j++) {
            append(e, a, i, j);
        }
        for (int p = a->start[i]; p < a->start[i + 1]; p++) {
            for (int j = a->column[p]; a->visited[j] != i; j = a->parent[j]) {
                append(e, a, i, j);
            }
            e->slot[a->entry[p]] = a->cursor[a->column[p]] - 1;
        }
    }
}

static vc_code analyse(vc_elimination *e, const vc_pattern *pattern, bool dense_tail,
                       const analysis *a) {
    int n = e->order;
    VC_TRY(choose_order(pattern, a, e->position));
    sort_by_rows(pattern, e->position, a);
    VC_TRY(count_columns(n, a));
    e->tail = dense_tail ? choose_tail(n, a->cursor) : n;
    for (int j = 0; j < n; j++) {
        size_t count = j < e->tail ? a->cursor[j] : (size_t)(n - j);
        e->start[j + 1] = e->start[j] + count;
        e->products += 0.5 * (double)count * (double)count;
    }
    e->index = VC_NEW(int, e->start[n]);
    if (!e->index) {
        return VC_NO_MEMORY;
    }
    fill_rows(e, a);
    return VC_OK;
}

vc_code vc_elimination_init(vc_elimination *out, const vc_pattern *pattern, bool dense_tail) {
    size_t n = (size_t)pattern->order;
    *out = (vc_elimination){.order = pattern->order,
                            .position = VC_NEW(int, n),
                            .start = VC_NEW(size_t, n + 1),
                            .terms = VC_NEW(int, n),
                            .entry_count = pattern->count,
                            .slot = VC_NEW(size_t, pattern->count)};
    analysis a;
    bool allocated =
        analysis_init(&a, pattern) && out->position && out->start && out->terms && out->slot;
    vc_code code = allocated ? analyse(out, pattern, dense_tail, &a) : VC_NO_MEMORY;
    analysis_clear(&a);
    return code;
}

void vc_elimination_clear(vc_elimination *elimination) {
    free(elimination->position);
    free(elimination->start);
    free(elimination->index);
    free(elimination->terms);
    free(elimination->slot);
    *elimination = (vc_elimination){0};
}

/* Each finished column waits in the list of the next row in which it has an entry. */
typedef struct {
    int *head, *next;
    size_t *cursor, *target;
} schedule;

static void advance(const vc_elimination *e, const schedule *s, int column) {
    if (++s->cursor[column] < e->start[column + 1]) {
        int row = e->index[s->cursor[column]];
        s->next[column] = s->head[row];
        s->head[row] = column;
    }
}

static vc_code run(const vc_elimination *e, const vc_eliminator *arithmetic,
                   const vc_proof_effort *effort, const schedule *s) {
    size_t work = 0;
    for (int j = 0; j < e->order; j++) {
        s->head[j] = -1;
        s->cursor[j] = e->start[j];
    }
    for (int j = 0; j < e->order; j++) {
        for (size_t p = e->start[j]; p < e->start[j + 1]; p++) {
            s->target[e->index[p]] = p;
        }
        while (s->head[j] >= 0) {
            int k = s->head[j];
            s->head[j] = s->next[k];
            arithmetic->update(arithmetic->context, s->cursor[k], e->start[k + 1], s->target);
            work += e->start[k + 1] - s->cursor[k];
            advance(e, s, k);
        }
        if (!arithmetic->finish(arithmetic->context, e->start[j], e->start[j + 1])) {
            return VC_UNPROVEN;
        }
        advance(e, s, j);
        if (work > POLLED_WORK && vc_proof_should_stop(effort)) {
            return VC_STOPPED;
        }
        work = work > POLLED_WORK ? 0 : work;
    }
    return VC_OK;
}

vc_code vc_eliminate(const vc_elimination *elimination, const vc_eliminator *arithmetic,
                     const vc_proof_effort *effort) {
    int n = elimination->order;
    schedule s = {VC_NEW(int, n), VC_NEW(int, n), VC_NEW(size_t, n), VC_NEW(size_t, n)};
    bool allocated = s.head && s.next && s.cursor && s.target;
    vc_code code = allocated ? run(elimination, arithmetic, effort, &s) : VC_NO_MEMORY;
    free(s.head);
    free(s.next);
    free(s.cursor);
    free(s.target);
    return code;
}
