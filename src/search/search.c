/* The table of stages, with the rule and the work of each. */
#include "search/search.h"

#include "algebraic/algebraic.h"
#include "faces/facial.h"
#include "faces/recondition.h"
#include "faces/subface.h"
#include "findings/precision.h"
#include "search/assumed.h"
#include "search/budgets.h"
#include "search/runs.h"
#include "witness/contradiction.h"
#include "witness/family.h"
#include "witness/fractions.h"
#include "witness/mend.h"

#include <math.h>

static vc_search_method search_with_faces, search_with_equations;

static bool has(const vc_escalation *e, vc_goal goal) {
    return vc_findings_has(e->findings, goal);
}

static bool misses_a_bound(const vc_escalation *e) {
    return !vc_findings_has_both_bounds(e->findings);
}

static bool needs_interior(const vc_escalation *e) {
    return vc_needs_interior(e->findings->model, e->effort);
}

static vc_code prepare(vc_escalation *e) {
    return vc_search_prepare(e->findings, e->effort);
}

static vc_code search_faces(vc_escalation *e, vc_facial_depth depth) {
    vc_escalation_make_room(e);
    return vc_tolerate(vc_search_on_faces(e->findings, e->effort, depth, vc_search_directly));
}

static vc_code evident_faces(vc_escalation *e) {
    return search_faces(e, VC_FACIAL_EVIDENT);
}

static bool misses_in_doubles(const vc_escalation *e) {
    return e->bits == 53 && misses_a_bound(e);
}

static vc_code double_faces(vc_escalation *e) {
    return search_faces(e, VC_FACIAL_DOUBLE);
}

/* A missing bound points to a side with no interior, and so does a run that gets less than half of
 * its digits. Any other wide gap points to a lack of precision. */
static bool fails_above_doubles(const vc_escalation *e) {
    return e->bits > 53 &&
           (misses_a_bound(e) || e->summary.log10_error > -0.5 * vc_reachable_digits(e->bits));
}

/* Direct bounds that nearly meet point to an interior on both sides. Looking for a face all the
 * same can take longer than the whole solve. */
static bool may_lack_interior(const vc_escalation *e) {
    for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
        if (!has(e, goal) || vc_ledger_best(e->findings->ledger, goal)->step_count > 0) {
            return true;
        }
    }
    return !vc_findings_reach(e->findings, (int)-CONVERGED_ERROR);
}

static vc_code precise_faces(vc_escalation *e) {
    return search_faces(e, VC_FACIAL_PRECISE);
}

static bool is_irrational(const vc_escalation *e) {
    return e->findings->faces[VC_SIDE_PRIMAL] == VC_FACE_IRRATIONAL ||
           e->findings->faces[VC_SIDE_DUAL] == VC_FACE_IRRATIONAL;
}

static bool has_doubtful_face(const vc_escalation *e) {
    return e->findings->faces[VC_SIDE_PRIMAL] >= VC_FACE_UNCLEAR ||
           e->findings->faces[VC_SIDE_DUAL] >= VC_FACE_UNCLEAR;
}

/* A side whose face is in doubt needs a point, or a proof that it has none: first what the run
 * suggests. */
static vc_code search_systems(vc_escalation *e, vc_search_method *method) {
    static const struct {
        vc_goal point, refutation;
        vc_ipm_outcome sign;
    } sides[] = {{VC_GOAL_UPPER, VC_GOAL_INFEASIBLE, VC_IPM_PRIMAL_INFEASIBLE},
                 {VC_GOAL_LOWER, VC_GOAL_RAY, VC_IPM_DUAL_INFEASIBLE}};
    vc_findings *findings = e->findings;
    vc_escalation_make_room(e);
    for (vc_side side = VC_SIDE_PRIMAL; side <= VC_SIDE_DUAL; side++) {
        bool seems_empty = findings->summary.outcome == sides[side].sign;
        vc_goal goals[] = {sides[side].point, sides[side].refutation};
        for (int k = 0; k < 2 && findings->faces[side] >= VC_FACE_UNCLEAR; k++) {
            if (!has(e, goals[0]) && !has(e, goals[1]) && !vc_should_stop(e->effort) &&
                !vc_findings_settled(findings, e->effort)) {
                vc_goal goal = goals[k != seems_empty];
                VC_TRY(vc_tolerate(vc_search_system(findings, e->effort, goal, method)));
            }
        }
    }
    return VC_OK;
}

