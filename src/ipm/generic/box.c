/* Inequalities and equations. The work space holds the diagonal of H, which is s / z or 0. */
#include "ipm/generic/cone.h"

static int degree(const vc_shape *shape) {
    return shape->size;
}

static int64_t work_size(const vc_shape *shape) {
    return shape->size;
}

static void unit(const vc_shape *shape, vc_iterate *point) {
    for (int i = shape->start; i < shape->start + shape->size; i++) {
        point->s[i] = point->z[i] = real_of(1);
    }
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    const real *s = point->s + cone->shape->start;
    const real *z = point->z + cone->shape->start;
    for (int i = 0; i < cone->shape->size; i++) {
        if (!real_is_positive(s[i]) || !real_is_positive(z[i])) {
            return false;
        }
        cone->work[i] = real_div(s[i], z[i]);
    }
    return true;
}

static void multiply(vc_cone *cone, const vc_iterate *point, const real *in, real *out) {
    (void)point;
    int start = cone->shape->start;
    for (int i = 0; i < cone->shape->size; i++) {
        out[start + i] = real_mul(cone->work[i], in[start + i]);
    }
}

static void offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out) {
    const vc_iterate *predictor = centring->predictor;
    for (int i = cone->shape->start; i < cone->shape->start + cone->shape->size; i++) {
        real product = centring->target;
        if (predictor) {
            product = real_msub(product, predictor->s[i], predictor->z[i]);
        }
        out[i] = real_sub(real_div(product, point->z[i]), point->s[i]);
    }
}

static void recentre(vc_cone *cone, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], real target, real *out) {
    for (int i = cone->shape->start; i < cone->shape->start + cone->shape->size; i++) {
        real s = real_add(point->s[i], real_scale(direction->s[i], step[VC_PRIMAL]));
        real z = real_add(point->z[i], real_scale(direction->z[i], step[VC_DUAL]));
        out[i] = real_div(vc_centrality_change(real_mul(s, z), target), point->z[i]);
    }
}

static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    const real *value = side == VC_PRIMAL ? point->s : point->z;
    const real *change = side == VC_PRIMAL ? direction->s : direction->z;
    for (int i = cone->shape->start; i < cone->shape->start + cone->shape->size; i++) {
        limit = vc_scalar_reach(value[i], change[i], limit);
    }
    return limit;
}

static void describe(const vc_cone *cone, vc_hessian_sink *sink) {
    for (int i = 0; i < cone->shape->size; i++) {
        sink->diagonal(sink, i, cone->work[i]);
    }
}

const vc_cone_methods vc_nonnegative_methods = {.degree = degree,
                                                .work_size = work_size,
                                                .unit = unit,
                                                .scale = scale,
                                                .multiply = multiply,
                                                .offset = offset,
                                                .recentre = recentre,
                                                .reach = reach,
                                                .describe = describe};

static int no_degree(const vc_shape *shape) {
    (void)shape;
    return 0;
}

static bool is_finite(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    return real_is_finite(vc_norm_inf(cone->shape->size, point->z + cone->shape->start));
}

static void no_offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring,
                      real *out) {
    (void)point, (void)centring;
    vc_zero(cone->shape->size, out + cone->shape->start);
}

const vc_cone_methods vc_zero_methods = {.degree = no_degree,
                                         .work_size = work_size,
                                         .scale = is_finite,
                                         .multiply = multiply,
                                         .offset = no_offset,
                                         .describe = describe};
