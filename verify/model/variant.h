/* How a problem that the user asks about differs from the one that is written. derive/variant.h
 * builds its model. */
#ifndef VC_MODEL_VARIANT_H
#define VC_MODEL_VARIANT_H

#include "model/point.h"

typedef struct {
    mpq_t tolerance, size; /* 0 for none */
    vc_combination shifts; /* by quadratic: the multiple of I that it gets within the tolerance */
    bool integer;          /* the integer marks are enforced */
} vc_variant;

/* Whether it has a tolerance or a size. False for NULL. */
static inline bool vc_variant_is_tolerant(const vc_variant *variant) {
    return variant && (mpq_sgn(variant->tolerance) > 0 || mpq_sgn(variant->size) > 0);
}

vc_variant *vc_variant_new(void); /* NULL when memory is short */
void vc_variant_free(vc_variant *variant);

#endif
