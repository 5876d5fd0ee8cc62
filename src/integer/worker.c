/* One thread's place in the tree, and its relaxation. */
#include "integer/budgets.h"
#include "integer/state.h"

#include <string.h>

/* Only the caller's thread may ask the caller. */
static bool is_interrupted(void *context) {
    const vc_worker *worker = context;
    if (worker->is_main && vc_should_stop(worker->mip->effort)) {
        worker->mip->is_over = true;
    }
    return worker->mip->is_over;
}

vc_code vc_worker_init(vc_worker *worker, vc_mip *mip, bool is_main) {
    int n = mip->program.columns;
    int m = mip->program.row_count;
    *worker = (vc_worker){.mip = mip,
                          .program = &mip->program,
                          .is_main = is_main,
                          .effort = *mip->effort,
                          .lower = VC_NEW(double, n),
                          .upper = VC_NEW(double, n),
                          .x = VC_NEW(double, n),
                          .fractional = VC_NEW(int, n),
                          .trial = VC_NEW(double, n),
                          .queue = VC_NEW(int, m),
                          .is_queued = VC_NEW(bool, m),
                          .wanted = VC_NEW(vc_new_end, 2 * (size_t)n),
                          .next_progress = vc_now()};
    worker->effort.threads = 1;
    worker->effort.clock = &worker->clock;
    worker->effort.interrupted = is_interrupted;
    worker->effort.report = NULL;
    worker->effort.context = worker;
    if (!worker->lower || !worker->upper || !worker->x || !worker->fractional || !worker->trial ||
        !worker->queue || !worker->is_queued || !worker->wanted) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_cursor_new(mip->tree, &worker->cursor));
    VC_TRY(vc_cursor_new(mip->tree, &worker->top_cursor));
    return vc_worker_move(worker, mip->top) ? VC_OK : VC_NO_MEMORY;
}

void vc_worker_clear(vc_worker *worker) {
    vc_cursor_free(worker->cursor);
    vc_cursor_free(worker->top_cursor);
    vc_lp_free(worker->lp);
    free(worker->lower);
    free(worker->upper);
    free(worker->x);
    free(worker->fractional);
    free(worker->trial);
    free(worker->queue);
    free(worker->is_queued);
    free(worker->wanted);
    free((void *)worker->cuts.lines);
    free((void *)worker->duals.y.index);
    free((void *)worker->duals.y.value);
    free(worker->duals.reduced);
    free(worker->duals.x);
}

void vc_worker_read_ends(vc_worker *worker) {
    size_t bytes = (size_t)worker->program->columns * sizeof(double);
    memcpy(worker->lower, vc_cursor_ends(worker->cursor, false), bytes);
    memcpy(worker->upper, vc_cursor_ends(worker->cursor, true), bytes);
}

bool vc_worker_move(vc_worker *worker, vc_branch *branch) {
    worker->limit = worker->mip->limit;
    worker->branch = branch;
    bool moved = vc_worked(worker, vc_cursor_move(worker->cursor, branch));
    vc_worker_read_ends(worker);
    return moved;
}

static bool can_be_tight(const vc_worker *worker, const vc_constraint *row) {
    double range[2];
    vc_constraint_range(row, worker->lower, worker->upper, range);
    return range[0] < row->lower - 1e-15 * fabs(row->lower) ||
           range[1] > row->upper + 1e-15 * fabs(row->upper);
}

bool vc_worker_new_lp(vc_worker *worker, const double *cost, vc_lp **out) {
    const vc_program *program = worker->program;
    vc_constraint_list rows = {0};
    vc_code code = vc_lp_new(program, &worker->effort, cost, worker->lower, worker->upper, out);
    for (int i = 0; code == VC_OK && i < program->row_count; i++) {
        if (can_be_tight(worker, &program->rows[i])) {
            code = vc_constraint_list_append(&rows, &program->rows[i]);
        }
    }
    const vc_lp *old = worker->lp;
    for (int r = 0; code == VC_OK && old && r < old->row_count; r++) {
        if (old->rows[r].line->slot >= program->row_count) {
            code = vc_constraint_list_append(&rows, old->rows[r].line);
        }
    }
    code = code == VC_OK ? vc_lp_add(*out, rows.lines, (int)rows.count) : code;
    free((void *)rows.lines);
    if (code != VC_OK) {
        vc_lp_free(*out);
        *out = NULL;
    }
    return vc_worked(worker, code);
}

bool vc_worker_rebuild(vc_worker *worker) {
    vc_lp *lp = NULL;
    worker->lp_version = worker->mip->top_version;
    if (!vc_worker_move(worker, worker->mip->top) ||
        !vc_worker_new_lp(worker, vc_mip_cost(worker->mip), &lp)) {
        return false;
    }
    if (worker->lp) {
        vc_basis *basis = vc_lp_basis(worker->lp);
        vc_worked(worker, basis ? vc_lp_start_from(lp, basis) : VC_NO_MEMORY);
        free(basis);
        lp->work = worker->lp->work;
        vc_lp_free(worker->lp);
    }
    worker->lp = lp;
    return true;
}

int vc_list_fractional(vc_worker *worker, const double *x, double tolerance) {
    worker->fractional_count = 0;
    for (int j = 0; j < worker->program->columns; j++) {
        if (worker->program->integer[j] && vc_integer_distance(x[j]) > tolerance &&
            x[j] > worker->lower[j] && x[j] < worker->upper[j]) {
            worker->fractional[worker->fractional_count++] = j;
        }
    }
    return worker->fractional_count;
}

int64_t vc_node_work(const vc_worker *worker) {
    return worker->lp->work - worker->probing_work - worker->diving_work;
}
