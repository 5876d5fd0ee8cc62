/* The variables that formats/cbf_cones.c adds. Each is fixed by an equation, or bounded below by
 * rows, in which it is the last variable. The least value, if it is no less than 0, is the best. */
#include "io/solutions/answer.h"
#include "model/coordinates.h"
#include "runtime/codes.h"
#include "theorem/verdict.h"

/* `rows` has Ax + b for the variables before j, and gets the terms of j. */
static void complete(const vc_model *model, int j, const int *last, vc_point *x, vc_point *rows) {
    const vc_matrix *a = &model->a;
    mpq_t value, scratch;
    mpq_inits(value, scratch, NULL);
    for (int k = a->start[j]; k < a->start[j + 1]; k++) {
        int i = a->index[k];
        if (last[i] != j || vc_space_block(&model->rows, i)->kind != VC_SET_BOX) {
            continue;
        }
        if (vc_space_is_fixed(&model->rows, i, NULL)) {
            mpq_set(value, rows->exact[i]);
            break;
        }
        mpq_neg(scratch, rows->exact[i]);
        if (a->value[k].value > 0 && mpq_cmp(scratch, value) > 0) {
            mpq_set(value, scratch);
        }
    }
    for (int k = a->start[j]; k < a->start[j + 1]; k++) {
        vc_add_product(rows->exact[a->index[k]], a->value[k], value, scratch);
    }
    vc_point_set(x, j, value);
    mpq_clears(value, scratch, NULL);
}

vc_code vc_complete_point(const vc_model *model, vc_point *x) {
    if (model->added[VC_VARIABLES] == 0 || !x->value) {
        return VC_OK;
    }
    vc_point rows = {0};
    int *last = VC_NEW(int, model->rows.size);
    vc_code code = last ? vc_point_make_exact(x) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_evaluate_rows(model, x, &rows) : code;
    for (int j = 0; code == VC_OK && j < x->size; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            last[model->a.index[k]] = j;
        }
    }
    for (int j = vc_own_size(model, VC_VARIABLES); code == VC_OK && j < x->size; j++) {
        complete(model, j, last, x, &rows);
    }
    vc_point_clear(&rows);
    free(last);
    return vc_tolerate(code);
}
