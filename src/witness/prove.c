/* The order of the attempts. */
#include "witness/attempt.h"
#include "witness/budgets.h"
#include "witness/polyhedral.h"

#include <math.h>

enum { MOST_TACTICS = 3 };

static const vc_tactic INSIDE = {.start = VC_START_INSIDE};
static const vc_tactic OPTIMAL_FACE = {.start = VC_START_BY_BALANCE};
static const vc_tactic RATIONAL = {.start = VC_START_BY_BALANCE, .rational = true};

/* A solver's last iterate. */
typedef struct {
    vc_pair pair;
    double *balance;
    vc_ipm_summary summary;
} iterate;

static vc_code iterate_init(iterate *it, const vc_model *model, const vc_solver *solver,
                            const vc_ipm_summary *summary) {
    *it = (iterate){.balance = VC_NEW(double, model->variables.size + model->rows.size),
                    .summary = *summary};
    if (!it->balance) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_solver_points(solver, VC_POINT_LAST, &it->pair));
    return vc_solver_balance(solver, it->balance, it->balance + model->variables.size);
}

static void iterate_clear(iterate *it) {
    vc_pair_clear(&it->pair);
    free(it->balance);
}

/* Whether the bound is as close to the iterate's objective as its error allows. */
static bool matches_iterate(const vc_findings *findings, const iterate *it, vc_goal goal) {
    const vc_claim *claim = vc_ledger_best(findings->ledger, goal);
    double estimate = it->summary.progress.primal_objective;
    double error = pow(10, fmax(it->summary.log10_error, ESTIMATE_ERROR));
    return claim && fabs(mpq_get_d(claim->bound) - estimate) <= 3 * error * fmax(1, fabs(estimate));
}

/* The move to the optimal face is far longer than the room that a cone has left. */
static int choose_tactics(const vc_model *model, const vc_effort *effort, const iterate *it,
                          const vc_attempt *attempt, vc_tactic *tactics) {
    double error = it->summary.log10_error;
    bool linear = vc_model_is_linear_program(model);
    bool shows_face = !vc_goal_is_bound(attempt->goal) ||
                      (error <= ROUGH_ERROR && !vc_needs_interior(model, effort));
    bool face_first =
        attempt->exact || (vc_goal_is_bound(attempt->goal) && error > -effort->digits);
    bool small = model->variables.size + (int64_t)model->rows.size <= SMALL_MODEL;
    int count = 0;
    if (shows_face && face_first) {
        tactics[count++] = OPTIMAL_FACE;
    }
    if (!attempt->exact) {
        tactics[count++] = INSIDE;
    }
    if (shows_face && !face_first) {
        tactics[count++] = OPTIMAL_FACE;
    }
    if (shows_face && linear && (small || attempt->bits > 53)) {
        tactics[count++] = RATIONAL;
    }
    return count;
}

static vc_code attempt_iterate(vc_findings *findings, const vc_effort *effort, const iterate *it,
                               vc_goal goal, bool exact) {
    vc_point point = {0};
    VC_TRY(vc_pair_unknowns(findings->model, &it->pair, goal, &point));
    vc_attempt attempt = {.goal = goal,
                          .point = &point,
                          .bits = it->summary.progress.bits,
                          .pair = it->pair.x.value && it->pair.y.value ? &it->pair : NULL,
                          .balance = it->balance,
                          .exact = exact};
    vc_tactic tactics[MOST_TACTICS];
    int count = choose_tactics(findings->model, effort, it, &attempt, tactics);
    vc_code result = VC_UNPROVEN;
    bool face_proven = false;
    for (const vc_tactic *tactic = tactics; tactic < tactics + count; tactic++) {
        if (face_proven && (tactic->rational || matches_iterate(findings, it, goal))) {
            continue;
        }
        vc_code code = vc_attempt_face(findings, effort, &attempt, *tactic);
        face_proven = face_proven || (code == VC_OK && tactic->start == VC_START_BY_BALANCE);
        result = vc_join(result, code);
        if (!vc_may_go_on(code) || (code == VC_OK && !vc_is_wanted(findings, effort, goal))) {
            break;
        }
    }
    vc_point_clear(&point);
    return result;
}

/* A point that is inside its cones needs only its dependent equations sorted out. */
static vc_code attempt_interior(vc_findings *findings, const vc_effort *effort,
                                const vc_solver *solver, vc_point_choice choice, int bits,
                                vc_goal goal) {
    vc_pair pair;
    vc_point point = {0};
    vc_code code = vc_solver_points(solver, choice, &pair);
    if (code == VC_OK) {
        code = vc_pair_unknowns(findings->model, &pair, goal, &point);
    }
    if (code == VC_OK) {
        code = vc_attempt_face(findings, effort, &(vc_attempt){goal, &point, .bits = bits}, INSIDE);
    }
    vc_point_clear(&point);
    vc_pair_clear(&pair);
    return code;
}

vc_code vc_prove_on_box_faces(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary,
                              vc_goal goal) {
    bool dependent =
        vc_goal_is_bound(goal) && findings->obstacles[goal].kind == VC_OBSTACLE_EQUATIONS;
    vc_code result = VC_UNPROVEN;
    for (vc_point_choice choice = VC_POINT_INTERIOR;
         dependent && result == VC_UNPROVEN && choice <= VC_POINT_ANCHOR; choice++) {
        result = attempt_interior(findings, effort, solver, choice, summary->progress.bits, goal);
    }
    if (result == VC_OK ? !vc_is_wanted(findings, effort, goal) : result != VC_UNPROVEN) {
        return result;
    }
    iterate it;
    vc_code code = iterate_init(&it, findings->model, solver, summary);
    if (code == VC_OK) {
        code = attempt_iterate(findings, effort, &it, goal, false);
    }
    iterate_clear(&it);
    return vc_join(result, code);
}

/* The precision of a point, up to what the digits can use. */
static int useful_bits(const vc_point *point, int digits) {
    size_t bits = vc_point_bits(point);
    return bits < 106 ? 53 : (int)fmin((double)bits, 4.0 * digits + 53);
}

vc_code vc_prove_point_on_box_faces(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                    const vc_point *point) {
    const vc_attempt attempt = {goal, point, .bits = useful_bits(point, effort->digits)};
    const vc_tactic tactics[] = {
        {VC_START_BY_SLACK, .reach = 10}, INSIDE, {VC_START_BY_SLACK, .reach = 1e5}};
    vc_code result = VC_UNPROVEN;
    for (size_t k = 0; k < sizeof tactics / sizeof *tactics; k++) {
        vc_code code = vc_attempt_face(findings, effort, &attempt, tactics[k]);
        result = vc_join(result, code);
        if (!vc_may_go_on(code) || (code == VC_OK && !vc_is_wanted(findings, effort, goal))) {
            break;
        }
    }
    return result;
}

vc_code vc_solve_optimal_face(vc_findings *findings, const vc_effort *effort,
                              const vc_solver *solver, const vc_ipm_summary *summary) {
    iterate it;
    vc_code code = iterate_init(&it, findings->model, solver, summary);
    for (vc_goal goal = VC_GOAL_UPPER; code == VC_OK && goal <= VC_GOAL_LOWER; goal++) {
        code = attempt_iterate(findings, effort, &it, goal, true);
    }
    iterate_clear(&it);
    return code;
}
