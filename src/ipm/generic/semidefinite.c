/* The semidefinite cone with the HKM direction, G(D) = sym(Z D S^-1), which keeps the
 * slack sparse. */
#include "ipm/generic/semidefinite.h"

#include "ipm/generic/lanczos.h"
#include "ipm/generic/slack.h"
#include "linalg/dense.h"

enum { TILE = 32 };

typedef struct {
    const vc_shape *shape;
    vc_team *team;
    int n;
    int64_t area;
    vc_slack_factor *slack;
    vc_slack_product *sparse; /* NULL where dense products are faster */
    real *inverse, *dual_factor, *product, *scratch, *vectors;
    const real *change; /* what a step length is being found for */
} block;

static int degree(const vc_shape *shape) {
    return shape->order;
}

static int64_t work_size(const vc_shape *shape) {
    int matrices = vc_slack_is_sparse(shape) ? 3 : 4;
    return matrices * (int64_t)shape->order * shape->order + vc_lanczos_work_size(shape->order);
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
    b->vectors = cone->work;
    b->inverse = b->vectors + vc_lanczos_work_size(b->n);
    b->dual_factor = b->inverse + b->area;
    b->product = b->dual_factor + b->area;
    if (vc_slack_is_sparse(b->shape)) {
        VC_TRY(vc_slack_product_new(b->shape, team, &b->sparse));
    } else {
        b->scratch = b->product + b->area;
    }
    return vc_slack_factor_new(b->shape, team, &b->slack);
}

