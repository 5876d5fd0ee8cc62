#include "algebraic/algebraic.h"

#include "algebraic/budgets.h"
#include "algebraic/roots.h"
#include "algebraic/rounding.h"
#include "derive/resolve.h"
#include "faces/chain.h"
#include "faces/spectrum.h"
#include "findings/precision.h"
#include "theorem/decimal.h"

#include <flint/flint.h>
#include <math.h>
#include <string.h>

/* One run of the method, from precision to precision. */
typedef struct {
    const vc_model *model;
    vc_effort effort;
    bool is_brief;
    vc_solver *solver;
    vc_ipm_summary summary;
    vc_iterates iterates;
} path;

static path path_start(const vc_model *model, const vc_effort *effort, bool is_brief) {
    path p = {model, *effort, .is_brief = is_brief};
    p.effort.report = NULL;
    return p;
}

static void clear_iterates(vc_iterates *iterates) {
    vc_pair_clear(&iterates->earlier);
    vc_pair_clear(&iterates->later);
}

static void path_clear(path *p) {
    vc_solver_free(p->solver);
    clear_iterates(&p->iterates);
}

static vc_code run_to(path *p, double log10_tolerance) {
    vc_iterates *iterates = &p->iterates;
    vc_ipm_request request = {.log10_tolerance = log10_tolerance, .cutoff = INFINITY};
    VC_TRY(vc_solver_run(p->solver, &request, &p->summary));
    VC_TRY(p->summary.outcome == VC_IPM_STOPPED ? VC_STOPPED : VC_OK);
    vc_pair_clear(&iterates->earlier);
    iterates->earlier = iterates->later;
    iterates->earlier_error = iterates->later_error;
    iterates->later = (vc_pair){0};
    iterates->later_error = fmax(p->summary.log10_error, -log10(2) * iterates->bits);
    return vc_solver_points(p->solver, VC_POINT_LAST, &iterates->later);
}

static bool can_afford(const path *p, int bits) {
    if (bits == 0 || p->effort.max_bits > 0) {
        return bits > 0 && bits <= p->effort.max_bits;
    }
    double seconds = vc_iteration_seconds(p->model, &p->summary, bits) * ITERATIONS_PER_BIT * bits;
    return bits <= (p->is_brief ? MOST_STAGE_BITS : MOST_BITS) &&
           seconds <= (p->is_brief ? STAGE_SECONDS : EXACT_SECONDS);
}

static bool has_converged(const path *p) {
    return !vc_suggests_ray(&p->summary) && p->iterates.later_error < 0 &&
           p->iterates.later_error < p->iterates.earlier_error - 1;
}

/* VC_UNPROVEN when no higher precision is to be had, or none would help. */
static vc_code advance(path *p) {
    int bits = p->solver ? vc_ipm_precision(p->iterates.bits + 1) : 53;
    if (!p->solver) {
        VC_TRY((int64_t)p->model->variables.size + p->model->rows.size <= MOST_COORDINATES
                   ? VC_OK
                   : VC_UNPROVEN);
        VC_TRY(vc_solver_new(p->model, &p->effort, &p->solver, NULL));
        p->iterates.bits = bits;
        VC_TRY(run_to(p, FIRST_TOLERANCE));
    } else {
        bool is_lost = p->iterates.bits >= LAST_HOPEFUL_BITS && !has_converged(p);
        VC_TRY(!is_lost && can_afford(p, bits) ? VC_OK : VC_UNPROVEN);
        if (bits != p->summary.progress.bits) {
            VC_TRY(vc_solver_set_precision(p->solver, bits, NULL));
        }
        /* A long step in precision is taken in parts, since each digit costs iterations. */
        bits = bits > 3 * p->iterates.bits ? 2 * p->iterates.bits : bits;
        p->iterates.bits = bits;
    }
    return run_to(p, TOLERANCE_PER_BIT * bits);
}

/* The later iterate's accuracy is extrapolated from the earlier one's. It may fall short of that by
 * half, as an iterate that is not centred shows its face to the root of its error only. */
