/* Reliable pseudo-cost branching (Achterberg, Koch and Martin): a variable is probed by a few
 * simplex iterations until its record of gains can be trusted. */
#include "integer/budgets.h"
#include "integer/state.h"

#include <string.h>

typedef struct {
    int variable;
    double gain[2], score;
} choice;

static void observe(vc_mip *mip, int variable, bool is_up, double gain) {
    const int entries[] = {variable, mip->program.columns};
    for (int k = 0; k < 2 && isfinite(gain); k++) {
        vc_pseudo_cost *cost = &mip->history[entries[k]];
        cost->sum[is_up] = cost->sum[is_up] + fmax(0, gain);
        cost->count[is_up]++;
    }
}

void vc_observe_gain(vc_worker *worker, const vc_open_node *node) {
    if (node->variable >= 0 && node->distance > 100 * INTEGRALITY) {
        observe(worker->mip, node->variable, node->is_up,
                (worker->value - node->parent_value) / node->distance);
    }
}

double vc_expected_gain(const vc_mip *mip, int variable, bool is_up) {
    const vc_pseudo_cost *cost = &mip->history[variable];
    cost = cost->count[is_up] > 0 ? cost : &mip->history[mip->program.columns];
    int count = cost->count[is_up];
    return count > 0 ? cost->sum[is_up] / count : 1;
}

static double distance_of(double value, bool is_up) {
    return is_up ? 1 - vc_fraction(value) : vc_fraction(value);
}

static void rate(const vc_mip *mip, choice *c) {
    int all = mip->program.columns;
    double least = 1e-4 * (vc_expected_gain(mip, all, false) + vc_expected_gain(mip, all, true));
    least = fmax(least, 1e-12);
    c->score = (c->gain[0] + least) * (c->gain[1] + least);
}

static int by_score(const void *left, const void *right) {
    const choice *a = left;
    const choice *b = right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1) : a->variable - b->variable;
}

/* INFINITY if the child looks closed. */
static double probe_child(vc_worker *worker, int j, bool is_up) {
    vc_lp *lp = worker->lp;
    *(is_up ? &worker->lower[j] : &worker->upper[j]) = floor(worker->x[j]) + is_up;
    vc_touch(worker, j);
    vc_lp_outcome outcome =
        vc_propagate(worker, VC_TRIAL)
            ? vc_lp_solve(lp, worker->lower, worker->upper, worker->limit, PROBE_ITERATIONS)
            : VC_LP_INFEASIBLE;
    double gain = outcome == VC_LP_FAILED ? 0 : fmax(0, lp->objective - worker->value);
    bool is_closed = outcome == VC_LP_INFEASIBLE || outcome == VC_LP_CUT_OFF ||
                     (outcome == VC_LP_OPTIMAL && lp->objective > worker->limit);
    if (outcome == VC_LP_OPTIMAL && !is_closed && !worker->program->has_cones &&
        vc_list_fractional(worker, lp->x, INTEGRALITY) == 0) {
        vc_try_integers(worker, lp->x);
    }
    vc_worker_read_ends(worker);
    if (outcome != VC_LP_INFEASIBLE) {
        observe(worker->mip, j, is_up, gain / distance_of(worker->x[j], is_up));
    }
    return is_closed ? INFINITY : gain;
}

static bool deserves_probe(const vc_worker *worker, int j) {
    const vc_pseudo_cost *cost = &worker->mip->history[j];
    int count = cost->count[0] < cost->count[1] ? cost->count[0] : cost->count[1];
    double budget = PROBING_SHARE * (double)vc_node_work(worker) + FREE_PROBING_WORK;
    return count < RELIABLE && (double)worker->probing_work < (count == 0 ? 2 : 1) * budget;
}

