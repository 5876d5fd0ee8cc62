#include "witness/attempt.h"

#include "findings/recipe.h"
#include "witness/budgets.h"
#include "witness/guess.h"
#include "witness/settle.h"
#include "witness/thaw.h"

#include <math.h>
#include <string.h>

static double budget(const vc_findings *findings, const vc_effort *effort) {
    double objective = fabs(findings->summary.progress.primal_objective);
    return BUDGET_SHARE * pow(10, -effort->digits) * (isfinite(objective) ? fmax(1, objective) : 1);
}

static vc_code orient(vc_image_map *system, const vc_attempt *attempt, vc_start start,
                      double allowance) {
    if (vc_goal_is_primal(system->goal)) {
        return VC_OK;
    }
    double harmless = 0;
    if (start == VC_START_INSIDE) {
        harmless = system->goal == VC_GOAL_LOWER
                       ? allowance / LARGEST_WRONG_MULTIPLIER / system->size
                       : INFINITY;
    }
    if (attempt->balance) {
        vc_orient_multipliers(system, attempt->balance, harmless);
        return VC_OK;
    }
    double *signs = VC_NEW(double, system->size);
    if (!signs) {
        return VC_NO_MEMORY;
    }
    vc_multiplier_signs(system, attempt->point, signs);
    vc_orient_multipliers(system, signs, harmless);
    free(signs);
    return VC_OK;
}

static void guess_pins(vc_box_face *face, const vc_attempt *attempt, vc_tactic tactic) {
    if (tactic.start == VC_START_BY_BALANCE) {
        vc_pin_by_balance(face, attempt->balance);
    } else if (tactic.start == VC_START_BY_SLACK) {
        double error = fmax(vc_box_face_violation(face), ldexp(face->magnitude, -attempt->bits));
        vc_pin_by_slack(face, tactic.reach * error);
    }
    vc_pin_equations(face);
}

static vc_code settle_hastily_first(vc_box_face *face, vc_settling settling) {
    vc_code code = vc_box_face_settle(face, &settling);
    if (code != VC_UNPROVEN || settling.patient) {
        return code;
    }
    memset(face->pin, VC_PIN_NONE, (size_t)face->system->size);
    vc_pin_equations(face);
    settling.patient = true;
    return vc_box_face_settle(face, &settling);
}

static vc_code settle(vc_box_face *face, const vc_attempt *attempt, vc_start start,
                      double allowance) {
    const vc_image_map *system = face->system;
    vc_settling settling = {.log2_goal = -3.33 * face->effort->digits - 40,
                            .patient = start != VC_START_INSIDE};
    if (!attempt->pair || (system->goal != VC_GOAL_UPPER && system->goal != VC_GOAL_LOWER)) {
        return settle_hastily_first(face, settling);
    }
    double *affordable = VC_NEW(double, system->size);
    vc_code code = affordable ? vc_affordable_slacks(system, attempt->pair, allowance, affordable)
                              : VC_NO_MEMORY;
    if (code == VC_OK) {
        settling.affordable = affordable;
        code = settle_hastily_first(face, settling);
    }
    free(affordable);
    return code;
}

/* The note takes the place of that about the goal's earlier proof. */
static void note_reductions(vc_findings *findings, const vc_box_face *face, int implied) {
    static const char *const openings[] = {[VC_GOAL_UPPER] = "The feasible point",
                                           [VC_GOAL_LOWER] = "The dual feasible point",
                                           [VC_GOAL_INFEASIBLE] = "The Farkas vector",
                                           [VC_GOAL_RAY] = "The improving ray"};
    const vc_image_map *system = face->system;
    const char *opening = openings[system->goal];
    char *old = findings->log ? strstr(findings->log, opening) : NULL;
    if (old && (old == findings->log || old[-1] == '\n')) {
        const char *rest = old + strcspn(old, "\n") + 1;
        memmove(old, rest, strlen(rest) + 1);
    }
    int pinned = 0;
    for (int k = 0; k < system->size; k++) {
        pinned += face->pin[k] != VC_PIN_NONE && !vc_system_is_equation(system, k);
    }
    char pins[80] = "";
    char dependents[80] = "";
    if (pinned > 0) {
        snprintf(pins, sizeof pins, " meets %d inequalit%s with equality%s", pinned,
                 pinned == 1 ? "y" : "ies", implied > 0 ? ", and" : "");
    }
    if (implied > 0) {
        snprintf(dependents, sizeof dependents, " gets %d dependent equation%s from the others",
                 implied, implied == 1 ? "" : "s");
    }
    if (pinned + implied > 0) {
        vc_findings_note(findings, "%s%s%s, exactly.", opening, pins, dependents);
    }
}

