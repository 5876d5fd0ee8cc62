/* If each column of a symmetric Q is a combination of the kept columns K, then Q = C' Q_KK C for
 * some C. So Q is semidefinite if Q_KK is. */
#include "check/definite.h"
#include "check/evaluation.h"

typedef struct {
    vc_table matrix; /* both triangles, with the sign that the proof needs */
    vc_table kept;
    int *place; /* per column: 1 + its place among the kept, -1 if dependent, or else 0 */
    mpq_t term;
} curvature;

static void add_column(curvature *c, vc_table *sum, int column, mpq_srcptr factor) {
    VC_FOR_CELLS(cell, &c->matrix, column) {
        mpq_mul(c->term, cell->value, factor);
        vc_table_add(sum, 0, cell->column, c->term, 0);
    }
}

/* The place of a column, or `otherwise` if there is no such column. */
static int place_of(const curvature *c, int column, int otherwise) {
    return column >= 0 && column < c->matrix.rows ? c->place[column] : otherwise;
}

/* `difference` must come out empty. */
static vc_code check_dependent(curvature *c, const vc_dependency *dependent, vc_table *difference) {
    if (place_of(c, dependent->index, 1) > 0) {
        return VC_UNPROVEN;
    }
    c->place[dependent->index] = -1;
    VC_FOR_CELLS(cell, &c->matrix, dependent->index) {
        mpq_neg(c->term, cell->value);
        vc_table_add(difference, 0, cell->column, c->term, 0);
    }
    for (int t = 0; t < dependent->combination.count; t++) {
        const struct vc_term *term = &dependent->combination.terms[t];
        if (place_of(c, term->index, 0) <= 0) {
            return VC_UNPROVEN;
        }
        add_column(c, difference, term->index, term->value);
    }
    VC_TRY(vc_table_merge(difference));
    return difference->count == 0 ? VC_OK : VC_UNPROVEN;
}

static vc_code place_columns(curvature *c, const vc_convexity *evidence) {
    for (int k = 0; k < evidence->kept_count; k++) {
        if (place_of(c, evidence->kept[k], 1) != 0) {
            return VC_UNPROVEN;
        }
        c->place[evidence->kept[k]] = k + 1;
    }
    for (int k = 0; k < evidence->dependent_count; k++) {
        vc_table difference = {0};
        vc_code code = check_dependent(c, &evidence->dependents[k], &difference);
        vc_table_clear(&difference);
        VC_TRY(code);
    }
    return VC_OK;
}

/* With no evidence, every nonzero column is kept. */
static vc_code check_matrix(curvature *c, int order, const vc_convexity *evidence,
                            const vc_stop *stop) {
    VC_TRY(vc_table_index(&c->matrix, order));
    int kept_count = 0;
    if (evidence) {
        VC_TRY(place_columns(c, evidence));
        kept_count = evidence->kept_count;
    }
    const vc_cell *end = c->matrix.cells + c->matrix.count;
    for (const vc_cell *cell = c->matrix.cells; cell < end; cell++) {
        if (c->place[cell->row] == 0) {
            if (evidence) {
                return VC_UNPROVEN;
            }
            c->place[cell->row] = ++kept_count;
        }
    }
    for (const vc_cell *cell = c->matrix.cells; cell < end; cell++) {
        int i = c->place[cell->row];
        int j = c->place[cell->column];
        if (i >= j && j > 0) {
            vc_table_add(&c->kept, i - 1, j - 1, cell->value, 0);
        }
    }
    VC_TRY(vc_table_index(&c->kept, kept_count));
    return vc_check_definite(&c->kept, false, stop);
}

static vc_code check_term(const vc_evaluation *system, int q) {
    const vc_model *model = system->model;
    const vc_witness *witness = system->witness;
    bool given = q < witness->convexity_count && witness->convexity[q].kept;
    curvature c = {.place = VC_NEW(int, model->variables.size)};
    mpq_init(c.term);
    vc_evaluation_factor(system, &model->quadratics[q], c.term);
    int sign = mpq_sgn(c.term);
    vc_code code = c.place ? VC_OK : VC_NO_MEMORY;
    if (code == VC_OK && sign != 0) {
        mpq_set_si(c.term, sign, 1);
        vc_table_add_quadratic(&c.matrix, &model->quadratics[q], c.term, 0);
        code = check_matrix(&c, model->variables.size, given ? &witness->convexity[q] : NULL,
                            system->stop);
    }
    mpq_clear(c.term);
    free(c.place);
    vc_table_clear(&c.matrix);
    vc_table_clear(&c.kept);
    return code;
}

vc_code vc_check_convexity(const vc_evaluation *system) {
    for (int q = 0; q < system->model->quadratic_count; q++) {
        vc_code code = check_term(system, q);
        if (code == VC_UNPROVEN) {
            char name[128] = "the objective";
            int row = system->model->quadratics[q].row;
            if (row != VC_OBJECTIVE_ROW) {
                vc_model_name(system->model, true, row, name, sizeof name);
            }
            vc_explain(system->error, "the quadratic term of %s is not proven convex", name);
        }
        VC_TRY(code);
    }
    return VC_OK;
}
