/* Second-order cones, plain and rotated, with Nesterov-Todd scaling.
 *
 * Both are { x : x'Jx >= 0, e.x >= 0 } for a unit vector e and J = 2ee' - I. The plain cone has
 * e = (1, 0, ...), and the rotated one e = (1, 1, 0, ...) / sqrt 2. With w'Jw = 1,
 *
 *     H = eta^2 (2ww' - J) = W^2,   W = eta (2vv' - J),   v = (w + e) / sqrt(2 e.w + 2). */
#include "ipm/generic/cone.h"

enum { ETA, DET_S, DET_Z, AXIS, SCALARS };
enum { VECTORS = 5 };

typedef struct {
    int size;
    bool rotated;
    real *scalars; /* AXIS is the nonzero entry of e */
    real *w, *v, *lambda, *first, *second;
} view;

static view view_of(const vc_cone *cone) {
    int n = cone->shape->size;
    real *w = cone->work + SCALARS;
    return (view){
        n,        cone->shape->kind == VC_SET_ROTATED, cone->work, w, w + n, w + 2 * n, w + 3 * n,
        w + 4 * n};
}

static real axis_of(const vc_shape *shape) {
    return shape->kind == VC_SET_ROTATED ? real_sqrt(real_of(0.5)) : real_of(1);
}

/* e.x */
static real head(const view *c, const real *x) {
    return c->rotated ? real_mul(c->scalars[AXIS], real_add(x[0], x[1])) : x[0];
}

/* x += amount e */
static void add_axis(const view *c, real amount, real *x) {
    for (int i = 0; i <= c->rotated; i++) {
        x[i] = real_madd(x[i], amount, c->scalars[AXIS]);
    }
}

/* (Jx)_i */
static real reflected(const view *c, const real *x, int i) {
    return i <= c->rotated ? x[c->rotated - i] : real_neg(x[i]);
}

static real dot(const view *c, const real *x, const real *y) {
    real sum = real_of(0);
    for (int i = 0; i < c->size; i++) {
        sum = real_madd(sum, x[i], y[i]);
    }
    return sum;
}

/* x'Jy, which cancels near the boundary. */
static real lorentz(const view *c, const real *x, const real *y) {
    real_sum sum = {.value = real_of(0)};
    for (int i = 0; i < c->size; i++) {
        real_sum_add_product(&sum, reflected(c, x, i), y[i]);
    }
    return real_sum_value(&sum);
}

/* out = factor (2uu' - J) x */
static void apply_quadratic(const view *c, real factor, const real *u, const real *x, real *out) {
    real weight = real_scale(dot(c, u, x), 2);
    for (int i = 0; i < c->size; i++) {
        out[i] = real_mul(factor, real_sub(real_mul(weight, u[i]), reflected(c, x, i)));
    }
}

/* out = W^-1 x */
static void apply_inverse_root(const view *c, const real *x, real *out) {
    real weight = real_scale(lorentz(c, c->v, x), 2);
    real factor = real_inverse(c->scalars[ETA]);
    for (int i = 0; i < c->size; i++) {
        real entry = real_sub(real_mul(weight, reflected(c, c->v, i)), reflected(c, x, i));
        out[i] = real_mul(factor, entry);
    }
}

static int degree(const vc_shape *shape) {
    (void)shape;
    return 1;
}

static int64_t work_size(const vc_shape *shape) {
    return SCALARS + (int64_t)VECTORS * shape->size;
}

static vc_code prepare(vc_cone *cone, vc_team *team) {
    (void)team;
    cone->work[AXIS] = axis_of(cone->shape);
    return VC_OK;
}

