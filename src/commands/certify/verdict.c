#include "commands/certify/verdict.h"

#include "theorem/conclusion.h"

#include <math.h>

/* A value is refuted when it is proven to be wrong by more than a floating-point solver promises:
 * by this share, or by a multiple of the gap that the solver admits, up to a limit. */
#define USUAL_TOLERANCE 1e-6
#define WIDEST_TOLERANCE 1e-3
#define OWN_GAPS 10.0
enum { LEAST_DIGITS = 2, MOST_DIGITS = 15 };

#define decide(out, outcome, ...)                                                                  \
    ((out)->verdict = (outcome), vc_explain(&(out)->reason, __VA_ARGS__))

const char *vc_verdict_name(vc_verdict verdict) {
    return verdict == VC_CONFIRMED ? "confirmed" : verdict == VC_REFUTED ? "refuted" : "undecided";
}

/* (end - value) / max(1, |value|), with a relative error of at most 2^-52. */
static double offset(const vc_end *end, double value) {
    if (end->infinite) {
        return end->infinite * INFINITY;
    }
    mpq_t difference;
    mpq_t scale;
    mpq_inits(difference, scale, NULL);
    mpq_set_d(difference, value);
    mpq_set_d(scale, fmax(1, fabs(value)));
    mpq_sub(difference, end->value, difference);
    mpq_div(difference, difference, scale);
    double result = mpq_get_d(difference);
    mpq_clears(difference, scale, NULL);
    return result;
}

static int digits_within(double distance) {
    int digits = 0;
    while (digits < MOST_DIGITS && distance * (1 + 0x1p-40) <= pow(10, -digits - 1)) {
        digits++;
    }
    return digits;
}

/* The claimed value against the two ends, as if the problem were a minimisation. */
typedef struct {
    double to_lower, to_upper; /* offsets */
    bool lower_assumed, upper_assumed;
    double tolerance;
} comparison;

static comparison compare(const vc_conclusion *conclusion, bool maximise, double value) {
    const vc_end *lower = maximise ? &conclusion->upper : &conclusion->lower;
    const vc_end *upper = maximise ? &conclusion->lower : &conclusion->upper;
    double sense = maximise ? -1 : 1;
    return (comparison){sense * offset(lower, value), sense * offset(upper, value), lower->assumed,
                        upper->assumed, 0};
}

static void judge_value(comparison c, const vc_inspection *look, vc_judgement *out) {
    bool only_feasible = look->claim == VC_CLAIMS_FEASIBLE;
    double size = fmax(1, fabs(look->value));
    out->digits = digits_within(fmax(fabs(c.to_lower), fabs(c.to_upper)));
    out->assumed = c.lower_assumed || c.upper_assumed;
    if (c.to_lower > c.tolerance) {
        out->assumed = c.lower_assumed;
        decide(out, VC_REFUTED,
               "no feasible point is that good: the value is off by about %.2g or more",
               c.to_lower * size);
    } else if (look->about_integers) {
        decide(out, VC_UNDECIDED,
               "the claim is about integer points, and the bounds are those of the relaxation");
    } else if (only_feasible && c.to_upper <= c.tolerance && !c.upper_assumed) {
        out->assumed = false;
        decide(out, VC_CONFIRMED, "a feasible point is as good as the value, to %d digits",
               digits_within(fmax(c.to_upper, 0)));
    } else if (only_feasible) {
        decide(out, VC_UNDECIDED, "no feasible point is proven to be as good as the value");
    } else if (c.to_upper < -c.tolerance) {
        out->assumed = c.upper_assumed;
        decide(out, VC_REFUTED, "the optimal value%s is better, by about %.2g or more",
               c.upper_assumed ? " of the dual" : "", -c.to_upper * size);
    } else if (out->digits >= LEAST_DIGITS) {
        decide(out, VC_CONFIRMED, "the value is right to %d digits%s", out->digits,
               c.upper_assumed ? ", as the optimal value of the dual" : "");
    } else {
        decide(out, VC_UNDECIDED, "the proven bounds are too wide to tell");
    }
}

