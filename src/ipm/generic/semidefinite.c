/* The semidefinite cone with the HKM direction, G(D) = sym(Z D S^-1), which keeps the slack sparse.
 */
#include "ipm/generic/semidefinite.h"

#include "ipm/generic/lanczos.h"
#include "linalg/dense.h"

/* Up to this order, a trial factorisation is cheaper than Lanczos' method. */
enum { LARGEST_TRIAL = 32 };

typedef struct {
    const vc_shape *shape;
    vc_team *team;
    int n;
    int64_t area;
    bool sparse;
    real *inverse, *slack_factor, *dual_factor, *product, *scratch, *vectors;
    const real *change; /* what a step length is being found for */
} block;

static int degree(const vc_shape *shape) {
    return shape->order;
}

static int64_t work_size(const vc_shape *shape) {
    return 5 * (int64_t)shape->order * shape->order + vc_lanczos_work_size(shape->order);
}

static vc_code prepare(vc_cone *cone, vc_team *team) {
    block *b = cone->state = VC_NEW(block, 1);
    if (!b) {
        return VC_NO_MEMORY;
    }
    b->shape = cone->shape;
    b->team = team;
    b->n = cone->shape->order;
    b->area = (int64_t)b->n * b->n;
    b->sparse = (int64_t)cone->shape->size * (VC_REAL_BITS == 53 ? 24 : 3) < b->area;
    b->inverse = cone->work;
    b->slack_factor = b->inverse + b->area;
    b->dual_factor = b->slack_factor + b->area;
    b->product = b->dual_factor + b->area;
    b->scratch = b->product + b->area;
    b->vectors = b->scratch + b->area;
    return VC_OK;
}

static void release(vc_cone *cone) {
    free(cone->state);
}

const real *vc_semidefinite_inverse(const vc_cone *cone) {
    return ((const block *)cone->state)->inverse;
}

static void unit(const vc_shape *shape, vc_iterate *point) {
    for (int k = 0; k < shape->size; k++) {
        if (shape->first[k] == shape->second[k]) {
            point->s[shape->start + k] = point->z[shape->start + k] = real_of(1);
            point->z[shape->tail + (int64_t)shape->first[k] * (shape->order + 1)] = real_of(1);
        }
    }
}

static void unpack(const block *b, const real *rows, real *matrix) {
    const vc_shape *shape = b->shape;
    vc_zero(b->area, matrix);
    for (int k = 0; k < shape->size; k++) {
        int64_t i = shape->first[k];
        int64_t j = shape->second[k];
        matrix[i + j * b->n] = matrix[j + i * b->n] = rows[shape->start + k];
    }
}

/* The rows of the multiplier whose matrix is the symmetric part of `matrix`. */
static void gather(const block *b, const real *matrix, real *rows) {
    const vc_shape *shape = b->shape;
    for (int k = 0; k < shape->size; k++) {
        int64_t i = shape->first[k];
        int64_t j = shape->second[k];
        real entry = matrix[i + j * b->n];
        rows[shape->start + k] = i == j ? entry : real_add(entry, matrix[j + i * b->n]);
    }
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    block *b = cone->state;
    unpack(b, point->s, b->slack_factor);
    vc_copy(b->area, point->z + b->shape->tail, b->dual_factor);
    if (!vc_cholesky(b->team, b->n, b->slack_factor, b->n) ||
        !vc_cholesky(b->team, b->n, b->dual_factor, b->n)) {
        return false;
    }
    vc_copy(b->area, b->slack_factor, b->inverse);
    vc_cholesky_inverse(b->team, b->n, b->inverse, b->n);
    vc_mirror_lower(b->n, b->inverse, b->n);
    return true;
}

/* product = left * (the matrix with these rows), added to its old value if `keep`. */
static void multiply_by_rows(block *b, const real *left, const real *rows, bool keep) {
    const vc_shape *shape = b->shape;
    int n = b->n;
    if (!b->sparse) {
        unpack(b, rows, b->scratch);
        vc_gemm(b->team, VC_PLAIN, VC_PLAIN, n, n, n, real_of(1), left, n, b->scratch, n,
                real_of(keep), b->product, n);
        return;
    }
    if (!keep) {
        vc_zero(b->area, b->product);
    }
    for (int k = 0; k < shape->size; k++) {
        int64_t i = shape->first[k];
        int64_t j = shape->second[k];
        vc_axpy(n, rows[shape->start + k], left + i * n, b->product + j * n);
        if (i != j) {
            vc_axpy(n, rows[shape->start + k], left + j * n, b->product + i * n);
        }
    }
}

