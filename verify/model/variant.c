#include "model/variant.h"

vc_variant *vc_variant_new(void) {
    vc_variant *variant = VC_NEW(vc_variant, 1);
    if (variant) {
        mpq_inits(variant->tolerance, variant->size, NULL);
    }
    return variant;
}

void vc_variant_free(vc_variant *variant) {
    if (variant) {
        mpq_clears(variant->tolerance, variant->size, NULL);
        vc_combination_clear(&variant->shifts);
        free(variant);
    }
}
