/* Rounding and diving. They record nothing, and only propose points. */
#include "integer/budgets.h"
#include "integer/state.h"

#include <limits.h>
#include <string.h>

void vc_try_integers(vc_worker *worker, const double *x) {
    const vc_program *program = worker->program;
    vc_lp *lp = worker->lp;
    unsigned char *basis = NULL;
    size_t size = (size_t)lp->columns + (size_t)lp->row_count;
    for (int j = 0; j < program->columns; j++) {
        if (program->integer[j]) {
            worker->lower[j] = worker->upper[j] = rint(x[j]);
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
        vc_try_integers(worker, worker->trial);
    }
}

typedef enum { BY_LOCKS, BY_LENGTH, BY_PSEUDO_COSTS, BY_INCUMBENT, BY_FRACTION, BY_GAINS } rule;

/* A neighbourhood fixes the variables that are integers at the point, or that agree there with the
 * incumbent (RENS and RINS), and is searched for longer. */
static const struct plan {
    rule rule;
    enum { EVERYWHERE, NEAR_POINT, NEAR_INCUMBENT } region;
} PLANS[] = {{BY_LOCKS, EVERYWHERE},     {BY_GAINS, NEAR_POINT},     {BY_PSEUDO_COSTS, EVERYWHERE},
             {BY_GAINS, NEAR_INCUMBENT}, {BY_FRACTION, EVERYWHERE},  {BY_GAINS, NEAR_INCUMBENT},
             {BY_INCUMBENT, EVERYWHERE}, {BY_GAINS, NEAR_INCUMBENT}, {BY_LENGTH, EVERYWHERE}};

typedef struct {
    rule rule;
    double *guide;     /* the incumbent, or the point where the dive began */
    int setbacks;      /* that it may still suffer */
    int64_t last_work; /* of its relaxation, at which it gives up */
    bool is_hasty;     /* it rounds several variables at once, until that fails */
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
    case BY_GAINS:
        *is_up = fraction > 0.7 || (fraction >= 0.3 && up < down);
        return -(down + 1e-6) * (up + 1e-6);
    default:
        *is_up = true;
        return 1 - fraction;
    }
}

typedef struct {
    int variable;
    bool is_up;
    double value, rating;
} move;

static int by_rating(const void *left, const void *right) {
    const move *a = left;
    const move *b = right;
    return a->rating != b->rating ? (a->rating > b->rating ? 1 : -1) : a->variable - b->variable;
}

static bool is_alive(vc_worker *worker) {
    double limit = worker->mip->limit;
    return vc_propagate(worker, VC_TRIAL) &&
           vc_lp_solve(worker->lp, worker->lower, worker->upper, limit, DIVE_ITERATIONS) ==
               VC_LP_OPTIMAL &&
           worker->lp->objective < limit;
}

/* Skips the moves that the earlier ones have decided. */
static bool survives(vc_worker *worker, const move *moves, int count) {
    for (int k = 0; k < count; k++) {
        int j = moves[k].variable;
        if (worker->lower[j] < moves[k].value && moves[k].value < worker->upper[j]) {
            *(moves[k].is_up ? &worker->lower[j] : &worker->upper[j]) =
                floor(moves[k].value) + moves[k].is_up;
            vc_touch(worker, j);
            if (!vc_propagate(worker, VC_TRIAL)) {
                return false;
            }
        }
    }
    return is_alive(worker);
}

