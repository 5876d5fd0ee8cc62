/* The generalised power cone and its dual. For z = (u, w), with weights a that sum to 1,
 *
 *     F = -log zeta - sum (1 - a_i) log u_i,   zeta = phi - |w|^2,   phi = c prod u_i^(2 a_i),
 *
 * where c = prod a_i^(-2 a_i) if z is in the dual power cone, and 1 otherwise. In the relative
 * changes e_i = du_i / u_i, with D_i = 2 a_i phi / zeta + 1 - a_i and b_i = a_i / sqrt D_i,
 *
 *     R'd = ( (I + alpha bb') sqrt(D) e,   sqrt(2 / zeta) (I + beta ww') (dw - shear (a.e) w) ). */
#include "cones/generic/barrier.h"

enum {
    LOG_C,      /* of the dual's phi */
    LOG_PRIMAL, /* the same for the cone of s */
    PHI,
    ZETA,
    TOTAL, /* phi + |w|^2 */
    SHEAR,
    TAIL_SCALE,
    ALPHA,
    ALPHA_INVERSE, /* (I + alpha bb')^-1 = I + alpha_inverse bb' */
    BETA,
    BETA_INVERSE,
    SCALARS
};

/* Offsets into the work space. `scales` are sqrt(D_i) / u_i. */
typedef struct {
    int heads, tails;
    int64_t a, b, scales, u, w;
} layout;

static layout layout_of(const vc_block *block) {
    int64_t m = block->order;
    return (layout){(int)m,          block->size - (int)m, SCALARS,        SCALARS + m,
                    SCALARS + 2 * m, SCALARS + 3 * m,      SCALARS + 4 * m};
}

static int degree(const vc_block *block) {
    return block->order + 1;
}

static int64_t work_size(const vc_block *block) {
    return layout_of(block).u + block->size;
}

static real total_weight(const vc_block *block) {
    real total = real_of(0);
    for (int i = 0; i < block->order; i++) {
        total = real_add(total, real_from_number(block->weights[i]));
    }
    return total;
}

static void prepare(const vc_block *block, real *work) {
    layout at = layout_of(block);
    real total = total_weight(block);
    real entropy = real_of(0);
    for (int i = 0; i < at.heads; i++) {
        real a = real_div(real_from_number(block->weights[i]), total);
        work[at.a + i] = a;
        entropy = real_msub(entropy, a, real_log(a));
    }
    work[block->kind == VC_SET_POWER ? LOG_C : LOG_PRIMAL] = real_scale(entropy, 2);
}

static void unit(const vc_block *block, real *z) {
    real total = total_weight(block);
    for (int i = 0; i < block->order; i++) {
        real a = real_div(real_from_number(block->weights[i]), total);
        z[i] = real_sqrt(real_add(real_of(1), a));
    }
}

/* The bound on |w|^2 on one side, or 0 unless u is positive. Powers are taken relative to u_0,
 * which keeps the logarithms, and with them their rounding errors, small. */
static real bound(const layout *at, const real *work, vc_ipm_side side, const real *u) {
    real logarithm = work[side == VC_DUAL ? LOG_C : LOG_PRIMAL];
    for (int i = 0; i < at->heads; i++) {
        if (!real_is_positive(u[i])) {
            return real_of(0);
        }
        if (i > 0) {
            logarithm = real_madd(logarithm, real_scale(work[at->a + i], 2),
                                  real_log(real_div(u[i], u[0])));
        }
    }
    return real_mul(real_square(u[0]), real_exp(logarithm));
}

static real tail_square(const layout *at, const real *point) {
    return vc_dot(at->tails, point + at->heads, point + at->heads);
}

static bool contains(const vc_block *block, const real *work, vc_ipm_side side, const real *point) {
    layout at = layout_of(block);
    return real_gt(bound(&at, work, side, point), tail_square(&at, point));
}

/* The y in (0, 1) with sum 2 a_i log(1 + y / a_i) - log(1 - y^2) = margin, by Newton's method
 * within a bracket. */
