/* From a shape to explicit claims. */
#ifndef VC_ALGEBRAIC_ROUNDING_H
#define VC_ALGEBRAIC_ROUNDING_H

#include "algebraic/shape.h"
#include "findings/findings.h"

/* Where the claims about a model go. */
typedef struct {
    vc_findings *findings;
    const vc_effort *effort;
    const vc_model *model; /* that of the findings, after the steps */
    const vc_operation *steps;
    int step_count;
    bool negated;      /* as in derive/resolve.h */
    bool states_value; /* of an irrational bound, which only an optimal point needs */
} vc_destination;

/* Recognises the shape's guesses at that accuracy, and offers a point of each side's face. The free
 * unknowns keep `digits` digits of their room, or more if they must. VC_UNPROVEN if none is taken;
 * then `*is_recognised` tells whether the equations of the face had a solution. */
vc_code vc_round_shape(const vc_destination *to, const vc_shape *shape, double accuracy, int digits,
                       bool *is_recognised);

#endif
