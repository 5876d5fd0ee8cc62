/* The active-set method that finds a face of the boxes with a feasible point near a given one. */
#ifndef VC_POLYHEDRAL_SETTLE_H
#define VC_POLYHEDRAL_SETTLE_H

#include "polyhedral/face.h"

/* The largest violation of a box by the face's point, in units. */
double vc_box_face_violation(const vc_box_face *face);

/* Moves the point into its boxes, starting from the face's pins, and changes pins as it must. A
 * coordinate that is not pinned ends with room to spare. `affordable`, which may be NULL, is the
 * slack of each coordinate that the objective can pay for. The pins are met to 2^log2_goal at
 * least. VC_UNPROVEN if no such face is found. */
vc_code vc_box_face_settle(vc_box_face *face, const double *affordable, double log2_goal);

#endif
