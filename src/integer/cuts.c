/* The shared cuts, Gomory's cuts, and the rounds of cutting at the top. */
#include "integer/budgets.h"
#include "integer/state.h"
#include "integer/tableau.h"

#include <string.h>

vc_code vc_constraint_list_append(vc_constraint_list *list, const vc_constraint *line) {
    VC_TRY(vc_reserve((void *)&list->lines, &list->capacity, list->count + 1, sizeof(void *)));
    list->lines[list->count++] = line;
    return VC_OK;
}

static vc_constraint line_of(vc_cut cut) {
    return (vc_constraint){.number = cut.row,
                           .count = cut.entries.count,
                           .index = cut.entries.index,
                           .value = cut.entries.value,
                           .lower = cut.lower,
                           .upper = INFINITY};
}

const vc_constraint *vc_share_cut(vc_worker *worker, vc_cut cut) {
    vc_mip *mip = worker->mip;
    vc_constraint *line = VC_NEW(vc_constraint, 1);
    if (!vc_has_room(worker, line)) {
        return NULL;
    }
    *line = line_of(cut);
    pthread_mutex_lock(&mip->lock);
    line->slot = worker->program->row_count + (int)mip->cuts.count;
    vc_code code = vc_constraint_list_append(&mip->cuts, line);
    pthread_mutex_unlock(&mip->lock);
    if (!vc_worked(worker, code)) {
        free(line);
        return NULL;
    }
    return line;
}

static double distance_from(const vc_constraint *line, const double *x) {
    double violation = line->lower - vc_constraint_value(line, x);
    return violation > 0 ? violation / vc_constraint_norm(line) : 0;
}

typedef struct {
    const vc_constraint *line;
    double distance;
} violated;

static int by_distance(const void *left, const void *right) {
    const violated *a = left;
    const violated *b = right;
    return a->distance != b->distance ? (a->distance < b->distance ? 1 : -1)
                                      : a->line->slot - b->line->slot;
}

/* Whether a cut is far from parallel to each of the chosen ones. `dense` is 0 before and after. */
static bool is_distinct(const vc_constraint *line, const vc_constraint_list *chosen,
                        double *dense) {
    double norm = vc_constraint_norm(line);
    for (int k = 0; k < line->count; k++) {
        dense[line->index[k]] = line->value[k] / norm;
    }
    bool is_far = true;
    for (size_t c = 0; is_far && c < chosen->count; c++) {
        double product = vc_constraint_value(chosen->lines[c], dense);
        is_far = product <= 0 || product <= MOST_PARALLEL * vc_constraint_norm(chosen->lines[c]);
    }
    for (int k = 0; k < line->count; k++) {
        dense[line->index[k]] = 0;
    }
    return is_far;
}

int vc_add_shared_cuts(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_constraint_list *known = &worker->cuts;
    pthread_mutex_lock(&mip->lock);
    while (known->count < mip->cuts.count &&
           vc_worked(worker, vc_constraint_list_append(known, mip->cuts.lines[known->count]))) {
    }
    pthread_mutex_unlock(&mip->lock);
    violated *found = VC_NEW(violated, known->count);
    size_t count = 0;
    for (size_t k = 0; found && k < known->count; k++) {
        const vc_constraint *line = known->lines[k];
        found[count] =
            (violated){line, vc_lp_has(worker->lp, line) ? 0 : distance_from(line, worker->x)};
        count += found[count].distance > LEAST_DISTANCE;
    }
    vc_constraint_list chosen = {0};
    if (vc_has_room(worker, found) && count > 0) {
        qsort(found, count, sizeof *found, by_distance);
        memset(worker->trial, 0, (size_t)worker->program->columns * sizeof(double));
        for (size_t k = 0; k < count && chosen.count < MOST_ROUND_CUTS; k++) {
            if (is_distinct(found[k].line, &chosen, worker->trial)) {
                vc_worked(worker, vc_constraint_list_append(&chosen, found[k].line));
            }
        }
        vc_worked(worker, vc_lp_add(worker->lp, chosen.lines, (int)chosen.count));
        vc_worker_move(worker, worker->branch); /* another thread's cuts come into scope */
    }
    free(found);
    free((void *)chosen.lines);
    return (int)chosen.count;
}

