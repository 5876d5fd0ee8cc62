/* The methods of a cone that is given by a barrier, after Dahl and Andersen: a primal-dual scaling
 * and a third-order correction.
 *
 * With the shadows s~ = -F'(z) and z~, where -F'(z~) = s, H is the BFGS update of mu F'' for which
 * H z = s and H z~ = s~. It is kept as H = R (base P + uu' + vv') R', where the middle factor is
 * well conditioned and P projects away from R'z and R'z~. H is dense, so the cones should be small:
 * see ipm/standard/tower.h. */
#include "ipm/generic/cone.h"

enum { VECTORS = 7 };

typedef struct {
    const vc_barrier *barrier;
    const vc_shape *shape;
    int size;
    real *base;
    real *centre;   /* s~ */
    real *axes[2];  /* orthonormal or zero: P = I - their outer products */
    real *terms[2]; /* u and v */
    real *first, *second;
    real *own; /* the barrier's work space */
} view;

static view view_of(const vc_cone *cone) {
    int64_t n = cone->shape->size;
    real *at = cone->work + 1;
    return (view){.barrier = vc_barriers[cone->shape->kind],
                  .shape = cone->shape,
                  .size = cone->shape->size,
                  .base = cone->work,
                  .centre = at,
                  .axes = {at + n, at + 2 * n},
                  .terms = {at + 3 * n, at + 4 * n},
                  .first = at + 5 * n,
                  .second = at + 6 * n,
                  .own = at + VECTORS * n};
}

/* These cones are tiny and many, so calls to the vector kernels would cost more than their work. */
static real dot(const view *c, const real *x, const real *y) {
    real sum = real_of(0);
    for (int i = 0; i < c->size; i++) {
        sum = real_madd(sum, x[i], y[i]);
    }
    return sum;
}

static void add(const view *c, real factor, const real *x, real *y) {
    for (int i = 0; i < c->size; i++) {
        y[i] = real_madd(y[i], factor, x[i]);
    }
}

static void set(const view *c, real factor, const real *x, real *y) {
    for (int i = 0; i < c->size; i++) {
        y[i] = real_mul(factor, x[i]);
    }
}

static void map(const view *c, vc_root_map which, const real *x, real *out) {
    set(c, real_of(1), x, out);
    c->barrier->map(c->shape->block, c->own, which, out);
}

static void project(const view *c, const real *axis, real *x) {
    add(c, real_neg(dot(c, axis, x)), axis, x);
}

static int degree(const vc_shape *shape) {
    return vc_barriers[shape->kind]->degree(shape->block);
}

static int64_t work_size(const vc_shape *shape) {
    return 1 + (int64_t)VECTORS * shape->size + vc_barriers[shape->kind]->work_size(shape->block);
}

static vc_code prepare(vc_cone *cone, vc_team *team) {
    (void)team;
    view c = view_of(cone);
    if (c.barrier->prepare) {
        c.barrier->prepare(c.shape->block, c.own);
    }
    return VC_OK;
}

static void unit(const vc_shape *shape, vc_iterate *point) {
    vc_barriers[shape->kind]->unit(shape->block, point->z + shape->start);
    vc_copy(shape->size, point->z + shape->start, point->s + shape->start);
}

/* Starts from local coordinates: axes[0] = R'z / |R'z|, axes[1] = R'z~, terms[0] =
 * R^-1 s, and terms[1] is the part of that across axes[0]. `mu` is s.z / |R'z|^2. */
static void update(const view *c, real mu, real pairing) {
    *c->base = mu;
    set(c, real_inverse(real_sqrt(pairing)), c->terms[0], c->terms[0]);
    project(c, c->axes[0], c->axes[1]);
    real curvature = real_neg(dot(c, c->terms[1], c->axes[1]));
    real length = real_sqrt(dot(c, c->axes[1], c->axes[1]));
    /* On the path the two conditions coincide, and the second is only rounding noise. */
    double size = real_to_double(real_mul(length, real_sqrt(dot(c, c->terms[1], c->terms[1]))));
    if (size > 1e-8 && real_to_double(curvature) > 1e-4 * size) {
        set(c, real_inverse(length), c->axes[1], c->axes[1]);
        set(c, real_inverse(real_sqrt(real_mul(mu, curvature))), c->terms[1], c->terms[1]);
    } else {
        vc_zero(c->size, c->axes[1]);
        vc_zero(c->size, c->terms[1]);
    }
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    view c = view_of(cone);
    const real *s = point->s + c.shape->start;
    const real *z = point->z + c.shape->start;
    if (!c.barrier->locate(c.shape->block, c.own, z) ||
        !c.barrier->shadow(c.shape->block, c.own, s, c.first)) {
        return false;
    }
    map(&c, VC_ROOT_TRANSPOSED, z, c.axes[0]);
    map(&c, VC_ROOT_TRANSPOSED, c.first, c.axes[1]);
    map(&c, VC_ROOT_INVERSE, s, c.terms[0]);
    real own_degree = dot(&c, c.axes[0], c.axes[0]);
    real pairing = dot(&c, c.axes[0], c.terms[0]);
    real distance = real_mul(mu, dot(&c, c.axes[0], c.axes[1]));
    if (!real_is_positive(pairing) || !real_le(distance, real_scale(own_degree, VC_FARTHEST))) {
        return false;
    }
    map(&c, VC_ROOT, c.axes[0], c.centre);
    set(&c, real_inverse(real_sqrt(own_degree)), c.axes[0], c.axes[0]);
    set(&c, real_of(1), c.terms[0], c.terms[1]);
    project(&c, c.axes[0], c.terms[1]);
    update(&c, real_div(pairing, own_degree), pairing);
    return true;
}

