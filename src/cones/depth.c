#include "cones/depth.h"

#include "derive/subjects/questions.h"
#include "model/coordinates.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum { BISECTIONS = 64 };

void vc_cone_add_unit(const vc_block *block, double amount, double *z) {
    if (block->kind == VC_SET_SEMIDEFINITE) {
        for (int i = 0; i < block->order; i++) {
            z[vc_packed_index(i, i)] += amount;
        }
        return;
    }
    for (int k = 0; k < block->size; k++) {
        z[k] += amount * vc_cone_centre(block, k);
    }
}

static double length(const double *z, int count) {
    return cblas_dnrm2(count, z, 1);
}

static bool in_power_cone(const vc_block *block, bool dual, const double *z, double shift) {
    double total = 0;
    for (int k = 0; k < block->order; k++) {
        total += block->weights[k].value;
    }
    double logarithm = 0;
    for (int k = 0; k < block->order; k++) {
        double share = block->weights[k].value / total;
        logarithm += share * log((z[k] - shift) / (dual ? share : 1));
    }
    return exp(logarithm) >= length(z + block->order, block->size - block->order);
}

/* Whether z - shift e is in an exponential or power cone. */
static bool contains(const vc_block *block, vc_set_kind kind, const double *z, double shift) {
    if (kind == VC_SET_POWER || kind == VC_SET_DUAL_POWER) {
        return in_power_cone(block, kind == VC_SET_DUAL_POWER, z, shift);
    }
    double a = z[0] - shift;
    double b = z[1] - shift;
    double c = z[2] + shift;
    return kind == VC_SET_EXPONENTIAL ? b > 0 && a >= b * exp(c / b)
                                      : c < 0 && a >= -c * exp(b / c - 1);
}

static double bisected_depth(const vc_block *block, vc_set_kind kind, const double *z,
                             double enough) {
    if (contains(block, kind, z, enough)) {
        return enough;
    }
    double inside = -8 * length(z, block->size) - fabs(enough);
    double outside = enough;
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = inside / 2 + outside / 2;
        *(contains(block, kind, z, middle) ? &inside : &outside) = middle;
    }
    return inside;
}

/* The upper triangle, by columns, of z - shift I. */
static void unpack(const vc_block *block, bool dual, const double *z, double shift, double *full) {
    size_t n = (size_t)block->order;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            full[i * n + j] = dual ? *z++ / 2 : *z++;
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

static vc_code lapack_code(int info) {
    return info == 0 ? VC_OK : info == LAPACK_WORK_MEMORY_ERROR ? VC_NO_MEMORY : VC_UNPROVEN;
}

static vc_code matrix_depth(const vc_block *block, bool dual, const double *z, double enough,
                            double *depth) {
    int n = block->order;
    double *values = VC_NEW(double, ((size_t)n + 1) * (size_t)n);
    if (!values) {
        return VC_NO_MEMORY;
    }
    double *full = values + n;
    vc_code code = VC_OK;
    *depth = depth_by_dominance(block, dual, z, enough, values);
    if (isnan(*depth)) {
        unpack(block, dual, z, enough, full);
        *depth = enough;
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, full, n) != 0) {
            unpack(block, dual, z, 0, full);
            code = lapack_code(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'N', 'U', n, full, n, values));
            *depth = code == VC_OK ? values[0] : -INFINITY;
        }
    }
    free(values);
    return code == VC_NO_MEMORY ? code : VC_OK;
}

double vc_largest_magnitude(const double *z, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
        double size = isnan(z[k]) ? INFINITY : fabs(z[k]);
        largest = size > largest ? size : largest;
    }
    return largest;
}

vc_code vc_cone_depth(const vc_block *block, bool dual, const double *z, double enough,
                      double *depth) {
    if (isinf(vc_largest_magnitude(z, block->size)) || !isfinite(enough)) {
        *depth = -INFINITY;
    } else if (block->kind == VC_SET_SEMIDEFINITE) {
        VC_TRY(matrix_depth(block, dual, z, enough, depth));
    } else if (block->kind == VC_SET_SECOND_ORDER) {
        *depth = z[0] - length(z + 1, block->size - 1);
    } else if (block->kind == VC_SET_ROTATED) {
        *depth =
            (z[0] + z[1]) / 2 - hypot((z[0] - z[1]) / 2, length(z + 2, block->size - 2) / M_SQRT2);
    } else {
        *depth = bisected_depth(block, dual ? vc_dual_kind(block->kind) : block->kind, z, enough);
    }
    *depth = fmin(*depth, enough);
    return VC_OK;
}

vc_code vc_add_negative_part(const vc_block *block, bool dual, const double *z, double *out) {
    int n = block->order;
    size_t square = (size_t)n * (size_t)n;
    double *vectors = VC_NEW(double, 2 * square + (size_t)n);
    if (!vectors) {
        return VC_NO_MEMORY;
    }
    double *part = vectors + square;
    double *values = part + square;
    unpack(block, dual, z, 0, vectors);
    vc_code code =
        isinf(vc_largest_magnitude(z, block->size))
            ? VC_UNPROVEN
            : lapack_code(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'U', n, vectors, n, values));
    int negative = 0;
    for (; code == VC_OK && negative < n && values[negative] < 0; negative++) {
        cblas_dscal(n, sqrt(-values[negative]), vectors + (size_t)negative * (size_t)n, 1);
    }
    if (negative > 0) {
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, n, negative, 1, vectors, n, 0, part,
                    n);
        for (int i = 0; i < n; i++, part += n) {
            for (int j = 0; j <= i; j++) {
                *out++ += dual && j < i ? 2 * part[j] : part[j];
            }
        }
    }
    free(vectors);
    return code;
}
