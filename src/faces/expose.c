/* Solves the auxiliary problem to ever more digits, and tries to round its point after each stage,
 * until a step is found, the optimum proves to be positive, or more digits would cost too much. */
#include "derive/steps/step.h"
#include "faces/budgets.h"
#include "faces/find.h"
#include "faces/rounding.h"
#include "ipm/standard/solver.h"
#include "model/cone.h"

#include <math.h>

typedef struct {
    vc_chain *chain;
    const vc_effort *effort;
    vc_side side;
    vc_auxiliary_search *search;
    vc_auxiliary auxiliary;
    vc_solver *solver;
} exposure;

static vc_code take_candidate(void *context, const vc_point *v, const vc_point *image) {
    exposure *state = context;
    if (state->side == VC_SIDE_DUAL) {
        bool improves = mpq_sgn(image->exact[image->size - 1]) < 0;
        return improves ? vc_point_copy(v, &state->search->ray)
                        : vc_chain_reduce(state->chain, state->effort, state->side, v);
    }
    vc_point y = {0};
    vc_code code = vc_multipliers_from_dual_point(state->chain->model, v, &y);
    if (code == VC_OK) {
        code = vc_chain_reduce(state->chain, state->effort, state->side, &y);
    }
    vc_point_clear(&y);
    return code;
}

/* The image starts with the multipliers of the rows, and its second part with those of the
 * variables. */
static vc_code restrict_to(exposure *state, vc_point *normal) {
    const vc_model *model = state->chain->model;
    const vc_space *spaces[] = {&model->variables, &model->rows};
    mpq_t *parts[] = {normal->exact + state->auxiliary.system->variables.size, normal->exact};
    vc_operation step;
    vc_code code = vc_operation_init(&step, "restrict", 2);
    for (int n = 0; n < 2; n++) {
        for (int k = 0; code == VC_OK && k < spaces[n]->size; k++) {
            if (mpq_sgn(parts[n][k]) != 0) {
                mpq_mul_2exp(parts[n][k], parts[n][k], vc_space_is_off_diagonal(spaces[n], k));
                code = vc_combination_append(&step.arguments[n], k, parts[n][k]);
            }
        }
    }
    if (code == VC_OK) {
        bool cuts = step.arguments[0].count + step.arguments[1].count > 0;
        code = cuts ? vc_chain_push(state->chain, &step) : VC_UNPROVEN;
    }
    vc_operation_clear(&step);
    VC_TRY(code);
    state->chain->reductions[VC_SIDE_PRIMAL]++;
    return vc_chain_remove_dependents(state->chain, state->effort, VC_SIDE_PRIMAL);
}

static vc_code take_subface(exposure *state, const vc_point *v, double noise) {
    vc_point normal = {0};
    vc_code code = vc_guess_subface(&state->auxiliary, state->effort, v, noise,
                                    state->search->height, &normal);
    code = code == VC_OK ? restrict_to(state, &normal) : code;
    vc_point_clear(&normal);
    return code;
}

static vc_code round_last_point(exposure *state, const vc_ipm_summary *summary) {
    vc_pair pair = {0};
    vc_point v = {0};
    vc_code code = vc_solver_points(state->solver, VC_POINT_LAST, &pair);
    if (code == VC_OK) {
        code = pair.x.value ? vc_auxiliary_vector(&state->auxiliary, &pair.x, &v) : VC_UNPROVEN;
    }
    if (code == VC_OK) {
        double noise = fmax(summary->log10_error * log2(10) - HOPED_BITS, -summary->progress.bits);
        noise = fmax(noise, log2(fabs(summary->progress.primal_objective)));
        code = vc_round_reducing_vector(&state->auxiliary, state->effort, &v, noise, take_candidate,
                                        state);
        state->search->is_irrational = code == VC_LIMIT;
        if (state->search->height > 0 && (code == VC_UNPROVEN || code == VC_LIMIT)) {
            code = take_subface(state, &v, noise);
        }
    }
    vc_point_clear(&v);
    vc_pair_clear(&pair);
    return code;
}

static bool optimum_is_positive(const vc_ipm_summary *summary) {
    double bound = summary->progress.dual_objective;
    return bound > 0 && log10(bound) > summary->log10_error + 1.5;
}

/* The objectives agree on a value that has not fallen, though the residuals do not rule out 0. */
static bool optimum_looks_positive(const vc_ipm_summary *summary, double earlier_value) {
    const vc_progress *now = &summary->progress;
    return now->dual_objective > earlier_value / 2 &&
           fabs(now->primal_objective - now->dual_objective) < 0.01 * now->dual_objective;
}

/* The next precision, or 0 if it is not allowed or too dear. */
static int next_precision(const exposure *state, int bits, double iteration_flops) {
    int next = vc_ipm_precision(bits + 1);
    double slowdown = next <= 106 ? 30 : 1000 * pow(next / 256.0, 1.5);
    bool affordable = iteration_flops * slowdown <= state->search->iteration_budget;
    return affordable && next <= state->search->max_bits ? next : 0;
}

static vc_code run_stages(exposure *state) {
    vc_ipm_request request = {.log10_tolerance = FIRST_LOG10_TOLERANCE, .cutoff = INFINITY};
    double rounded_error = 0;
    double value = 0;
    for (int bits = 53; bits > 0;) {
        vc_ipm_summary summary;
        VC_TRY(vc_solver_run(state->solver, &request, &summary));
        if (summary.outcome == VC_IPM_STOPPED) {
            return VC_STOPPED;
        }
        if (optimum_is_positive(&summary)) {
            state->search->has_room = true;
            return VC_UNPROVEN;
        }
        bool looks_positive = optimum_looks_positive(&summary, value);
        value = summary.progress.dual_objective;
        if (summary.log10_error < rounded_error - 0.5 && !looks_positive) {
            rounded_error = summary.log10_error;
            vc_code code = round_last_point(state, &summary);
            bool goes_on = code == VC_LIMIT && isinf(state->search->iteration_budget);
            if (code != VC_UNPROVEN && !goes_on) {
                return code;
            }
        }
        if (summary.outcome == VC_IPM_SOLVED && request.log10_tolerance > -0.3 * bits) {
            request.log10_tolerance *= TOLERANCE_GROWTH;
            continue;
        }
        bits = next_precision(state, bits, summary.iteration_flops);
        VC_TRY(bits > 0 ? vc_solver_set_precision(state->solver, bits, NULL) : VC_OK);
    }
    return VC_UNPROVEN;
}

vc_code vc_reduce_by_auxiliary(vc_chain *chain, const vc_effort *effort, vc_side side,
                               vc_auxiliary_search *search) {
    /* The iterates of another problem would mislead whoever watches the progress. */
    vc_effort quiet = *effort;
    quiet.report = NULL;
    exposure state = {.chain = chain, .effort = &quiet, .side = side, .search = search};
    vc_code code = vc_auxiliary_init(chain->model, side, search->flat, &state.auxiliary);
    if (code == VC_OK) {
        code = vc_solver_new(state.auxiliary.problem, &quiet, &state.solver, NULL);
    }
    if (code == VC_OK) {
        code = run_stages(&state);
    }
    vc_solver_free(state.solver);
    vc_auxiliary_clear(&state.auxiliary);
    return code == VC_OK || code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_UNPROVEN;
}
