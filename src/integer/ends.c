/* Ends from relaxations: by reduced costs, and by making a variable the objective. */
#include "integer/budgets.h"
#include "integer/state.h"

#include <limits.h>
#include <string.h>

/* The end that a variable gets if it sits at `at`, and the objective can rise by `gap`. */
static int want_by_reduced_cost(vc_worker *worker, int count, int j, double reduced, double at,
                                double gap) {
    if (!worker->program->integer[j] || reduced == 0) {
        return count;
    }
    double reach = floor(gap / fabs(reduced) + INTEGRALITY);
    double value = reduced > 0 ? rint(at) + reach : rint(at) - reach;
    /* An end that does not halve the range is not worth its place in the certificate. */
    if (reach < LP_LARGEST && 2 * reach < worker->upper[j] - worker->lower[j]) {
        worker->wanted[count++] = (vc_new_end){j, reduced > 0, value};
    }
    return count;
}

int vc_fix_by_reduced_costs(vc_worker *worker) {
    double gap = worker->limit - worker->value;
    int count = 0;
    for (int c = 0; gap >= 0 && isfinite(gap) && c < worker->lp->columns; c++) {
        int j = worker->lp->variable_of[c];
        if (worker->lower[j] < worker->upper[j]) {
            count = want_by_reduced_cost(worker, count, j, vc_lp_reduced_cost(worker->lp, j),
                                         worker->x[j], gap);
        }
    }
    return count > 0 ? vc_prove_wanted_ends(worker, vc_lp_multipliers(worker->lp), true, count) : 0;
}

void vc_keep_top_duals(vc_worker *worker) {
    size_t n = (size_t)worker->program->columns;
    vc_top_duals *duals = &worker->duals;
    vc_entries y = vc_lp_multipliers(worker->lp);
    duals->reduced = VC_NEW(double, n);
    if (vc_has_room(worker, duals->reduced) &&
        vc_worked(worker, vc_duplicate(y.index, (size_t)y.count, sizeof(int), &duals->y.index)) &&
        vc_worked(worker,
                  vc_duplicate(y.value, (size_t)y.count, sizeof(double), &duals->y.value)) &&
        vc_worked(worker, vc_duplicate(worker->x, n, sizeof(double), &duals->x))) {
        duals->y.count = y.count;
        duals->value = worker->value;
        duals->limit = worker->limit;
        for (size_t j = 0; j < n; j++) {
            duals->reduced[j] = vc_lp_reduced_cost(worker->lp, (int)j);
        }
    }
}

/* The objective's row, whose multiplier is taken out of a proof again. */
enum { OBJECTIVE_NUMBER = -1 };

typedef struct {
    vc_constraint line;
    int *index;
    double *value;
    double *direction; /* the relaxation maximises this */
    vc_lp *lp;
} enclosure;

static bool open_enclosure(vc_worker *worker, enclosure *e) {
    const vc_program *program = worker->program;
    e->index = VC_NEW(int, program->columns);
    e->value = VC_NEW(double, program->columns);
    e->direction = VC_NEW(double, program->columns);
    if (!vc_has_room(worker, e->index && e->value && e->direction) ||
        !vc_worker_new_lp(worker, e->direction, &e->lp)) {
        return false;
    }
    /* Above any cutoff, which may be a step above the limit. */
    double end = worker->limit + vc_tree_step(worker->mip->tree) - program->constant;
    e->line = (vc_constraint){.number = OBJECTIVE_NUMBER,
                              .slot = (int)e->lp->slot_count + program->row_count,
                              .index = e->index,
                              .value = e->value,
                              .lower = -INFINITY,
                              .upper = end};
    for (int j = 0; j < program->columns; j++) {
        e->index[e->line.count] = j;
        e->value[e->line.count] = program->cost[j];
        e->line.count += program->cost[j] != 0;
    }
    const vc_constraint *line = &e->line;
    return isinf(end) || vc_worked(worker, vc_lp_add(e->lp, &line, 1));
}

/* Gives each variable of the direction its missing end. Either it is the only one, or all have
 * their other ends. */