static void unit(const vc_shape *shape, vc_iterate *point) {
    for (int i = 0; i <= (shape->kind == VC_SET_ROTATED); i++) {
        point->s[shape->start + i] = point->z[shape->start + i] = axis_of(shape);
    }
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    view c = view_of(cone);
    const real *s = point->s + cone->shape->start;
    const real *z = point->z + cone->shape->start;
    c.scalars[DET_S] = lorentz(&c, s, s);
    c.scalars[DET_Z] = lorentz(&c, z, z);
    if (!real_is_positive(c.scalars[DET_S]) || !real_is_positive(c.scalars[DET_Z]) ||
        !real_is_positive(s[0]) || !real_is_positive(z[0])) {
        return false;
    }
    real s_weight = real_inverse(real_sqrt(c.scalars[DET_S]));
    real z_weight = real_inverse(real_sqrt(c.scalars[DET_Z]));
    real cosine = real_max(real_mul(dot(&c, s, z), real_mul(s_weight, z_weight)), real_of(1));
    real factor = real_inverse(real_sqrt(real_scale(real_add(cosine, real_of(1)), 2)));
    c.scalars[ETA] = real_sqrt(real_div(z_weight, s_weight));
    for (int i = 0; i < c.size; i++) {
        real sum = real_madd(real_mul(s_weight, s[i]), z_weight, reflected(&c, z, i));
        c.v[i] = c.w[i] = real_mul(factor, sum);
    }
    add_axis(&c, real_of(1), c.v);
    vc_scal(c.size, real_inverse(real_sqrt(real_scale(head(&c, c.v), 2))), c.v);
    apply_quadratic(&c, c.scalars[ETA], c.v, z, c.lambda);
    return true;
}

static void multiply(vc_cone *cone, const vc_iterate *point, const real *in, real *out) {
    (void)point;
    view c = view_of(cone);
    int start = cone->shape->start;
    apply_quadratic(&c, real_square(c.scalars[ETA]), c.w, in + start, out + start);
}

/* x = x o y, the Jordan product. */
static void jordan_multiply(const view *c, real *x, const real *y) {
    real x_head = head(c, x);
    real y_head = head(c, y);
    real axial = real_msub(dot(c, x, y), real_scale(x_head, 2), y_head);
    for (int i = 0; i < c->size; i++) {
        x[i] = real_madd(real_mul(y_head, x[i]), x_head, y[i]);
    }
    add_axis(c, axial, x);
}

/* Overwrites x with the u that solves lambda o u = x. */
static void jordan_divide(const view *c, real *x) {
    real det = real_mul(real_sqrt(c->scalars[DET_S]), real_sqrt(c->scalars[DET_Z]));
    real u_head = real_div(lorentz(c, c->lambda, x), det);
    real factor = real_inverse(head(c, c->lambda));
    for (int i = 0; i < c->size; i++) {
        x[i] = real_mul(factor, real_msub(x[i], u_head, c->lambda[i]));
    }
    add_axis(c, real_sub(u_head, head(c, x)), x);
}

static void offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out) {
    view c = view_of(cone);
    int start = cone->shape->start;
    real weight = real_div(centring->target, c.scalars[DET_Z]);
    for (int i = 0; i < c.size; i++) {
        real centre = real_mul(weight, reflected(&c, point->z + start, i));
        out[start + i] = real_sub(centre, point->s[start + i]);
    }
    if (centring->predictor) {
        apply_inverse_root(&c, centring->predictor->s + start, c.first);
        apply_quadratic(&c, c.scalars[ETA], c.v, centring->predictor->z + start, c.second);
        jordan_multiply(&c, c.first, c.second);
        jordan_divide(&c, c.first);
        apply_quadratic(&c, c.scalars[ETA], c.v, c.first, c.second);
        vc_axpy(c.size, real_of(-1), c.second, out + start);
    }
}

