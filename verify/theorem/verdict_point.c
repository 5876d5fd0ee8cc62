/* Exact arithmetic on one point. */
#include "model/coordinates.h"
#include "theorem/verdict.h"

#include <math.h>

#define FRACTION 2e-5  /* the loosest solvers accept 1e-5 */
#define VIOLATION 1e-3 /* of the terms of a row, or of 1: some files have only four digits */

enum { NAME_SIZE = 200 };

static bool is_marked(const vc_model *problem, int j) {
    return problem->integer && problem->integer[j];
}

/* The exact point of a witness with no steps is the stated one, wherever that does not move. */
static bool is_integer_entry(const vc_model *problem, const vc_witness *witness, int j,
                             mpq_ptr entry) {
    vc_role role = witness->role ? witness->role[j] : VC_STAYS;
    if (role == VC_AT_LOWER || role == VC_AT_UPPER) {
        if (vc_space_block(&problem->variables, j)->kind != VC_SET_BOX) {
            return false;
        }
        vc_number end = vc_space_end(&problem->variables, j, role == VC_AT_UPPER);
        if (!isfinite(end.value)) {
            return false;
        }
        vc_number_to_mpq(end, entry);
    } else if (role != VC_STAYS || !vc_point_get(&witness->point, j, entry)) {
        return false;
    }
    return mpz_cmp_ui(mpq_denref(entry), 1) == 0;
}

bool vc_claim_is_integral(const vc_model *problem, const vc_claim *claim) {
    bool holds = problem->integer && claim->goal == VC_GOAL_UPPER && !claim->assumed &&
                 claim->subject.name[0] == '\0' && claim->step_count == 0 &&
                 claim->witness.point.size == problem->variables.size;
    mpq_t entry;
    mpq_init(entry);
    for (int j = 0; holds && j < problem->variables.size; j++) {
        holds = !is_marked(problem, j) || is_integer_entry(problem, &claim->witness, j, entry);
    }
    mpq_clear(entry);
    return holds;
}

int vc_first_fraction(const vc_model *problem, const vc_point *x) {
    int found = -1;
    mpq_t part;
    mpq_init(part);
    for (int j = 0; found < 0 && j < x->size; j++) {
        if (is_marked(problem, j) && vc_point_get(x, j, part)) {
            mpz_fdiv_r(mpq_numref(part), mpq_numref(part), mpq_denref(part));
            found = fabs(mpq_get_d(part) - 0.5) < 0.5 - FRACTION ? j : -1;
        }
    }
    mpq_clear(part);
    return found;
}

vc_code vc_evaluate_rows(const vc_model *model, const vc_point *x, vc_point *rows) {
    VC_TRY(vc_point_init(rows, model->rows.size, true));
    for (int k = 0; k < model->b.count; k++) {
        vc_number_to_mpq(model->b.value[k], rows->exact[model->b.index[k]]);
    }
    vc_add_image(&model->a, x, rows);
    mpq_t product, scratch;
    mpq_inits(product, scratch, NULL);
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        for (int k = 0; q->row != VC_OBJECTIVE_ROW && k < q->count; k++) {
            mpq_mul(product, x->exact[q->first[k]], x->exact[q->second[k]]);
            mpq_div_2exp(product, product, q->first[k] == q->second[k]);
            vc_add_product(rows->exact[q->row], q->value[k], product, scratch);
        }
    }
    mpq_clears(product, scratch, NULL);
    return VC_OK;
}

/* The sum of the magnitudes of the terms of each row. It only sets a tolerance. */
static void add_terms(const vc_model *model, const double *x, double *sizes) {
    const vc_matrix *a = &model->a;
    for (int j = 0; j < a->columns; j++) {
        for (int k = a->start[j]; k < a->start[j + 1]; k++) {
            sizes[a->index[k]] += fabs(a->value[k].value * x[j]);
        }
    }
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        for (int k = 0; q->row != VC_OBJECTIVE_ROW && k < q->count; k++) {
            sizes[q->row] += fabs(q->value[k].value * x[q->first[k]] * x[q->second[k]]);
        }
    }
}

/* Describes each violation that passes `*worst`. `z->value` has the sizes of the terms. */
static void find_violation(const vc_model *problem, bool is_row, const vc_point *z, double *worst,
                           vc_error *flaw) {
    const vc_space *space = is_row ? &problem->rows : &problem->variables;
    mpq_t difference;
    mpq_init(difference);
    for (int k = 0; k < space->size; k++) {
        for (int upper = 0; upper < 2 && vc_space_block(space, k)->kind == VC_SET_BOX; upper++) {
            vc_number end = vc_space_end(space, k, upper);
            if (!isfinite(end.value)) {
                continue;
            }
            vc_number_to_mpq(end, difference);
            mpq_sub(difference, difference, z->exact[k]);
            double excess = (upper ? -1 : 1) * mpq_get_d(difference);
            if (excess > *worst && excess > VIOLATION * fmax(1, fabs(z->value[k]))) {
                char name[NAME_SIZE];
                vc_model_name(problem, is_row, k, name, sizeof name);
                vc_explain(flaw, "the point violates %s%s by %.5g",
                           !is_row        ? "a bound of "
                           : space->names ? "row "
                                          : "",
                           name, excess);
                *worst = excess;
            }
        }
    }
    mpq_clear(difference);
}

static vc_code find_violations(const vc_model *problem, vc_point *x, vc_point *rows,
                               vc_error *flaw) {
    double worst = 0;
    VC_TRY(x->exact ? VC_OK : vc_point_make_exact(x));
    find_violation(problem, false, x, &worst, flaw);
    /* A row that the centre of a family violates may hold in another member. */
    if (!vc_model_is_family(problem)) {
        VC_TRY(vc_evaluate_rows(problem, x, rows));
        for (int i = 0; i < rows->size; i++) {
            rows->value[i] = 0;
        }
        add_terms(problem, x->value, rows->value);
        find_violation(problem, true, rows, &worst, flaw);
    }
    return VC_OK;
}

vc_code vc_find_flaw(const vc_model *problem, const vc_point *x, bool about_integers,
                     vc_error *flaw) {
    *flaw = (vc_error){{0}};
    int fraction = about_integers ? vc_first_fraction(problem, x) : -1;
    if (fraction >= 0) {
        char name[NAME_SIZE];
        vc_model_name(problem, false, fraction, name, sizeof name);
        return vc_fail(flaw, VC_OK, "the point has %s = %.15g, which is no integer", name,
                       x->value[fraction]);
    }
    vc_point exact = {0};
    vc_point rows = {0};
    vc_code code = vc_point_copy(x, &exact);
    code = code == VC_OK ? find_violations(problem, &exact, &rows, flaw) : code;
    vc_point_clear(&exact);
    vc_point_clear(&rows);
    return code;
}
