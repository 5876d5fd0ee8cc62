/* The work before the first split: ends, the choice of a relaxation, cuts and first incumbents. */
#include "integer/budgets.h"
#include "integer/state.h"
#include "search/search.h"

#include <limits.h>

/* An integer variable's ends are integers. */
static void round_ends(vc_worker *worker) {
    int count = 0;
    for (int j = 0; j < worker->program->columns; j++) {
        if (worker->program->integer[j] && worker->lower[j] < ceil(worker->lower[j])) {
            worker->wanted[count++] = (vc_new_end){j, false, ceil(worker->lower[j])};
        }
        if (worker->program->integer[j] && worker->upper[j] > floor(worker->upper[j])) {
            worker->wanted[count++] = (vc_new_end){j, true, floor(worker->upper[j])};
        }
    }
    vc_prove_wanted_ends(worker, (vc_entries){0}, false, count);
}

/* The common divisor of a row with integer coefficients and variables only, or else 0. */
static double divisor_of(const vc_program *program, const vc_constraint *row) {
    double divisor = 0;
    for (int k = 0; k < row->count; k++) {
        double entry = fabs(row->value[k]);
        if (!program->integer[row->index[k]] || entry != floor(entry) || entry > LP_LARGEST) {
            return 0;
        }
        while (entry > 0) {
            double rest = fmod(divisor, entry);
            divisor = entry;
            entry = rest;
        }
    }
    return divisor;
}

/* Splits on a row whose ends hold no multiple of its divisor. No splits on single variables can
 * refute 2x - 2y = 1. */
static void refute_by_divisors(vc_worker *worker) {
    for (int i = 0; i < worker->program->row_count; i++) {
        const vc_constraint *row = &worker->program->rows[i];
        double divisor = divisor_of(worker->program, row);
        if (divisor == 0 ||
            ceil(row->lower / divisor - INTEGRALITY) <= floor(row->upper / divisor + INTEGRALITY)) {
            continue;
        }
        for (int k = 0; k < row->count; k++) {
            worker->trial[k] = row->value[k] / divisor;
        }
        vc_branch *sides[2];
        vc_entries form = {row->count, row->index, worker->trial};
        bool is_split = vc_worked(
            worker, vc_cursor_split_form(worker->cursor, form, floor(row->upper / divisor), sides));
        for (int side = 0; is_split && side < 2 && vc_worker_move(worker, sides[side]); side++) {
            int rows[] = {
                i, vc_cursor_cut(worker->cursor, vc_cursor_cut_count(worker->cursor) - 1).row};
            double y[] = {side ? -1 : 1, divisor};
            vc_worked(worker, vc_cursor_refute(worker->cursor, (vc_entries){2, rows, y}));
        }
        return;
    }
}

/* With an improving ray, any integer point makes the problem unbounded. */
static void seek_ray(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_worked(worker, vc_search(mip->findings, &worker->effort, NULL));
    mip->seeks_any_point = vc_findings_has(mip->findings, VC_GOAL_RAY);
    vc_adopt_upper_bound(mip);
}

/* Its multipliers give the first planes. */
static void solve_conic_relaxation(vc_worker *worker) {
    vc_solver *solver = NULL;
    vc_pair pair = {0};
    vc_ipm_summary summary = {.outcome = VC_IPM_STALLED};
    vc_ipm_request request = {.log10_tolerance = -8, .cutoff = INFINITY};
    if (vc_worked(worker, vc_solver_new(worker->program->model, &worker->effort, &solver, NULL)) &&
        vc_worked(worker, vc_solver_run(solver, &request, &summary)) && worker->mip->uses_lp &&
        vc_worked(worker, vc_solver_points(solver, VC_POINT_LAST, &pair)) && pair.y.value) {
        vc_share_supports(worker, pair.y.value, !vc_suggests_ray(&summary));
    }
    vc_pair_clear(&pair);
    vc_solver_free(solver);
    if (summary.outcome == VC_IPM_DUAL_INFEASIBLE) {
        seek_ray(worker);
    }
}

/* Planes follow a small cone well, and a large one badly. They pay only in a large tree. */
static bool suits_planes(const vc_model *model) {
    int64_t allowance = FREE_CONES;
    for (int j = 0; j < model->variables.size; j++) {
        allowance += model->integer[j] ? CONES_PER_INTEGER : 0;
    }
    const vc_space *spaces[] = {&model->variables, &model->rows};
    for (int s = 0; s < 2; s++) {
        for (int b = 0; b < spaces[s]->block_count; b++) {
            const vc_block *block = &spaces[s]->blocks[b];
            if (block->kind != VC_SET_BOX &&
                (block->size > LARGEST_PLANAR_CONE || --allowance < 0)) {
                return false;
            }
        }
    }
    return model->quadratic_count == 0;
}

/* Ends from planes with a single variable, which the rows then pass on. */
static void tighten_by_planes(vc_worker *worker) {
    for (int r = 0; r < worker->lp->row_count; r++) {
        const vc_constraint *line = worker->lp->rows[r].line;
        if (line->slot >= worker->program->row_count && line->count == 1) {
            double end = line->lower / line->value[0];
            bool is_upper = line->value[0] < 0;
            double one = 1;
            worker->wanted[0] = (vc_new_end){line->index[0], is_upper,
                                             end + (is_upper ? 1e-15 : -1e-15) * fabs(end)};
            vc_prove_wanted_ends(worker, (vc_entries){1, &line->number, &one}, false, 1);
        }
    }
}

