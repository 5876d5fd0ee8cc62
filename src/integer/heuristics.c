/* Rounding and diving. They record nothing, and only propose points. */
#include "integer/budgets.h"
#include "integer/state.h"

#include <string.h>

/* The continuous variables of a rounded point are chosen again. */
static void try_rounded(vc_worker *worker) {
    const vc_program *program = worker->program;
    vc_lp *lp = worker->lp;
    unsigned char *basis = NULL;
    size_t size = (size_t)lp->columns + (size_t)lp->row_count;
    for (int j = 0; j < program->columns; j++) {
        if (program->integer[j]) {
            worker->lower[j] = worker->upper[j] = rint(worker->trial[j]);
        }
    }
    if (vc_worked(worker, vc_duplicate(vc_lp_statuses(lp), size, 1, &basis))) {
        vc_lp_outcome outcome =
            vc_lp_solve(lp, worker->lower, worker->upper, worker->mip->limit, DIVE_ITERATIONS);
        memcpy(vc_lp_statuses(lp), basis, size);
        if (outcome == VC_LP_OPTIMAL && lp->objective < worker->mip->limit) {
            vc_try_point(worker, lp->x);
        }
    }
    free(basis);
    vc_worker_read_ends(worker);
}

void vc_round_point(vc_worker *worker) {
    const vc_program *program = worker->program;
    double value = worker->value;
    for (int k = 0; k < worker->fractional_count; k++) {
        int j = worker->fractional[k];
        if (program->locks[0][j] > 0 && program->locks[1][j] > 0) {
            return;
        }
    }
    memcpy(worker->trial, worker->x, (size_t)program->columns * sizeof(double));
    for (int k = 0; k < worker->fractional_count; k++) {
        int j = worker->fractional[k];
        bool is_up =
            program->locks[0][j] > 0 || (program->locks[1][j] == 0 && program->cost[j] < 0);
        worker->trial[j] = floor(worker->x[j]) + is_up;
        value += program->cost[j] * (worker->trial[j] - worker->x[j]);
    }
    if (value < worker->mip->limit && !program->has_cones) {
        try_rounded(worker);
    }
}

typedef enum { BY_LOCKS, BY_LENGTH, BY_PSEUDO_COSTS, BY_INCUMBENT, BY_FRACTION, RULE_COUNT } rule;

typedef struct {
    rule rule;
    double *guide; /* the incumbent, or the point where the dive began */
    double *saved[2];
} dive;

/* Lower is better. */
static double rate(const vc_worker *worker, const dive *d, int j, double value, bool *is_up) {
    const vc_program *program = worker->program;
    double fraction = vc_fraction(value);
    double down = vc_expected_gain(worker->mip, j, false) * fraction;
    double up = vc_expected_gain(worker->mip, j, true) * (1 - fraction);
    int locks[] = {program->locks[0][j], program->locks[1][j]};
    double postponed = locks[0] == 0 || locks[1] == 0 ? 1e3 : 0;
    switch (d->rule) {
    case BY_LOCKS:
        *is_up = locks[0] == locks[1] ? fraction > 0.5 : locks[1] < locks[0];
        return locks[*is_up] + (*is_up ? 1 - fraction : fraction) + postponed;
    case BY_LENGTH:
        *is_up = program->cost[j] >= 0;
        return (fabs(program->cost[j]) + 1e-6) * (*is_up ? 1 - fraction : fraction) /
               (program->model->a.start[j + 1] - program->model->a.start[j] + 1);
    case BY_PSEUDO_COSTS:
        *is_up = fraction > 0.7 || (fraction >= 0.3 && up < down);
        return *is_up ? -sqrt(fraction) * (1 + down) / (1 + up)
                      : -sqrt(1 - fraction) * (1 + up) / (1 + down);
    case BY_INCUMBENT:
        *is_up = d->guide[j] >= value;
        return *is_up ? 1 - fraction : fraction;
    default:
        *is_up = true;
        return 1 - fraction;
    }
}

static bool descends(vc_worker *worker, int j, double value, bool is_up) {
    *(is_up ? &worker->lower[j] : &worker->upper[j]) = floor(value) + is_up;
    vc_touch(worker, j);
    double limit = worker->mip->limit;
    return vc_propagate(worker, VC_TRIAL) &&
           vc_lp_solve(worker->lp, worker->lower, worker->upper, limit, DIVE_ITERATIONS) ==
               VC_LP_OPTIMAL &&
           worker->lp->objective < limit;
}

/* Rounds one variable at a time, and takes the other way where that fails. */
static void descend(vc_worker *worker, dive *d) {
    size_t bytes = (size_t)worker->program->columns * sizeof(double);
    const double *x = worker->x;
    for (int left = 20 + 2 * worker->lp->columns; vc_list_fractional(worker, x, INTEGRALITY) > 0;
         left--) {
        int best = -1;
        bool best_is_up = false;
        double least = INFINITY;
        for (int k = 0; k < worker->fractional_count; k++) {
            int j = worker->fractional[k];
            bool is_up = false;
            double rating = rate(worker, d, j, x[j], &is_up);
            if (best < 0 || rating < least) {
                best = j, best_is_up = is_up, least = rating;
            }
        }
        double value = x[best];
        memcpy(d->saved[0], worker->lower, bytes);
        memcpy(d->saved[1], worker->upper, bytes);
        if (left == 0 || vc_should_stop(&worker->effort)) {
            return;
        }
        if (!descends(worker, best, value, best_is_up)) {
            memcpy(worker->lower, d->saved[0], bytes);
            memcpy(worker->upper, d->saved[1], bytes);
            if (!descends(worker, best, value, !best_is_up)) {
                return;
            }
        }
        x = worker->lp->x;
    }
    vc_try_point(worker, x);
}

void vc_dive(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_lp *lp = worker->lp;
    size_t n = (size_t)worker->program->columns;
    size_t size = (size_t)lp->columns + (size_t)lp->row_count;
    dive d = {.rule = (rule)(worker->dive_count++ % RULE_COUNT),
              .guide = worker->trial,
              .saved = {VC_NEW(double, n), VC_NEW(double, n)}};
    pthread_mutex_lock(&mip->proving);
    memcpy(d.guide, isinf(mip->incumbent_value) ? worker->x : mip->incumbent, n * sizeof(double));
    pthread_mutex_unlock(&mip->proving);
    unsigned char *basis = NULL;
    if (vc_has_room(worker, d.saved[0] && d.saved[1]) &&
        vc_worked(worker, vc_duplicate(vc_lp_statuses(lp), size, 1, &basis))) {
        int64_t before = lp->work;
        descend(worker, &d);
        worker->diving_work += lp->work - before;
        memcpy(vc_lp_statuses(lp), basis, size);
    }
    free(basis);
    free(d.saved[0]);
    free(d.saved[1]);
    vc_worker_read_ends(worker);
    vc_list_fractional(worker, worker->x, INTEGRALITY);
}
