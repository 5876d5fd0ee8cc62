/* Evidence that quadratics are convex, or directions that show that they are not. */
#include "witness/polyhedral.h"

#include "derive/subjects/copy.h"
#include "exact/dependencies.h"
#include "projection/curvature.h"

#include <math.h>
#include <string.h>

/* A quadratic's matrix with both triangles, on the variables that it involves. */
typedef struct {
    vc_matrix matrix;
    int *variable; /* per column */
    int sign;      /* that makes it convex, if any does */
    double *wrong; /* per column: a suspected direction of negative curvature, or zeros */
} local_form;

static void form_clear(local_form *form) {
    vc_matrix_clear(&form->matrix);
    free(form->variable);
    free(form->wrong);
}

/* `place` is zeroed, with an entry per variable, and is left so. */
static vc_code form_init(local_form *form, const vc_quadratic *q, int *place) {
    size_t most = 2 * (size_t)q->count;
    *form = (local_form){.matrix = {.start = VC_NEW(int, most + 2),
                                    .index = VC_NEW(int, most),
                                    .value = VC_NEW(vc_number, most)},
                         .variable = VC_NEW(int, most),
                         .wrong = VC_NEW(double, most)};
    vc_matrix *m = &form->matrix;
    if (!m->start || !m->index || !m->value || !form->variable || !form->wrong) {
        return VC_NO_MEMORY;
    }
    for (size_t k = 0; k < most; k++) {
        int j = k % 2 ? q->first[k / 2] : q->second[k / 2];
        if (place[j] == 0) {
            form->variable[m->columns++] = j;
            place[j] = m->columns;
        }
        m->start[place[j] + 1] += k % 2 || q->first[k / 2] != j;
    }
    m->rows = m->columns;
    for (int j = 0; j < m->columns; j++) {
        m->start[j + 2] += m->start[j + 1];
    }
    for (size_t k = 0; k < most; k++) {
        int j = k % 2 ? q->first[k / 2] : q->second[k / 2];
        if (k % 2 || q->first[k / 2] != j) {
            int p = m->start[place[j]]++;
            m->index[p] = place[q->first[k / 2] + q->second[k / 2] - j] - 1;
            m->value[p] = q->value[k / 2];
        }
    }
    for (int j = 0; j < m->columns; j++) {
        place[form->variable[j]] = 0;
    }
    return VC_OK;
}

static bool has_wrong_diagonal(local_form *form) {
    const vc_matrix *m = &form->matrix;
    memset(form->wrong, 0, (size_t)m->columns * sizeof *form->wrong);
    for (int j = 0; j < m->columns; j++) {
        for (int p = m->start[j]; p < m->start[j + 1]; p++) {
            if (m->index[p] == j && form->sign * m->value[p].value < 0) {
                form->wrong[j] = 1;
                return true;
            }
        }
    }
    return false;
}

static bool is_dominant(const local_form *form) {
    const vc_matrix *m = &form->matrix;
    mpq_t margin;
    mpq_t entry;
    mpq_inits(margin, entry, NULL);
    for (int j = 0; j < m->columns && mpq_sgn(margin) >= 0; j++) {
        mpq_set_ui(margin, 0, 1);
        for (int p = m->start[j]; p < m->start[j + 1]; p++) {
            vc_number_to_mpq(m->value[p], entry);
            bool helps = m->index[p] == j && mpq_sgn(entry) == form->sign;
            mpq_abs(entry, entry);
            (helps ? mpq_add : mpq_sub)(margin, margin, entry);
        }
    }
    bool dominant = mpq_sgn(margin) >= 0;
    mpq_clears(margin, entry, NULL);
    return dominant;
}

/* Whether sign * x'Qx is negative, exactly. */
static bool curves_wrongly(const local_form *form) {
    const vc_matrix *m = &form->matrix;
    mpq_t sum;
    mpq_t term;
    mpq_t factor;
    mpq_inits(sum, term, factor, NULL);
    bool finite = true;
    for (int j = 0; j < m->columns; j++) {
        for (int p = m->start[j]; p < m->start[j + 1]; p++) {
            vc_number_to_mpq(m->value[p], term);
            finite = vc_mpq_set_double(factor, form->wrong[j]) && finite;
            mpq_mul(term, term, factor);
            vc_mpq_set_double(factor, form->wrong[m->index[p]]);
            mpq_mul(term, term, factor);
            mpq_add(sum, sum, term);
        }
    }
    bool wrong = finite && mpq_sgn(sum) == -form->sign;
    mpq_clears(sum, term, factor, NULL);
    return wrong;
}

/* Keeps the columns of `curvature`, in its elimination order. */
static vc_code keep(const local_form *form, const vc_curvature *curvature, vc_convexity *evidence) {
    evidence->kept = VC_NEW(int, curvature->order);
    if (!evidence->kept) {
        return VC_NO_MEMORY;
    }
    const int *order = vc_ldl_permutation(curvature->analysis);
    for (int k = 0; k < curvature->order; k++) {
        evidence->kept[evidence->kept_count++] = form->variable[curvature->indices[order[k]]];
    }
    return VC_OK;
}