static vc_node_outcome approximate_cones(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_add_first_supports(worker);
    vc_worked(worker, vc_lp_add(worker->lp, mip->cuts.lines, (int)mip->cuts.count));
    vc_worker_move(worker, mip->top);
    tighten_by_planes(worker);
    vc_node_outcome outcome =
        vc_propagate(worker, VC_RECORD_ALL) ? vc_relax(worker) : VC_NODE_CLOSED;
    for (int round = 0; outcome == VC_NODE_SOLVED && round < ROOT_SUPPORT_ROUNDS &&
                        vc_add_supports(worker) > 0 && vc_worker_move(worker, mip->top);
         round++) {
        outcome = vc_relax(worker);
    }
    return outcome;
}

static vc_node_outcome relax_first(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    if (!vc_worker_rebuild(worker)) {
        return VC_NODE_UNSOLVED;
    }
    if (worker->program->has_cones) {
        return approximate_cones(worker);
    }
    vc_lp_outcome outcome =
        vc_lp_solve(worker->lp, worker->lower, worker->upper, INFINITY, INT_MAX);
    if (outcome == VC_LP_UNBOUNDED) {
        seek_ray(worker);
        vc_worker_rebuild(worker);
    }
    vc_worked(worker, vc_lp_add(worker->lp, mip->cuts.lines, (int)mip->cuts.count));
    return vc_relax(worker);
}

static vc_node_outcome seek_incumbents(vc_worker *worker, int dives) {
    if (vc_closes_by_multipliers(worker)) {
        return VC_NODE_CLOSED;
    }
    vc_round_point(worker);
    for (int k = 0; k < dives && worker->value < worker->mip->limit; k++) {
        vc_dive(worker);
    }
    vc_node_outcome outcome =
        vc_worker_move(worker, worker->branch) ? vc_relax(worker) : VC_NODE_UNSOLVED;
    if (outcome != VC_NODE_SOLVED || vc_fix_by_reduced_costs(worker) == 0) {
        return outcome;
    }
    return !vc_propagate(worker, VC_RECORD_ALL) ? VC_NODE_CLOSED
           : vc_worker_rebuild(worker)          ? vc_relax(worker)
                                                : VC_NODE_UNSOLVED;
}

static vc_node_outcome strengthen(vc_worker *worker) {
    vc_node_outcome outcome = seek_incumbents(worker, 1);
    if (outcome == VC_NODE_SOLVED) {
        vc_enclose_variables(worker);
        outcome = vc_propagate(worker, VC_RECORD_ALL) ? vc_relax(worker) : VC_NODE_CLOSED;
    }
    /* Where an incumbent fixes many variables, what is left is cut again. */
    int columns = vc_branch_child(worker->branch, 0) ? 0 : INT_MAX;
    while (outcome == VC_NODE_SOLVED && worker->lp->columns < RESTART_SHARE * columns) {
        columns = worker->lp->columns;
        outcome = vc_cut_top(worker);
        if (outcome == VC_NODE_SOLVED) {
            vc_lp_age(worker->lp, 0);
            outcome = vc_relax(worker);
        }
        outcome = outcome == VC_NODE_SOLVED ? seek_incumbents(worker, FIRST_DIVES) : outcome;
    }
    if (outcome == VC_NODE_SOLVED) {
        vc_keep_top_duals(worker);
        worker->duals.limit = INFINITY;
    }
    return outcome;
}

vc_node_outcome vc_prepare_top(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    const vc_model *model = worker->program->model;
    mip->uses_lp = suits_planes(model);
    for (int k = 0; mip->uses_lp && k < vc_cursor_cut_count(worker->cursor); k++) {
        vc_share_cut(worker, vc_cursor_cut(worker->cursor, k));
    }
    if (mip->request->start) {
        vc_try_point(worker, mip->request->start);
    }
    if (mip->saved_value < mip->incumbent_value) {
        vc_try_point(worker, mip->saved_point);
    }
    if (!vc_branch_child(mip->top, 0)) {
        refute_by_divisors(worker);
    }
    if (!vc_worker_move(worker, mip->top) || vc_branch_bound(mip->top) == INFINITY) {
        return VC_NODE_CLOSED;
    }
    round_ends(worker);
    vc_touch_all(worker);
    if (!vc_propagate(worker, mip->uses_lp ? VC_RECORD_ALL : VC_RECORD_INTEGERS)) {
        return VC_NODE_CLOSED;
    }
    if (!vc_model_is_linear_program(model)) {
        solve_conic_relaxation(worker);
    }
    vc_node_outcome outcome = mip->uses_lp ? relax_first(worker) : VC_NODE_UNSOLVED;
    if (outcome == VC_NODE_UNSOLVED && worker->program->has_cones) {
        mip->uses_lp = false;
    }
    return outcome == VC_NODE_SOLVED ? strengthen(worker) : outcome;
}
