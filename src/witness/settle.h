/* The active-set method that finds a face of the boxes with a feasible point near a given one. */
#ifndef VC_WITNESS_SETTLE_H
#define VC_WITNESS_SETTLE_H

#include "projection/face.h"

typedef struct {
    const double *affordable; /* NULL, or per coordinate the slack that the objective can pay for */
    double log2_goal;         /* the pins are met at least this closely */
    /* Pins a coordinate only after it has lost its room several times over. The hasty way takes
     * fewer rounds, but pins too much where the feasible set is thin, and then gives up. */
    bool patient;
} vc_settling;

/* The largest violation of a box by the face's point, in units. */
double vc_box_face_violation(const vc_box_face *face);

/* Moves the point into its boxes, starting from the face's pins, and changes pins as it must. A
 * coordinate that is not pinned ends with room to spare. VC_UNPROVEN if no such face is found. */
vc_code vc_box_face_settle(vc_box_face *face, const vc_settling *settling);

#endif
