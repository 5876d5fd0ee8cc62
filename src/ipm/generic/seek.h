/* The search for points that are strictly interior and satisfy their equations.
 *
 * The embedding shrinks the residuals in step with mu, and so never removes them. Once tau has
 * settled, a side is pushed: tau is frozen, and the steps aim to remove that side's whole residual.
 * With an interior, a full step soon fits. With none it never does, and the push is called off
 * before it makes the other side's iterates large. */
#ifndef VC_IPM_SEEK_H
#define VC_IPM_SEEK_H

#include "ipm/generic/iterate.h"

typedef enum { VC_SEEK_WAITING, VC_SEEK_PUSHING, VC_SEEK_LANDED } vc_seek_stage;

typedef struct {
    vc_seek_stage stage;
    bool insists; /* the push is never called off */
    int attempts, pushes, allowed_pushes;
    double start_ratio; /* log10 of residual over mu when the push began */
    double start_error;
    vc_iterate *interior, *anchor;
} vc_seek_side;

/* Zeroed memory is a fresh search. */
typedef struct {
    vc_seek_side sides[2];
} vc_seek;

/* How the next step is to be taken. */
typedef struct {
    bool tau_moves;
    bool removes[2];     /* aim at no residual, instead of reducing it with mu */
    double least_sigma;  /* of the centring parameter */
    double tolerance[2]; /* log10 of the error that the direction may have in the equations */
} vc_plan;

/* What came of a step. */
typedef struct {
    double length[2];
    double tau_change; /* relative, of the full predictor */
    double tau_drift;  /* the largest such change of late */
    bool accurate;
    bool defers_push; /* it is too early for the first one */
} vc_step;

#define vc_seek_clear VC_REAL(vc_seek_clear)
#define vc_seek_observe VC_REAL(vc_seek_observe)
#define vc_seek_plan VC_REAL(vc_seek_plan)
#define vc_seek_is_insisting VC_REAL(vc_seek_is_insisting)
#define vc_seek_is_done VC_REAL(vc_seek_is_done)

void vc_seek_clear(vc_seek *seek);

/* Takes note of a new point, and of the step that led to it. */
void vc_seek_observe(vc_seek *seek, const vc_data *data, vc_iterate *point, const vc_step *step);

vc_plan vc_seek_plan(vc_seek *seek, const vc_ipm_request *request, const vc_measures *now,
                     const vc_step *last);

bool vc_seek_is_insisting(const vc_seek *seek);

/* Whether no side has more to gain, at a point that meets the tolerance. */
bool vc_seek_is_done(const vc_seek *seek, const vc_ipm_request *request, const vc_iterate *point,
                     const vc_step *last);

#endif
