/* The shared cuts, and the rounds of cutting at the top. */
#include "integer/budgets.h"
#include "integer/state.h"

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

static int by_score(const void *left, const void *right) {
    const vc_candidate *a = *(vc_candidate *const *)left;
    const vc_candidate *b = *(vc_candidate *const *)right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1)
                                : a->estimate.slot - b->estimate.slot;
}

/* NULL if the cut is not proven, or is no good. `guide` is the worker's point before and after. */
static const vc_constraint *derive(vc_worker *worker, const vc_candidate *candidate,
                                   double *guide) {
    vc_entries ends = candidate->ends;
    for (int k = 0; k < ends.count; k++) {
        guide[ends.index[k]] = ends.value[k];
    }
    vc_cut cut;
    vc_code code = vc_cursor_round(worker->cursor, candidate->y, guide,
                                   ends.count > 0 ? -INFINITY : LEAST_DISTANCE, &cut);
    for (int k = 0; k < ends.count; k++) {
        guide[ends.index[k]] = worker->x[ends.index[k]];
    }
    if (!vc_worked(worker, code)) {
        return NULL;
    }
    vc_constraint line = line_of(cut);
    return distance_from(&line, worker->x) > LEAST_DISTANCE ? vc_share_cut(worker, cut) : NULL;
}

/* Only the cuts that are chosen are proven. */
static int add_best(vc_worker *worker, vc_candidates *candidates) {
    size_t n = (size_t)worker->program->columns;
    vc_constraint_list chosen = {0};
    double *guide = NULL;
    if (candidates->count > 0 &&
        vc_worked(worker, vc_duplicate(worker->x, n, sizeof *guide, &guide))) {
        qsort((void *)candidates->items, candidates->count, sizeof(void *), by_score);
        memset(worker->trial, 0, n * sizeof(double));
    }
    double room = ROUND_TERMS + ROUND_TERM_SHARE * worker->program->model->a.start[n];
    for (size_t k = 0; k < candidates->count; k++) {
        vc_candidate *candidate = candidates->items[k];
        const vc_constraint *cut = NULL;
        if (guide && chosen.count < MOST_ROUND_CUTS && room > 0 &&
            is_distinct(&candidate->estimate, &chosen, worker->trial) &&
            (cut = derive(worker, candidate, guide)) != NULL) {
            vc_worked(worker, vc_constraint_list_append(&chosen, cut));
            room -= cut->count;
        }
        free(candidate);
    }
    vc_worked(worker, vc_lp_add(worker->lp, chosen.lines, (int)chosen.count));
    free((void *)chosen.lines);
    free((void *)candidates->items);
    free(guide);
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
        vc_separate_roundings(worker, round, &candidates);
        vc_lp_age(worker->lp, 1);
        int added = add_best(worker, &candidates) + vc_add_shared_cuts(worker);

        added += worker->program->has_cones ? vc_add_supports(worker) : 0;
        double before = worker->value;
        outcome = vc_worker_move(worker, worker->branch) ? vc_relax(worker) : VC_NODE_UNSOLVED;
        bool has_stalled =
            worker->value - before <= STALLING_SHARE * (worker->value - first) + 1e-9 * fabs(first);
        stalls = added == 0 ? MOST_STALLS : has_stalled ? stalls + 1 : 0;
    }
    return outcome;
}
