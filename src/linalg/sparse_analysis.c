/* Everything about a sparse factorisation that does not depend on the values. */
#include "linalg/supernodes.h"

#include <limits.h>
#include <math.h>

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* Places the panels, and notes the supernode that owns each column. */
static void lay_out(vc_ldl_analysis *analysis, int *owners) {
    int64_t tallest = 0;
    for (int s = 0; s < analysis->supernode_count; s++) {
        vc_supernode *node = &analysis->supernodes[s];
        node->values = analysis->value_count;
        analysis->value_count += (int64_t)node->height * node->width;
        analysis->widest = (int)larger(analysis->widest, node->width);
        tallest = larger(tallest, node->height);
        for (int j = 0; j < node->width; j++) {
            double length = node->height - j;
            owners[node->first + j] = s;
            analysis->cost.entries += length;
            analysis->cost.flops += length * length;
        }
    }
    /* The right-hand sides take no more room than the factor, unless it is small. */
    double room = fmax((double)analysis->value_count / 2, 1e5) / (analysis->order + 1);
    analysis->solve_columns = (int)fmin(64, fmax(2, room));
    analysis->buffer_size = tallest * analysis->solve_columns;
    analysis->tallest = (int)tallest;
    analysis->most_sent_rows = analysis->value_count < INT_MAX ? VC_MOST_SENT_ROWS : -1;
}

/* Goes through all updates. With `cursors` NULL it counts them; otherwise it files them. */
static void visit_updates(vc_ldl_analysis *analysis, const int *owners, int64_t *cursors) {
    for (int s = 0; s < analysis->supernode_count; s++) {
        const vc_supernode *node = &analysis->supernodes[s];
        const int *rows = analysis->rows + node->rows;
        if (vc_supernode_sends(analysis, node)) {
            continue;
        }
        for (int start = node->width, end = start; start < node->height; start = end) {
            int target = owners[rows[start]];
            while (end < node->height && owners[rows[end]] == target) {
                end++;
            }
            if (cursors) {
                analysis->updates[cursors[target]++] = (vc_supernode_update){s, start, end - start};
            } else {
                analysis->update_starts[target + 1]++;
                analysis->buffer_size =
                    larger(analysis->buffer_size, (int64_t)(node->height - start) * (end - start));
            }
        }
    }
}

static vc_code list_updates(vc_ldl_analysis *analysis, const int *owners) {
    int count = analysis->supernode_count;
    int64_t *starts = VC_NEW(int64_t, count + 1);
    analysis->update_starts = starts;
    if (!starts) {
        return VC_NO_MEMORY;
    }
    visit_updates(analysis, owners, NULL);
    /* Each start is stored one place late, where it serves as the cursor that ends at the next. */
    int64_t total = 0;
    for (int s = 1; s <= count; s++) {
        int64_t length = starts[s];
        starts[s] = total;
        total += length;
    }
    analysis->updates = VC_NEW(vc_supernode_update, total);
    if (!analysis->updates) {
        return VC_NO_MEMORY;
    }
    visit_updates(analysis, owners, starts + 1);
    return VC_OK;
}

static int64_t position_of(const vc_ldl_analysis *analysis, const vc_supernode *node, int row,
                           int column) {
    const int *rows = analysis->rows + node->rows;
    bool is_own = row < node->first + node->width;
    int low = is_own ? row - node->first : node->width;
    for (int length = is_own ? 1 : node->height - node->width; length > 1; length -= length / 2) {
        low += rows[low + length / 2] <= row ? length / 2 : 0;
    }
    return node->values + (int64_t)(column - node->first) * node->height + low;
}

static vc_code place_sent_updates(vc_ldl_analysis *analysis, const int *owners) {
    const vc_supernode *end = analysis->supernodes + analysis->supernode_count;
    int64_t count = 0;
    for (const vc_supernode *node = analysis->supernodes; node < end; node++) {
        int64_t below = vc_supernode_sends(analysis, node) ? node->height - node->width : 0;
        count += below * (below + 1) / 2;
    }
    int *next = analysis->sent_places = VC_NEW(int, count);
    if (!next) {
        return VC_NO_MEMORY;
    }
    for (const vc_supernode *node = analysis->supernodes; node < end; node++) {
        const int *rows = analysis->rows + node->rows;
        for (int j = node->width; vc_supernode_sends(analysis, node) && j < node->height; j++) {
            const vc_supernode *target = &analysis->supernodes[owners[rows[j]]];
            for (int i = j; i < node->height; i++) {
                *next++ = (int)position_of(analysis, target, rows[i], rows[j]);
            }
        }
    }
    return VC_OK;
}

static vc_code place_entries(const vc_ldl_pattern *pattern, const int *owners,
                             vc_ldl_analysis *analysis) {
    analysis->entry_count = pattern->order > 0 ? pattern->starts[pattern->order] : 0;
    analysis->positions = VC_NEW(int64_t, analysis->entry_count);
    int *ranks = VC_NEW(int, pattern->order);
    if (!analysis->positions || !ranks) {
        free(ranks);
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < pattern->order; k++) {
        ranks[analysis->permutation[k]] = k;
    }
    for (int j = 0; j < pattern->order; j++) {
        for (int64_t k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            int other = ranks[pattern->rows[k]];
            int column = other < ranks[j] ? other : ranks[j];
            int row = other < ranks[j] ? ranks[j] : other;
            analysis->positions[k] =
                position_of(analysis, &analysis->supernodes[owners[column]], row, column);
        }
    }
    free(ranks);
    return VC_OK;
}

static vc_code analyse(const vc_ldl_pattern *pattern, const bool *frail, int *owners,
                       vc_ldl_analysis *analysis) {
    VC_TRY(vc_ldl_find_supernodes(pattern, frail, analysis));
    lay_out(analysis, owners);
    VC_TRY(list_updates(analysis, owners));
    VC_TRY(place_sent_updates(analysis, owners));
    analysis->cost.reals = (double)analysis->value_count + (double)analysis->buffer_size +
                           (analysis->solve_columns + 1.0) * analysis->order;
    return place_entries(pattern, owners, analysis);
}

vc_code vc_ldl_analyse(const vc_ldl_pattern *pattern, vc_ldl_analysis **out) {
    return vc_ldl_analyse_frail(pattern, NULL, out);
}

vc_code vc_ldl_analyse_frail(const vc_ldl_pattern *pattern, const bool *frail,
                             vc_ldl_analysis **out) {
    vc_ldl_analysis *analysis = VC_NEW(vc_ldl_analysis, 1);
    int *owners = VC_NEW(int, pattern->order);
    vc_code code = analysis && owners ? analyse(pattern, frail, owners, analysis) : VC_NO_MEMORY;
    free(owners);
    if (code != VC_OK) {
        vc_ldl_analysis_free(analysis);
        analysis = NULL;
    }
    *out = analysis;
    return code;
}

void vc_ldl_analysis_free(vc_ldl_analysis *analysis) {
    if (!analysis) {
        return;
    }
    free(analysis->permutation);
    free(analysis->supernodes);
    free(analysis->rows);
    free(analysis->update_starts);
    free(analysis->updates);
    free(analysis->sent_places);
    free(analysis->positions);
    free(analysis);
}

vc_ldl_cost vc_ldl_analysis_cost(const vc_ldl_analysis *analysis) {
    return analysis->cost;
}

const int *vc_ldl_permutation(const vc_ldl_analysis *analysis) {
    return analysis->permutation;
}
