/* The state of the IPM at one precision. */
#ifndef VC_IPM_STATE_H
#define VC_IPM_STATE_H

#include "ipm/generic/newton.h"
#include "ipm/generic/seek.h"

typedef struct {
    const vc_effort *effort;
    vc_team *team;
    vc_data data;
    vc_newton *newton; /* NULL while the work space is released */
    vc_iterate *current;
    vc_iterate *best;  /* the most accurate so far */
    vc_iterate *sound; /* the latest that an accurate step led to */
    vc_iterate *spare; /* storage for the next */
    vc_seek seek;
    vc_step last_step;
    int iteration;
    vc_ipm_outcome outcome; /* of the latest run */
} vc_engine;

#define vc_engine_step VC_REAL(vc_engine_step)
#define vc_engine_start_from VC_REAL(vc_engine_start_from)
#define vc_engine_move_inside VC_REAL(vc_engine_move_inside)
#define vc_engine_run VC_REAL(vc_engine_run)
#define vc_engine_last VC_REAL(vc_engine_last)
#define vc_engine_point VC_REAL(vc_engine_point)
#define vc_engine_balance VC_REAL(vc_engine_balance)

/* One predictor-corrector step from `current`, whose scaling and residuals are at hand, into
 * `spare`, which it leaves scaled. False if no step could be taken. After a stop, `spare` means
 * nothing. */
bool vc_engine_step(vc_engine *engine, const vc_plan *plan, vc_step *step);

/* For a point from a lower precision, which only rounding errors kept inside its cones. */
bool vc_engine_move_inside(vc_engine *engine);

/* The iterate behind VC_POINT_LAST. */
const vc_iterate *vc_engine_last(const vc_engine *engine);

/* As in ipm.h, for a vc_engine. */
vc_code vc_engine_start_from(void *self, const vc_point *x, const vc_point *z, double error);
vc_code vc_engine_run(void *self, const vc_ipm_request *request, vc_ipm_summary *summary);
vc_code vc_engine_point(const void *self, vc_point_choice choice, vc_point *x, vc_point *z);
void vc_engine_balance(const void *self, double *balance);

#endif
