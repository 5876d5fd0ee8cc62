/* The rules of inference. Their labels are those of docs/theory/classify-proofs.md. */
#include "theorem/facts.h"

/* The longest chain of rules has fewer links than this. */
enum { ROUNDS = 6 };

typedef struct {
    vc_facts *facts;
    vc_system_facts *primal, *dual, *farkas, *ray, *pair;
    bool boxes_only, linear_rows;
} inference;

static void confine(const inference *in, bool premise, unsigned cases) {
    if (premise) {
        in->facts->cases &= cases;
    }
}

static void exclude(const inference *in, bool premise, unsigned cases) {
    confine(in, premise, ~cases);
}

/* S1 to S4, for a side and its alternative system. */
static void infer_side(const inference *in, vc_system_facts *side, vc_system_facts *alternative) {
    side->cone_interior |= side->interior;
    side->feasible |= side->cone_interior;
    alternative->feasible |= alternative->interior || side->distance_lower.known;
    side->infeasible |= alternative->feasible;
    alternative->infeasible |= side->feasible;
    if (in->boxes_only && in->linear_rows) {
        alternative->feasible |= side->infeasible;
        side->feasible |= alternative->infeasible;
    }
    if (alternative->infeasible) {
        mpq_t zero;
        mpq_init(zero);
        vc_known_lower(&side->distance_upper, zero);
        mpq_clear(zero);
    }
}

/* S7: the dual's distance is the reciprocal of the least norm of a ray with c.r <= -1. */
static void measure_by_rays(const inference *in) {
    mpq_t value;
    mpq_init(value);
    if (in->ray->norm.known && mpq_sgn(in->ray->norm.value) > 0) {
        mpq_inv(value, in->ray->norm.value);
        vc_known_lower(&in->dual->distance_upper, value);
    }
    if (in->ray->norm_reached.known && mpq_sgn(in->ray->norm_reached.value) > 0) {
        mpq_inv(value, in->ray->norm_reached.value);
        vc_known_raise(&in->dual->distance_lower, value, false);
    }
    mpq_clear(value);
}

/* S5: a point of one side bounds the other. */
static void apply_weak_duality(const vc_system_facts *from, vc_system_facts *to) {
    if (from->reached.known) {
        mpq_t value;
        mpq_init(value);
        mpq_neg(value, from->reached.value);
        vc_known_raise(&to->floor, value, false);
        mpq_clear(value);
    }
}

/* The sign of left + right, where both are known. */
static int sign_of_sum(const vc_known *left, const vc_known *right) {
    mpq_t sum;
    mpq_init(sum);
    mpq_add(sum, left->value, right->value);
    int sign = mpq_sgn(sum);
    mpq_clear(sum);
    return sign;
}

static bool floors_forbid_equal_values(const vc_known *primal, const vc_known *dual) {
    if (!primal->known || !dual->known) {
        return false;
    }
    int sign = sign_of_sum(primal, dual);
    return sign > 0 || (sign == 0 && (primal->strict || dual->strict));
}

/* C1 to C6 hold with any quadratics. */
static void apply_definitions(const inference *in) {
    const vc_system_facts *primal = in->primal;
    exclude(in, primal->feasible, VC_CASES_INFEASIBLE);
    confine(in, primal->infeasible, VC_CASES_INFEASIBLE);
    confine(in, in->farkas->feasible, VC_CASE_F);
    exclude(in, in->farkas->infeasible, VC_CASE_F);
    confine(in, in->ray->feasible, VC_CASE_D | VC_CASES_INFEASIBLE);
    exclude(in, in->ray->infeasible, VC_CASE_D);
    exclude(in, primal->floor.known, VC_CASES_UNBOUNDED);
    confine(in,
            primal->reached.known && primal->floor.known &&
                mpq_cmp(primal->reached.value, primal->floor.value) <= 0,
            VC_CASE_A | VC_CASE_B);
    confine(in, in->pair->feasible, VC_CASE_A);
    exclude(in, in->pair->infeasible || in->dual->infeasible, VC_CASE_A);
    exclude(in, in->boxes_only && in->linear_rows, VC_CASE_C | VC_CASE_G);
}

/* D1 to D6 need convexity. */
static void apply_duality(const inference *in) {
    vc_system_facts *primal = in->primal;
    vc_system_facts *dual = in->dual;
    apply_weak_duality(dual, primal);
    apply_weak_duality(primal, dual);
    exclude(in, dual->feasible, VC_CASES_UNBOUNDED);
    confine(in,
            primal->reached.known && dual->reached.known &&
                sign_of_sum(&primal->reached, &dual->reached) <= 0,
            VC_CASE_A);
    exclude(in, floors_forbid_equal_values(&primal->floor, &dual->floor), VC_CASE_A);
    exclude(in, primal->cone_interior, VC_CASE_B);
    exclude(in, primal->cone_interior && dual->infeasible, VC_CASES_FINITE);
    exclude(in, dual->cone_interior || in->boxes_only, VC_CASE_C);
    confine(in, in->boxes_only && in->linear_rows, VC_CASE_A | VC_CASE_D | VC_CASE_F);
}

