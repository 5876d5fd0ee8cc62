/* The exponential cone and its dual, which are linear images of each other. In standard coordinates
 * (x, y, w), with the slack psi = y log(x / y) - w, the barrier is -log psi - log x - log y, and
 *
 *     R'd = (psi'.d / psi,  (dx / x + dy / y) / sqrt 2,  sqrt(1/2 + y / psi) (dx / x - dy / y)). */
#include "ipm/generic/barrier.h"

/* The work space holds 1 / x, 1 / y and the like, of the located point. */
enum { X, Y, X_INVERSE, Y_INVERSE, PSI, PSI_INVERSE, SLOPE_X, SLOPE_Y, SUM, DIFFERENCE, WORK_SIZE };

/* The standard coordinates of a z in the dual exponential cone are T z = (z0, -z2, z2 - z1). */
static bool is_mapped(const vc_shape *shape) {
    return shape->kind == VC_SET_EXPONENTIAL;
}

/* T is symmetric, so it also takes a gradient back from standard coordinates. */
static void transform(const vc_shape *shape, real *v) {
    if (is_mapped(shape)) {
        real last = v[2];
        v[2] = real_sub(last, v[1]);
        v[1] = real_neg(last);
    }
}

static void transform_back(const vc_shape *shape, real *v) {
    if (is_mapped(shape)) {
        real middle = v[1];
        v[1] = real_neg(real_add(middle, v[2]));
        v[2] = real_neg(middle);
    }
}

static int degree(const vc_shape *shape) {
    (void)shape;
    return 3;
}

static int64_t work_size(const vc_shape *shape) {
    (void)shape;
    return WORK_SIZE;
}

static void unit(const vc_shape *shape, real *z) {
    static const double centres[2][3] = {
        {1.290927709856958, 0.805102001584795, -0.827838399065679},
        {1.258967886464460, 0.556409618604338, -1.051383943750229}};
    for (int i = 0; i < 3; i++) {
        z[i] = real_of(centres[is_mapped(shape)][i]);
    }
}

/* For (p, q, r) in standard coordinates: 1 + q / -r + log(p / -r), which is positive inside the
 * dual cone. */
static real dual_margin(const real *s) {
    real depth = real_neg(s[2]);
    if (!real_is_positive(s[0]) || !real_is_positive(depth)) {
        return real_of(0);
    }
    return real_add(real_div(real_add(depth, s[1]), depth), real_log(real_div(s[0], depth)));
}

static bool contains(const vc_shape *shape, const real *work, vc_ipm_side side, const real *point) {
    (void)work;
    real v[3] = {point[0], point[1], point[2]};
    if (side == VC_PRIMAL) {
        transform_back(shape, v);
        return real_is_positive(dual_margin(v));
    }
    transform(shape, v);
    return real_is_positive(v[0]) && real_is_positive(v[1]) &&
           real_gt(real_mul(v[1], real_log(real_div(v[0], v[1]))), v[2]);
}

/* h / margin, where h + log(1 + h) = margin. Newton's method rises to the root monotonically. */
static double root_ratio(double margin) {
    if (margin < 1e-16) {
        return 0.5;
    }
    double h = margin < 2 ? margin * (0.5 + margin / 18) : margin - log1p(margin);
    for (int pass = 0; pass < 20; pass++) {
        double step = (margin - h - log1p(h)) * (1 + h) / (2 + h);
        h += step;
        if (!(fabs(step) > 1e-7 * h)) {
            break;
        }
    }
    return h / margin;
}

/* -F'(x, y, w) = (p, q, r) gives psi = -1 / r, and an equation for h = psi / y. */
static bool shadow(const vc_shape *shape, const real *work, const real *s, real *z) {
    (void)work;
    real v[3] = {s[0], s[1], s[2]};
    transform_back(shape, v);
    real margin = dual_margin(v);
    if (!real_is_positive(margin) || !real_is_finite(margin)) {
        return false;
    }
    real h = real_scale(margin, root_ratio(real_to_double(margin)));
    real psi = real_neg(real_inverse(v[2]));
    z[0] = real_div(real_add(real_of(1), real_inverse(h)), v[0]);
    z[1] = real_div(psi, h);
    z[2] = real_sub(real_mul(z[1], real_log(real_div(z[0], z[1]))), psi);
    transform_back(shape, z);
    return true;
}

static bool locate(const vc_shape *shape, real *work, const real *z) {
    real v[3] = {z[0], z[1], z[2]};
    transform(shape, v);
    if (!real_is_positive(v[0]) || !real_is_positive(v[1])) {
        return false;
    }
    real logarithm = real_log(real_div(v[0], v[1]));
    work[X] = v[0];
    work[Y] = v[1];
    work[X_INVERSE] = real_inverse(v[0]);
    work[Y_INVERSE] = real_inverse(v[1]);
    work[PSI] = real_sub(real_mul(v[1], logarithm), v[2]);
    work[PSI_INVERSE] = real_inverse(work[PSI]);
    work[SLOPE_X] = real_mul(v[1], work[X_INVERSE]);
    work[SLOPE_Y] = real_sub(logarithm, real_of(1));
    work[SUM] = real_sqrt(real_of(0.5));
    work[DIFFERENCE] = real_sqrt(real_madd(real_of(0.5), v[1], work[PSI_INVERSE]));
    return real_is_positive(work[PSI]);
}

