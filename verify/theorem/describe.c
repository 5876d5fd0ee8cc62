/* The facts in words. */
#include "theorem/facts.h"

enum { SHOWN_DIGITS = 6 };

const char *vc_case_meaning(int number) {
    static const char *const meanings[VC_CASE_COUNT] = {
        "the problem and its dual both attain the same optimal value",
        "the optimum is attained, but no dual point reaches its value",
        "the optimal value is finite, but no point attains it",
        "feasible, and unbounded along an improving ray",
        "feasible and unbounded, but along no ray",
        "infeasible, and still so after any small change of the right-hand side",
        "infeasible, but an arbitrarily small change of the right-hand side makes it feasible"};
    return meanings[number];
}

vc_state vc_facts_state(const vc_facts *facts, vc_system side) {
    const vc_system_facts *system = &facts->of[side];
    const vc_system_facts *alternative = &facts->of[vc_alternative(side)];
    if (system->feasible) {
        return system->interior      ? VC_STATE_STRICTLY_FEASIBLE
               : system->no_interior ? VC_STATE_NO_INTERIOR
                                     : VC_STATE_FEASIBLE;
    }
    if (system->infeasible) {
        return alternative->interior     ? VC_STATE_STRICTLY_INFEASIBLE
               : alternative->feasible   ? VC_STATE_STRONGLY_INFEASIBLE
               : alternative->infeasible ? VC_STATE_WEAKLY_INFEASIBLE
                                         : VC_STATE_INFEASIBLE;
    }
    return alternative->infeasible ? VC_STATE_NEARLY_FEASIBLE : VC_STATE_UNKNOWN;
}

const char *vc_state_name(vc_state state) {
    static const char *const names[] = {"unknown",
                                        "feasible",
                                        "strictly feasible",
                                        "feasible with no interior",
                                        "infeasible",
                                        "strongly infeasible",
                                        "strictly infeasible",
                                        "weakly infeasible",
                                        "feasible or weakly infeasible"};
    return (size_t)state < sizeof names / sizeof *names ? names[state] : names[VC_STATE_UNKNOWN];
}

const vc_known *vc_facts_norm(const vc_facts *facts, vc_system system) {
    return facts->of[system].norm.known && !vc_facts_has_no_points(facts, system)
               ? &facts->of[system].norm
               : NULL;
}

vc_decimal vc_known_decimal(const vc_known *known, int significant, bool round_up) {
    return known->known ? vc_short_decimal(known->value, significant, round_up)
           : round_up   ? (vc_decimal){"inf"}
                        : (vc_decimal){"0"};
}

static void describe_cases(const vc_facts *facts, const char *indent, FILE *out) {
    bool single = (facts->cases & (facts->cases - 1)) == 0;
    if (facts->cases == VC_CASES_ALL) {
        return;
    }
    if (!single) {
        fprintf(out, "%sOne of these cases holds:\n", indent);
    }
    for (int k = 0; k < VC_CASE_COUNT; k++) {
        if (facts->cases & (1U << k)) {
            fprintf(out, "%s%s(%c): %s.\n", indent, single ? "Case " : "  ", 'a' + k,
                    vc_case_meaning(k));
        }
    }
}

static void describe_side(const vc_facts *facts, vc_system side, const char *indent, FILE *out) {
    const vc_system_facts *system = &facts->of[side];
    bool primal = side == VC_SYSTEM_PROBLEM;
    vc_state state = vc_facts_state(facts, side);
    if (state != VC_STATE_UNKNOWN) {
        fprintf(out, "%sThe %s is %s.\n", indent, primal ? "problem" : "dual",
                vc_state_name(state));
    }
    if (system->feasible && system->dependent) {
        fprintf(out, "%sThe %s's equations are linearly dependent.\n", indent,
                primal ? "problem" : "dual");
    }
    if (!facts->of[vc_alternative(side)].infeasible &&
        (system->distance_lower.known || system->distance_upper.known)) {
        fprintf(out, "%sThe distance to %sfeasibility, as a change of the %s, is in [%s, %s].\n",
                indent, primal ? "" : "dual ", primal ? "right-hand side" : "objective",
                vc_known_decimal(&system->distance_lower, SHOWN_DIGITS, false).text,
                vc_known_decimal(&system->distance_upper, SHOWN_DIGITS, true).text);
    }
}

static void describe_norm(const vc_known *bound, const char *points, const char *indent,
                          FILE *out) {
    if (bound) {
        fprintf(out, "%sEvery %s has a norm of at least %s.\n", indent, points,
                vc_known_decimal(bound, SHOWN_DIGITS, false).text);
    }
}

void vc_facts_describe_norms(const vc_facts *facts, const char *indent, FILE *out) {
    describe_norm(vc_facts_norm(facts, VC_SYSTEM_PROBLEM), "feasible point", indent, out);
    describe_norm(vc_facts_norm(facts, VC_SYSTEM_DUAL), "dual feasible point", indent, out);
    describe_norm(vc_facts_norm(facts, VC_SYSTEM_PAIR), "optimal primal-dual pair", indent, out);
}

static void describe_repair(const vc_facts *facts, const char *indent, FILE *out) {
    const vc_system_facts *repaired = &facts->of[VC_SYSTEM_REPAIRED];
    if (!facts->repair || !(repaired->feasible || repaired->floor.known)) {
        return;
    }
    fprintf(out, "%sThe repaired problem (changed entries: %d of the right-hand side, %d of the ",
            indent, facts->repair->arguments[0].count, facts->repair->arguments[1].count);
    if (!repaired->feasible) {
        fprintf(out, "objective) is not unbounded.\n");
        return;
    }
    fprintf(out, "objective) is %sfeasible%s.\n", repaired->interior ? "strictly " : "",
            repaired->floor.known ? ", with a finite optimal value" : "");
}

void vc_facts_describe(const vc_facts *facts, const char *indent, FILE *out) {
    describe_cases(facts, indent, out);
    describe_side(facts, VC_SYSTEM_PROBLEM, indent, out);
    describe_side(facts, VC_SYSTEM_DUAL, indent, out);
    if (facts->well_posed) {
        fprintf(out, "%sWell-posed: no small change of the data changes the status.\n", indent);
    }
    if (facts->ill_posed) {
        fprintf(out, "%sIll-posed: an arbitrarily small change of the data changes the status.\n",
                indent);
    }
    vc_facts_describe_norms(facts, indent, out);
    describe_repair(facts, indent, out);
}

void vc_derived_describe(const vc_model *problem, const vc_certificate *certificate, FILE *out) {
    if (vc_certificate_has_subjects(certificate)) {
        vc_facts facts;
        vc_facts_gather(problem, certificate, &facts);
        vc_facts_describe(&facts, "", out);
        vc_facts_clear(&facts);
    }
}