static double solve_shadow(int count, const real *weights, double margin) {
    double low = 0;
    double high = sqrt(-expm1(-margin));
    double y = fmin(margin / (2 * count), high);
    for (int pass = 0; pass < 60; pass++) {
        double excess = -log1p(-y * y) - margin;
        double slope = 2 * y / (1 - y * y);
        for (int i = 0; i < count; i++) {
            double a = real_to_double(weights[i]);
            excess += 2 * a * log1p(y / a);
            slope += 2 * a / (a + y);
        }
        *(excess > 0 ? &high : &low) = y;
        double next = y - excess / slope;
        if (fabs(next - y) <= 1e-7 * y * (1 - y) + 1e-15 * y) {
            return next;
        }
        y = next > low && next < high ? next : (low + high) / 2;
    }
    return y;
}

/* With k = 2 phi / zeta = 1 + 1 / y, the shadow of s is u_i = (a_i / y + 1) / s_i and
 * w = -phi s_w / k. */
static bool shadow(const vc_block *block, const real *work, const real *s, real *z) {
    layout at = layout_of(block);
    real limit = bound(&at, work, VC_PRIMAL, s);
    real slack = real_div(real_sub(limit, tail_square(&at, s)), limit);
    if (!real_is_positive(slack)) {
        return false;
    }
    double rough = real_to_double(slack);
    real y_inverse = real_of(1);
    if (rough < 1e-100) {
        y_inverse = real_div(real_of(2 * at.heads), slack);
    } else if (rough < 1 - 1e-14) {
        y_inverse = real_of(1 / solve_shadow(at.heads, work + at.a, -log1p(-rough)));
    }
    for (int i = 0; i < at.heads; i++) {
        z[i] = real_div(real_madd(real_of(1), work[at.a + i], y_inverse), s[i]);
    }
    real factor = real_div(bound(&at, work, VC_DUAL, z), real_sub(real_of(-1), y_inverse));
    for (int i = at.heads; i < block->size; i++) {
        z[i] = real_mul(factor, s[i]);
    }
    return true;
}

static bool locate(const vc_block *block, real *work, const real *z) {
    layout at = layout_of(block);
    real one = real_of(1);
    real square = tail_square(&at, z);
    work[PHI] = bound(&at, work, VC_DUAL, z);
    work[ZETA] = real_sub(work[PHI], square);
    if (!real_is_positive(work[ZETA])) {
        return false;
    }
    vc_copy(block->size, z, work + at.u);
    work[TOTAL] = real_add(work[PHI], square);
    work[SHEAR] = real_div(real_scale(work[PHI], 2), work[TOTAL]);
    real two_by_zeta = real_div(real_of(2), work[ZETA]);
    real k = real_mul(work[PHI], two_by_zeta);
    real rho_square =
        real_of(0); /* the eigenvalue of (I + alpha bb')^2 on b, with no cancellation */
    for (int i = 0; i < at.heads; i++) {
        real a = work[at.a + i];
        real root = real_sqrt(real_madd(real_sub(one, a), k, a));
        work[at.b + i] = real_div(a, root);
        work[at.scales + i] = real_div(root, z[i]);
        real share = real_div(real_madd(real_sub(one, a), work[SHEAR], a), root);
        rho_square = real_madd(rho_square, work[at.b + i], share);
    }
    real rho = real_sqrt(rho_square);
    real b_square = vc_dot(at.heads, work + at.b, work + at.b);
    work[ALPHA] = real_div(real_sub(rho, one), b_square);
    work[ALPHA_INVERSE] = real_neg(real_div(work[ALPHA], rho));
    real sigma = real_sqrt(real_div(work[TOTAL], work[ZETA]));
    work[BETA] = real_div(two_by_zeta, real_add(sigma, one));
    work[BETA_INVERSE] = real_neg(real_div(work[BETA], sigma));
    work[TAIL_SCALE] = real_sqrt(two_by_zeta);
    return true;
}

/* x = (I + factor vv') x */
static void stretch(int count, real factor, const real *v, real *x) {
    vc_axpy(count, real_mul(factor, vc_dot(count, v, x)), v, x);
}

static void scale_heads(const layout *at, const real *work, bool inverse, real *x) {
    for (int i = 0; i < at->heads; i++) {
        x[i] = (inverse ? real_div : real_mul)(x[i], work[at->scales + i]);
    }
}

/* R' is the product of these three: the scaling of the heads, then the shear, then
 * the stretches. */
static void shear(const layout *at, const real *work, bool transposed, bool inverse, real *x) {
    real factor = inverse ? work[SHEAR] : real_neg(work[SHEAR]);
    const real *b = work + at->b;
    const real *w = work + at->w;
    if (transposed) {
        vc_axpy(at->heads, real_mul(factor, vc_dot(at->tails, w, x + at->heads)), b, x);
    } else {
        vc_axpy(at->tails, real_mul(factor, vc_dot(at->heads, b, x)), w, x + at->heads);
    }
}