/* What is proven with no assumption. */
typedef struct {
    bool infeasible, unbounded, ray, feasible, bounded_below;
} facts;

static void judge_optimum(facts f, const vc_findings *findings, const vc_conclusion *conclusion,
                          const vc_inspection *look, int digits, vc_judgement *out) {
    if (f.infeasible) {
        decide(out, VC_REFUTED, "the problem is infeasible");
    } else if (f.ray && look->claim == VC_CLAIMS_OPTIMAL && !look->about_integers) {
        decide(out, VC_REFUTED, "the problem %s",
               f.unbounded ? "is unbounded" : "has an improving ray");
    } else if (!isfinite(look->value)) {
        decide(out, VC_UNDECIDED, "no finite value is claimed");
    } else if (conclusion->contradictory) {
        decide(out, VC_UNDECIDED,
               "the bounds cross: an assumption is false, or there is a duality gap");
    } else {
        comparison c = compare(conclusion, findings->model->maximise, look->value);
        c.tolerance = fmax(fmax(USUAL_TOLERANCE, pow(10, -digits)),
                           fmin(WIDEST_TOLERANCE, OWN_GAPS * look->own_gap));
        judge_value(c, look, out);
    }
}

static void judge_status(facts f, const vc_inspection *look, vc_judgement *out) {
    vc_claimed claim = look->claim;
    bool relaxed = look->about_integers;
    if (f.infeasible) {
        decide(out, claim == VC_CLAIMS_UNBOUNDED ? VC_REFUTED : VC_CONFIRMED,
               "the problem is infeasible");
    } else if (claim == VC_CLAIMS_INFEASIBLE && f.feasible && !relaxed) {
        decide(out, VC_REFUTED, "the problem has a feasible point");
    } else if (claim == VC_CLAIMS_UNBOUNDED && f.bounded_below) {
        decide(out, VC_REFUTED, "the objective is bounded");
    } else if (relaxed) {
        decide(out, VC_UNDECIDED,
               "the claim is about integer points, and what is proven is about the relaxation");
    } else if (claim != VC_CLAIMS_INFEASIBLE && f.unbounded) {
        decide(out, VC_CONFIRMED, "the problem is unbounded");
    } else if (claim == VC_CLAIMS_NO_OPTIMUM && f.ray) {
        decide(out, VC_CONFIRMED, "the problem has an improving ray");
    } else if (claim == VC_CLAIMS_NO_OPTIMUM && f.feasible && f.bounded_below) {
        decide(out, VC_REFUTED, "the problem has a finite optimal value");
    } else {
        decide(out, VC_UNDECIDED, "neither it nor its opposite is proven");
    }
}

vc_code vc_judge(const vc_findings *findings, const vc_inspection *inspection, int digits,
                 vc_judgement *out) {
    const vc_ledger *ledger = findings->ledger;
    vc_conclusion conclusion;
    vc_code code = vc_conclude(findings->model, vc_ledger_certificate(ledger), digits, &conclusion);
    vc_status status = conclusion.status;
    facts f = {.infeasible = status == VC_INFEASIBLE,
               .unbounded = status == VC_UNBOUNDED,
               .ray = status == VC_UNBOUNDED || status == VC_DUAL_INFEASIBLE,
               .feasible = status == VC_UNBOUNDED || vc_ledger_best(ledger, VC_GOAL_UPPER),
               .bounded_below = vc_ledger_best(ledger, VC_GOAL_LOWER) != NULL};
    *out = (vc_judgement){.gap = conclusion.gap};
    if (code != VC_OK || inspection->claim == VC_CLAIMS_NOTHING) {
        decide(out, VC_UNDECIDED, "the solver claims no status");
    } else if (inspection->claim <= VC_CLAIMS_FEASIBLE) {
        judge_optimum(f, findings, &conclusion, inspection, digits, out);
    } else {
        judge_status(f, inspection, out);
    }
    vc_conclusion_clear(&conclusion);
    return code;
}
