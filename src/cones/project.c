#include "cones/project.h"

#include <cblas.h>
#include <lapacke.h>
#include <limits.h>
#include <math.h>
#include <string.h>

void vc_cone_work_clear(vc_cone_work *work) {
    free(work->reals);
    free(work->integers);
    *work = (vc_cone_work){0};
}

static void project_second_order(int size, double *z) {
    double tail = cblas_dnrm2(size - 1, z + 1, 1);
    if (tail <= z[0]) {
        return;
    }
    z[0] = fmax(0, (z[0] + tail) / 2);
    cblas_dscal(size - 1, tail > 0 ? z[0] / tail : 0, z + 1, 1);
}

/* Maps a rotated cone to a second-order one, and back. */
static void reflect(double *z) {
    double sum = (z[0] + z[1]) * M_SQRT1_2;
    z[1] = (z[0] - z[1]) * M_SQRT1_2;
    z[0] = sum;
}

static void unpack(int n, const double *z, double *upper) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            upper[(size_t)i * n + j] = *z++ * (i == j ? 1 : M_SQRT1_2);
        }
    }
}

static void add_packed(int n, const double *upper, double *z) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            *z++ += upper[(size_t)i * n + j] * (i == j ? 1 : M_SQRT2);
        }
    }
}

/* Builds the positive part, or removes the negative one, whichever has the lower rank. */
static vc_code project_semidefinite(int n, vc_cone_work *work, double *z) {
    size_t square = (size_t)n * n;
    size_t spare = 2 * square + 6 * (size_t)n + 1;
    int integers = 5 * n + 3;
    VC_TRY(spare <= INT_MAX ? VC_OK : VC_LIMIT);
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, square + n + spare, sizeof(double)));
    VC_TRY(vc_reserve(&work->integers, &work->integer_capacity, integers, sizeof(int)));
    double *vectors = work->reals;
    double *values = vectors + square;
    double *part = values + n;
    unpack(n, z, vectors);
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

/* Moreau: the projection of z onto a dual cone is z plus that of -z onto the cone. */
static vc_code project_by_duality(const vc_block *block, vc_cone_work *work, double *z) {
    VC_TRY(vc_reserve(&work->reals, &work->real_capacity, (size_t)block->size, sizeof(double)));
    for (int k = 0; k < block->size; k++) {
        work->reals[k] = -z[k];
    }
    if (block->kind == VC_SET_DUAL_POWER) {
        vc_project_power(block, work->reals);
    } else {
        vc_project_exponential(work->reals);
    }
    cblas_daxpy(block->size, 1, work->reals, 1, z, 1);
    return VC_OK;
}

vc_code vc_project_cone(const vc_block *block, vc_cone_work *work, double *z) {
    switch (block->kind) {
    case VC_SET_SECOND_ORDER:
        project_second_order(block->size, z);
        return VC_OK;
    case VC_SET_ROTATED:
        reflect(z);
        project_second_order(block->size, z);
        reflect(z);
        return VC_OK;
    case VC_SET_SEMIDEFINITE:
        return project_semidefinite(block->order, work, z);
    case VC_SET_EXPONENTIAL:
        vc_project_exponential(z);
        return VC_OK;
    case VC_SET_POWER:
        vc_project_power(block, z);
        return VC_OK;
    default:
        return project_by_duality(block, work, z);
    }
}
