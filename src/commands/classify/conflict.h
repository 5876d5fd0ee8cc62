/* The rows and variables that carry an infeasibility or an unboundedness. Nothing here is proven.
 */
#ifndef VC_COMMANDS_CLASSIFY_CONFLICT_H
#define VC_COMMANDS_CLASSIFY_CONFLICT_H

#include "commands/classify/inquiry.h"
#include "model/builder.h"

/* Zeroed memory is the empty conflict. */
typedef struct {
    /* By vc_space_id: NULL, or a weight per coordinate, from 0 for no part in it up to 1. */
    double *weights[2];
} vc_conflict;

/* For the problem's infeasibility, or the dual's. `nearest` is from vc_enclose_distance. `out` must
 * be cleared even after a failure. */
vc_code vc_find_conflict(const vc_inquiry *inquiry, vc_system side, const vc_point *nearest,
                         vc_conflict *out);
void vc_conflict_clear(vc_conflict *conflict);

#endif