static void release(vc_cone *cone) {
    block *b = cone->state;
    if (b) {
        vc_slack_factor_free(b->slack);
        vc_slack_product_free(b->sparse);
        free(b);
    }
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

static bool goes_on(const block *b) {
    return !vc_team_should_stop(vc_team_for_pass(b->team, (double)b->area));
}

static bool scale(vc_cone *cone, const vc_iterate *point, real mu) {
    (void)mu;
    block *b = cone->state;
    if (!vc_slack_factorise(b->slack, point->s + b->shape->start)) {
        return false;
    }
    const real *z = point->z + b->shape->tail;
    for (int64_t j = 0; j < b->n; j++) {
        vc_copy(b->n - j, z + j * (b->n + 1), b->dual_factor + j * (b->n + 1));
    }
    if (!vc_cholesky(b->team, b->n, b->dual_factor, b->n)) {
        return false;
    }
    vc_slack_invert(b->slack, b->inverse);
    return goes_on(b);
}

/* product = left * (the matrix with these rows), added to its old value if `keep`. */
static void multiply_by_rows(block *b, const real *left, const real *rows, bool keep) {
    int n = b->n;
    if (b->sparse) {
        vc_slack_multiply(b->sparse, left, rows + b->shape->start, keep, b->product);
        return;
    }
    unpack(b, rows, b->scratch);
    vc_gemm(b->team, VC_PLAIN, VC_PLAIN, n, n, n, real_of(1), left, n, b->scratch, n, real_of(keep),
            b->product, n);
}

/* The rows of sym(product S^-1). */
static void gather_quotient(block *b, real *out) {
    int n = b->n;
    if (b->sparse) {
        vc_slack_gather(b->sparse, b->product, b->inverse, out + b->shape->start);
        return;
    }
    vc_gemm(b->team, VC_PLAIN, VC_PLAIN, n, n, n, real_of(1), b->product, n, b->inverse, n,
            real_of(0), b->scratch, n);
    gather(b, b->scratch, out);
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

typedef struct {
    const block *b;
    const vc_recovery *recovery;
    const real *z;
    real *dz;
} dual_change;

/* One column of tiles of dz = target S^-1 - weight Z - sym(product), and its mirror image. */
static void recover_tiles(void *context, int64_t task, int worker) {
    (void)worker;
    const dual_change *d = context;
    const real *product = d->b->product;
    int64_t n = d->b->n;
    int64_t left = task * TILE;
    int64_t right = left + TILE < n ? left + TILE : n;
    real target = d->recovery->target;
    real weight = d->recovery->weight;
    for (int64_t top = left; top < n; top += TILE) {
        int64_t bottom = top + TILE < n ? top + TILE : n;
        for (int64_t j = left; j < right; j++) {
            for (int64_t i = top > j ? top : j; i < bottom; i++) {
                real sum = real_scale(real_add(product[i + j * n], product[j + i * n]), 0.5);
                sum = real_madd(sum, weight, d->z[i + j * n]);
                d->dz[i + j * n] = d->dz[j + i * n] =
                    real_sub(real_mul(target, d->b->inverse[i + j * n]), sum);
            }
        }
    }
}

static void recover(vc_cone *cone, const vc_iterate *point, const vc_recovery *recovery,
                    vc_iterate *direction) {
    block *b = cone->state;
    dual_change d = {b, recovery, point->z + b->shape->tail, direction->z + b->shape->tail};
    multiply_by_rows(b, d.z, direction->s, recovery->corrected);
    vc_slack_divide(b->slack, b->product);
    vc_parallel_until_stop(vc_team_for_pass(b->team, (double)b->area), (b->n + TILE - 1) / TILE,
                           recover_tiles, &d);
    gather(b, d.dz, direction->z);
}

static bool map_slack(void *context, real *in, real *out) {
    const block *b = context;
    const vc_shape *shape = b->shape;
    vc_slack_solve_backward(b->slack, in);
    vc_zero(b->n, out);
    for (int k = 0; k < shape->size; k++) {
        int i = shape->first[k];
        int j = shape->second[k];
        out[i] = real_madd(out[i], b->change[k], in[j]);
        if (i != j) {
            out[j] = real_madd(out[j], b->change[k], in[i]);
        }
    }
    vc_slack_solve_forward(b->slack, out);
    return goes_on(b);
}

static bool map_dual(void *context, real *in, real *out) {
    const block *b = context;
    vc_trsv(VC_TRANSPOSED, b->n, b->dual_factor, b->n, in);
    vc_symv(b->n, real_of(1), b->change, b->n, in, real_of(0), out);
    vc_trsv(VC_PLAIN, b->n, b->dual_factor, b->n, out);
    return goes_on(b);
}

static bool survives(block *b, vc_ipm_side side, const vc_iterate *point,
                     const vc_iterate *direction, double step) {
    if (side == VC_PRIMAL) {
        const vc_shape *shape = b->shape;
        vc_zero(b->area, b->product);
        for (int k = 0, row = shape->start; k < shape->size; k++, row++) {
            b->product[shape->first[k] + shape->second[k] * b->n] =
                real_add(point->s[row], real_scale(direction->s[row], step));
        }
    } else {
        vc_copy(b->area, point->z + b->shape->tail, b->product);
        vc_axpy(b->area, real_of(step), direction->z + b->shape->tail, b->product);
    }
    return vc_cholesky(b->team, b->n, b->product, b->n);
}

static double reach(vc_cone *cone, vc_ipm_side side, const vc_iterate *point,
                    const vc_iterate *direction, double limit) {
    block *b = cone->state;
    if (b->n <= VC_LARGEST_TRIAL && survives(b, side, point, direction, limit)) {
        return limit;
    }
    b->change = side == VC_PRIMAL ? direction->s + b->shape->start : direction->z + b->shape->tail;
    return vc_lanczos_reach(b->n, side == VC_PRIMAL ? map_slack : map_dual, b, limit, b->vectors);
}

const vc_cone_methods vc_semidefinite_methods = {.degree = degree,
                                                 .work_size = work_size,
                                                 .prepare = prepare,
                                                 .release = release,
                                                 .unit = unit,
                                                 .scale = scale,
                                                 .multiply = multiply,
                                                 .offset = offset,
                                                 .reach = reach,
                                                 .recover = recover};
