/* The order of the attempts. */
#include "polyhedral/polyhedral.h"

#include "polyhedral/attempt.h"

#include <math.h>

/* A solver's last iterate. */
typedef struct {
    vc_pair pair;
    double *balance;
} iterate;

static vc_code iterate_init(iterate *it, const vc_model *model, const vc_solver *solver) {
    *it = (iterate){.balance = VC_NEW(double, model->variables.size + model->rows.size)};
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

/* The longest mantissa of a point, up to a limit for rationals that are not dyadic. */
static int point_bits(const vc_point *point) {
    size_t bits = 53;
    for (int k = 0; point->exact && k < point->size; k++) {
        mpz_srcptr numerator = mpq_numref(point->exact[k]);
        size_t length = mpz_sgn(numerator) ? mpz_sizeinbase(numerator, 2) : 0;
        bits = length > bits ? length : bits;
    }
    return (int)bits;
}

static bool is_wanted(const vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    if (goal == VC_GOAL_UPPER || goal == VC_GOAL_LOWER) {
        return vc_findings_lack(findings, effort, goal);
    }
    return vc_ledger_best(findings->ledger, goal) == NULL;
}

/* Makes attempts until the goal is met. VC_OK if any was accepted. */
static vc_code attempt_in_turn(vc_findings *findings, const vc_effort *effort,
                               const vc_attempt *attempts, int count) {
    vc_code result = VC_UNPROVEN;
    for (int k = 0; k < count; k++) {
        vc_code code = vc_attempt_face(findings, effort, &attempts[k]);
        if (code != VC_OK && code != VC_UNPROVEN) {
            return code;
        }
        result = code == VC_OK ? VC_OK : result;
        if (code == VC_OK && !is_wanted(findings, effort, attempts[k].goal)) {
            break;
        }
    }
    return result;
}

static vc_code attempt_iterate(vc_findings *findings, const vc_effort *effort, const iterate *it,
                               vc_goal goal, bool exact) {
    vc_point point = {0};
    VC_TRY(vc_pair_unknowns(findings->model, &it->pair, goal, &point));
    vc_attempt attempts[2] = {{.goal = goal,
                               .point = &point,
                               .bits = point.exact ? findings->summary.progress.bits : 53,
                               .pair = it->pair.x.value && it->pair.y.value ? &it->pair : NULL,
                               .balance = it->balance,
                               .exact = exact}};
    attempts[1] = attempts[0];
    attempts[exact || TUNE("AFIRST", 0) ? 0 : 1].start = VC_START_BY_BALANCE;
    vc_code code = attempt_in_turn(findings, effort, attempts, exact ? 1 : 2);
    vc_point_clear(&point);
    return code;
}

vc_code vc_prove_on_box_faces(vc_findings *findings, const vc_effort *effort, vc_solver *solver,
                              vc_goal goal) {
    iterate it;
    vc_code code = iterate_init(&it, findings->model, solver);
    if (code == VC_OK) {
        code = attempt_iterate(findings, effort, &it, goal, false);
    }
    iterate_clear(&it);
    return code;
}

vc_code vc_prove_point_on_box_faces(vc_findings *findings, const vc_effort *effort, vc_goal goal,
                                    const vc_point *point) {
    int bits = point_bits(point);
    bits = bits < 4 * effort->digits + 53 ? bits : 4 * effort->digits + 53;
    bits = bits < 106 ? 53 : bits;
    const vc_attempt attempts[] = {
        {.goal = goal, .point = point, .bits = bits, .start = VC_START_BY_SLACK, .reach = 10},
        {.goal = goal, .point = point, .bits = bits, .start = VC_START_INSIDE},
        {.goal = goal, .point = point, .bits = bits, .start = VC_START_BY_SLACK, .reach = 1e5},
    };
    return attempt_in_turn(findings, effort, attempts, sizeof attempts / sizeof *attempts);
}

static bool bounds_coincide(const vc_findings *findings) {
    const vc_claim *upper = vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    const vc_claim *lower = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    return upper && lower && mpq_equal(upper->bound, lower->bound);
}

static vc_code exact_at_precision(vc_findings *findings, const vc_effort *effort, vc_solver *solver,
                                  int bits, vc_error *error) {
    if (bits > 53) {
        VC_TRY(vc_solver_set_precision(solver, bits, error));
    }
    vc_ipm_request request = {.log10_tolerance = -0.22 * bits, .cutoff = INFINITY};
    vc_ipm_summary summary;
    VC_TRY(vc_solver_run(solver, &request, &summary));
    if (summary.outcome == VC_IPM_STOPPED) {
        return VC_STOPPED;
    }
    iterate it;
    vc_code code = iterate_init(&it, findings->model, solver);
    if (code == VC_OK) {
        code = attempt_iterate(findings, effort, &it, VC_GOAL_UPPER, true);
    }
    if (code == VC_OK) {
        code = attempt_iterate(findings, effort, &it, VC_GOAL_LOWER, true);
    }
    iterate_clear(&it);
    return code == VC_OK && !bounds_coincide(findings) ? VC_UNPROVEN : code;
}

vc_code vc_prove_exact_optimum(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    if (!vc_model_is_linear_program(findings->model) || vc_model_is_family(findings->model)) {
        return vc_fail(error, VC_UNSUPPORTED, "an exact optimum needs an LP with exact data");
    }
    vc_solver *solver = NULL;
    VC_TRY(vc_solver_new(findings->model, effort, &solver, error));
    int most = effort->max_bits > 0 ? effort->max_bits : 1024;
    vc_code code = VC_UNPROVEN;
    for (int bits = 53; code == VC_UNPROVEN && bits > 0 && bits <= most;
         bits = vc_ipm_precision(bits + 1)) {
        code = exact_at_precision(findings, effort, solver, bits, error);
    }
    vc_solver_free(solver);
    if (code == VC_UNPROVEN) {
        vc_explain(error, "no optimal face was identified within %d bits", most);
    }
    return code;
}
