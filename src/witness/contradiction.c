#include "witness/contradiction.h"

#include "exact/dependencies.h"
#include "model/coordinates.h"

#include <math.h>

#define TIGHT 1e-7 /* relative slack: the estimate is that of a run in doubles */
#define WORK_PER_ENTRY 1e3
#define LEAST_WORK 1e7
enum { MOST_OFFERS = 4 };

/* The tight rows, as columns, each with the end that it meets less its constant term. */
typedef struct {
    vc_matrix vectors;
    int *row;
    vc_number *end;
} tight_rows;

static vc_number offset_of(const vc_model *model, int row) {
    int entry = vc_sparse_find(&model->b, row);
    return entry >= 0 ? model->b.value[entry] : vc_number_of(0);
}

static bool find_end(const vc_model *model, const vc_matrix *rows, const double *x, int i,
                     vc_number *end) {
    if (vc_space_block(&model->rows, i)->kind != VC_SET_BOX || vc_row_quadratic(model, i)) {
        return false;
    }
    double value = offset_of(model, i).value;
    double scale = 1 + fabs(value);
    for (int k = rows->start[i]; k < rows->start[i + 1]; k++) {
        value += rows->value[k].value * x[rows->index[k]];
        scale += fabs(rows->value[k].value * x[rows->index[k]]);
    }
    vc_number lower = vc_space_end(&model->rows, i, false);
    vc_number upper = vc_space_end(&model->rows, i, true);
    *end = value - lower.value < upper.value - value ? lower : upper;
    return lower.value == upper.value || fabs(value - end->value) <= TIGHT * scale;
}

static vc_code gather(const vc_model *model, const double *x, tight_rows *tight) {
    vc_matrix *m = &tight->vectors;
    VC_TRY(vc_matrix_transpose(&model->a, m));
    int *start = VC_NEW(int, m->columns + 1);
    tight->row = VC_NEW(int, m->columns);
    tight->end = VC_NEW(vc_number, m->columns);
    int count = 0;
    for (int i = 0; start && tight->row && tight->end && i < m->columns; i++) {
        if (find_end(model, m, x, i, &tight->end[count])) {
            start[count + 1] = start[count];
            for (int k = m->start[i]; k < m->start[i + 1]; k++) {
                m->index[start[count + 1]] = m->index[k];
                m->value[start[count + 1]++] = m->value[k];
            }
            tight->row[count++] = i;
        }
    }
    free(m->start);
    m->start = start;
    m->columns = count;
    return start && tight->row && tight->end ? VC_OK : VC_NO_MEMORY;
}

/* Term -1 of a dependency is the dependent row, and the terms then add up to 0. */
static int term_of(const vc_dependency *dependency, int t, mpq_ptr weight) {
    if (t < 0) {
        mpq_set_si(weight, -1, 1);
        return dependency->index;
    }
    mpq_set(weight, dependency->combination.terms[t].value);
    return dependency->combination.terms[t].index;
}

/* The sign that makes multipliers of the dependency contradict, or 0 if neither does. */
static int contradicting_sign(const vc_model *model, const tight_rows *tight,
                              const vc_dependency *dependency) {
    mpq_t sum;
    mpq_t weight;
    mpq_t end;
    mpq_t offset;
    mpq_inits(sum, weight, end, offset, NULL);
    bool allowed[2] = {true, true}; /* for the signs -1 and 1 */
    for (int t = -1; t < dependency->combination.count; t++) {
        int k = term_of(dependency, t, weight);
        vc_number_to_mpq(tight->end[k], end);
        vc_number_to_mpq(offset_of(model, tight->row[k]), offset);
        mpq_sub(end, end, offset);
        mpq_mul(end, end, weight);
        mpq_add(sum, sum, end);
        for (int plus = 0; plus < 2; plus++) {
            bool upper = (mpq_sgn(weight) < 0) == plus;
            allowed[plus] &=
                vc_space_end(&model->rows, tight->row[k], upper).value == tight->end[k].value;
        }
    }
    int sign = allowed[mpq_sgn(sum) > 0] ? mpq_sgn(sum) : 0;
    mpq_clears(sum, weight, end, offset, NULL);
    return sign;
}

static vc_code offer(vc_findings *findings, const vc_effort *effort, const tight_rows *tight,
                     const vc_dependency *dependency, int sign) {
    vc_claim *claim = vc_claim_new(VC_GOAL_INFEASIBLE);
    int size = vc_unknown_count(findings->model, VC_GOAL_INFEASIBLE);
    vc_code code = claim ? vc_point_init(&claim->witness.point, size, true) : VC_NO_MEMORY;
    mpq_t weight;
    mpq_init(weight);
    for (int t = -1; code == VC_OK && t < dependency->combination.count; t++) {
        int k = term_of(dependency, t, weight);
        if (sign < 0) {
            mpq_neg(weight, weight);
        }
        vc_point_set(&claim->witness.point, tight->row[k], weight);
    }
    mpq_clear(weight);
    return vc_findings_offer_if(code, findings, effort, claim);
}

vc_code vc_offer_contradiction(vc_findings *findings, const vc_effort *effort) {
    const vc_model *model = findings->model;
    if (!findings->estimate.x.value || vc_model_is_family(model)) {
        return VC_OK;
    }
    tight_rows tight = {.row = NULL};
    vc_basis basis = {0};
    double work = LEAST_WORK + WORK_PER_ENTRY * model->a.start[model->a.columns];
    vc_code code = gather(model, findings->estimate.x.value, &tight);
    code = code == VC_OK ? vc_find_basis_within(&tight.vectors, effort, work, &basis) : code;
    int offers = 0;
    for (int k = 0; code == VC_OK && k < basis.dependent_count && offers < MOST_OFFERS &&
                    !vc_findings_has(findings, VC_GOAL_INFEASIBLE);
         k++) {
        int sign = contradicting_sign(model, &tight, &basis.dependents[k]);
        if (sign != 0) {
            offers++;
            code = vc_tolerate(offer(findings, effort, &tight, &basis.dependents[k], sign));
        }
    }
    vc_basis_clear(&basis);
    vc_matrix_clear(&tight.vectors);
    free(tight.row);
    free(tight.end);
    return vc_tolerate(code);
}
