/* Irrational data, enclosed more narrowly than a radius in a double can say. */
#ifndef VC_DERIVE_REFINE_H
#define VC_DERIVE_REFINE_H

#include "model/model.h"

enum { VC_MOST_FINER_BITS = 1 << 17 };

/* Moves the entries that have formulas nearer to their true values, proves that the radii times
 * 2^-bits hold those, and sets `finer_bits`. After a failure the family must not be used. */
vc_code vc_model_refine(vc_model *family, int bits, vc_error *error);

/* A copy of the problem whose constants are narrow enough for the digits, or NULL if its own are,
 * or if none can be made. The copy uses the problem's numbers. */
vc_code vc_model_for_digits(const vc_model *problem, int digits, vc_model **out);

#endif