static vc_code search_subface(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    (void)error;
    return vc_search_subface(findings, effort, search_with_faces);
}

static vc_code subfaces(vc_escalation *e) {
    return search_systems(e, search_subface);
}

static vc_code number_fields(vc_escalation *e) {
    return search_systems(e, vc_search_over_field);
}

static bool has_only_faces(const vc_escalation *e) {
    return e->lacks_interior && e->findings->faces[VC_SIDE_PRIMAL] >= VC_FACE_UNCLEAR;
}

static vc_code give_up(vc_escalation *e) {
    e->findings->exhausted = true;
    return VC_OK;
}

static bool equations_block(const vc_escalation *e) {
    const vc_obstacle *obstacles = e->findings->obstacles;
    return (!has(e, VC_GOAL_UPPER) && obstacles[VC_GOAL_UPPER].kind == VC_OBSTACLE_EQUATIONS) ||
           (!has(e, VC_GOAL_LOWER) && obstacles[VC_GOAL_LOWER].kind == VC_OBSTACLE_EQUATIONS);
}

static vc_code recondition(vc_escalation *e) {
    return vc_tolerate(vc_search_reconditioned(e->findings, e->effort, search_with_faces));
}

static bool may_contradict(const vc_escalation *e) {
    return !has(e, VC_GOAL_UPPER) && e->bits == 53 && !vc_suggests_ray(&e->summary) &&
           !needs_interior(e);
}

static vc_code contradict(vc_escalation *e) {
    return vc_offer_contradiction(e->findings, e->effort);
}

static bool has_new_family_point(const vc_escalation *e) {
    return vc_model_is_family(e->findings->model) &&
           (e->bits == 53 || vc_suggests_ray(&e->summary));
}

static vc_code prove_family(vc_escalation *e) {
    vc_escalation_make_room(e);
    return vc_prove_family(e->findings, e->effort);
}

static bool has_first_estimate(const vc_escalation *e) {
    return e->bits == 53 && !vc_suggests_ray(&e->summary);
}

static bool may_mend(const vc_escalation *e) {
    return has_first_estimate(e) && needs_interior(e);
}

static vc_code mend(vc_escalation *e) {
    return vc_mend_estimate(e->findings, e->effort);
}

static vc_code assume(vc_escalation *e) {
    return vc_prove_assumed(e->findings, e->effort, &e->findings->estimate, has_first_estimate(e),
                            e->error);
}

/* In cones, y = 0 proves the objective's constant. A weaker bound than the optimum would hide the
 * signs that the other stages go by, so it waits for the end. */
static bool zero_may_settle(const vc_escalation *e) {
    const vc_claim *upper = vc_ledger_best(e->findings->ledger, VC_GOAL_UPPER);
    double constant = e->findings->model->constant.value;
    return upper && mpq_get_d(upper->bound) - constant <=
                        pow(10, -e->effort->digits) * fmax(1, fabs(constant));
}

static bool lacks_lower_bound(const vc_escalation *e) {
    return e->solver && !vc_findings_has_no_optimum(e->findings) &&
           vc_findings_lack(e->findings, e->effort, VC_GOAL_LOWER);
}

static vc_code try_zero(vc_escalation *e) {
    return vc_offer_zero(e->findings, e->effort, VC_GOAL_LOWER);
}

static bool rows_curve_tightly(const vc_escalation *e) {
    return !has(e, VC_GOAL_UPPER) && e->effort->reductions &&
           vc_model_has_quadratic_rows(e->findings->model);
}