static vc_code round_at_some_accuracy(const vc_destination *to, const vc_shape *shape,
                                      const vc_iterates *iterates, int digits) {
    static const double shares[] = {0.9, 0.6, 0.42};
    double gain = fmin(iterates->later_error / fmin(iterates->earlier_error, -1), MOST_GAIN);
    double best = fmin(shape->agreement * gain, -log2(10) * iterates->later_error);
    vc_code code = VC_UNPROVEN;
    bool is_recognised = false;
    int count = best > -log2(10) * iterates->later_error * shares[1] ? 3 : 1;
    for (int k = 0; k < count && code == VC_UNPROVEN && !is_recognised; k++) {
        code = vc_round_shape(to, shape, shares[k] * best, digits, &is_recognised);
    }
    return code;
}

static vc_code lift_iterates(const vc_chain *chain, const vc_iterates *reduced, vc_iterates *out) {
    *out = *reduced;
    out->earlier = out->later = (vc_pair){0};
    const vc_pair *from[] = {&reduced->earlier, &reduced->later};
    vc_pair *to[] = {&out->earlier, &out->later};
    for (int k = 0; k < 2; k++) {
        VC_TRY(vc_chain_lift(chain, VC_VARIABLES, &from[k]->x, 0, &to[k]->x));
        VC_TRY(vc_chain_lift(chain, VC_ROWS, &from[k]->y, 0, &to[k]->y));
    }
    return VC_OK;
}

static vc_code round_side(const vc_destination *to, const vc_iterates *iterates, vc_goal goal) {
    vc_shape shape = {0};
    bool is_joint = to->model->quadratic_count > 0;
    vc_code code = VC_OK;
    for (vc_goal side = VC_GOAL_UPPER; code == VC_OK && side <= VC_GOAL_LOWER; side++) {
        if (side == goal || is_joint) {
            code = vc_shape_add(&shape, to->model, side, iterates, to->effort);
        }
    }
    code = code == VC_OK ? round_at_some_accuracy(to, &shape, iterates, 0) : code;
    vc_shape_clear(&shape);
    return code;
}

static double log2_size(const vc_point *point) {
    double size = 1;
    for (int k = 0; k < point->size; k++) {
        size = fmax(size, fabs(point->value[k]));
    }
    return log2(size);
}

static bool diverges(const vc_iterates *iterates, vc_goal side) {
    const vc_pair *a = &iterates->earlier;
    const vc_pair *b = &iterates->later;
    double growth = side == VC_GOAL_UPPER ? log2_size(&b->x) - log2_size(&a->x)
                                          : log2_size(&b->y) - log2_size(&a->y);
    return growth > LEAST_GROWTH;
}

/* Whether the ledger's bound is as good as the run's objective, as far as that is known. */
static bool is_sharp(const vc_destination *to, const path *p, vc_goal goal) {
    const vc_claim *best = vc_ledger_best(to->findings->ledger, goal);
    double value = (to->negated ? -1 : 1) * p->summary.progress.primal_objective;
    double doubt = pow(10, fmax(SHARP_SHARE * p->iterates.later_error, DOUBLE_ERROR));
    return best && fabs(mpq_get_d(best->bound) - value) <= doubt * fmax(1, fabs(value));
}

/* `chain` is NULL, or leads from the destination's model to the path's. */
static vc_code round_iterates(const vc_destination *to, const path *p, const vc_chain *chain,
                              vc_optimum_search *search) {
    vc_iterates lifted = {0};
    vc_code code = chain ? lift_iterates(chain, &p->iterates, &lifted) : VC_OK;
    for (vc_goal goal = VC_GOAL_UPPER; vc_may_go_on(code) && goal <= VC_GOAL_LOWER; goal++) {
        vc_side_outcome *outcome = &search->outcome[goal];
        vc_goal side = (goal == VC_GOAL_UPPER) != to->negated ? VC_GOAL_UPPER : VC_GOAL_LOWER;
        if (!(search->goals >> goal & 1) || outcome->is_found) {
            continue;
        }
        if (goal == VC_GOAL_LOWER && search->goals & 1 && to->model->quadratic_count > 0) {
            *outcome = search->outcome[VC_GOAL_UPPER];
            continue;
        }
        outcome->bits = p->iterates.bits;
        outcome->diverges = diverges(&p->iterates, side);
        code =
            has_converged(p) ? round_side(to, chain ? &lifted : &p->iterates, side) : VC_UNPROVEN;
        outcome->is_found = code == VC_OK && is_sharp(to, p, goal);
    }
    clear_iterates(&lifted);
    return vc_may_go_on(code) ? VC_OK : code;
}