/* A point that is not `exact` is rounded to doubles, which are cheaper to verify. */
static vc_code build(const vc_box_face *face, vc_blueprint blueprint, bool exact,
                     vc_witness *witness) {
    const vc_image_map *system = face->system;
    VC_TRY(face->arithmetic->point_export(face->point, system->unknowns, exact, &witness->point));
    for (int k = 0; exact && face->start->exact && k < system->unknowns; k++) {
        if (system->kind[k] == VC_COORDINATE_FROZEN) {
            vc_point_set(&witness->point, k, face->start->exact[k]);
        }
    }
    return vc_build_witness(&blueprint, witness);
}

static vc_code offer_witness(vc_findings *findings, const vc_box_face *face, vc_recipe recipe,
                             bool exact, double work) {
    vc_goal goal = face->system->goal;
    vc_blueprint blueprint = {face->system, face->pin, recipe, face->effort, work};
    vc_claim *claim = vc_claim_new(goal);
    vc_code code = claim ? build(face, blueprint, exact, &claim->witness) : VC_NO_MEMORY;
    int implied = claim ? claim->witness.implied_count : 0;
    const vc_claim *best = vc_ledger_best(findings->ledger, goal);
    double before = best ? mpq_get_d(best->bound) : NAN;
    code = vc_findings_offer_if(code, findings, face->effort, claim);
    if (code == VC_OK && mpq_get_d(vc_ledger_best(findings->ledger, goal)->bound) != before) {
        note_reductions(findings, face, implied);
    }
    return code;
}

static double first_work(const vc_image_map *system) {
    return LEAST_WORK + WORK_PER_ENTRY * (double)system->g.start[system->images];
}

/* Either recipe may need far longer numbers than the other, so they take turns with growing limits.
 * The rational point also serves where the held images are too ill-conditioned for the verifier. */
static vc_code offer_cheapest(vc_findings *findings, const vc_box_face *face, bool may_hold) {
    const vc_image_map *system = face->system;
    double work = first_work(system);
    for (int turn = 0; turn < TURNS; turn++) {
        vc_code code =
            may_hold ? offer_witness(findings, face, VC_RECIPE_HOLD, true, work) : VC_LIMIT;
        if (code == VC_UNPROVEN &&
            findings->obstacles[system->goal].kind == VC_OBSTACLE_EQUATIONS) {
            may_hold = false;
            code = VC_LIMIT;
        }
        code = code == VC_LIMIT ? offer_witness(findings, face, VC_RECIPE_SOLVE, true, work) : code;
        if (code != VC_LIMIT) {
            return code;
        }
        work *= WORK_GROWTH;
    }
    return VC_UNPROVEN;
}

/* Whether the face has so much room that rounding its point is likely to do no harm. */
static bool may_round(const vc_box_face *face, const vc_attempt *attempt) {
    double blur = ROUNDING_BLUR * face->magnitude * sqrt(face->system->images);
    return attempt->bits == 53 && !attempt->point->exact &&
           face->effort->digits <= MOST_ROUNDED_DIGITS && face->least_slack > blur;
}

