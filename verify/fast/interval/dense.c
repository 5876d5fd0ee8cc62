#include "fast/interval/dense.h"

#include <cblas.h>

/* Up to this order, the a priori margin is as small as a measured one would be. */
enum { SMALLEST_MEASURED_ORDER = 8, MEASURED_ATTEMPTS = 2 };

/* Loads the matrix, less `shift` on the diagonal, or with a shift of 0 less the a priori margin. */
static bool load(const vc_dense *matrix, double shift, double *a) {
    int n = matrix->order;
    for (int i = 0; i < n; i++) {
        double *row = a + (size_t)i * (size_t)n;
        matrix->row(matrix->context, i, row);
        for (int j = 0; j <= i; j++) {
            if (!(fabs(row[j]) <= 4)) {
                return false;
            }
        }
        row[i] = vc_sub_down(row[i], shift > 0 ? shift : vc_cholesky_margin(row[i], i, n));
    }
    return true;
}

/* Estimates the shifted matrix's Rayleigh quotient along the direction of the failed pivot. */
static double failed_quotient(double *a, int order, int failed) {
    double *row = a + (size_t)failed * (size_t)order;
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, failed, a, order, row, 1);
    return row[failed] / (1 + cblas_ddot(failed, row, 1, row, 1));
}

static vc_code factor_shifted(const vc_dense *matrix, double shift, double *a,
                              const vc_proof_effort *effort, bool *close) {
    int n = matrix->order;
    int failed = 0;
    *close = load(matrix, shift, a);
    vc_code code = *close ? vc_dense_cholesky(a, n, effort, &failed) : VC_UNPROVEN;
    if (code == VC_UNPROVEN && *close) {
        double shifted = shift > 0 ? shift : vc_cholesky_margin(2, failed, n);
        *close = !(failed_quotient(a, n, failed) + shifted < -vc_gamma(32.0 * n));
    }
    return code;
}

/* A smaller shift than the a priori margin, justified by the factor's actual residual. */
static vc_code prove_by_residual(const vc_dense *matrix, double *a, const vc_proof_effort *effort,
                                 bool *close) {
    double shift = vc_gamma(2.0 * matrix->order);
    for (int attempt = 0; attempt < MEASURED_ATTEMPTS && isfinite(shift); attempt++) {
        double excess = 0;
        VC_TRY(factor_shifted(matrix, shift, a, effort, close));
        VC_TRY(vc_dense_residual(matrix, a, effort, &excess));
        if (excess > VC_UNDERFLOW) {
            return VC_OK;
        }
        shift = 2 * (shift - excess);
    }
    return VC_UNPROVEN;
}

vc_code vc_dense_definite(const vc_dense *matrix, const vc_proof_effort *effort, bool *close) {
    double *a = VC_NEW(double, (size_t)matrix->order *(size_t)matrix->order);
    if (!a) {
        return VC_NO_MEMORY;
    }
    vc_code code = factor_shifted(matrix, 0, a, effort, close);
    if (code == VC_UNPROVEN && *close && matrix->order > SMALLEST_MEASURED_ORDER) {
        code = prove_by_residual(matrix, a, effort, close);
    }
    free(a);
    return code;
}