/* psi'.d */
static real slope(const real *work, const real *d) {
    return real_sub(real_madd(real_mul(work[SLOPE_X], d[0]), work[SLOPE_Y], d[1]), d[2]);
}

static void apply_transposed(const real *work, real *v) {
    real x = real_mul(v[0], work[X_INVERSE]);
    real y = real_mul(v[1], work[Y_INVERSE]);
    v[0] = real_mul(slope(work, v), work[PSI_INVERSE]);
    v[1] = real_mul(work[SUM], real_add(x, y));
    v[2] = real_mul(work[DIFFERENCE], real_sub(x, y));
}

static void undo_transposed(const real *work, real *v) {
    real change = real_mul(v[0], work[PSI]);
    real sum = real_mul(v[1], work[SUM]);
    real difference = real_div(real_scale(v[2], 0.5), work[DIFFERENCE]);
    v[0] = real_mul(work[X], real_add(sum, difference));
    v[1] = real_mul(work[Y], real_sub(sum, difference));
    v[2] = change;
    v[2] = slope(work, v);
}

static void apply(const real *work, real *v) {
    real normal = real_mul(v[0], work[PSI_INVERSE]);
    real sum = real_mul(v[1], work[SUM]);
    real difference = real_mul(v[2], work[DIFFERENCE]);
    v[0] = real_madd(real_mul(normal, work[SLOPE_X]), real_add(sum, difference), work[X_INVERSE]);
    v[1] = real_madd(real_mul(normal, work[SLOPE_Y]), real_sub(sum, difference), work[Y_INVERSE]);
    v[2] = real_neg(normal);
}

static void undo(const real *work, real *v) {
    real x = real_mul(work[X], real_madd(v[0], v[2], work[SLOPE_X]));
    real y = real_mul(work[Y], real_madd(v[1], v[2], work[SLOPE_Y]));
    v[0] = real_neg(real_mul(v[2], work[PSI]));
    v[1] = real_mul(work[SUM], real_add(x, y));
    v[2] = real_div(real_scale(real_sub(x, y), 0.5), work[DIFFERENCE]);
}

static void map(const vc_shape *shape, const real *work, vc_root_map which, real *x) {
    switch (which) {
    case VC_ROOT:
        apply(work, x);
        transform(shape, x);
        break;
    case VC_ROOT_TRANSPOSED:
        transform(shape, x);
        apply_transposed(work, x);
        break;
    case VC_ROOT_INVERSE:
        transform_back(shape, x);
        undo(work, x);
        break;
    case VC_ROOT_INVERSE_TRANSPOSED:
        undo_transposed(work, x);
        transform_back(shape, x);
        break;
    }
}

/* A direction relative to the point. The Hessian of psi is -y skew^2. */
typedef struct {
    real x, y, skew, psi;
} relative;

static relative relative_to(const vc_shape *shape, const real *work, const real *direction) {
    real d[3] = {direction[0], direction[1], direction[2]};
    transform(shape, d);
    real x = real_mul(d[0], work[X_INVERSE]);
    real y = real_mul(d[1], work[Y_INVERSE]);
    return (relative){x, y, real_sub(x, y), real_mul(slope(work, d), work[PSI_INVERSE])};
}

static void third(const vc_shape *shape, const real *work, const real *first, const real *second,
                  real *out) {
    relative a = relative_to(shape, work, first);
    relative b = relative_to(shape, work, second);
    real weight = real_scale(real_mul(work[Y], work[PSI_INVERSE]), 0.5);
    real normal = real_madd(real_mul(a.psi, b.psi), weight, real_mul(a.skew, b.skew));
    real mixed = real_madd(real_mul(a.skew, b.psi), b.skew, a.psi);
    real xx = real_mul(a.x, b.x);
    real yy = real_mul(a.y, b.y);
    real along_x = real_add(mixed, real_madd(real_mul(a.x, b.skew), b.x, a.skew));
    real along_y = real_add(mixed, real_sub(xx, yy));
    normal = real_mul(normal, work[PSI_INVERSE]);
    out[0] =
        real_madd(real_mul(normal, work[SLOPE_X]), real_madd(xx, weight, along_x), work[X_INVERSE]);
    out[1] =
        real_madd(real_mul(normal, work[SLOPE_Y]), real_msub(yy, weight, along_y), work[Y_INVERSE]);
    out[2] = real_neg(normal);
    transform(shape, out);
}

const vc_barrier vc_exponential_barrier = {.degree = degree,
                                           .work_size = work_size,
                                           .unit = unit,
                                           .contains = contains,
                                           .shadow = shadow,
                                           .locate = locate,
                                           .map = map,
                                           .third = third};
