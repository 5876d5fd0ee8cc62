#include "theorem/verdict.h"

#include "theorem/facts.h"

#include <math.h>

/* A value is refuted when it is proven to be wrong by more than a floating-point solver promises:
 * by this share, or by a multiple of the gap that the solver admits, up to a limit. */
#define USUAL_TOLERANCE 1e-6
#define WIDEST_TOLERANCE 1e-3
#define OWN_GAPS 10.0
#define INTEGER_GAP 1e-4 /* by default, integer solvers call a point optimal within this */
enum { LEAST_DIGITS = 2, MOST_DIGITS = 15 };

#define decide vc_decide_verdict

/* What is proven about the problem that the assertion is about, as a minimisation. A flag that is
 * false says nothing. */
typedef struct {
    bool feasible, infeasible, bounded;
    bool no_optimum;   /* it is infeasible or unbounded */
    double below;      /* (v - floor) / max(1, |v|) for the claimed v; infinite with no floor */
    double above;      /* the same for (reached - v) */
    bool reaches_dual; /* `above` bounds only the dual's optimal value */
    double dual_below; /* as `below`, for a floor of the dual's optimal value */
    bool has_no_gap;   /* the two optimal values are the same */
    bool is_searched;  /* the floor is about the integer points themselves */
} knowledge;

/* (bound - value) / max(1, |value|), with a relative error of at most 2^-52. */
static double offset(mpq_srcptr bound, double value) {
    mpq_t difference, scale;
    mpq_inits(difference, scale, NULL);
    double result = NAN;
    if (vc_mpq_set_double(difference, value) && vc_mpq_set_double(scale, fmax(1, fabs(value)))) {
        mpq_sub(difference, bound, difference);
        mpq_div(difference, difference, scale);
        result = mpq_get_d(difference);
    }
    mpq_clears(difference, scale, NULL);
    return result;
}

static knowledge know_relaxation(const vc_model *problem, const vc_certificate *certificate,
                                 double value) {
    vc_facts facts;
    vc_facts_gather(problem, certificate, &facts);
    const vc_system_facts *own = &facts.of[VC_SYSTEM_PROBLEM];
    knowledge known = {.feasible = own->feasible,
                       .infeasible = own->infeasible,
                       .bounded = vc_facts_within(&facts, VC_CASES_FINITE | VC_CASES_INFEASIBLE),
                       .no_optimum =
                           vc_facts_within(&facts, VC_CASES_UNBOUNDED | VC_CASES_INFEASIBLE),
                       .below = own->floor.known ? -offset(own->floor.value, value) : INFINITY,
                       .above = own->reached.known ? offset(own->reached.value, value) : INFINITY,
                       .dual_below = INFINITY,
                       .has_no_gap = own->interior || vc_model_is_linear_program(problem)};
    vc_facts_clear(&facts);
    return known;
}

/* The points with the stated ranks are among the relaxation's. */
static knowledge know_ranks(knowledge relaxed) {
    return (knowledge){.infeasible = relaxed.infeasible,
                       .bounded = relaxed.bounded,
                       .no_optimum = relaxed.infeasible,
                       .below = relaxed.below,
                       .above = INFINITY};
}

/* Integer points are among the relaxation's, so its infeasibility and its floor carry over, and
 * its points do not. A linear program with exact data that is unbounded has a rational ray, and a
 * multiple of that leads from any integer point to ever better ones. A cone may have no such ray.
 */
static knowledge know_integers(const vc_model *problem, const vc_certificate *certificate,
                               double value, knowledge relaxed) {
    bool has_rational_rays = vc_model_is_linear_program(problem) && !vc_model_is_family(problem);
    knowledge known = {.infeasible = relaxed.infeasible,
                       .bounded = relaxed.bounded,
                       .no_optimum = has_rational_rays ? relaxed.no_optimum : relaxed.infeasible,
                       .below = relaxed.below,
                       .above = INFINITY,
                       .is_searched = vc_model_enforces_integers(problem)};
    for (int k = 0; k < certificate->claim_count; k++) {
        if (vc_claim_is_integral(problem, certificate->claims[k])) {
            known.feasible = true;
            known.above = fmin(known.above, offset(certificate->claims[k]->bound, value));
        }
    }
    return known;
}

/* Tightens the two distances by the bounds that rest on assumptions. A ceiling from them is one of
 * the dual. A floor is one of the dual too only if it comes straight from a dual feasible point. */