/* R1 to R4: the reduced form has the problem's values, and often the interior that it lacks. */
static void apply_reduction(const inference *in) {
    const vc_system_facts *reduced = &in->facts->of[VC_SYSTEM_REDUCED];
    const vc_system_facts *dual = &in->facts->of[VC_SYSTEM_REDUCED_DUAL];
    const vc_system_facts *pair = &in->facts->of[VC_SYSTEM_REDUCED_PAIR];
    exclude(in, reduced->cone_interior, VC_CASES_INFEASIBLE);
    exclude(in, dual->feasible || dual->cone_interior, VC_CASES_UNBOUNDED);
    exclude(in, dual->cone_interior, VC_CASE_C);
    confine(in, pair->feasible, VC_CASE_A | VC_CASE_B);
    exclude(in, reduced->cone_interior && pair->infeasible, VC_CASE_A | VC_CASE_B);
    exclude(in, reduced->cone_interior && dual->infeasible, VC_CASES_FINITE);
}

/* B1, B2: what the remaining cases have in common. */
static void infer_from_cases(const inference *in) {
    const vc_facts *facts = in->facts;
    in->primal->feasible |= vc_facts_within(facts, VC_CASES_FINITE | VC_CASES_UNBOUNDED);
    in->primal->infeasible |= vc_facts_within(facts, VC_CASES_INFEASIBLE);
    in->ray->feasible |= vc_facts_within(facts, VC_CASE_D);
    in->ray->infeasible |= vc_facts_within(facts, VC_CASES_FINITE | VC_CASE_E);
    in->dual->infeasible |= in->ray->feasible;
    in->dual->feasible |= vc_facts_within(facts, VC_CASE_A);
    if (facts->convex) {
        in->dual->infeasible |= vc_facts_within(facts, VC_CASES_UNBOUNDED);
        in->primal->no_interior |= vc_facts_within(facts, VC_CASE_B);
        in->dual->no_interior |= vc_facts_within(facts, VC_CASE_C);
    }
}

static bool is_robust(const vc_system_facts *system) {
    return system->interior && system->independent;
}

static bool is_fragile(const vc_system_facts *system) {
    return system->feasible && (system->no_interior || system->dependent);
}

/* P1 to P3. */
static void infer_posedness(const vc_model *problem, const inference *in) {
    vc_facts *facts = in->facts;
    bool has_points =
        vc_space_first_empty(&problem->variables) < 0 && vc_space_first_empty(&problem->rows) < 0;
    facts->well_posed = is_robust(in->farkas) ||
                        (is_robust(in->primal) && (is_robust(in->dual) || is_robust(in->ray)));
    facts->ill_posed =
        vc_facts_within(facts, VC_CASE_B | VC_CASE_C | VC_CASE_E | VC_CASE_G) ||
        is_fragile(in->primal) || (in->primal->feasible && is_fragile(in->dual)) ||
        (has_points && is_fragile(in->farkas)) ||
        (problem->quadratic_count == 0 && in->primal->feasible && is_fragile(in->ray));
}

/* S6: a repair of the objective alone keeps the feasible points. */
static void infer_repair(vc_facts *facts) {
    vc_system_facts *repaired = &facts->of[VC_SYSTEM_REPAIRED];
    repaired->feasible |=
        repaired->interior || (facts->repair && facts->repair->arguments[0].count == 0 &&
                               facts->of[VC_SYSTEM_PROBLEM].feasible);
}

void vc_facts_infer(const vc_model *problem, vc_facts *facts) {
    vc_system_facts *of = facts->of;
    inference in = {facts,
                    &of[VC_SYSTEM_PROBLEM],
                    &of[VC_SYSTEM_DUAL],
                    &of[VC_SYSTEM_FARKAS],
                    &of[VC_SYSTEM_RAY],
                    &of[VC_SYSTEM_PAIR],
                    vc_space_has_boxes_only(&problem->variables) &&
                        vc_space_has_boxes_only(&problem->rows),
                    !vc_model_has_quadratic_rows(problem)};
    for (int round = 0; round < ROUNDS; round++) {
        infer_side(&in, in.primal, in.farkas);
        if (facts->convex) {
            measure_by_rays(&in);
            infer_side(&in, in.dual, in.ray);
        }
        apply_definitions(&in);
        if (facts->convex) {
            apply_duality(&in);
            apply_reduction(&in);
        }
        infer_from_cases(&in);
    }
    infer_repair(facts);
    if (facts->convex && in.linear_rows) {
        infer_posedness(problem, &in);
    }
}