static bool enclose_along(vc_worker *worker, enclosure *e) {
    int n = worker->program->columns;
    vc_lp *lp = e->lp;
    vc_lp_maximise(lp, e->direction);
    if (vc_lp_solve(lp, worker->lower, worker->upper, INFINITY, INT_MAX) != VC_LP_OPTIMAL) {
        return false;
    }
    double reach = 1;
    for (int j = 0; j < n; j++) {
        double from = e->direction[j] > 0 ? worker->lower[j] : worker->upper[j];
        reach += fabs(e->direction[j] * (isinf(from) ? lp->x[j] : lp->x[j] - from));
    }
    int count = 0;
    for (int j = 0; j < n; j++) {
        double value = e->direction[j] != 0 ? lp->x[j] + 2 * reach / e->direction[j] : INFINITY;
        if (fabs(value) < LP_LARGEST) {
            value = e->direction[j] > 0 ? ceil(value) : floor(value);
            worker->wanted[count++] = (vc_new_end){j, e->direction[j] > 0, value};
        }
    }
    vc_entries y = vc_lp_multipliers(lp);
    bool uses_objective = y.count > 0 && y.index[y.count - 1] == OBJECTIVE_NUMBER;
    y.count -= uses_objective;
    for (int k = 0; uses_objective && k < y.count; k++) {
        lp->y_value[k] /= -y.value[y.count];
    }
    return vc_prove_wanted_ends(worker, y, uses_objective, count) > 0;
}

static int missing_ends(const vc_worker *worker, int j) {
    return (isinf(worker->lower[j]) ? 1 : 0) + (isinf(worker->upper[j]) ? 1 : 0);
}

static bool enclose_half_lines(vc_worker *worker, enclosure *e) {
    bool has_any = false;
    for (int j = 0; j < worker->program->columns; j++) {
        bool is_half = missing_ends(worker, j) == 1;
        e->direction[j] =
            !is_half ? 0 : (isinf(worker->upper[j]) ? 1 : -1) / worker->program->scale[j];
        has_any |= is_half;
    }
    return has_any && enclose_along(worker, e);
}

static bool enclose_free_variables(vc_worker *worker, enclosure *e) {
    int n = worker->program->columns;
    int left = MOST_FREE_VARIABLES;
    bool gained = false;
    memset(e->direction, 0, (size_t)n * sizeof(double));
    for (int j = 0; j < n && left > 0 && !vc_should_stop(&worker->effort); j++) {
        for (int sign = -1; sign <= 1 && missing_ends(worker, j) == 2; sign += 2, left--) {
            e->direction[j] = sign / worker->program->scale[j];
            gained |= enclose_along(worker, e) && vc_propagate(worker, VC_RECORD_ALL);
            e->direction[j] = 0;
        }
    }
    return gained;
}

void vc_enclose_variables(vc_worker *worker) {
    int missing = 0;
    for (int j = 0; j < worker->program->columns; j++) {
        missing += missing_ends(worker, j);
    }
    enclosure e = {0};
    worker->has_enclosed = missing == 0 || isfinite(worker->limit);
    if (missing > 0 && open_enclosure(worker, &e)) {
        enclose_half_lines(worker, &e);
        if (vc_propagate(worker, VC_RECORD_ALL) && enclose_free_variables(worker, &e)) {
            enclose_half_lines(worker, &e);
        }
    }
    vc_lp_free(e.lp);
    free(e.index);
    free(e.value);
    free(e.direction);
}

void vc_revisit_top(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_top_duals *duals = &worker->duals;
    if (!duals->x || mip->limit >= duals->limit || !vc_worker_move(worker, mip->top)) {
        return;
    }
    duals->limit = worker->limit;
    double gap = worker->limit - duals->value;
    int count = 0;
    for (int j = 0; gap >= 0 && j < worker->program->columns; j++) {
        count = want_by_reduced_cost(worker, count, j, duals->reduced[j], duals->x[j], gap);
    }
    count = vc_prove_wanted_ends(worker, duals->y, true, count);
    if (vc_propagate(worker, VC_RECORD_INTEGERS) && !worker->has_enclosed) {
        vc_enclose_variables(worker);
    }
    mip->top_version += count > 0;
}
