/* Exact arithmetic on one point. */
#include "derive/narrow.h"
#include "model/coordinates.h"
#include "theorem/verdict.h"

#include <math.h>

static bool is_marked(const vc_model *problem, int j) {
    return problem->integer && problem->integer[j];
}

bool vc_claim_is_integral(const vc_model *problem, const vc_claim *claim) {
    return problem->integer && vc_claim_obeys_marks(problem, claim);
}

int vc_find_fraction(const vc_model *problem, const vc_point *x, double allowed) {
    int found = -1;
    mpq_t part, limit;
    mpq_inits(part, limit, NULL);
    vc_mpq_set_double(limit, fmin(allowed, 1));
    for (int j = 0; found < 0 && j < x->size; j++) {
        if (is_marked(problem, j) && vc_point_get(x, j, part)) {
            mpz_fdiv_r(mpq_numref(part), mpq_numref(part), mpq_denref(part));
            bool passes_lower = mpq_cmp(part, limit) > 0;
            mpz_sub(mpq_numref(part), mpq_denref(part), mpq_numref(part));
            found = passes_lower && mpq_cmp(part, limit) > 0 ? j : -1;
        }
    }
    mpq_clears(part, limit, NULL);
    return found;
}

static void add_quadratic(const vc_quadratic *q, const vc_point *x, mpq_ptr sum) {
    mpq_t product, scratch;
    mpq_inits(product, scratch, NULL);
    for (int k = 0; k < q->count; k++) {
        mpq_mul(product, x->exact[q->first[k]], x->exact[q->second[k]]);
        mpq_div_2exp(product, product, q->first[k] == q->second[k]);
        vc_add_product(sum, q->value[k], product, scratch);
    }
    mpq_clears(product, scratch, NULL);
}

vc_code vc_evaluate_rows(const vc_model *model, const vc_point *x, vc_point *rows) {
    VC_TRY(vc_point_init(rows, model->rows.size, true));
    for (int k = 0; k < model->b.count; k++) {
        vc_number_to_mpq(model->b.value[k], rows->exact[model->b.index[k]]);
    }
    vc_add_image(&model->a, x, rows);
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        if (q->row != VC_OBJECTIVE_ROW) {
            add_quadratic(q, x, rows->exact[q->row]);
        }
    }
    return VC_OK;
}

void vc_evaluate_objective(const vc_model *model, const vc_point *x, mpq_ptr out) {
    const vc_quadratic *q = vc_row_quadratic(model, VC_OBJECTIVE_ROW);
    mpq_t scratch;
    mpq_init(scratch);
    vc_number_to_mpq(model->constant, out);
    for (int k = 0; k < model->c.count; k++) {
        vc_add_product(out, model->c.value[k], x->exact[model->c.index[k]], scratch);
    }
    mpq_clear(scratch);
    if (q) {
        add_quadratic(q, x, out);
    }
}