static vc_code offer(vc_findings *findings, const vc_box_face *face, const vc_attempt *attempt,
                     vc_tactic tactic) {
    vc_goal goal = attempt->goal;
    if (attempt->exact) {
        vc_code code = offer_witness(findings, face, VC_RECIPE_SOLVE, true, INFINITY);
        return code == VC_LIMIT ? VC_UNPROVEN : code;
    }
    vc_code rounded = VC_UNPROVEN;
    if (may_round(face, attempt)) {
        rounded = offer_witness(findings, face, VC_RECIPE_HOLD, false, first_work(face->system));
        rounded = rounded == VC_LIMIT ? VC_UNPROVEN : rounded;
        if (rounded == VC_OK ? !vc_is_wanted(findings, face->effort, goal)
                             : rounded != VC_UNPROVEN) {
            return rounded;
        }
    }
    vc_code code = offer_cheapest(findings, face, !tactic.rational);
    return code == VC_UNPROVEN ? rounded : code;
}

bool vc_is_wanted(const vc_findings *findings, const vc_effort *effort, vc_goal goal) {
    return vc_goal_is_bound(goal) ? vc_findings_lack(findings, effort, goal)
                                  : !vc_ledger_best(findings->ledger, goal);
}

static bool is_cone_of_unknowns(const vc_image_map *system, const vc_obstacle *obstacle) {
    int k = vc_image_map_coordinate(system, obstacle->is_row, obstacle->coordinate);
    return obstacle->kind == VC_OBSTACLE_SET && k < system->unknowns &&
           system->kind[k] == VC_COORDINATE_CONE;
}

static vc_code attempt_system(vc_findings *findings, const vc_effort *effort,
                              const vc_attempt *attempt, vc_tactic tactic,
                              const vc_image_map *system, bool *left_cone) {
    int bits = (int)fmax(attempt->bits + 53, 3.33 * effort->digits + 53);
    vc_box_face face;
    vc_code code = vc_box_face_init(&face, system, effort, attempt->point, bits);
    if (code == VC_OK) {
        guess_pins(&face, attempt, tactic);
    }
    if (code == VC_OK && !tactic.rational) {
        code = settle(&face, attempt, tactic.start, budget(findings, effort));
    }
    if (code == VC_OK) {
        code = offer(findings, &face, attempt, tactic);
        *left_cone =
            code == VC_UNPROVEN && is_cone_of_unknowns(system, &findings->obstacles[attempt->goal]);
    }
    vc_box_face_clear(&face);
    return code;
}

/* Corrections do not know how little room a cone has, as near its apex. If they push the unknowns
 * out of one, the boxes get to make the correction alone. */
static vc_code attempt_face(vc_findings *findings, const vc_effort *effort,
                            const vc_attempt *attempt, vc_tactic tactic) {
    vc_image_map system;
    bool left_cone = false;
    vc_code code = vc_image_map_init(&system, findings->model, attempt->goal, attempt->point);
    if (code == VC_OK) {
        code = orient(&system, attempt, tactic.start, budget(findings, effort));
    }
    if (code == VC_OK) {
        code = attempt_system(findings, effort, attempt, tactic, &system, &left_cone);
    }
    if (left_cone) {
        vc_system_freeze_cones(&system);
        code = attempt_system(findings, effort, attempt, tactic, &system, &left_cone);
    }
    vc_image_map_clear(&system);
    return code;
}

vc_code vc_attempt_face(vc_findings *findings, const vc_effort *effort, const vc_attempt *attempt,
                        vc_tactic tactic) {
    if (vc_goal_is_primal(attempt->goal) || !vc_model_has_quadratic_rows(findings->model)) {
        return attempt_face(findings, effort, attempt, tactic);
    }
    vc_point point = {0};
    vc_attempt thawed = *attempt;
    thawed.point = &point;
    vc_code code = vc_thaw_multipliers(findings->model, effort, attempt->goal, attempt->point,
                                       tactic.start != VC_START_INSIDE, &point);
    code = code == VC_OK ? attempt_face(findings, effort, &thawed, tactic) : code;
    vc_point_clear(&point);
    return code;
}
