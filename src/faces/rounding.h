/* Turns an approximate reducing vector into an exact one with the same face. */
#ifndef VC_FACES_ROUNDING_H
#define VC_FACES_ROUNDING_H

#include "faces/auxiliary.h"

/* Takes a candidate whose image has a positive trace, and lies in the span of the face that was
 * guessed. VC_UNPROVEN asks for another candidate. */
typedef vc_code vc_candidate_taker(void *context, const vc_point *v, const vc_point *image);

/* Splits the parts of the image of `v` into large and small at each of their widest gaps, and
 * solves exactly for a vector near `v` whose small parts are 0. Parts under 2^log2_floor are noise.
 * VC_UNPROVEN if no candidate is taken, or VC_LIMIT if more digits are unlikely to change that. */
vc_code vc_round_reducing_vector(const vc_auxiliary *auxiliary, const vc_effort *effort,
                                 const vc_point *v, double log2_floor, vc_candidate_taker *take,
                                 void *context);

/* For a vector that does not round. Initialises an exact `normal`, laid out like the image, that
 * exposes the largest rational face within the one that `v` exposes, as far as integer vectors of
 * `height` bits span it. VC_UNPROVEN if that takes more digits. */
vc_code vc_guess_subface(const vc_auxiliary *auxiliary, const vc_effort *effort, const vc_point *v,
                         double log2_floor, double height, vc_point *normal);

#endif
