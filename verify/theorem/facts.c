/* Reads each claim as a statement about a system. */
#include "theorem/facts.h"

#include "derive/subjects/copy.h"
#include "derive/subjects/derive.h"

#include <string.h>

void vc_known_raise(vc_known *known, mpq_srcptr value, bool strict) {
    int order = known->known ? mpq_cmp(value, known->value) : 1;
    if (order > 0 || (order == 0 && strict)) {
        known->known = true;
        known->strict = strict;
        mpq_set(known->value, value);
    }
}

void vc_known_lower(vc_known *known, mpq_srcptr value) {
    if (!known->known || mpq_cmp(value, known->value) < 0) {
        known->known = true;
        mpq_set(known->value, value);
    }
}

static void for_each_number(vc_facts *facts, void (*apply)(mpq_ptr)) {
    for (int k = 0; k < VC_SYSTEM_COUNT; k++) {
        vc_system_facts *system = &facts->of[k];
        apply(system->reached.value);
        apply(system->floor.value);
        apply(system->distance_lower.value);
        apply(system->distance_upper.value);
        apply(system->norm.value);
        apply(system->norm_reached.value);
    }
}

void vc_facts_clear(vc_facts *facts) {
    for_each_number(facts, mpq_clear);
}

static void read_feasibility(vc_system_facts *system, const vc_claim *claim) {
    system->feasible |= claim->goal == VC_GOAL_UPPER;
    system->interior |= claim->goal == VC_GOAL_UPPER && claim->strict;
    system->infeasible |= claim->goal == VC_GOAL_INFEASIBLE;
}

static void read_bounds(vc_system_facts *system, const vc_claim *claim) {
    if (claim->goal == VC_GOAL_UPPER) {
        vc_known_lower(&system->reached, claim->bound);
    } else if (claim->goal == VC_GOAL_LOWER) {
        vc_known_raise(&system->floor, claim->bound, false);
    }
}

static void read_level(vc_system_facts *system, const vc_claim *claim, vc_question question) {
    mpq_t level;
    mpq_init(level);
    vc_subject_level(&claim->subject, level);
    if (claim->goal == VC_GOAL_UPPER) {
        system->feasible = true;
        vc_known_lower(&system->reached, level);
    } else if (claim->goal == VC_GOAL_INFEASIBLE) {
        vc_known_raise(&system->floor, level, question == VC_ASK_LEVEL);
    }
    mpq_clear(level);
}

/* W3: from the origin every residual is nonzero, so holding every equation proves sigma_min > 0. */
static bool holds_all_equations(const vc_model *problem, const vc_claim *claim) {
    const vc_witness *witness = &claim->witness;
    bool holds = claim->goal == VC_GOAL_UPPER && claim->step_count == 0;
    mpq_t entry;
    mpq_init(entry);
    for (int k = 0; holds && k < witness->point.size; k++) {
        holds = vc_point_get(&witness->point, k, entry) && mpq_sgn(entry) == 0;
    }
    mpq_clear(entry);
    vc_model *equations = NULL;
    holds = holds && witness->implied_count == 0 &&
            vc_derive(problem, &claim->subject, &equations, NULL) == VC_OK &&
            witness->held_count == equations->rows.size;
    vc_model_free(equations);
    return holds;
}

static void read_answer(const vc_model *problem, vc_system_facts *system, const vc_claim *claim,
                        vc_question question) {
    bool yes = claim->goal == VC_GOAL_UPPER;
    bool no = claim->goal == VC_GOAL_INFEASIBLE;
    bool positive = claim->goal == VC_GOAL_LOWER && mpq_sgn(claim->bound) > 0;
    switch (question) {
    case VC_ASK_ITSELF:
        read_feasibility(system, claim);
        read_bounds(system, claim);
        break;
    case VC_ASK_FEASIBLE:
        read_feasibility(system, claim);
        break;
    case VC_ASK_INTERIOR:
        system->interior |= yes;
        system->no_interior |= no;
        break;
    case VC_ASK_CONE_INTERIOR:
        system->cone_interior |= yes;
        system->no_interior |= no;
        break;
    case VC_ASK_LEVEL:
    case VC_ASK_BELOW:
        read_level(system, claim, question);
        break;
    case VC_ASK_DISTANCE:
        if (yes) {
            vc_known_lower(&system->distance_upper, claim->bound);
        } else if (positive) {
            vc_known_raise(&system->distance_lower, claim->bound, false);
        }
        break;
    case VC_ASK_NORM:
        if (yes) {
            vc_known_lower(&system->norm_reached, claim->bound);
        } else if (positive) {
            vc_known_raise(&system->norm, claim->bound, false);
        }
        break;
    default:
        system->independent |= holds_all_equations(problem, claim);
        system->dependent |= no;
    }
}

static bool starts_with(const vc_claim *claim, const char *step) {
    return claim->step_count == 0 || strcmp(claim->steps[0].name, step) == 0;
}

/* W1, W2: with no steps, or a first one to that system, a claim gives a Farkas certificate or a
 * dual point. */