static void stretch_both(const layout *at, const real *work, bool inverse, real *x) {
    stretch(at->heads, work[inverse ? ALPHA_INVERSE : ALPHA], work + at->b, x);
    stretch(at->tails, work[inverse ? BETA_INVERSE : BETA], work + at->w, x + at->heads);
    vc_scal(at->tails, inverse ? real_inverse(work[TAIL_SCALE]) : work[TAIL_SCALE], x + at->heads);
}

static void map(const vc_block *block, const real *work, vc_root_map which, real *x) {
    layout at = layout_of(block);
    bool inverse = which == VC_ROOT_INVERSE || which == VC_ROOT_INVERSE_TRANSPOSED;
    bool transposed_shear = which == VC_ROOT || which == VC_ROOT_INVERSE;
    if (which == VC_ROOT_TRANSPOSED || which == VC_ROOT_INVERSE) {
        scale_heads(&at, work, inverse, x);
        shear(&at, work, transposed_shear, inverse, x);
        stretch_both(&at, work, inverse, x);
    } else {
        stretch_both(&at, work, inverse, x);
        shear(&at, work, transposed_shear, inverse, x);
        scale_heads(&at, work, inverse, x);
    }
}

/* The relative changes of phi and of zeta along a direction. */
typedef struct {
    real phi, zeta;
} rates;

static rates rates_along(const layout *at, const real *work, const real *d) {
    real phi = real_of(0);
    for (int i = 0; i < at->heads; i++) {
        phi = real_madd(phi, real_scale(work[at->a + i], 2), real_div(d[i], work[at->u + i]));
    }
    real radial = real_scale(vc_dot(at->tails, work + at->w, d + at->heads), 2);
    return (rates){phi, real_div(real_sub(real_mul(work[PHI], phi), radial), work[ZETA])};
}

static void third(const vc_block *block, const real *work, const real *p, const real *q,
                  real *out) {
    layout at = layout_of(block);
    rates along_p = rates_along(&at, work, p);
    rates along_q = rates_along(&at, work, q);
    real ratio = real_div(work[PHI], work[ZETA]);
    real curvature = real_mul(along_p.phi, along_q.phi); /* becomes phi''[p, q] / phi */
    for (int i = 0; i < at.heads; i++) {
        out[i] = real_div(real_mul(p[i], q[i]), real_square(work[at.u + i]));
        curvature = real_msub(curvature, real_scale(work[at.a + i], 2), out[i]);
    }
    real tails = real_div(real_scale(vc_dot(at.tails, p + at.heads, q + at.heads), 2), work[ZETA]);
    /* The weight of zeta' / (2 zeta) in the result. */
    real normal =
        real_msub(real_madd(tails, real_scale(along_p.zeta, 2), along_q.zeta), ratio, curvature);
    real shared = real_add(normal, curvature);
    shared = real_msub(real_msub(shared, along_p.phi, along_q.zeta), along_q.phi, along_p.zeta);
    for (int i = 0; i < at.heads; i++) {
        real a = work[at.a + i];
        real linear = real_madd(real_mul(p[i], real_sub(along_q.zeta, along_q.phi)), q[i],
                                real_sub(along_p.zeta, along_p.phi));
        real sum =
            real_add(real_add(shared, real_div(linear, work[at.u + i])), real_scale(out[i], 2));
        sum = real_madd(real_mul(real_sub(real_of(1), a), out[i]), real_mul(ratio, a), sum);
        out[i] = real_div(sum, work[at.u + i]);
    }
    for (int i = at.heads; i < block->size; i++) {
        real sum = real_madd(real_mul(p[i], along_q.zeta), q[i], along_p.zeta);
        out[i] = real_div(real_msub(sum, normal, work[at.u + i]), work[ZETA]);
    }
}

const vc_barrier VC_REAL(vc_power_barrier) = {.degree = degree,
                                              .work_size = work_size,
                                              .prepare = prepare,
                                              .unit = unit,
                                              .contains = contains,
                                              .shadow = shadow,
                                              .locate = locate,
                                              .map = map,
                                              .third = third};

#if VC_REAL_BITS == 53