/* The product has the eigenvalues e.x +- |t|, where t is its part across e. */
static void recentre(vc_cone *cone, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], real target, real *out) {
    (void)point;
    view c = view_of(cone);
    int start = cone->shape->start;
    apply_inverse_root(&c, direction->s + start, c.first);
    apply_quadratic(&c, c.scalars[ETA], c.v, direction->z + start, c.second);
    for (int i = 0; i < c.size; i++) {
        c.first[i] = real_add(c.lambda[i], real_scale(c.first[i], step[VC_PRIMAL]));
        c.second[i] = real_add(c.lambda[i], real_scale(c.second[i], step[VC_DUAL]));
    }
    jordan_multiply(&c, c.first, c.second);
    real mean = head(&c, c.first);
    add_axis(&c, real_neg(mean), c.first);
    real spread = real_sqrt(dot(&c, c.first, c.first));
    real larger = vc_centrality_change(real_add(mean, spread), target);
    real smaller = vc_centrality_change(real_sub(mean, spread), target);
    real factor = real_div(real_scale(real_sub(larger, smaller), 0.5), spread);
    for (int i = 0; i < c.size; i++) {
        c.first[i] = real_is_positive(spread) ? real_mul(factor, c.first[i]) : real_of(0);
    }
    add_axis(&c, real_scale(real_add(larger, smaller), 0.5), c.first);
    jordan_divide(&c, c.first);
    apply_quadratic(&c, c.scalars[ETA], c.v, c.first, out + start);
}

/* det(x + t d) / det(x) = 1 + 2 p t + q t^2 has real roots, at -1 / (p +- sqrt(p^2 - q)). */
static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    view c = view_of(cone);
    const real *x = (side == VC_PRIMAL ? point->s : point->z) + cone->shape->start;
    const real *d = (side == VC_PRIMAL ? direction->s : direction->z) + cone->shape->start;
    real det = c.scalars[side == VC_PRIMAL ? DET_S : DET_Z];
    double p = real_to_double(real_div(lorentz(&c, x, d), det));
    double q = real_to_double(real_div(lorentz(&c, d, d), det));
    double spread = sqrt(fmax(p * p - q, 0));
    double smallest = p > 0 ? q / (p + spread) : p - spread;
    return vc_scalar_reach(real_of(1), real_of(smallest), limit);
}

static int root_width(const vc_shape *shape) {
    return shape->size <= VC_LARGEST_DENSE_LORENTZ ? shape->size : 0;
}

/* W */
static void root(const vc_cone *cone, real *columns) {
    view c = view_of(cone);
    for (int j = 0; j < c.size; j++) {
        for (int i = 0; i < c.size; i++) {
            double form = i <= c.rotated ? i + j == c.rotated : -(i == j);
            real entry = real_sub(real_scale(real_mul(c.v[i], c.v[j]), 2), real_of(form));
            *columns++ = real_mul(c.scalars[ETA], entry);
        }
    }
}

/* With w = w0 e + t and r = |t|, 2ww' - J has the eigenvalues (w0 + r)^(+-2) on e +- t / r, and is
 * the identity elsewhere. So it is I + r (w0 + r) pp' - r / (w0 + r) qq', for p, q = e +- t / r. */
static void describe(const vc_cone *cone, vc_hessian_sink *sink) {
    view whole = view_of(cone);
    const view *c = &whole;
    real w0 = head(c, c->w);
    real *tail = c->first;
    vc_copy(c->size, c->w, tail);
    add_axis(c, real_neg(w0), tail);
    real r = real_sqrt(dot(c, tail, tail));
    real sum = real_max(real_add(w0, r), real_of(1));
    for (int i = 0; i < c->size; i++) {
        sink->diagonal(sink, i, real_square(c->scalars[ETA]));
    }
    for (int sign = 1; sign >= -1; sign -= 2) {
        real length = real_sqrt(sign > 0 ? real_mul(r, sum) : real_div(r, sum));
        length = real_mul(length, c->scalars[ETA]);
        vc_zero(c->size, c->second);
        if (real_is_positive(r)) {
            vc_axpy(c->size, real_scale(real_div(length, r), sign), tail, c->second);
            add_axis(c, length, c->second);
        }
        sink->update(sink, sign, c->second);
    }
}

const vc_cone_methods vc_second_order_methods = {.degree = degree,
                                                 .work_size = work_size,
                                                 .prepare = prepare,
                                                 .unit = unit,
                                                 .scale = scale,
                                                 .multiply = multiply,
                                                 .offset = offset,
                                                 .recentre = recentre,
                                                 .reach = reach,
                                                 .root_width = root_width,
                                                 .root = root,
                                                 .describe = describe};