static bool is_open(const vc_optimum_search *search) {
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        const vc_side_outcome *outcome = &search->outcome[goal];
        if (search->goals >> goal & 1 && !outcome->is_found &&
            !((outcome->diverges || search->is_doubtful) && outcome->bits >= LAST_HOPEFUL_BITS)) {
            return true;
        }
    }
    return false;
}

static vc_code follow(const vc_destination *to, const vc_chain *chain, vc_optimum_search *search) {
    path p = path_start(chain ? chain->model : to->model, to->effort, search->is_brief);
    vc_code code = VC_OK;
    while (code == VC_OK && is_open(search)) {
        code = advance(&p);
        if (code == VC_OK && !vc_suggests_ray(&p.summary) &&
            p.iterates.bits >= search->least_bits) {
            code = round_iterates(to, &p, chain, search);
        }
    }
    path_clear(&p);
    return code;
}

int vc_steps_that_keep_points(const vc_claim *claim) {
    static const char *const kinds[2][7] = {
        [VC_GOAL_UPPER] = {"drop", "pin", "combine", "shear", "face", "restrict"},
        [VC_GOAL_LOWER] = {"drop", "pin", "combine", "shear", "recede"}};
    for (int k = 0; k < claim->step_count; k++) {
        const char *const *kind = kinds[!vc_goal_is_primal(claim->goal)];
        while (*kind && strcmp(*kind, claim->steps[k].name) != 0) {
            kind++;
        }
        if (!*kind) {
            return k;
        }
    }
    return claim->step_count;
}

static vc_code follow_chain(const vc_destination *to, const vc_claim *guide,
                            vc_optimum_search *search) {
    vc_chain chain = vc_chain_start(to->model);
    chain.with_margins = guide->goal == VC_GOAL_UPPER;
    vc_code code = VC_OK;
    for (int k = 0, count = vc_steps_that_keep_points(guide); code == VC_OK && k < count; k++) {
        vc_operation step;
        code = vc_operation_copy(&guide->steps[k], &step);
        code = code == VC_OK ? vc_chain_push(&chain, &step) : code;
    }
    code = code == VC_OK ? follow(to, chain.count > 0 ? &chain : NULL, search) : code;
    vc_chain_clear(&chain);
    return code;
}

static vc_code follow_steps(vc_destination to, const vc_claim *guide, vc_optimum_search *search) {
    vc_resolved resolved;
    vc_code code = vc_claim_resolve(to.model, vc_ledger_certificate(to.findings->ledger), guide,
                                    &resolved, NULL);
    to.model = resolved.model;
    to.steps = guide->steps;
    to.step_count = guide->step_count;
    to.negated = resolved.negated;
    code = code == VC_OK ? follow(&to, NULL, search) : code;
    vc_resolved_clear(&resolved);
    return code;
}

vc_code vc_round_optimum(vc_findings *findings, const vc_effort *effort,
                         vc_optimum_search *search) {
    vc_destination to = {findings, effort, .model = findings->model, .states_value = true};
    vc_claim *guide = NULL; /* the ledger frees its own once it has a better one */
    vc_code code = search->guide ? vc_claim_copy(search->guide, &guide) : VC_OK;
    if (code == VC_OK) {
        code = !guide                ? follow(&to, NULL, search)
               : search->needs_point ? follow_chain(&to, guide, search)
                                     : follow_steps(to, guide, search);
    }
    vc_claim_free(guide);
    flint_cleanup();
    return code == VC_STOPPED ? code : vc_tolerate(code);
}