/* The positive root of x^2 - z x = product, without cancellation. */
static double positive_root(double z, double product) {
    double root = sqrt(z * z + 4 * product);
    return z >= 0 ? (z + root) / 2 : 2 * product / (root - z);
}

/* The logarithm of the weighted mean of the leading coordinates, once a multiplier has raised them.
 */
static double raised_mean(const vc_block *block, double total, const double *z, double product) {
    double sum = 0;
    for (int k = 0; k < block->order; k++) {
        double weight = block->weights[k].value / total;
        sum += weight * log(positive_root(z[k], weight * product));
    }
    return sum;
}

/* If the tail's norm shrinks from `tail` to r, optimality raises each leading coordinate to the
 * root for its weight times r (tail - r). Their mean exceeds r below the answer, and not above it.
 * Both r and tail - r may be tiny, so the search is for the logarithm of their ratio. */
static vc_code project(const vc_block *block, vc_cone_work *work, double *z) {
    (void)work;
    int rest = block->size - block->order;
    double tail = vc_norm2(rest, z + block->order);
    double total = total_weight(block);
    double kept = tail;
    double product = 0;
    if (tail > 0 && raised_mean(block, total, z, 0) < log(tail)) {
        double low = -200;
        double high = 200;
        for (int k = 0; k < VC_BISECTIONS; k++) {
            double middle = (low + high) / 2;
            double odds = exp(middle);
            kept = tail / (1 + 1 / odds);
            product = kept * tail / (1 + odds);
            *(raised_mean(block, total, z, product) > log(kept) ? &low : &high) = middle;
        }
        kept = fmin(kept, exp(raised_mean(block, total, z, product)));
        vc_scal(rest, kept / tail, z + block->order);
    }
    for (int k = 0; k < block->order; k++) {
        z[k] = positive_root(z[k], block->weights[k].value / total * product);
    }
    return VC_OK;
}

static bool is_curving(const vc_block *block, int k) {
    return k >= block->order;
}

static void set_weight(const vc_block *cone, int k, mpfr_ptr out) {
    if (cone->weights[k].exact) {
        mpfr_set_q(out, cone->weights[k].exact->rational, MPFR_RNDN);
    } else {
        mpfr_set_d(out, cone->weights[k].value, MPFR_RNDN);
    }
}

/* The least of the weighted coordinates and their mean less the norm of the rest. */
static void precise_depth(const vc_block *cone, mpq_t *z, mpfr_ptr depth, mpfr_ptr term) {
    mpfr_t total;
    mpfr_t exponent;
    mpfr_t mean;
    mpfr_inits2(mpfr_get_prec(depth), total, exponent, mean, (mpfr_ptr)NULL);
    mpfr_set_zero(total, 1);
    for (int k = 0; k < cone->order; k++) {
        set_weight(cone, k, term);
        mpfr_add(total, total, term, MPFR_RNDN);
    }
    mpfr_set_ui(mean, 1, MPFR_RNDN);
    mpfr_set_inf(depth, 1);
    for (int k = 0; k < cone->order; k++) {
        set_weight(cone, k, exponent);
        mpfr_div(exponent, exponent, total, MPFR_RNDN);
        mpfr_set_q(term, z[k], MPFR_RNDN);
        mpfr_min(depth, depth, term, MPFR_RNDN);
        if (cone->kind == VC_SET_DUAL_POWER) {
            mpfr_div(term, term, exponent, MPFR_RNDN);
        }
        mpfr_pow(term, term, exponent, MPFR_RNDN);
        mpfr_mul(mean, mean, term, MPFR_RNDN);
    }
    mpfr_set_zero(total, 1);
    for (int k = cone->order; k < cone->size; k++) {
        mpfr_set_q(term, z[k], MPFR_RNDN);
        mpfr_hypot(total, total, term, MPFR_RNDN);
    }
    mpfr_sub(mean, mean, total, MPFR_RNDN);
    mpfr_min(depth, depth, mean, MPFR_RNDN);
    mpfr_clears(total, exponent, mean, (mpfr_ptr)NULL);
}

const vc_geometry vc_power_geometry = {.family = VC_FAMILY_BARRIER,
                                       .is_mean = true,
                                       .flops = {4000},
                                       .project = project,
                                       .depth = vc_barrier_depth,
                                       .is_curving = is_curving,
                                       .precise_depth = precise_depth};

#endif
