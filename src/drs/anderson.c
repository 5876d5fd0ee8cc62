#include "drs/anderson.h"

#include "drs/budgets.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum { MEMORY = VC_ANDERSON_MEMORY };

vc_code vc_anderson_init(int size, vc_anderson *out) {
    *out = (vc_anderson){.size = size,
                         .images = VC_NEW(double, (size_t)size *MEMORY),
                         .residuals = VC_NEW(double, (size_t)size *MEMORY),
                         .last_image = VC_NEW(double, size),
                         .last_residual = VC_NEW(double, size)};
    return out->images && out->residuals && out->last_image && out->last_residual ? VC_OK
                                                                                  : VC_NO_MEMORY;
}

void vc_anderson_clear(vc_anderson *anderson) {
    free(anderson->images);
    free(anderson->residuals);
    free(anderson->last_image);
    free(anderson->last_residual);
    *anderson = (vc_anderson){0};
}

static void correlate(const vc_anderson *a, int count, const double *v, double *out) {
    cblas_dgemv(CblasColMajor, CblasTrans, a->size, count, 1, a->residuals, a->size, v, 1, 0, out,
                1);
}

/* Returns how many differences are now remembered. */
static int remember(vc_anderson *a, const double *residual, const double *image) {
    int count = a->seen < MEMORY ? a->seen : MEMORY;
    int slot = (a->seen + MEMORY - 1) % MEMORY;
    double *image_change = a->images + (size_t)slot * a->size;
    double *residual_change = a->residuals + (size_t)slot * a->size;
    for (int k = 0; k < a->size; k++) {
        image_change[k] = image[k] - a->last_image[k];
        residual_change[k] = residual[k] - a->last_residual[k];
        a->last_image[k] = image[k];
        a->last_residual[k] = residual[k];
    }
    if (count > 0) {
        correlate(a, count, residual_change, a->gram[slot]);
    }
    for (int k = 0; k < count; k++) {
        a->gram[k][slot] = a->gram[slot][k];
    }
    a->seen++;
    return count;
}

bool vc_anderson_advance(vc_anderson *anderson, const double *residual, double *z) {
    cblas_daxpy(anderson->size, 1, residual, 1, z, 1);
    int count = anderson->size > 0 ? remember(anderson, residual, z) : 0;
    if (count == 0) {
        return false;
    }
    double system[MEMORY][MEMORY];
    double weights[MEMORY];
    double trace = 0;
    for (int i = 0; i < count; i++) {
        trace += anderson->gram[i][i];
    }
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            system[i][j] = anderson->gram[i][j] + (i == j ? VC_DRS_DAMPING * trace : 0);
        }
    }
    correlate(anderson, count, residual, weights);
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', count, 1, system[0], MEMORY, weights, MEMORY) !=
            0 ||
        !(cblas_dnrm2(count, weights, 1) <= VC_DRS_LARGEST_WEIGHTS)) {
        return false;
    }
    cblas_dgemv(CblasColMajor, CblasNoTrans, anderson->size, count, -1, anderson->images,
                anderson->size, weights, 1, 1, z, 1);
    return true;
}