static void assume(const vc_certificate *certificate, double value, bool is_relaxed,
                   knowledge *known) {
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        double distance = claim->subject.name[0] == '\0' ? offset(claim->bound, value) : NAN;
        if (claim->goal == VC_GOAL_LOWER && claim->assumed) {
            known->below = fmin(known->below, -distance);
        } else if (claim->goal == VC_GOAL_LOWER && claim->step_count == 0) {
            known->dual_below = fmin(known->dual_below, -distance);
        } else if (claim->goal == VC_GOAL_UPPER && claim->assumed && !is_relaxed &&
                   distance < known->above) {
            known->above = distance;
            known->reaches_dual = true;
        }
    }
}

static int digits_within(double distance) {
    int digits = 0;
    while (digits < MOST_DIGITS && distance * (1 + 0x1p-40) <= pow(10, -digits - 1)) {
        digits++;
    }
    return digits;
}

static void judge_number(knowledge known, const vc_assertion *said, double tolerance,
                         vc_judgement *out) {
    const char *point = said->about_integers ? "integer" : "feasible";
    double size = fmax(1, fabs(said->value));
    double slack = tolerance + said->drift + (said->about_integers ? INTEGER_GAP : 0);
    double below = known.reaches_dual && !known.has_no_gap ? known.dual_below : known.below;
    double distance = fmax(fabs(below), fabs(known.above));
    bool meets_bound =
        known.above <= tolerance && below <= (known.is_searched ? slack : tolerance + said->drift);
    out->digits = digits_within(distance);
    if (known.below < -tolerance) {
        decide(out, VC_REFUTED, "no %s point is that good: the value is off by about %.2g or more",
               point, -known.below * size);
    } else if (said->claim == VC_CLAIMS_FEASIBLE) {
        if (known.above <= tolerance && !known.reaches_dual) {
            decide(out, VC_CONFIRMED, "some %s point is as good as the value, to %d digits", point,
                   digits_within(fmax(known.above, 0)));
        } else {
            decide(out, VC_UNDECIDED, "no %s point is proven to be as good as the value", point);
        }
    } else if (known.above < -slack) {
        decide(out, VC_REFUTED, "the optimal value%s is better, by about %.2g or more",
               known.reaches_dual ? " of the dual" : "", -known.above * size);
    } else if (said->about_integers ? meets_bound : out->digits >= LEAST_DIGITS) {
        decide(out, VC_CONFIRMED, "the value is right to %d digits%s", out->digits,
               said->about_integers && !known.is_searched
                   ? ": an integer point meets the relaxation's bound"
               : known.reaches_dual ? ", as the optimal value of the dual"
                                    : "");
    } else if (said->about_integers) {
        bool is_reached = known.above <= tolerance;
        decide(out, VC_UNDECIDED, "%s integer point is proven to reach the value, %s the %s %s",
               is_reached ? "an" : "no", is_reached ? "but" : "and",
               known.is_searched ? "search" : "relaxation",
               is_reached ? "leaves room for a better one" : "does not rule one out");
    } else {
        decide(out, VC_UNDECIDED, "the proven bounds are too wide to tell");
    }
}

/* False where only the value can decide. */
static bool judge_status(knowledge known, const vc_assertion *said, vc_judgement *out) {
    enum { OPEN = VC_UNDECIDED, TRUE = VC_CONFIRMED, FALSE = VC_REFUTED };
    /* The first row that is proven, and has a verdict on the claim, gives it. The columns are:
     * optimal, feasible, infeasible, unbounded, infeasible or unbounded. */
    const struct {
        bool proven;
        int verdicts[5];
        const char *reason;
    } rows[] = {{known.infeasible, {FALSE, FALSE, TRUE, FALSE, TRUE}, "the problem is infeasible"},
                {known.feasible && known.no_optimum,
                 {FALSE, TRUE, FALSE, TRUE, TRUE},
                 "the problem is unbounded"},
                {known.no_optimum,
                 {FALSE, OPEN, OPEN, OPEN, TRUE},
                 "the problem is infeasible or unbounded"},
                {known.feasible,
                 {OPEN, OPEN, FALSE, OPEN, OPEN},
                 said->about_integers ? "the problem has an integer point"
                                      : "the problem has a feasible point"},
                {known.bounded, {OPEN, OPEN, OPEN, FALSE, OPEN}, "the objective is bounded"},
                {known.feasible && known.bounded,
                 {OPEN, OPEN, OPEN, OPEN, FALSE},
                 "the problem has a finite optimal value"}};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        int verdict = rows[k].verdicts[said->claim - VC_CLAIMS_OPTIMAL];
        if (rows[k].proven && verdict != OPEN) {
            decide(out, (vc_verdict)verdict, "%s", rows[k].reason);
            return true;
        }
    }
    decide(out, VC_UNDECIDED, "%s",
           said->claim <= VC_CLAIMS_FEASIBLE ? "no finite value is claimed"
           : said->about_integers && !known.is_searched
               ? "the claim is about integer points, and the relaxation does not decide it"
               : "neither it nor its opposite is proven");
    return said->claim > VC_CLAIMS_FEASIBLE || !isfinite(said->value);
}

