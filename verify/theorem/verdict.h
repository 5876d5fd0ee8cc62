/* What a certificate's claims, if true, and exact arithmetic on a point say about the answer of
 * another solver. docs/guide/certify.md has the table of verdicts. */
#ifndef VC_THEOREM_VERDICT_H
#define VC_THEOREM_VERDICT_H

#include "claim/claim.h"
#include "vericone/certify.h"

typedef struct {
    vc_claimed claim;
    double value;        /* in the user's sense; NaN for none */
    double own_gap;      /* relative, that the solver admits; or 0 */
    bool about_integers; /* otherwise it is about the relaxation */
    double drift;        /* relative: by how much a tolerance may have improved the optimum; or 0 */
} vc_assertion;

typedef struct {
    vc_verdict verdict;
    int digits;   /* to which the claimed value is proven right */
    bool assumed; /* it rests on the assumptions */
    vc_error reason;
} vc_judgement;

#define vc_decide_verdict(out, outcome, ...)                                                       \
    ((out)->verdict = (outcome), vc_explain(&(out)->reason, __VA_ARGS__))

/* Judges the status and the value. `digits` are those that the user asked for. */
void vc_judge_value(const vc_model *problem, const vc_certificate *certificate,
                    const vc_assertion *assertion, int digits, vc_judgement *out);

/* The verdict on the value within tolerance, from those about the two problems. */
vc_judgement vc_judge_within(const vc_model *problem, const vc_assertion *assertion,
                             const vc_judgement *written, const vc_judgement *tolerant);

/* The verdict on a whole answer. `point` is NULL if it has none. */
vc_judgement vc_judge_overall(const vc_assertion *assertion, const vc_judgement *value,
                              const vc_judgement *point);

/* Amends the judgement of the value by a flaw of the point that comes with it. */
void vc_judge_flaw(const vc_assertion *assertion, const vc_error *flaw, vc_judgement *judgement);

/* The first marked variable that is further than `allowed` from an integer, or -1. */
int vc_find_fraction(const vc_model *problem, const vc_point *x, double allowed);

#define VC_GROSS_FRACTION 2e-5 /* the loosest solvers accept 1e-5 */

static inline int vc_first_fraction(const vc_model *problem, const vc_point *x) {
    return vc_find_fraction(problem, x, VC_GROSS_FRACTION);
}

/* Whether the problem has integer marks, and this is an UPPER claim whose point obeys them. */
bool vc_claim_is_integral(const vc_model *problem, const vc_claim *claim);

/* Initialises Ax + b + q(x), for an exact point. */
vc_code vc_evaluate_rows(const vc_model *model, const vc_point *x, vc_point *rows);
/* Sets the objective of the minimisation, for an exact point. */
void vc_evaluate_objective(const vc_model *model, const vc_point *x, mpq_ptr out);

#endif