/* VC_UNPROVEN unless the whole matrix is clearly definite, which needs no exact elimination. */
static vc_code keep_all(const local_form *form, const vc_effort *effort, vc_convexity *evidence) {
    int count = form->matrix.columns;
    int *all = VC_NEW(int, count);
    if (!all) {
        return VC_NO_MEMORY;
    }
    for (int k = 0; k < count; k++) {
        all[k] = k;
    }
    vc_curvature curvature;
    vc_code code = vc_curvature_init(&curvature, &form->matrix, form->sign, all, count);
    if (code == VC_OK) {
        curvature.effort = effort;
        code = vc_curvature_test(&curvature, -1e-11, 53);
    }
    if (code == VC_OK) {
        code = keep(form, &curvature, evidence);
    }
    vc_curvature_clear(&curvature);
    free(all);
    return code;
}

/* VC_UNPROVEN only with a direction of wrong curvature. What stays in doubt is the verifier's. */
static vc_code seek_wrong_curvature(local_form *form, vc_curvature *curvature) {
    for (int bits = 53; bits <= 106; bits += 53) {
        vc_code code = vc_curvature_test(curvature, -ldexp(1, 12 - bits), bits);
        if (code != VC_UNPROVEN) {
            return code;
        }
        code = vc_curvature_lowest(curvature, bits, form->wrong);
        if (!vc_may_go_on(code)) {
            return code;
        }
        if (curves_wrongly(form)) {
            return VC_UNPROVEN;
        }
    }
    return VC_OK;
}

static void take_dependents(const local_form *form, vc_basis *basis, vc_convexity *evidence) {
    for (int k = 0; k < basis->dependent_count; k++) {
        vc_combination *combination = &basis->dependents[k].combination;
        basis->dependents[k].index = form->variable[basis->dependents[k].index];
        for (int t = 0; t < combination->count; t++) {
            combination->terms[t].index = form->variable[combination->terms[t].index];
        }
    }
    evidence->dependents = basis->dependents;
    evidence->dependent_count = basis->dependent_count;
    basis->dependents = NULL;
    basis->dependent_count = 0;
}

/* A symmetric matrix is semidefinite exactly when a maximal set of independent columns has a
 * definite principal submatrix. */
static vc_code keep_independent(local_form *form, const vc_effort *effort, vc_convexity *evidence) {
    vc_basis basis;
    vc_curvature curvature = {0};
    vc_code code = vc_find_basis(&form->matrix, effort, &basis);
    if (code == VC_OK) {
        code =
            vc_curvature_init(&curvature, &form->matrix, form->sign, basis.independent, basis.rank);
    }
    if (code == VC_OK) {
        curvature.effort = effort;
        code = seek_wrong_curvature(form, &curvature);
    }
    if (code == VC_OK) {
        take_dependents(form, &basis, evidence);
        code = keep(form, &curvature, evidence);
    }
    vc_curvature_clear(&curvature);
    vc_basis_clear(&basis);
    return code;
}

static vc_code find_evidence(local_form *form, const vc_effort *effort, vc_convexity *evidence) {
    if (has_wrong_diagonal(form)) {
        return VC_UNPROVEN;
    }
    if (is_dominant(form)) {
        return VC_OK;
    }
    vc_code code = keep_all(form, effort, evidence);
    return code == VC_UNPROVEN ? keep_independent(form, effort, evidence) : code;
}

static vc_code export_direction(const local_form *form, int size, vc_point *direction) {
    if (!curves_wrongly(form)) {
        return VC_OK;
    }
    VC_TRY(vc_point_init(direction, size, false));
    for (int k = 0; k < form->matrix.columns; k++) {
        direction->value[form->variable[k]] = form->wrong[k];
    }
    return vc_point_make_exact(direction);
}

/* `direction` is NULL once an earlier quadratic has failed. */
static vc_code examine(vc_findings *findings, const vc_effort *effort, int index, int *place,
                       vc_point *direction) {
    const vc_model *model = findings->model;
    const vc_quadratic *q = &model->quadratics[index];
    local_form form;
    vc_code code = form_init(&form, q, place);
    vc_code result = VC_OK;
    for (form.sign = 1; code == VC_OK && form.sign >= -1; form.sign -= 2) {
        /* No quadratic is both convex and concave, so the evidence is filled at most once. */
        if (vc_quadratic_has_end(model, q, form.sign > 0)) {
            code = find_evidence(&form, effort, &findings->convexity[index]);
        }
        if (code == VC_UNPROVEN) {
            bool first = direction && result == VC_OK;
            code = first ? export_direction(&form, model->variables.size, direction) : VC_OK;
            result = VC_UNPROVEN;
        }
    }
    form_clear(&form);
    return code == VC_OK ? result : code;
}

vc_code vc_find_convexity(vc_findings *findings, const vc_effort *effort, int *row,
                          vc_point *direction) {
    const vc_model *model = findings->model;
    *direction = (vc_point){0};
    vc_convexities_free(findings->convexity, findings->convexity_count);
    findings->convexity = VC_NEW(vc_convexity, model->quadratic_count);
    findings->convexity_count = findings->convexity ? model->quadratic_count : 0;
    int *place = VC_NEW(int, model->variables.size);
    vc_code result = findings->convexity && place ? VC_OK : VC_NO_MEMORY;
    for (int k = 0; k < model->quadratic_count && vc_may_go_on(result); k++) {
        vc_code code = examine(findings, effort, k, place, result == VC_OK ? direction : NULL);
        if (code == VC_UNPROVEN && result == VC_OK) {
            *row = model->quadratics[k].row;
        }
        result = code == VC_OK ? result : code;
    }
    free(place);
    return result;
}
