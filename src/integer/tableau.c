/* Only the square part with the basic variables and the tight rows is factored, by KLU. */
#include "integer/tableau.h"

#include <klu.h>
#include <string.h>

struct vc_tableau {
    vc_lp *lp;
    int order;
    int *place; /* of each basic column in the square part, or -1 */
    int *tight;
    double *solution, *y;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
};

/* The tight rows are the columns of the transposed basis. */
static void gather(const vc_tableau *tableau, int *start, int *index, double *value) {
    const vc_lp *lp = tableau->lp;
    for (int t = 0; t < tableau->order; t++) {
        const vc_lp_row *row = &lp->rows[tableau->tight[t]];
        int end = start[t];
        for (int k = 0; k < row->line->count; k++) {
            int j = row->line->index[k];
            if (lp->column_of[j] >= 0 && tableau->place[lp->column_of[j]] >= 0) {
                index[end] = tableau->place[lp->column_of[j]];
                value[end++] = row->line->value[k] * row->scale * lp->program->scale[j];
            }
        }
        start[t + 1] = end;
    }
}

static vc_code factor(vc_tableau *tableau) {
    const vc_lp *lp = tableau->lp;
    int basic = 0;
    for (int c = 0; c < lp->columns; c++) {
        tableau->place[c] = vc_lp_is_basic(lp, c) ? basic++ : -1;
    }
    size_t terms = 0;
    for (int r = 0; r < lp->row_count; r++) {
        if (!vc_lp_is_basic(lp, lp->columns + r)) {
            tableau->tight[tableau->order++] = r;
            terms += (size_t)lp->rows[r].line->count;
        }
    }
    VC_TRY(basic == tableau->order && basic > 0 ? VC_OK : VC_UNPROVEN);
    int *start = VC_NEW(int, basic + 1);
    int *index = VC_NEW(int, terms);
    double *value = VC_NEW(double, terms);
    vc_code code = VC_NO_MEMORY;
    if (start && index && value) {
        gather(tableau, start, index, value);
        klu_defaults(&tableau->common);
        tableau->common.tol = 0.1;
        tableau->common.ordering = 1; /* COLAMD, as a basis is far from symmetric */
        tableau->symbolic = klu_analyze(basic, start, index, &tableau->common);
        tableau->numeric = klu_factor(start, index, value, tableau->symbolic, &tableau->common);
        code = tableau->numeric ? VC_OK : VC_UNPROVEN;
    }
    free(start);
    free(index);
    free(value);
    return code;
}

vc_code vc_tableau_new(vc_lp *lp, vc_tableau **out) {
    vc_tableau *tableau = *out = VC_NEW(vc_tableau, 1);
    VC_TRY(tableau ? VC_OK : VC_NO_MEMORY);
    *tableau = (vc_tableau){.lp = lp,
                            .place = VC_NEW(int, lp->columns),
                            .tight = VC_NEW(int, lp->row_count),
                            .solution = VC_NEW(double, lp->row_count),
                            .y = VC_NEW(double, lp->row_count)};
    bool has_room = tableau->place && tableau->tight && tableau->solution && tableau->y;
    vc_code code = has_room ? factor(tableau) : VC_NO_MEMORY;
    if (code != VC_OK) {
        vc_tableau_free(tableau);
        *out = NULL;
    }
    return code;
}

void vc_tableau_free(vc_tableau *tableau) {
    if (tableau) {
        klu_free_numeric(&tableau->numeric, &tableau->common);
        klu_free_symbolic(&tableau->symbolic, &tableau->common);
        free(tableau->place);
        free(tableau->tight);
        free(tableau->solution);
        free(tableau->y);
        free(tableau);
    }
}

vc_entries vc_tableau_row(vc_tableau *tableau, int variable) {
    vc_lp *lp = tableau->lp;
    int c = lp->column_of[variable];
    if (c < 0 || tableau->place[c] < 0) {
        return (vc_entries){0};
    }
    memset(tableau->solution, 0, (size_t)tableau->order * sizeof(double));
    tableau->solution[tableau->place[c]] = 1;
    klu_solve(tableau->symbolic, tableau->numeric, tableau->order, 1, tableau->solution,
              &tableau->common);
    for (int t = 0; t < tableau->order; t++) {
        tableau->y[tableau->tight[t]] = tableau->solution[t];
    }
    return vc_lp_unscale(lp, tableau->y, lp->program->scale[variable]);
}
