/* Weighted least squares on a system:
 *
 *     minimise  sum over coordinates of ((change - wish) / weight)^2,  with no wish for an unknown.
 *
 * An unknown of weight 0 stays. An image of weight 0 is *hard*: its wish must be met, and hard
 * images may be dependent. An image of infinite weight is ignored. */
#ifndef VC_PROJECTION_PROJECTOR_H
#define VC_PROJECTION_PROJECTOR_H

#include "projection/image_map.h"
#include "runtime/effort.h"

typedef struct vc_projector vc_projector;

/* The system must outlive the projector. NULL when memory is short. */
vc_projector *vc_projector_new(const vc_image_map *system);
void vc_projector_free(vc_projector *projector);
/* From now on, factoring and projecting poll the effort, and may give VC_STOPPED. */
void vc_projector_watch(vc_projector *projector, const vc_effort *effort);

/* Factors for these weights, which are at most about 1, at a precision of `bits`. Keeps the
 * analysis while no new coordinate takes part. VC_UNPROVEN if the factorisation breaks down. */
vc_code vc_projector_factor(vc_projector *projector, const double *weight, int bits);

typedef struct {
    double miss;     /* the most that a hard image still misses */
    bool unfinished; /* the iteration was still gaining when it ran out of directions */
} vc_projection;

/* Sets the `step` of the unknowns for the `wish` of the images. It iterates until the hard images
 * miss by at most `tolerance`, or gains no more. `wish` becomes what they still miss. */
vc_code vc_project(vc_projector *projector, double *wish, double tolerance, double *step,
                   vc_projection *outcome);

/* Replaces the wishes of the images by their multipliers: (M M')^-1 wish on the hard images, for
 * the weighted matrix M and with a tiny shift, and 0 on the ignored ones. */
void vc_projector_multipliers(vc_projector *projector, double *wish);

/* For wishes of the hard images that contradict each other: how much a rise of each coordinate
 * would help to resolve that, up to a common factor. */
void vc_projector_strain(vc_projector *projector, const double *wish, double *strain);

#endif