static vc_code round_to_fractions(vc_escalation *e) {
    return vc_tolerate(vc_offer_simple_fractions(e->findings, e->effort));
}

static bool has_ray_alone(const vc_escalation *e) {
    return has(e, VC_GOAL_RAY) && !has(e, VC_GOAL_UPPER) && !has(e, VC_GOAL_INFEASIBLE) &&
           !vc_should_stop(e->effort);
}

static vc_code search_epigraphs(vc_escalation *e) {
    vc_escalation_make_room(e);
    return vc_tolerate(vc_search_epigraphs(e->findings, e->effort, search_with_equations));
}

/* More precision only follows such an objective further down. */
static bool descends(const vc_escalation *e) {
    const vc_ipm_summary *s = &e->summary;
    bool falls = s->outcome == VC_IPM_DUAL_INFEASIBLE ||
                 (s->outcome != VC_IPM_PRIMAL_INFEASIBLE && s->log10_error > DIVERGED_ERROR &&
                  s->progress.primal_objective < 0);
    return e->descent && e->bits > 53 && falls && !has(e, VC_GOAL_LOWER) && needs_interior(e);
}

static vc_code examine_descent(vc_escalation *e) {
    vc_escalation_make_room(e);
    return e->descent(e->findings, e->effort);
}

/* The method converges and no face is found, as where a system is barely controllable. */
static bool may_be_thin(const vc_escalation *e) {
    return e->bits > 53 && misses_a_bound(e) && needs_interior(e) &&
           e->findings->summary.log10_error < CONVERGED_ERROR;
}

static bool objective_misleads(const vc_escalation *e) {
    const vc_findings *findings = e->findings;
    return (has(e, VC_GOAL_RAY) || findings->nonconvex ||
            findings->summary.outcome == VC_IPM_DUAL_INFEASIBLE) &&
           vc_has_objective(findings->model) && !has(e, VC_GOAL_UPPER) &&
           !has(e, VC_GOAL_INFEASIBLE) && !vc_should_stop(e->effort);
}

static vc_code decide_feasibility(vc_escalation *e) {
    static vc_search_method *const in_scope[] = {vc_search_directly, search_with_faces,
                                                 search_with_equations, vc_search};
    vc_escalation_make_room(e);
    return vc_decide_feasibility(e->findings, e->effort, in_scope[e->scope]);
}

static bool ran_in_vain(const vc_escalation *e) {
    return e->solver && misses_a_bound(e) && !e->findings->nonconvex;
}

