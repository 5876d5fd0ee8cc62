/* The cone of semidefinite matrices. */
#include "cones/cone.h"

#include <cblas.h>
#include <lapacke.h>
#include <limits.h>
#include <math.h>
#include <string.h>

/* The upper triangle, by columns, of z - shift I, with the entries off the diagonal times `share`.
 */
static void unpack(const vc_block *block, double share, const double *z, double shift,
                   double *full) {
    size_t n = (size_t)block->order;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            full[i * n + j] = *z++ * share;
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

static vc_code matrix_depth(const vc_block *block, bool dual, const double *z, double enough,
                            double *depth) {
    int n = block->order;
    double *values = VC_NEW(double, ((size_t)n + 1) * (size_t)n);
    if (!values) {
        return VC_NO_MEMORY;
    }
    double *full = values + n;
    int info = 0;
    *depth = depth_by_dominance(block, dual, z, enough, values);
    if (isnan(*depth)) {
        unpack(block, dual ? 0.5 : 1, z, enough, full);
        *depth = enough;
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, full, n) != 0) {
            unpack(block, dual ? 0.5 : 1, z, 0, full);
            info = LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'N', 'U', n, full, n, values);
            *depth = info == 0 ? values[0] : -INFINITY;
        }
    }
    free(values);
    return info == LAPACK_WORK_MEMORY_ERROR ? VC_NO_MEMORY : VC_OK;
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
    size_t spare = 2 * square + 6 * (size_t)n + 1;
    int integers = 5 * n + 3;
    VC_TRY(spare <= INT_MAX ? VC_OK : VC_LIMIT);
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, square + n + spare, sizeof(double)));
    VC_TRY(vc_reserve(&work->integers, &work->integer_capacity, integers, sizeof(int)));
    double *vectors = work->reals;
    double *values = vectors + square;
    double *part = values + n;
    unpack(block, M_SQRT1_2, z, 0, vectors);
    if (LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', n, vectors, n, values, part, (int)spare,
                            work->integers, integers) != 0) {
        return VC_UNPROVEN;
    }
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
