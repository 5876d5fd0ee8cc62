#include "ipm/generic/cone.h"

const vc_cone_methods *vc_cone_methods_of(const vc_form *form, int shape) {
    static const vc_cone_methods *const BY_FAMILY[] = {
        [VC_FAMILY_BOX] = &vc_nonnegative_methods,
        [VC_FAMILY_LORENTZ] = &vc_second_order_methods,
        [VC_FAMILY_MATRIX] = &vc_semidefinite_methods,
        [VC_FAMILY_BARRIER] = &vc_nonsymmetric_methods};
    return shape == VC_SHAPE_ZERO ? &vc_zero_methods
                                  : BY_FAMILY[vc_family_of(form->shapes[shape].kind)];
}

vc_code vc_cones_init(vc_cones *cones, const vc_form *form, vc_team *team) {
    int64_t work_size = 0;
    for (int k = 0; k < form->shape_count; k++) {
        work_size += vc_cone_methods_of(form, k)->work_size(&form->shapes[k]);
    }
    *cones = (vc_cones){
        .form = form, .cones = VC_NEW(vc_cone, form->shape_count), .work = vc_reals_new(work_size)};
    if (!cones->cones || !cones->work) {
        return VC_NO_MEMORY;
    }
    real *work = cones->work;
    for (int k = 0; k < form->shape_count; k++) {
        const vc_cone_methods *methods = vc_cone_methods_of(form, k);
        cones->cones[k] = (vc_cone){.methods = methods, .shape = &form->shapes[k], .work = work};
        work += methods->work_size(&form->shapes[k]);
        cones->degree += methods->degree(&form->shapes[k]);
        cones->matrix_degree += form->shapes[k].order;
        if (methods->prepare) {
            VC_TRY(methods->prepare(&cones->cones[k], team));
        }
    }
    return VC_OK;
}

void vc_cones_clear(vc_cones *cones) {
    for (int k = 0; cones->cones && k < cones->form->shape_count; k++) {
        vc_cone *cone = &cones->cones[k];
        if (cone->methods && cone->methods->release) {
            cone->methods->release(cone);
        }
    }
    free(cones->cones);
    free(cones->work);
}

bool vc_cones_scale(vc_cones *cones, vc_iterate *point) {
    real pairing =
        real_madd(vc_dot(cones->form->rows, point->s, point->z), point->tau, point->kappa);
    real mu = real_div(pairing, real_of((double)cones->degree + 1));
    point->measures.mu = mu;
    bool interior = real_is_positive(mu) && real_is_finite(mu) && real_is_positive(point->tau) &&
                    real_is_positive(point->kappa);
    for (int k = 0; interior && k < cones->form->shape_count; k++) {
        interior = cones->cones[k].methods->scale(&cones->cones[k], point, mu);
    }
    return interior;
}
