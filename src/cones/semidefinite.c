/* The cone of semidefinite matrices. */
#define VC_REAL_BITS 53
#include "cones/cone.h"

#include "linalg/dense.h"
#include "linalg/eigen.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* The whole matrix z - shift I, with the entries off the diagonal times `share`.
 */
static void unpack(const vc_block *block, double share, const double *z, double shift,
                   double *full) {
    size_t n = (size_t)block->order;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            full[i * n + j] = full[j * n + i] = *z++ * share;
        }
        full[i * n + i] = *z++ - shift;
    }
}

/* Each row's sum of magnitudes, with the entries off the diagonal times `share`. */
static void sum_rows(int order, const double *z, double share, double *sums) {
    for (int i = 0; i < order; i++) {
        for (int j = 0; j < i; j++, z++) {
            sums[i] += fabs(*z) * share;
            sums[j] += fabs(*z) * share;
        }
        sums[i] += fabs(*z++);
    }
}

/* Gershgorin's bound, where that is enough or nearly exact. Otherwise NaN. */
static double depth_by_dominance(const vc_block *block, bool dual, const double *z, double enough,
                                 double *sums) {
    sum_rows(block->order, z, dual ? 0.5 : 1, sums);
    double lower = INFINITY;
    double upper = INFINITY;
    for (int i = 0; i < block->order; i++) {
        double diagonal = z[vc_packed_index(i, i)];
        lower = fmin(lower, diagonal - (sums[i] - fabs(diagonal)));
        upper = fmin(upper, diagonal);
    }
    return lower >= enough || upper - lower <= 1e-3 * fabs(upper) ? lower : NAN;
}

static vc_code matrix_depth(const vc_block *block, vc_cone_work *work, bool dual, const double *z,
                            double enough, double *depth) {
    int n = block->order;
    size_t count = ((size_t)n + 1) * (size_t)n;
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, count, sizeof(double)));
    double *values = work->reals;
    double *full = values + n;
    vc_zero(n, values);
    *depth = depth_by_dominance(block, dual, z, enough, values);
    if (!isnan(*depth)) {
        return VC_OK;
    }
    *depth = enough;
    unpack(block, dual ? 0.5 : 1, z, enough, full);
    if (vc_cholesky(work->team, n, full, n)) {
        return VC_OK;
    }
    unpack(block, dual ? 0.5 : 1, z, 0, full);
    vc_code code = vc_eigen(work->team, n, full, false, values);
    *depth = code == VC_OK ? values[0] : -INFINITY;
    return code == VC_UNPROVEN ? VC_OK : code;
}

static void add_packed(int n, const double *upper, double *z) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            *z++ += upper[(size_t)i * n + j] * (i == j ? 1 : M_SQRT2);
        }
    }
}

/* Builds the positive part, or removes the negative one, whichever has the lower rank. */
static vc_code project(const vc_block *block, vc_cone_work *work, double *z) {
    int n = block->order;
    size_t square = (size_t)n * n;
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, 2 * square + n, sizeof(double)));
    double *vectors = work->reals;
    double *values = vectors + square;
    double *part = values + n;
    unpack(block, M_SQRT1_2, z, 0, vectors);
    VC_TRY(vc_eigen(work->team, n, vectors, true, values));
    int negative = 0;
    while (negative < n && values[negative] < 0) {
        negative++;
    }
    int first = 2 * negative <= n ? 0 : negative;
    int rank = first == 0 ? negative : n - negative;
    if (first > 0) {
        memset(z, 0, (size_t)vc_packed_size(n) * sizeof *z);
    }
    for (int k = first; k < first + rank; k++) {
        cblas_dscal(n, sqrt(fabs(values[k])), vectors + (size_t)k * n, 1);
    }
    if (rank > 0) {
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, n, rank, 1,
                    vectors + (size_t)first * n, n, 0, part, n);
        add_packed(n, part, z);
    }
    return VC_OK;
}

const vc_geometry vc_semidefinite_geometry = {
    .family = VC_FAMILY_MATRIX, .flops = {2000, 12}, .project = project, .depth = matrix_depth};
