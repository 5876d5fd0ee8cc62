/* The exponential cone and its dual, which are linear images of each other. In standard coordinates
 * (x, y, w), with the slack psi = y log(x / y) - w, the barrier is -log psi - log x - log y, and
 *
 *     R'd = (psi'.d / psi,  (dx / x + dy / y) / sqrt 2,  sqrt(1/2 + y / psi) (dx / x - dy / y)). */
#include "cones/generic/barrier.h"

/* The work space holds 1 / x, 1 / y and the like, of the located point. */
enum { X, Y, X_INVERSE, Y_INVERSE, PSI, PSI_INVERSE, SLOPE_X, SLOPE_Y, SUM, DIFFERENCE, WORK_SIZE };

/* The standard coordinates of a z in the dual exponential cone are T z = (z0, -z2, z2 - z1). */
static bool is_mapped(const vc_block *block) {
    return block->kind == VC_SET_EXPONENTIAL;
}

/* T is symmetric, so it also takes a gradient back from standard coordinates. */
static void transform(const vc_block *block, real *v) {
    if (is_mapped(block)) {
        real last = v[2];
        v[2] = real_sub(last, v[1]);
        v[1] = real_neg(last);
    }
}

static void transform_back(const vc_block *block, real *v) {
    if (is_mapped(block)) {
        real middle = v[1];
        v[1] = real_neg(real_add(middle, v[2]));
        v[2] = real_neg(middle);
    }
}

static int degree(const vc_block *block) {
    (void)block;
    return 3;
}

static int64_t work_size(const vc_block *block) {
    (void)block;
    return WORK_SIZE;
}