void vc_judge_value(const vc_model *problem, const vc_certificate *certificate,
                    const vc_assertion *assertion, int digits, vc_judgement *out) {
    *out = (vc_judgement){.reason = {"the solver claims no status"}};
    double value = problem->maximise ? -assertion->value : assertion->value;
    knowledge known = know_relaxation(problem, certificate, value);
    bool may_assume = !known.no_optimum; /* assumptions are about a finite optimum */
    known = assertion->about_integers ? know_integers(problem, certificate, value, known) : known;
    bool has_ranks = vc_reading_has(problem->reading, VC_READ_RANK_RELAXED);
    known = has_ranks ? know_ranks(known) : known;
    if (assertion->claim == VC_CLAIMS_NOTHING || judge_status(known, assertion, out)) {
        return;
    }
    double tolerance = fmax(fmax(USUAL_TOLERANCE, pow(10, -digits)),
                            fmin(WIDEST_TOLERANCE, OWN_GAPS * assertion->own_gap));
    judge_number(known, assertion, tolerance, out);
    if (has_ranks && out->verdict == VC_UNDECIDED) {
        decide(out, VC_UNDECIDED, "ranks are not enforced, and the relaxation allows the value");
    }
    assume(certificate, value, assertion->about_integers || has_ranks, &known);
    /* Bounds that cross show that an assumption is false. */
    if (may_assume && out->verdict != VC_REFUTED && known.below + known.above >= 0) {
        vc_judgement assumed = {.assumed = true};
        judge_number(known, assertion, tolerance, &assumed);
        bool is_sharper = assertion->claim == VC_CLAIMS_OPTIMAL && assumed.digits > out->digits;
        if (assumed.verdict != VC_UNDECIDED && (assumed.verdict != out->verdict || is_sharper)) {
            *out = assumed;
        }
    }
}

/* What is right as written is right within any tolerance. A status can change with the tolerance
 * in either direction, so it is wrong only if it is wrong of both problems. */
vc_judgement vc_judge_within(const vc_model *problem, const vc_assertion *assertion,
                             const vc_judgement *written, const vc_judgement *tolerant) {
    if (written->verdict == VC_CONFIRMED) {
        return *written;
    }
    if (tolerant->verdict == VC_REFUTED &&
        vc_reading_has(problem->reading, VC_READ_QUADRATIC_CONES)) {
        vc_judgement open = {0};
        vc_decide_verdict(&open, VC_UNDECIDED,
                          "a quadratic row is loosened only as a cone, and with that, %s",
                          tolerant->reason.message);
        return open;
    }
    return assertion->claim > VC_CLAIMS_FEASIBLE && tolerant->verdict == VC_REFUTED ? *written
                                                                                    : *tolerant;
}

vc_judgement vc_judge_overall(const vc_assertion *assertion, const vc_judgement *value,
                              const vc_judgement *point) {
    bool point_decides = point && assertion->claim != VC_CLAIMS_NOTHING &&
                         value->verdict != VC_REFUTED && point->verdict != VC_CONFIRMED;
    return point_decides && point->verdict != value->verdict ? *point : *value;
}

/* Nothing but its point supports an integer answer. The value of any other stands by itself. */
void vc_judge_flaw(const vc_assertion *assertion, const vc_error *flaw, vc_judgement *judgement) {
    vc_judgement value = *judgement;
    if (flaw->message[0] && assertion->about_integers) {
        judgement->assumed = false;
        decide(judgement, VC_REFUTED, "%s", flaw->message);
    } else if (flaw->message[0]) {
        decide(judgement, value.verdict, "%s, %s %s", value.reason.message,
               value.verdict == VC_CONFIRMED ? "but" : "and", flaw->message);
    }
}
