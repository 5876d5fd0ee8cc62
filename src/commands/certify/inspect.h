/* A first look at a solver's answer, in floating point: signs, violations and what is claimed. */
#ifndef VC_COMMANDS_CERTIFY_INSPECT_H
#define VC_COMMANDS_CERTIFY_INSPECT_H

#include "io/solutions/answer.h"
#include "projection/view.h"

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
    vc_claimed claim;
    bool inferred;
    bool about_integers;
    double value;   /* claimed, in the user's sense; NaN for none */
    double own_gap; /* relative, between the solver's two objectives; 0 unless it has both */
    double error;   /* the worst relative gap or violation; infinite unless it has both points */
} vc_inspection;

/* `out->points` must be cleared even after a failure. */
vc_code vc_inspect(const vc_model *model, const vc_answer *answer, vc_inspection *out);

void vc_point_negate(vc_point *point);

#endif