static void unit(const vc_block *block, real *z) {
    static const double centres[2][3] = {
        {1.290927709856958, 0.805102001584795, -0.827838399065679},
        {1.258967886464460, 0.556409618604338, -1.051383943750229}};
    for (int i = 0; i < 3; i++) {
        z[i] = real_of(centres[is_mapped(block)][i]);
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

static bool contains(const vc_block *block, const real *work, vc_ipm_side side, const real *point) {
    (void)work;
    real v[3] = {point[0], point[1], point[2]};
    if (side == VC_PRIMAL) {
        transform_back(block, v);
        return real_is_positive(dual_margin(v));
    }
    transform(block, v);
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
static bool shadow(const vc_block *block, const real *work, const real *s, real *z) {
    (void)work;
    real v[3] = {s[0], s[1], s[2]};
    transform_back(block, v);
    real margin = dual_margin(v);
    if (!real_is_positive(margin) || !real_is_finite(margin)) {
        return false;
    }
    real h = real_scale(margin, root_ratio(real_to_double(margin)));
    real psi = real_neg(real_inverse(v[2]));
    z[0] = real_div(real_add(real_of(1), real_inverse(h)), v[0]);
    z[1] = real_div(psi, h);
    z[2] = real_sub(real_mul(z[1], real_log(real_div(z[0], z[1]))), psi);
    transform_back(block, z);
    return true;
}

static bool locate(const vc_block *block, real *work, const real *z) {
    real v[3] = {z[0], z[1], z[2]};
    transform(block, v);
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

static void map(const vc_block *block, const real *work, vc_root_map which, real *x) {
    switch (which) {
    case VC_ROOT:
        apply(work, x);
        transform(block, x);
        break;
    case VC_ROOT_TRANSPOSED:
        transform(block, x);
        apply_transposed(work, x);
        break;
    case VC_ROOT_INVERSE:
        transform_back(block, x);
        undo(work, x);
        break;
    case VC_ROOT_INVERSE_TRANSPOSED:
        undo_transposed(work, x);
        transform_back(block, x);
        break;
    }
}

/* A direction relative to the point. The Hessian of psi is -y skew^2. */
typedef struct {
    real x, y, skew, psi;
} relative;

static relative relative_to(const vc_block *block, const real *work, const real *direction) {
    real d[3] = {direction[0], direction[1], direction[2]};
    transform(block, d);
    real x = real_mul(d[0], work[X_INVERSE]);
    real y = real_mul(d[1], work[Y_INVERSE]);
    return (relative){x, y, real_sub(x, y), real_mul(slope(work, d), work[PSI_INVERSE])};
}

static void third(const vc_block *block, const real *work, const real *first, const real *second,
                  real *out) {
    relative a = relative_to(block, work, first);
    relative b = relative_to(block, work, second);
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
    transform(block, out);
}

const vc_barrier VC_REAL(vc_exponential_barrier) = {.degree = degree,
                                                    .work_size = work_size,
                                                    .unit = unit,
                                                    .contains = contains,
                                                    .shadow = shadow,
                                                    .locate = locate,
                                                    .map = map,
                                                    .third = third};

#if VC_REAL_BITS == 53

/* Past this, exp(-|ratio|) is lost in rounding. */
#define LARGEST_RATIO 45.0

/* z = p (e^ratio, 1, ratio) + q (-e^-ratio, 1 - ratio, 1) splits z into a point of the cone's
 * boundary and a normal there. The last two coordinates give p and q; this is what the first then
 * misses by, times a positive number. It increases where both p and q are positive. */
static double exponential_miss(const double z[3], double ratio) {
    double growth = exp(ratio);
    return ((ratio - 1) * z[2] + z[1]) * growth - (z[2] - ratio * z[1]) / growth -
           (ratio * (ratio - 1) + 1) * z[0];
}

static double exponential_ratio(const double z[3]) {
    double low = z[2] > 0 ? 1 - z[1] / z[2] : -INFINITY;
    double high = z[1] > 0 ? z[2] / z[1] : INFINITY;
    low = fmax(low, -LARGEST_RATIO);
    high = fmin(high, LARGEST_RATIO);
    if (low >= high) {
        return high < 0 ? -INFINITY : INFINITY;
    }
    if (low == -LARGEST_RATIO && exponential_miss(z, low) > 0) {
        return -INFINITY;
    }
    for (int k = 0; k < VC_BISECTIONS; k++) {
        double middle = (low + high) / 2;
        *(exponential_miss(z, middle) > 0 ? &high : &low) = middle;
    }
    return low;
}

static vc_code project(const vc_block *block, vc_cone_work *work, double *z) {
    (void)block, (void)work;
    if (z[1] > 0 && z[0] >= z[1] * exp(z[2] / z[1])) {
        return VC_OK;
    }
    if (z[2] > 0 && -z[0] >= z[2] * exp(z[1] / z[2] - 1)) {
        z[0] = z[1] = z[2] = 0;
        return VC_OK;
    }
    double ratio = z[1] <= 0 && z[2] <= 0 ? -INFINITY : exponential_ratio(z);
    if (!isfinite(ratio)) {
        z[0] = fmax(z[0], 0);
        z[1] = ratio < 0 ? fmax(z[1], 0) : 0;
        z[2] = fmin(z[2], 0);
        return VC_OK;
    }
    double ray[3] = {exp(ratio), 1, ratio};
    double length = fmax(0, vc_dot(3, ray, z)) / vc_dot(3, ray, ray);
    for (int k = 0; k < 3; k++) {
        z[k] = length * ray[k];
    }
    return VC_OK;
}

static bool is_curving(const vc_block *block, int k) {
    return k == (block->kind == VC_SET_EXPONENTIAL ? 1 : 2);
}

/* The lesser of the divisor and z0 - divisor exp(exponent). */
static void precise_depth(const vc_block *block, mpq_t *z, mpfr_ptr depth, mpfr_ptr divisor) {
    bool is_dual = block->kind == VC_SET_DUAL_EXPONENTIAL;
    mpfr_set_q(divisor, z[is_dual ? 2 : 1], MPFR_RNDN);
    mpfr_set_q(depth, z[is_dual ? 1 : 2], MPFR_RNDN);
    mpfr_div(depth, depth, divisor, MPFR_RNDN);
    if (is_dual) {
        mpfr_sub_ui(depth, depth, 1, MPFR_RNDN);
        mpfr_neg(divisor, divisor, MPFR_RNDN);
    }
    mpfr_exp(depth, depth, MPFR_RNDN);
    mpfr_mul(depth, depth, divisor, MPFR_RNDN);
    mpfr_sub_q(depth, depth, z[0], MPFR_RNDN);
    mpfr_neg(depth, depth, MPFR_RNDN);
    mpfr_min(depth, depth, divisor, MPFR_RNDN);
}

const vc_geometry vc_exponential_geometry = {.family = VC_FAMILY_BARRIER,
                                             .flops = {4000},
                                             .project = project,
                                             .depth = vc_barrier_depth,
                                             .is_curving = is_curving,
                                             .precise_depth = precise_depth};

#endif