static choice probe_choices(vc_worker *worker, choice *choices, int count) {
    vc_lp *lp = worker->lp;
    size_t size = (size_t)lp->columns + (size_t)lp->row_count;
    unsigned char *basis = NULL;
    choice best = choices[0];
    if (!vc_worked(worker, vc_duplicate(vc_lp_statuses(lp), size, 1, &basis))) {
        return best;
    }
    best.score = -1;
    for (int k = 0, idle = 0; k < count && idle < LOOKAHEAD && !isinf(best.score); k++) {
        choice c = choices[k];
        if (deserves_probe(worker, c.variable) && !vc_should_stop(&worker->effort)) {
            int64_t before = lp->work;
            for (int is_up = 1; is_up >= 0 && !isinf(c.gain[1]); is_up--) {
                c.gain[is_up] = probe_child(worker, c.variable, is_up);
                memcpy(vc_lp_statuses(lp), basis, size);
            }
            worker->probing_work += lp->work - before;
            rate(worker->mip, &c);
            idle++;
        }
        if (c.score > best.score) {
            best = c;
            idle = 0;
        }
    }
    free(basis);
    return best;
}

static bool choose_fractional(vc_worker *worker, choice *best) {
    int count = worker->fractional_count;
    choice *choices = VC_NEW(choice, count);
    if (!vc_has_room(worker, choices)) {
        return false;
    }
    for (int k = 0; k < count; k++) {
        int j = choices[k].variable = worker->fractional[k];
        for (int is_up = 0; is_up < 2; is_up++) {
            choices[k].gain[is_up] =
                vc_expected_gain(worker->mip, j, is_up) * distance_of(worker->x[j], is_up);
        }
        rate(worker->mip, &choices[k]);
    }
    qsort(choices, (size_t)count, sizeof *choices, by_score);
    bool probes = worker->mip->uses_lp && count > 1 &&
                  vc_integer_distance(worker->x[choices[0].variable]) > INTEGRALITY;
    *best = probes ? probe_choices(worker, choices, count) : choices[0];
    free(choices);
    return true;
}

/* Halves the narrowest range that is left, in the hope of easier relaxations. */
static bool choose_blindly(vc_worker *worker, choice *best) {
    double least = INFINITY;
    for (int j = 0; j < worker->program->columns; j++) {
        double width = fmin(worker->upper[j] - worker->lower[j], LP_LARGEST);
        if (worker->program->integer[j] && width > 0 && width < least) {
            least = width;
            *best = (choice){.variable = j};
        }
    }
    if (isinf(least)) {
        return false;
    }
    double lower = worker->lower[best->variable];
    double upper = worker->upper[best->variable];
    double middle = isfinite(upper - lower) ? (lower + upper) / 2
                    : isfinite(lower)       ? lower + fabs(lower)
                    : isfinite(upper)       ? upper - fabs(upper) - 1
                                            : 0;
    worker->x[best->variable] = floor(middle) + 0.5;
    return true;
}

bool vc_branch_node(vc_worker *worker, const vc_open_node *node, vc_node_outcome outcome,
                    vc_open_node children[2]) {
    bool is_blind = outcome != VC_NODE_SOLVED || worker->fractional_count == 0;
    choice best = {0};
    if (is_blind
            ? node->blind_depth >= MOST_BLIND_DEPTH ||
                  worker->mip->blind_splits++ >= MOST_BLIND_SPLITS || !choose_blindly(worker, &best)
            : !choose_fractional(worker, &best)) {
        return false;
    }
    double at = worker->x[best.variable];
    vc_branch *branches[2];
    if (!vc_worked(worker, vc_cursor_split(worker->cursor, best.variable, floor(at), branches))) {
        return false;
    }
    bool up_first = isinf(best.gain[0]) == isinf(best.gain[1]) ? vc_fraction(at) > UPWARD_FRACTION
                                                               : isinf(best.gain[0]);
    for (int is_up = 0; is_up < 2; is_up++) {
        children[is_up != up_first] =
            (vc_open_node){.branch = branches[is_up],
                           .bound = is_blind ? node->bound : fmax(node->bound, worker->value),
                           .depth = node->depth + 1,
                           .blind_depth = node->blind_depth + is_blind,
                           .variable = best.variable,
                           .is_up = is_up,
                           .distance = is_blind ? 0 : distance_of(at, is_up),
                           .parent_value = worker->value};
    }
    return true;
}
