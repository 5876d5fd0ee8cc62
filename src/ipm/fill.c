#include "ipm/fill.h"

/* What a sparse column costs by itself, in entries. */
enum { COLUMN_COST = 8 };

/* Row i of the factor is the union of the paths from its entries up the elimination tree. Each
 * entry advances `next` for its column, and is stored there unless `rows` is NULL. */
static void walk_rows(const vc_shape *shape, int columns, int *work, int *next, int *rows) {
    int *parent = work;
    int *visitor = work + shape->order;
    for (int j = 0; j < shape->order; j++) {
        parent[j] = visitor[j] = -1;
    }
    for (int k = 0; k < shape->size; k++) {
        int i = shape->first[k];
        for (int j = shape->second[k]; j < i && j < columns && visitor[j] != i; j = parent[j]) {
            visitor[j] = i;
            parent[j] = parent[j] < 0 ? i : parent[j];
            if (rows) {
                rows[next[j]] = i;
            }
            next[j]++;
        }
    }
}

static int cheapest_head(int order, const int *counts, double weight) {
    int head = 0;
    double saving = 0;
    double best = 0.05 * order * order;
    for (int j = 0; j < order; j++) {
        saving += order - j - weight * (counts[j] + COLUMN_COST);
        if (saving > best) {
            best = saving;
            head = j + 1;
        }
    }
    return head;
}

static void list_by_rows(vc_fill *fill, int order) {
    for (int k = 0; k < fill->column_start[fill->head]; k++) {
        fill->row_start[fill->rows[k] + 2]++;
    }
    for (int i = 0; i < order; i++) {
        fill->row_start[i + 2] += fill->row_start[i + 1];
    }
    for (int j = 0; j < fill->head; j++) {
        for (int k = fill->column_start[j]; k < fill->column_start[j + 1]; k++) {
            int at = fill->row_start[fill->rows[k] + 1]++;
            fill->columns[at] = j;
            fill->place[at] = k;
        }
    }
}

static vc_code find_entries(vc_fill *fill, const vc_shape *shape, double weight, int *work) {
    int *start = fill->column_start;
    walk_rows(shape, shape->order, work, start + 2, NULL);
    fill->head = cheapest_head(shape->order, start + 2, weight);
    for (int j = 0; j < fill->head; j++) {
        start[j + 2] += start[j + 1];
    }
    int64_t entries = start[fill->head + 1];
    fill->rows = VC_NEW(int, 3 * entries);
    if (!fill->rows) {
        return VC_NO_MEMORY;
    }
    fill->columns = fill->rows + entries;
    fill->place = fill->columns + entries;
    walk_rows(shape, fill->head, work, start + 1, fill->rows);
    list_by_rows(fill, shape->order);
    return VC_OK;
}

vc_code vc_fill_init(vc_fill *fill, const vc_shape *shape, double weight) {
    *fill = (vc_fill){.column_start = VC_NEW(int, shape->order + 2),
                      .row_start = VC_NEW(int, shape->order + 2)};
    int *work = VC_NEW(int, 2 * shape->order);
    bool allocated = fill->column_start && fill->row_start && work;
    vc_code code = allocated ? find_entries(fill, shape, weight, work) : VC_NO_MEMORY;
    free(work);
    return code;
}

void vc_fill_clear(vc_fill *fill) {
    free(fill->column_start);
    free(fill->row_start);
    free(fill->rows);
}