/* clang-format off */
static const vc_stage STAGES[] = {
    /* name              timing            scope               applies               run                 even if over */
    {"preparation",      VC_ONCE,          VC_SCOPE_DIRECT,    NULL,                 prepare,            true},
    {"evident faces",    VC_ONCE,          VC_SCOPE_FACES,     NULL,                 evident_faces,      false},
    {"run",              VC_PER_PRECISION, VC_SCOPE_DIRECT,    NULL,                 vc_run_and_prove,   false},
    {"equations",        VC_ONCE,          VC_SCOPE_EQUATIONS, equations_block,      recondition,        false},
    {"tighter run",      VC_PER_PRECISION, VC_SCOPE_DIRECT,    NULL,                 vc_run_tighter,     true},
    {"contradiction",    VC_ONCE,          VC_SCOPE_DIRECT,    may_contradict,       contradict,         false},
    {"interval data",    VC_PER_PRECISION, VC_SCOPE_DIRECT,    has_new_family_point, prove_family,       true},
    {"mending",          VC_ONCE,          VC_SCOPE_DIRECT,    may_mend,             mend,               true},
    {"assumptions",      VC_PER_PRECISION, VC_SCOPE_DIRECT,    NULL,                 assume,             true},
    {"zero",             VC_ONCE,          VC_SCOPE_DIRECT,    zero_may_settle,      try_zero,           false},
    {"equations",        VC_ONCE,          VC_SCOPE_EQUATIONS, misses_a_bound,       recondition,        false},
    {"fractions",        VC_PER_PRECISION, VC_SCOPE_DIRECT,    rows_curve_tightly,   round_to_fractions, false},
    {"descent",          VC_ONCE,          VC_SCOPE_DIRECT,    descends,             examine_descent,    false},
    {"faces in doubles", VC_ONCE,          VC_SCOPE_FACES,     misses_in_doubles,    double_faces,       false},
    {"precise faces",    VC_ONCE,          VC_SCOPE_FACES,     fails_above_doubles,  precise_faces,      false},
    {"subfaces",         VC_ONCE,          VC_SCOPE_EQUATIONS, is_irrational,        subfaces,           false},
    {"number fields",    VC_ONCE,          VC_SCOPE_EQUATIONS, is_irrational,        number_fields,      false},
    {"epigraphs",        VC_ONCE,          VC_SCOPE_ALL,       fails_above_doubles,  search_epigraphs,   false},
    {"no interior",      VC_ONCE,          VC_SCOPE_ALL,       has_only_faces,       give_up,            false},
    {"thin interior",    VC_ONCE,          VC_SCOPE_DIRECT,    may_be_thin,          vc_run_insisting,   false},
    {"precise faces",    VC_AT_END,        VC_SCOPE_FACES,     may_lack_interior,    precise_faces,      false},
    {"epigraphs",        VC_AT_END,        VC_SCOPE_ALL,       may_lack_interior,    search_epigraphs,   false},
    {"feasibility",      VC_AT_END,        VC_SCOPE_DIRECT,    objective_misleads,   decide_feasibility, true},
    {"precise faces",    VC_AT_END,        VC_SCOPE_FACES,     has_ray_alone,        precise_faces,      true},
    {"epigraphs",        VC_AT_END,        VC_SCOPE_ALL,       has_ray_alone,        search_epigraphs,   true},
    {"subfaces",         VC_AT_END,        VC_SCOPE_EQUATIONS, has_doubtful_face,    subfaces,           true},
    {"number fields",    VC_AT_END,        VC_SCOPE_EQUATIONS, has_doubtful_face,    number_fields,      true},
    {"early iterates",   VC_AT_END,        VC_SCOPE_ALL,       ran_in_vain,          vc_run_briefly,     false},
    {"zero",             VC_AT_END,        VC_SCOPE_ALL,       lacks_lower_bound,    try_zero,           true},
    {0}};
/* clang-format on */
_Static_assert(sizeof STAGES / sizeof *STAGES <= 64, "the loop has a bit per row");

static vc_code search(vc_escalation e) {
    return vc_escalate(&e, STAGES, vc_search_is_over);
}

vc_code vc_search_with(vc_findings *findings, const vc_effort *effort, vc_descent_method *descent,
                       vc_error *error) {
    findings->is_main = true;
    return search(
        (vc_escalation){findings, effort, error, .scope = VC_SCOPE_ALL, .descent = descent});
}

vc_code vc_search(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return search((vc_escalation){findings, effort, error, .scope = VC_SCOPE_ALL});
}

vc_code vc_search_without_interior(vc_findings *findings, const vc_effort *effort,
                                   vc_error *error) {
    return search(
        (vc_escalation){findings, effort, error, .scope = VC_SCOPE_ALL, .lacks_interior = true});
}

static vc_code search_with_equations(vc_findings *findings, const vc_effort *effort,
                                     vc_error *error) {
    return search((vc_escalation){findings, effort, error, .scope = VC_SCOPE_EQUATIONS});
}

static vc_code search_with_faces(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return search((vc_escalation){findings, effort, error, .scope = VC_SCOPE_FACES});
}

vc_code vc_search_directly(vc_findings *findings, const vc_effort *effort, vc_error *error) {
    return search((vc_escalation){findings, effort, error, .scope = VC_SCOPE_DIRECT});
}
