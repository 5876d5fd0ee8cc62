/* A large matrix goes through the stages of LAPACK's dsyevd in pieces, with a poll between them. */
#include "linalg/eigen.h"

#include "linalg/budgets.h"

#include <cblas.h>
#include <lapacke.h>
#include <limits.h>
#include <string.h>

enum { PANEL = 32 };

/* LAPACKE has no wrapper for this. */
void dlatrd_(const char *triangle, const int *n, const int *width, double *a, const int *lda,
             double *off, double *tau, double *w, const int *ldw, size_t triangle_length);

typedef struct {
    const vc_team *team;
    int n;
    double *a, *diagonal, *off, *tau, *work;
    int *integers;
    int work_size, integer_count;
} eigenproblem;

static vc_code code_of(int info) {
    return info == 0 ? VC_OK : VC_UNPROVEN;
}

static vc_code tridiagonalise(const eigenproblem *e) {
    int n = e->n;
    int order = n;
    for (const int width = PANEL; order > 2 * width; order -= width) {
        VC_TRY(vc_team_should_stop(e->team) ? VC_STOPPED : VC_OK);
        int rest = order - width;
        dlatrd_("U", &order, &width, e->a, &n, e->off, e->tau, e->work, &n, 1);
        cblas_dsyr2k(CblasColMajor, CblasUpper, CblasNoTrans, rest, width, -1,
                     e->a + (int64_t)rest * n, n, e->work, n, 1, e->a, n);
        for (int64_t j = rest; j < order; j++) {
            e->diagonal[j] = e->a[j + j * n];
        }
    }
    return code_of(LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'U', order, e->a, n, e->diagonal, e->off,
                                       e->tau, e->work, e->work_size));
}

static vc_code find_vectors(const eigenproblem *e) {
    int n = e->n;
    double *vectors = e->work;
    double *work = vectors + (int64_t)n * n;
    int size = e->work_size - n * n;
    VC_TRY(code_of(LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', n, e->diagonal, e->off, vectors, n,
                                       work, size, e->integers, e->integer_count)));
    int strip = (int)(VC_PIECE_PRODUCTS / n / n) + 4 * PANEL;
    for (int first = 0; first < n; first += strip) {
        VC_TRY(vc_team_should_stop(e->team) ? VC_STOPPED : VC_OK);
        VC_TRY(code_of(LAPACKE_dormtr_work(LAPACK_COL_MAJOR, 'L', 'U', 'N', n,
                                           n - first < strip ? n - first : strip, e->a, n, e->tau,
                                           vectors + (int64_t)first * n, n, work, size)));
    }
    memcpy(e->a, vectors, (size_t)n * (size_t)n * sizeof *vectors);
    return VC_OK;
}

static vc_code decompose(const eigenproblem *e, bool with_vectors) {
    if (!e->team || e->n < VC_SMALLEST_POLLED_EIGEN_ORDER) {
        return code_of(LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, with_vectors ? 'V' : 'N', 'U', e->n,
                                           e->a, e->n, e->diagonal, e->work, e->work_size,
                                           e->integers, e->integer_count));
    }
    VC_TRY(tridiagonalise(e));
    return with_vectors ? find_vectors(e) : code_of(LAPACKE_dsterf_work(e->n, e->diagonal, e->off));
}

vc_code vc_eigen(const vc_team *team, int n, double *a, bool with_vectors, double *values) {
    int64_t size = (with_vectors ? 2 * (int64_t)n + 6 : 2 * PANEL) * n + 1;
    VC_TRY(size <= INT_MAX ? VC_OK : VC_LIMIT);
    double *reals = VC_NEW(double, size + 2 * (int64_t)n);
    int *integers = VC_NEW(int, 5 * n + 3);
    vc_code code = VC_NO_MEMORY;
    if (reals && integers) {
        eigenproblem e = {
            team,     n,         a,        values, reals, reals + n, reals + 2 * (int64_t)n,
            integers, (int)size, 5 * n + 3};
        code = decompose(&e, with_vectors);
    }
    free(reals);
    free(integers);
    return code;
}
