/* A first look at a solver's answer, in floating point: signs, violations and what is claimed. */
#ifndef VC_COMMANDS_CERTIFY_INSPECT_H
#define VC_COMMANDS_CERTIFY_INSPECT_H

#include "io/solutions/answer.h"
#include "projection/view.h"
#include "theorem/verdict.h"

/* One point, as a candidate for a goal. */
typedef struct {
    bool present, negated;
    int not_finite; /* entries, which count as 0 */
    double value;   /* of the minimisation */
    double magnitude;
    double violation;      /* the largest, or 0 */
    const vc_block *block; /* where that is: the block, and a box's coordinate */
    bool is_row;
    int coordinate;
} vc_look;

typedef struct {
    vc_pair points; /* finite, and with the model's signs */
    vc_look primal, dual;
    vc_assertion said; /* its own gap is between the solver's two objectives */
    bool inferred;
    double error; /* the worst relative gap or violation; infinite unless it has both points */
} vc_inspection;

/* `out->points` must be cleared even after a failure. */
vc_code vc_inspect(const vc_model *model, const vc_effort *effort, const vc_answer *answer,
                   vc_inspection *out);

/* Whether a point is there, and violates something by more than this share of its magnitude. */
bool vc_is_violated(const vc_look *look, double share);

void vc_point_negate(vc_point *point);

#endif