static void multiply(vc_cone *cone, const vc_iterate *point, const real *in, real *out) {
    (void)point;
    view c = view_of(cone);
    out += c.shape->start;
    map(&c, VC_ROOT_TRANSPOSED, in + c.shape->start, c.first);
    set(&c, *c.base, c.first, out);
    for (int k = 0; k < 2; k++) {
        project(&c, c.axes[k], out);
    }
    for (int k = 0; k < 2; k++) {
        add(&c, dot(&c, c.terms[k], c.first), c.terms[k], out);
    }
    c.barrier->map(c.shape->block, c.own, VC_ROOT, out);
}

/* out += weight F'''[dz, F''^-1 ds] / 2 */
static void add_curvature(const view *c, double weight, const vc_iterate *direction, real *out) {
    map(c, VC_ROOT_INVERSE, direction->s + c->shape->start, c->first);
    c->barrier->map(c->shape->block, c->own, VC_ROOT_INVERSE_TRANSPOSED, c->first);
    c->barrier->third(c->shape->block, c->own, direction->z + c->shape->start, c->first, c->second);
    add(c, real_of(-weight), c->second, out);
}

/* -s + target s~ + F'''[dz, F''^-1 ds] / 2 */
static void offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out) {
    view c = view_of(cone);
    int start = c.shape->start;
    set(&c, real_of(-1), point->s + start, out + start);
    add(&c, centring->target, c.centre, out + start);
    if (centring->predictor) {
        add_curvature(&c, 1, centring->predictor, out + start);
    }
}

/* Whether the cone holds one side of the point after a step, which it leaves in `out`. */
static bool holds(const view *c, vc_ipm_side side, const vc_iterate *point,
                  const vc_iterate *direction, double step, real *out) {
    set(c, real_of(1), (side == VC_PRIMAL ? point->s : point->z) + c->shape->start, out);
    add(c, real_of(step), (side == VC_PRIMAL ? direction->s : direction->z) + c->shape->start, out);
    return c->barrier->contains(c->shape->block, c->own, side, out);
}

/* A cone that the steps would leave aims at its own central point, by a model of second order. */
static void recentre(vc_cone *cone, const vc_iterate *point, const vc_iterate *direction,
                     const double step[2], real target, real *out) {
    view c = view_of(cone);
    bool inside = holds(&c, VC_PRIMAL, point, direction, step[VC_PRIMAL], c.first);
    if (holds(&c, VC_DUAL, point, direction, step[VC_DUAL], c.second) && inside) {
        return;
    }
    real mean = real_div(dot(&c, c.first, c.second), real_of(degree(c.shape)));
    set(&c, real_of(-1), c.first, c.second);
    add(&c, real_max(mean, target), c.centre, c.second);
    multiply(cone, point, direction->z, out);
    out += c.shape->start;
    set(&c, real_of(-step[VC_DUAL]), out, out);
    add(&c, real_of(1), c.second, out);
    add_curvature(&c, step[VC_PRIMAL] * step[VC_DUAL], direction, out);
}

static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    view c = view_of(cone);
    double inside = 0;
    double outside = limit;
    for (double step = limit; outside - inside > 5e-4 * outside && outside > 1e-12;
         step = (inside + outside) / 2) {
        *(holds(&c, side, point, direction, step, c.first) ? &inside : &outside) = step;
    }
    return inside;
}

static int root_width(const vc_shape *shape) {
    return shape->size + 2;
}

/* R (sqrt(base) P, u, v) */
static void root(const vc_cone *cone, real *columns) {
    view c = view_of(cone);
    real length = real_sqrt(*c.base);
    for (int j = 0; j < c.size; j++, columns += c.size) {
        for (int i = 0; i < c.size; i++) {
            real along =
                real_madd(real_mul(c.axes[0][i], c.axes[0][j]), c.axes[1][i], c.axes[1][j]);
            columns[i] = real_mul(length, real_sub(real_of(i == j), along));
        }
        c.barrier->map(c.shape->block, c.own, VC_ROOT, columns);
    }
    map(&c, VC_ROOT, c.terms[0], columns);
    map(&c, VC_ROOT, c.terms[1], columns + c.size);
}

const vc_cone_methods vc_nonsymmetric_methods = {.degree = degree,
                                                 .work_size = work_size,
                                                 .prepare = prepare,
                                                 .unit = unit,
                                                 .scale = scale,
                                                 .multiply = multiply,
                                                 .offset = offset,
                                                 .recentre = recentre,
                                                 .reach = reach,
                                                 .root_width = root_width,
                                                 .root = root};
