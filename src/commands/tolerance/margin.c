#include "commands/tolerance/margin.h"

#include "commands/tolerance/budgets.h"
#include "cones/cone.h"
#include "derive/resolve.h"

#include <math.h>

static void add_product(mpq_ptr sum, vc_number number, mpq_srcptr factor, mpq_ptr scratch) {
    vc_number_to_mpq(number, scratch);
    if (factor) {
        mpq_mul(scratch, scratch, factor);
    }
    mpq_add(sum, sum, scratch);
}

/* Quadratic terms are left out, and so their rows are skipped below. */
static void evaluate_rows(const vc_model *model, const vc_point *x, vc_point *rows) {
    mpq_t scratch;
    mpq_init(scratch);
    for (int k = 0; k < model->b.count; k++) {
        add_product(rows->exact[model->b.index[k]], model->b.value[k], NULL, scratch);
    }
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            add_product(rows->exact[model->a.index[k]], model->a.value[k], x->exact[j], scratch);
        }
    }
    for (int i = 0; i < rows->size; i++) {
        rows->value[i] = mpq_get_d(rows->exact[i]);
    }
    mpq_clear(scratch);
}

static double slack_in_box(const vc_block *box, int k, mpq_srcptr value) {
    double least = INFINITY;
    mpq_t slack;
    mpq_init(slack);
    for (int up = 0; up < 2 && vc_number_compare(box->lower[k], box->upper[k]) != 0; up++) {
        vc_number end = up ? box->upper[k] : box->lower[k];
        if (isfinite(end.value)) {
            vc_number_to_mpq(end, slack);
            mpq_sub(slack, slack, value);
            least = fmin(least, fabs(mpq_get_d(slack)));
        }
    }
    mpq_clear(slack);
    return least;
}

static vc_code lower_to_slacks(const vc_model *model, bool is_row, const vc_point *z,
                               double *margin) {
    const vc_space *space = is_row ? &model->rows : &model->variables;
    for (const vc_block *b = space->blocks; b < space->blocks + space->block_count; b++) {
        for (int k = 0; b->kind == VC_SET_BOX && k < b->size; k++) {
            int i = b->start + k;
            double slack =
                is_row && vc_row_quadratic(model, i) ? INFINITY : slack_in_box(b, k, z->exact[i]);
            *margin =
                slack < THIN_MARGIN * fmax(1, fabs(z->value[i])) ? fmin(*margin, slack) : *margin;
        }
        if (b->kind != VC_SET_BOX) {
            double depth = INFINITY;
            VC_TRY(vc_cone_depth(NULL, b, false, z->value + b->start, THIN_MARGIN, &depth));
            *margin = depth < THIN_MARGIN ? fmin(*margin, fmax(depth, 0)) : *margin;
        }
    }
    return VC_OK;
}

static vc_code measure(const vc_model *model, const vc_point *point, double *margin) {
    vc_point x = {0};
    vc_point rows = {0};
    vc_code code = point->size == model->variables.size ? vc_point_copy(point, &x) : VC_UNPROVEN;
    code = code == VC_OK ? vc_point_make_exact(&x) : code;
    code = code == VC_OK ? vc_point_init(&rows, model->rows.size, true) : code;
    if (code == VC_OK) {
        evaluate_rows(model, &x, &rows);
        code = lower_to_slacks(model, false, &x, margin);
    }
    code = code == VC_OK ? lower_to_slacks(model, true, &rows, margin) : code;
    vc_point_clear(&x);
    vc_point_clear(&rows);
    return code;
}

vc_code vc_find_thin_margin(const vc_findings *findings, double *margin) {
    const vc_certificate *certificate = vc_ledger_certificate(findings->ledger);
    *margin = INFINITY;
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        if (claim->strict) {
            vc_resolved resolved;
            vc_code code = vc_claim_resolve(findings->model, certificate, claim, &resolved, NULL);
            code = code == VC_OK ? measure(resolved.model, &claim->witness.point, margin) : code;
            vc_resolved_clear(&resolved);
            VC_TRY(vc_tolerate(code));
        }
    }
    return VC_OK;
}
