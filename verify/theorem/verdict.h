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
} vc_assertion;

typedef struct {
    vc_verdict verdict;
    int digits;   /* to which the claimed value is proven right */
    bool assumed; /* it rests on the assumptions */
    vc_error reason;
} vc_judgement;

/* Judges the status and the value. `digits` are those that the user asked for. */
void vc_judge_value(const vc_model *problem, const vc_certificate *certificate,
                    const vc_assertion *assertion, int digits, vc_judgement *out);

/* Says what is wrong with a finite point, by more than a solver's tolerances and rounded output
 * explain: a fraction, or a violated box. The message is empty if it finds nothing, which proves
 * nothing. */
vc_code vc_find_flaw(const vc_model *problem, const vc_point *x, bool about_integers,
                     vc_error *flaw);

/* Amends the judgement of the value by a flaw of the point that comes with it. */
void vc_judge_flaw(const vc_assertion *assertion, const vc_error *flaw, vc_judgement *judgement);

/* The first marked variable that is too far from an integer for any solver, or -1. */
int vc_first_fraction(const vc_model *problem, const vc_point *x);

/* Whether the problem has integer marks, and this is an UPPER claim whose point obeys them. */
bool vc_claim_is_integral(const vc_model *problem, const vc_claim *claim);

/* Initialises Ax + b + q(x), for an exact point. */
vc_code vc_evaluate_rows(const vc_model *model, const vc_point *x, vc_point *rows);

#endif