static void read_witness(vc_facts *facts, const vc_claim *claim) {
    facts->of[VC_SYSTEM_RAY].feasible |= claim->goal == VC_GOAL_RAY;
    facts->of[VC_SYSTEM_FARKAS].feasible |=
        claim->goal == VC_GOAL_INFEASIBLE && starts_with(claim, "farkas");
    if (claim->goal == VC_GOAL_LOWER && starts_with(claim, "dual")) {
        mpq_t value;
        mpq_init(value);
        mpq_neg(value, claim->bound);
        facts->of[VC_SYSTEM_DUAL].feasible = true;
        vc_known_lower(&facts->of[VC_SYSTEM_DUAL].reached, value);
        mpq_clear(value);
    }
}

/* W4. */
static bool shows_convexity(const vc_model *problem, const vc_claim *claim) {
    vc_subject subject;
    if (claim->goal != VC_GOAL_LOWER || claim->assumed ||
        !vc_subject_parse(&claim->subject, &subject) || subject.question != VC_ASK_ITSELF) {
        return false;
    }
    return subject.system == VC_SYSTEM_CURVATURE ||
           (subject.system == VC_SYSTEM_PROBLEM && claim->step_count == 0 &&
            !vc_model_has_quadratic_rows(problem));
}

/* Whether a subject has the arguments of the first of its kind, which it may be itself. */
static bool matches_first(const vc_operation **first, const vc_operation *subject) {
    *first = *first ? *first : subject;
    bool same = (*first)->argument_count == subject->argument_count;
    for (int k = 0; same && k < subject->argument_count; k++) {
        same = vc_combination_equal(&(*first)->arguments[k], &subject->arguments[k]);
    }
    return same;
}

static bool counts(const vc_model *problem, vc_facts *facts, const vc_claim *claim,
                   vc_subject subject) {
    if ((subject.question == VC_ASK_NORM || subject.question == VC_ASK_DISTANCE ||
         subject.system == VC_SYSTEM_REPAIRED) &&
        vc_has_added_coordinates(problem)) {
        return false;
    }
    switch (subject.system) {
    case VC_SYSTEM_PROBLEM:
    case VC_SYSTEM_FARKAS:
        return true;
    case VC_SYSTEM_REPAIRED:
        return matches_first(&facts->repair, &claim->subject);
    case VC_SYSTEM_PAIR: /* the conic form's points have more coordinates than the problem's */
        return facts->convex && (problem->quadratic_count == 0 || subject.question != VC_ASK_NORM);
    default:
        return facts->convex && (!vc_system_is_reduced(subject.system) ||
                                 matches_first(&facts->reduction, &claim->subject));
    }
}

void vc_facts_gather(const vc_model *problem, const vc_certificate *certificate, vc_facts *out) {
    *out = (vc_facts){.cases = VC_CASES_ALL, .convex = problem->quadratic_count == 0};
    for_each_number(out, mpq_init);
    for (int k = 0; !out->convex && k < certificate->claim_count; k++) {
        out->convex = shows_convexity(problem, certificate->claims[k]);
    }
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        vc_subject subject;
        if (claim->assumed || !vc_subject_parse(&claim->subject, &subject) ||
            !counts(problem, out, claim, subject)) {
            continue;
        }
        read_answer(problem, &out->of[subject.system], claim, subject.question);
        if (subject.system == VC_SYSTEM_PROBLEM && subject.question == VC_ASK_ITSELF) {
            read_witness(out, claim);
        }
    }
    vc_facts_infer(problem, out);
}

bool vc_certificate_has_subjects(const vc_certificate *certificate) {
    for (int k = 0; k < certificate->claim_count; k++) {
        if (certificate->claims[k]->subject.name[0] != '\0') {
            return true;
        }
    }
    return false;
}

bool vc_derived_unbounded(const vc_model *problem, const vc_certificate *certificate) {
    if (!vc_certificate_has_subjects(certificate)) {
        return false;
    }
    vc_facts facts;
    vc_facts_gather(problem, certificate, &facts);
    bool unbounded = vc_facts_within(&facts, VC_CASES_UNBOUNDED);
    vc_facts_clear(&facts);
    return unbounded;
}

bool vc_curves_wrongly(const vc_model *problem, int row, const vc_point *x) {
    const vc_quadratic *q = problem->quadratics;
    while (q < problem->quadratics + problem->quadratic_count && q->row != row) {
        q++;
    }
    bool valid = q < problem->quadratics + problem->quadratic_count && x->value &&
                 x->size == problem->variables.size;
    mpq_t sum, term, factor;
    mpq_inits(sum, term, factor, NULL);
    for (int k = 0; valid && k < q->count; k++) {
        vc_number_to_mpq(q->value[k], term);
        mpq_mul_2exp(term, term, q->first[k] != q->second[k]);
        for (int side = 0; valid && side < 2; side++) {
            valid = vc_point_get(x, side ? q->first[k] : q->second[k], factor);
            mpq_mul(term, term, factor);
        }
        mpq_add(sum, sum, term);
    }
    bool wrong = valid && mpq_sgn(sum) != 0 && vc_quadratic_has_end(problem, q, mpq_sgn(sum) < 0);
    mpq_clears(sum, term, factor, NULL);
    return wrong;
}
