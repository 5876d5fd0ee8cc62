/* Equations: s = 0, z is free, and H = 0. */
#include "ipm/generic/cone.h"

static int degree(const vc_shape *shape) {
    (void)shape;
    return 0;
}

static int64_t work_size(const vc_shape *shape) {
    (void)shape;
    return 0;
}

static void unit(const vc_shape *shape, vc_iterate *point) {
    vc_zero(shape->size, point->z + shape->start);
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    return real_is_finite(vc_norm_inf(cone->shape->size, point->z + cone->shape->start));
}

static void multiply(vc_cone *cone, const vc_iterate *point, const real *in, real *out) {
    (void)point;
    (void)in;
    vc_zero(cone->shape->size, out + cone->shape->start);
}

static void offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out) {
    (void)centring;
    multiply(cone, point, point->z, out);
}

static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    (void)cone;
    (void)side;
    (void)point;
    (void)direction;
    return limit;
}

static void describe(const vc_cone *cone, vc_hessian_sink *sink) {
    for (int i = 0; i < cone->shape->size; i++) {
        sink->diagonal(sink, i, real_of(0));
    }
}

const vc_cone_methods vc_zero_methods = {.degree = degree,
                                         .work_size = work_size,
                                         .unit = unit,
                                         .scale = scale,
                                         .multiply = multiply,
                                         .offset = offset,
                                         .reach = reach,
                                         .describe = describe};