/* The rows of sym(product S^-1). */
static void gather_quotient(block *b, real *out) {
    const vc_shape *shape = b->shape;
    int n = b->n;
    if (!b->sparse) {
        vc_gemm(b->team, VC_PLAIN, VC_PLAIN, n, n, n, real_of(1), b->product, n, b->inverse, n,
                real_of(0), b->scratch, n);
        gather(b, b->scratch, out);
        return;
    }
    out += shape->start;
    vc_zero(shape->size, out);
    for (int64_t column = 0; column < n; column++) {
        const real *left = b->product + column * n;
        const real *right = b->inverse + column * n;
        for (int k = 0; k < shape->size; k++) {
            int i = shape->first[k];
            int j = shape->second[k];
            out[k] = real_madd(real_madd(out[k], left[i], right[j]), left[j], right[i]);
        }
    }
    for (int k = 0; k < shape->size; k++) {
        if (shape->first[k] == shape->second[k]) {
            out[k] = real_scale(out[k], 0.5);
        }
    }
}

static void multiply(vc_cone *cone, const vc_iterate *point, const real *in, real *out) {
    block *b = cone->state;
    multiply_by_rows(b, point->z + b->shape->tail, in, false);
    gather_quotient(b, out);
}

static void offset(vc_cone *cone, const vc_iterate *point, const vc_centring *centring, real *out) {
    block *b = cone->state;
    const vc_shape *shape = b->shape;
    if (centring->predictor) {
        multiply_by_rows(b, centring->predictor->z + shape->tail, centring->predictor->s, false);
        gather_quotient(b, out);
    } else {
        vc_zero(shape->size, out + shape->start);
    }
    for (int k = 0, row = shape->start; k < shape->size; k++, row++) {
        int64_t i = shape->first[k];
        int64_t j = shape->second[k];
        real centre =
            real_scale(real_mul(centring->target, b->inverse[i + j * b->n]), 1 + (i != j));
        out[row] = real_sub(real_sub(centre, point->z[row]), out[row]);
    }
}

static void recover(vc_cone *cone, const vc_iterate *point, const vc_recovery *recovery,
                    vc_iterate *direction) {
    block *b = cone->state;
    int n = b->n;
    const real *z = point->z + b->shape->tail;
    real *dz = direction->z + b->shape->tail;
    multiply_by_rows(b, z, direction->s, recovery->corrected);
    vc_trsm(b->team, VC_ON_RIGHT, VC_TRANSPOSED, n, n, b->slack_factor, n, b->product, n);
    vc_trsm(b->team, VC_ON_RIGHT, VC_PLAIN, n, n, b->slack_factor, n, b->product, n);
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = j; i < n; i++) {
            real sum = real_scale(real_add(b->product[i + j * n], b->product[j + i * n]), 0.5);
            sum = real_madd(sum, recovery->weight, z[i + j * n]);
            dz[i + j * n] = real_sub(real_mul(recovery->target, b->inverse[i + j * n]), sum);
        }
    }
    vc_mirror_lower(n, dz, n);
    gather(b, dz, direction->z);
}

static void map_slack(void *context, real *in, real *out) {
    const block *b = context;
    const vc_shape *shape = b->shape;
    vc_trsv(VC_TRANSPOSED, b->n, b->slack_factor, b->n, in);
    vc_zero(b->n, out);
    for (int k = 0; k < shape->size; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        out[i] = real_madd(out[i], b->change[k], in[j]);
        if (i != j) {
            out[j] = real_madd(out[j], b->change[k], in[i]);
        }
    }
    vc_trsv(VC_PLAIN, b->n, b->slack_factor, b->n, out);
}

static void map_dual(void *context, real *in, real *out) {
    const block *b = context;
    vc_trsv(VC_TRANSPOSED, b->n, b->dual_factor, b->n, in);
    vc_symv(b->n, real_of(1), b->change, b->n, in, real_of(0), out);
    vc_trsv(VC_PLAIN, b->n, b->dual_factor, b->n, out);
}

static bool survives(block *b, vc_ipm_side side, const vc_iterate *point,
                     const vc_iterate *direction, double step) {
    if (side == VC_PRIMAL) {
        unpack(b, point->s, b->product);
        unpack(b, direction->s, b->scratch);
        vc_axpy(b->area, real_of(step), b->scratch, b->product);
    } else {
        vc_copy(b->area, point->z + b->shape->tail, b->product);
        vc_axpy(b->area, real_of(step), direction->z + b->shape->tail, b->product);
    }
    return vc_cholesky(b->team, b->n, b->product, b->n);
}

static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    block *b = cone->state;
    if (b->n <= LARGEST_TRIAL && survives(b, side, point, direction, limit)) {
        return limit;
    }
    b->change = side == VC_PRIMAL ? direction->s + b->shape->start : direction->z + b->shape->tail;
    return vc_lanczos_reach(b->n, side == VC_PRIMAL ? map_slack : map_dual, b, limit, b->vectors);
}

const vc_cone_methods vc_semidefinite_cone = {.degree = degree,
                                              .work_size = work_size,
                                              .prepare = prepare,
                                              .release = release,
                                              .unit = unit,
                                              .scale = scale,
                                              .multiply = multiply,
                                              .offset = offset,
                                              .reach = reach,
                                              .recover = recover};