void vc_propose_rounding(vc_worker *worker, vc_entries y, const double *guide, vc_candidates *out) {
    vc_cut cut;
    double least_distance = guide == worker->x ? LEAST_DISTANCE : -INFINITY;
    if (y.count == 0 ||
        !vc_worked(worker, vc_cursor_round(worker->cursor, y, guide, least_distance, &cut))) {
        return;
    }
    vc_constraint line = line_of(cut);
    double largest = 0;
    double least = INFINITY;
    int count = 0;
    for (int k = 0; k < line.count; k++) {
        int j = line.index[k];
        if (worker->lower[j] < worker->upper[j]) {
            largest = fmax(largest, fabs(line.value[k]) * worker->program->scale[j]);
            least = fmin(least, fabs(line.value[k]) * worker->program->scale[j]);
            count++;
        }
    }
    double distance = distance_from(&line, worker->x);
    if (distance > LEAST_DISTANCE && largest <= MOST_CUT_RANGE * least &&
        count <= DENSE_CUT + worker->lp->columns / 8 &&
        vc_worked(worker,
                  vc_reserve(&out->items, &out->capacity, out->count + 1, sizeof *out->items))) {
        out->items[out->count++] = (struct vc_candidate){cut, distance / pow(count + 5, 0.2)};
    }
}

static void separate_gomory(vc_worker *worker, int round, vc_candidates *out) {
    vc_tableau *tableau = NULL;
    int count = worker->fractional_count;
    if (vc_worked(worker, vc_tableau_new(worker->lp, &tableau))) {
        for (int k = 0; k < count && k < MOST_GOMORY_ROWS && !vc_should_stop(&worker->effort);
             k++) {
            int j = worker->fractional[(k + round * MOST_GOMORY_ROWS) % count];
            if (vc_integer_distance(worker->x[j]) > LEAST_FRACTION) {
                vc_propose_rounding(worker, vc_tableau_row(tableau, j), worker->x, out);
            }
        }
    }
    vc_tableau_free(tableau);
}

static int by_score(const void *left, const void *right) {
    const struct vc_candidate *a = left;
    const struct vc_candidate *b = right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1) : a->cut.row - b->cut.row;
}

static int add_best(vc_worker *worker, vc_candidates *candidates) {
    vc_constraint_list chosen = {0};
    if (candidates->count > 0) {
        qsort(candidates->items, candidates->count, sizeof *candidates->items, by_score);
    }
    memset(worker->trial, 0, (size_t)worker->program->columns * sizeof(double));
    for (size_t k = 0; k < candidates->count && chosen.count < MOST_ROUND_CUTS; k++) {
        vc_constraint line = line_of(candidates->items[k].cut);
        const vc_constraint *shared = is_distinct(&line, &chosen, worker->trial)
                                          ? vc_share_cut(worker, candidates->items[k].cut)
                                          : NULL;
        if (shared) {
            vc_worked(worker, vc_constraint_list_append(&chosen, shared));
        }
    }
    vc_worked(worker, vc_lp_add(worker->lp, chosen.lines, (int)chosen.count));
    free((void *)chosen.lines);
    return (int)chosen.count;
}

vc_node_outcome vc_cut_top(vc_worker *worker) {
    vc_node_outcome outcome = VC_NODE_SOLVED;
    double first = worker->value;
    for (int round = 0, stalls = 0;
         outcome == VC_NODE_SOLVED && round < MOST_ROUNDS && stalls < MOST_STALLS &&
         worker->fractional_count > 0 && !vc_should_stop(&worker->effort);
         round++) {
        vc_candidates candidates = {0};
        vc_separate_roundings(worker, &candidates);
        if (round < GOMORY_ROUNDS) {
            separate_gomory(worker, round, &candidates);
        }
        vc_lp_age(worker->lp, 1);
        int added = add_best(worker, &candidates) + vc_add_shared_cuts(worker);
        free(candidates.items);
        added += worker->program->has_cones ? vc_add_supports(worker) : 0;
        double before = worker->value;
        outcome = vc_worker_move(worker, worker->branch) ? vc_relax(worker) : VC_NODE_UNSOLVED;
        bool has_stalled =
            worker->value - before <= STALLING_SHARE * (worker->value - first) + 1e-9 * fabs(first);
        stalls = added == 0 ? MOST_STALLS : has_stalled ? stalls + 1 : 0;
    }
    return outcome;
}
