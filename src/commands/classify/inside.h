/* Liu, Ryu and Yin's Theorem 8 in exact arithmetic: the least change of b, plus a small step into
 * the sets, makes a system strictly feasible. */
#ifndef VC_COMMANDS_CLASSIFY_INSIDE_H
#define VC_COMMANDS_CLASSIFY_INSIDE_H

#include "model/model.h"
#include "model/point.h"

/* Exact, and short decimals where the data allows. Zeroed memory may be cleared. */
typedef struct {
    vc_point x;      /* inside D */
    vc_point change; /* Ax + b + q(x) + change is inside E */
} vc_inside;

/* `nearest` starts with x and a change, which are nearly feasible. They move by about `depth` in
 * each row. That the result is inside the cones is likely, but not checked. */
vc_code vc_step_inside(const vc_model *system, const vc_point *nearest, double depth,
                       vc_inside *out);
void vc_inside_clear(vc_inside *inside);

/* Of a change of the rows, with Frobenius's norm for matrices. */
double vc_change_norm(const vc_space *rows, const double *change);

/* To the nearest multiple of the largest power of ten that is at most `resolution`. */
void vc_round_to_decimal(mpq_ptr value, double resolution);

#endif
