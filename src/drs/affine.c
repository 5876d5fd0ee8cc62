#define VC_REAL_BITS 53

#include "drs/affine.h"

#include "drs/budgets.h"
#include "linalg/sparse_ldl.h"

#include <cblas.h>
#include <string.h>

struct vc_affine {
    const vc_scaled *scaled;
    vc_team *team;
    vc_ldl_analysis *analysis;
    vc_ldl *ldl;
    double factor; /* NaN until there is a factorisation */
    int refinements;
    double *given, *residual;
};

/* Lists the lower triangle by columns. */
static void list_entries(const vc_scaled *s, double factor, int64_t *starts, int *rows,
                         double *values) {
    const vc_matrix *a = &s->model->a;
    const vc_quadratic *p = s->quadratic;
    int64_t count = 0;
    int next = 0;
    for (int j = 0; j < s->size; j++) {
        starts[j] = count;
        rows[count] = j;
        values[count++] = j < s->n ? 1 : -1;
        for (; p && next < p->count && p->second[next] == j; next++) {
            rows[count] = p->first[next];
            values[count++] = factor * s->p[next];
        }
        for (int k = j < s->n ? a->start[j] : 0; j < s->n && k < a->start[j + 1]; k++) {
            rows[count] = s->n + a->index[k];
            values[count++] = s->a[k];
        }
    }
    starts[s->size] = count;
}

static vc_code analyse(vc_affine *affine, const int64_t *starts, const int *rows) {
    const vc_scaled *s = affine->scaled;
    signed char *signs = VC_NEW(signed char, s->size);
    if (!signs) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < s->size; k++) {
        signs[k] = k < s->n ? 1 : -1;
    }
    vc_ldl_pattern pattern = {.order = s->size, .starts = starts, .rows = rows, .signs = signs};
    vc_code code = vc_ldl_analyse(&pattern, &affine->analysis);
    free(signs);
    return code == VC_OK ? vc_ldl_new(affine->analysis, affine->team, &affine->ldl) : code;
}

/* Improves a solution for `given`, and returns the norm of the correction. */
static double refine(vc_affine *affine, double *v) {
    const vc_scaled *s = affine->scaled;
    vc_scaled_multiply(s, affine->factor, v, affine->residual);
    for (int k = 0; k < s->size; k++) {
        affine->residual[k] = affine->given[k] - affine->residual[k] - (k < s->n ? v[k] : -v[k]);
    }
    vc_ldl_solve(affine->ldl, 1, affine->residual, s->size);
    cblas_daxpy(s->size, 1, affine->residual, 1, v, 1);
    return cblas_dnrm2(s->size, affine->residual, 1);
}

/* A trial solve shows how many refinements this factorisation needs. */
static vc_code count_refinements(vc_affine *affine) {
    const vc_scaled *s = affine->scaled;
    double *v = VC_NEW(double, s->size);
    if (!v) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < s->size; k++) {
        v[k] = affine->given[k] = sin(k + 1.0);
    }
    vc_ldl_solve(affine->ldl, 1, v, s->size);
    double wanted = VC_DRS_SOLVE_ACCURACY * cblas_dnrm2(s->size, affine->given, 1);
    affine->refinements = 0;
    while (affine->refinements < VC_DRS_MOST_REFINEMENTS && refine(affine, v) > wanted) {
        affine->refinements++;
    }
    free(v);
    return VC_OK;
}

static vc_code factorise(vc_affine *affine, double factor) {
    const vc_scaled *s = affine->scaled;
    size_t count = (size_t)s->size + (size_t)s->model->a.start[s->n] +
                   (size_t)(s->quadratic ? s->quadratic->count : 0);
    int64_t *starts = VC_NEW(int64_t, s->size + 1);
    int *rows = VC_NEW(int, count);
    double *values = VC_NEW(double, count);
    vc_code code = starts && rows && values ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK) {
        list_entries(s, factor, starts, rows, values);
        code = affine->analysis ? VC_OK : analyse(affine, starts, rows);
    }
    /* Every exact pivot has a magnitude of at least 1. */
    vc_ldl_regularisation guard = {.floor = 0.5, .replacement = 1, .relative_replacement = 1e-14};
    if (code == VC_OK && vc_ldl_factor(affine->ldl, values, &guard) < 0) {
        code = vc_team_should_stop(affine->team) ? VC_STOPPED : VC_UNPROVEN;
    }
    free(starts);
    free(rows);
    free(values);
    affine->factor = code == VC_OK ? factor : NAN;
    return code == VC_OK ? count_refinements(affine) : code;
}

vc_code vc_affine_new(const vc_scaled *scaled, vc_team *team, vc_affine **out) {
    vc_affine *affine = VC_NEW(vc_affine, 1);
    *out = NULL;
    if (!affine) {
        return VC_NO_MEMORY;
    }
    *affine = (vc_affine){.scaled = scaled,
                          .team = team,
                          .factor = NAN,
                          .given = VC_NEW(double, scaled->size),
                          .residual = VC_NEW(double, scaled->size)};
    vc_code code = affine->given && affine->residual ? factorise(affine, 0) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_affine_free(affine);
        return code;
    }
    *out = affine;
    return VC_OK;
}

void vc_affine_free(vc_affine *affine) {
    if (affine) {
        vc_ldl_free(affine->ldl);
        vc_ldl_analysis_free(affine->analysis);
        free(affine->given);
        free(affine->residual);
        free(affine);
    }
}

vc_code vc_affine_solve(vc_affine *affine, double factor, double *v) {
    int size = affine->scaled->size;
    if (affine->scaled->quadratic && factor != affine->factor) {
        VC_TRY(factorise(affine, factor));
    }
    memcpy(affine->given, v, (size_t)size * sizeof *v);
    vc_ldl_solve(affine->ldl, 1, v, size);
    for (int k = 0; k < affine->refinements; k++) {
        refine(affine, v);
    }
    return VC_OK;
}

double vc_affine_flops(const vc_affine *affine) {
    return 4 * vc_ldl_analysis_cost(affine->analysis).entries * (1 + affine->refinements);
}
