/* The model of a variant: the tolerant problem, or the problem with its integers enforced. */
#ifndef VC_DERIVE_VARIANT_H
#define VC_DERIVE_VARIANT_H

#include "model/model.h"

/* Always takes the variant. `out` may use the numbers of `problem`, which becomes its origin, and
 * whose variables and rows keep their places and names. A size appends one row for each cone of
 * variables. */
vc_code vc_model_vary(const vc_model *problem, vc_variant *variant, vc_model **out,
                      vc_error *error);

#endif
