#include "derive/variant.h"

#include "derive/family.h"
#include "derive/subjects/copy.h"

static vc_code build(vc_builder *builder, const vc_model *problem, const vc_variant *variant,
                     vc_error *error) {
    if (problem->variant || mpq_sgn(variant->tolerance) != 0 || mpq_sgn(variant->size) != 0 ||
        variant->shifts.count > 0) {
        return vc_fail(error, VC_UNSUPPORTED, "this variant of the problem is not known");
    }
    vc_copy_model(builder, problem);
    vc_builder_copy_labels(builder, problem);
    return VC_OK;
}

vc_code vc_model_vary(const vc_model *problem, vc_variant *variant, vc_model **out,
                      vc_error *error) {
    *out = NULL;
    vc_builder *builder = vc_builder_new();
    vc_code code = builder && variant ? build(builder, problem, variant, error) : VC_NO_MEMORY;
    code = vc_copy_finish(builder, code, out, error);
    code = code == VC_OK ? vc_model_inherit(*out, problem) : code;
    if (code != VC_OK) {
        vc_model_free(*out);
        *out = NULL;
        vc_variant_free(variant);
        return code;
    }
    (*out)->origin = problem;
    (*out)->variant = variant;
    return VC_OK;
}
