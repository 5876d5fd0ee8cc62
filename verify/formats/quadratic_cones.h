/* Second-order cones that a file states as quadratic rows. */
#ifndef VC_FORMATS_QUADRATIC_CONES_H
#define VC_FORMATS_QUADRATIC_CONES_H

#include "formats/reader.h"

/* Replaces the model by one with the same variables and points, in which each such row is empty and
 * free, and its cone follows the other rows. Whatever the outcome, the caller frees `*model`. */
vc_code vc_recognise_cones(const vc_reader *reader, vc_model **model);

#endif