/* Depth first: several moves, then only the best, and then its opposite. */
static void descend(vc_worker *worker, dive *d, const double *x, int depth) {
    size_t n = (size_t)worker->program->columns;
    int count = vc_list_fractional(worker, x, INTEGRALITY);
    if (count == 0) {
        vc_try_integers(worker, x);
        d->setbacks = d->rule == BY_GAINS ? d->setbacks : -1;
        return;
    }
    move *moves = VC_NEW(move, count);
    double *saved = malloc(2 * n * sizeof *saved);
    if (vc_has_room(worker, moves && saved) && depth < DEEPEST_PLUNGE) {
        for (int k = 0; k < count; k++) {
            int j = worker->fractional[k];
            moves[k] = (move){.variable = j, .value = x[j]};
            moves[k].rating = rate(worker, d, j, x[j], &moves[k].is_up);
        }
        qsort(moves, (size_t)count, sizeof *moves, by_rating);
        memcpy(saved, worker->lower, n * sizeof *saved);
        memcpy(saved + n, worker->upper, n * sizeof *saved);
        int many = d->is_hasty ? 1 + count / HASTE : 1;
        for (int way = many > 1 ? 0 : 1;
             way < 3 && d->setbacks >= 0 && worker->lp->work < d->last_work &&
             !vc_should_stop(&worker->effort);
             way++) {
            moves[0].is_up ^= way == 2;
            if (survives(worker, moves, way == 0 ? many : 1)) {
                descend(worker, d, worker->lp->x, depth + 1);
            } else {
                d->setbacks--;
            }
            memcpy(worker->lower, saved, n * sizeof *saved);
            memcpy(worker->upper, saved + n, n * sizeof *saved);
        }
    }
    free(moves);
    free(saved);
}

/* The neighbourhood gets a relaxation of its own, which is far smaller. */
static void search_near(vc_worker *worker, dive *d, const double *centre) {
    int loose = 0;
    int fixed = 0;
    for (int j = 0; j < worker->program->columns; j++) {
        double value = rint(centre[j]);
        if (!worker->program->integer[j] || worker->lower[j] == worker->upper[j]) {
            continue;
        }
        if (fabs(worker->x[j] - value) < INTEGRALITY) {
            worker->lower[j] = worker->upper[j] = value;
            vc_touch(worker, j);
            fixed++;
        } else {
            loose++;
        }
    }
    vc_lp *own = worker->lp;
    vc_lp *small = NULL;
    if (vc_propagate(worker, VC_TRIAL) && 2 * fixed >= loose &&
        vc_worker_new_lp(worker, vc_mip_cost(worker->mip), &small)) {
        worker->lp = small;
        d->last_work -= own->work;
        if (vc_lp_solve(small, worker->lower, worker->upper, worker->mip->limit, INT_MAX) ==
            VC_LP_OPTIMAL) {
            descend(worker, d, small->x, 0);
        }
        own->work +=
            small->work * (small->row_count + own->row_count / 4 + 1) / (own->row_count + 1);
        worker->lp = own;
    }
    vc_lp_free(small);
}

void vc_dive(vc_worker *worker) {
    vc_mip *mip = worker->mip;
    vc_lp *lp = worker->lp;
    size_t size = (size_t)lp->columns + (size_t)lp->row_count;
    struct plan plan = PLANS[worker->dive_count++ % (sizeof PLANS / sizeof *PLANS)];
    int64_t allowance = (FREE_DIVING_WORK + vc_node_work(worker)) * (isinf(mip->limit) ? 4 : 1);
    bool is_wide = plan.region == EVERYWHERE;
    dive d = {plan.rule, worker->trial, is_wide ? DIVE_SETBACKS : NEIGHBOURHOOD_SETBACKS,
              lp->work + allowance, is_wide};
    pthread_mutex_lock(&mip->proving);
    memcpy(d.guide, isinf(mip->incumbent_value) ? worker->x : mip->incumbent,
           (size_t)worker->program->columns * sizeof(double));
    pthread_mutex_unlock(&mip->proving);
    unsigned char *basis = NULL;
    if (vc_worked(worker, vc_duplicate(vc_lp_statuses(lp), size, 1, &basis))) {
        int64_t before = lp->work;
        if (is_wide) {
            descend(worker, &d, worker->x, 0);
        } else {
            search_near(worker, &d, plan.region == NEAR_POINT ? worker->x : d.guide);
        }
        worker->diving_work += lp->work - before;
        memcpy(vc_lp_statuses(lp), basis, size);
    }
    free(basis);
    vc_worker_read_ends(worker);
    vc_list_fractional(worker, worker->x, INTEGRALITY);
}