/* Moves the point of the shape almost all the way to `best`, and its room with it. */
static vc_code blend(const vc_destination *to, const vc_point *best, vc_shape *shape, int *digits) {
    vc_point *inner = &shape->primal.point;
    vc_point exact = {0};
    vc_field_point at[2] = {0};
    vc_code code = vc_point_copy(best, &exact);
    code = code == VC_OK && !exact.exact ? vc_point_make_exact(&exact) : code;
    for (int k = 0; code == VC_OK && k < 2; k++) {
        code = vc_evaluate_rationals(to->model, VC_GOAL_UPPER, k ? inner : &exact, &at[k]);
    }
    if (code == VC_OK) {
        double value = mpq_get_d(at[0].value.exact[0]);
        double loss = fabs(mpq_get_d(at[1].value.exact[0]) - value) / fmax(1, fabs(value));
        *digits = to->effort->digits + 1 + (int)ceil(fmin(log10(fmax(1, loss)), 300));
        mpq_t share;
        mpq_init(share);
        vc_set_power_of_ten(share, -(long)*digits);
        for (int j = 0; j < inner->size; j++) {
            mpq_sub(inner->exact[j], inner->exact[j], exact.exact[j]);
            mpq_mul(inner->exact[j], inner->exact[j], share);
            mpq_add(inner->exact[j], inner->exact[j], exact.exact[j]);
        }
        mpq_clear(share);
        *digits += 2;
    }
    vc_field_point_clear(&at[0]);
    vc_field_point_clear(&at[1]);
    vc_point_clear(&exact);
    return code;
}

/* `optimal` is NULL if there is no objective. */
static vc_code round_feasible(const vc_destination *to, const path *inner, path *optimal) {
    vc_shape shape = {0};
    int digits = 0;
    vc_code code = vc_shape_add(&shape, to->model, VC_GOAL_UPPER, &inner->iterates, to->effort);
    while (code == VC_OK && optimal && optimal->iterates.bits < inner->iterates.bits) {
        code = advance(optimal);
    }
    if (code == VC_OK && optimal) {
        /* With no interior, a point may miss its face by the root of its error. */
        code = optimal->iterates.later_error > -2 * to->effort->digits
                   ? VC_UNPROVEN
                   : blend(to, &optimal->iterates.later.x, &shape, &digits);
    }
    code = code == VC_OK ? round_at_some_accuracy(to, &shape, &inner->iterates, digits) : code;
    vc_shape_clear(&shape);
    return code;
}

vc_code vc_search_over_field(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    (void)error;
    VC_TRY(vc_model_is_algebraic(findings->model) ? VC_OK : VC_UNPROVEN);
    vc_model constraints = *findings->model;
    constraints.c = (vc_sparse){0};
    if (constraints.quadratic_count > 0 && constraints.quadratics[0].row == VC_OBJECTIVE_ROW) {
        constraints.quadratics++;
        constraints.quadratic_count--;
    }
    vc_destination to = {findings, effort, .model = findings->model};
    path inner = path_start(&constraints, effort, true);
    path optimal = path_start(findings->model, effort, true);
    vc_code code = VC_UNPROVEN;
    for (vc_code going = VC_OK; going == VC_OK && code == VC_UNPROVEN;) {
        going = advance(&inner);
        if (going == VC_OK && has_converged(&inner)) {
            code = round_feasible(&to, &inner, vc_has_objective(to.model) ? &optimal : NULL);
        }
        code = going == VC_NO_MEMORY || going == VC_STOPPED ? going : code;
    }
    if (code == VC_OK) {
        vc_findings_note(findings, "A point was rounded over the number field of its face.");
    }
    path_clear(&inner);
    path_clear(&optimal);
    flint_cleanup();
    return code == VC_OK || code == VC_NO_MEMORY || code == VC_STOPPED ? code : VC_UNPROVEN;
}

int vc_most_degree(void) {
    return MOST_DEGREE;
}
