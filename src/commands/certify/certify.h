/* The search for proofs from another solver's answer. */
#ifndef VC_COMMANDS_CERTIFY_CERTIFY_H
#define VC_COMMANDS_CERTIFY_CERTIFY_H

#include "commands/certify/inspect.h"
#include "fast/verdict/point.h"
#include "findings/findings.h"

/* Zeroed memory may be cleared. */
typedef struct {
    vc_inspection look;
    bool has_point;
    vc_point_judgement point;
    vc_judgement judgement; /* of the status and the value, about the findings' model */
} vc_review;

void vc_review_clear(vc_review *review);

/* Judges the point of an answer that has been inspected. It takes no search. */
vc_code vc_review_point(const vc_model *problem, const vc_effort *effort, const vc_answer *answer,
                        double tolerance, vc_review *review);

/* Judges the value of an answer that has been inspected. The findings may be about a variant. It
 * works until the bounds are about as tight as the solver's own gap, and its claim is decided. The
 * points come first; then, with `may_solve`, the interior-point method from them; then a search of
 * its own. Where integers are enforced, it stops short of their search. */
vc_code vc_certify_answer(vc_findings *findings, const vc_effort *effort, const vc_review *review,
                          bool may_solve, vc_judgement *out, vc_error *error);

/* What the findings say so far. */
vc_judgement vc_judge_findings(const vc_findings *findings, vc_assertion said, int digits);

/* Rounds the marked entries of `x`, and tries to prove a feasible point that keeps them: near
 * `x`, or with `may_solve` the best one. */
vc_code vc_offer_integer_point(vc_findings *findings, const vc_effort *effort, const vc_point *x,
                               bool may_solve);

/* A sentence on what else a user should know of a certified answer, such as a convention that
 * would explain it. It is not proven, and may be empty. */
vc_code vc_find_hint(const vc_findings *findings, const vc_effort *effort, const vc_answer *answer,
                     bool may_solve, const vc_review *review, vc_error *hint);

#endif
