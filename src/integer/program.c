#include "integer/program.h"

#include "model/coordinates.h"

#include <math.h>

enum { SCALING_PASSES = 4, LARGEST_SCALE_EXPONENT = 30 };

static void read_row(vc_program *program, int i) {
    const vc_model *model = program->model;
    int first = program->by_rows.start[i];
    bool is_linear =
        vc_space_block(&model->rows, i)->kind == VC_SET_BOX && !vc_row_is_quadratic(model, i);
    vc_constraint *row = &program->rows[i];
    *row = (vc_constraint){.number = i,
                           .slot = i,
                           .count = program->by_rows.start[i + 1] - first,
                           .index = program->by_rows.index + first,
                           .value = program->entries + first,
                           .lower = -INFINITY,
                           .upper = INFINITY};
    if (is_linear) {
        row->lower = vc_space_end(&model->rows, i, false).value - program->offset[i];
        row->upper = vc_space_end(&model->rows, i, true).value - program->offset[i];
    }
    for (int k = 0; k < row->count; k++) {
        double value = program->entries[first + k] = program->by_rows.value[first + k].value;
        program->locks[value < 0][row->index[k]] += !is_linear || isfinite(row->lower);
        program->locks[value > 0][row->index[k]] += !is_linear || isfinite(row->upper);
    }
}

/* Geometric scaling, in logarithms. An integer variable keeps its unit. */
static vc_code choose_scales(vc_program *program) {
    const vc_matrix *a = &program->model->a;
    double *row_size = VC_NEW(double, program->row_count);
    VC_TRY(row_size ? VC_OK : VC_NO_MEMORY);
    double *exponent = program->scale;
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
        for (int i = 0; i < program->row_count; i++) {
            const vc_constraint *row = &program->rows[i];
            row_size[i] = 0;
            for (int k = 0; k < row->count; k++) {
                row_size[i] += (logb(row->value[k]) + exponent[row->index[k]]) / row->count;
            }
        }
        for (int j = 0; j < program->columns; j++) {
            exponent[j] = 0;
            for (int k = a->start[j]; !program->integer[j] && k < a->start[j + 1]; k++) {
                exponent[j] += (row_size[a->index[k]] - logb(a->value[k].value)) /
                               (a->start[j + 1] - a->start[j]);
            }
        }
    }
    for (int j = 0; j < program->columns; j++) {
        double held = fmax(-LARGEST_SCALE_EXPONENT, fmin(LARGEST_SCALE_EXPONENT, exponent[j]));
        program->scale[j] = exp2(round(held));
    }
    free(row_size);
    return VC_OK;
}

vc_code vc_program_init(vc_program *program, const vc_model *model) {
    int n = model->variables.size;
    int m = model->rows.size;
    *program = (vc_program){.model = model,
                            .columns = n,
                            .row_count = m,
                            .rows = VC_NEW(vc_constraint, m),
                            .offset = VC_NEW(double, m),
                            .cost = VC_NEW(double, n),
                            .constant = model->constant.value,
                            .scale = VC_NEW(double, n),
                            .integer = model->integer,
                            .locks = {VC_NEW(int, n), VC_NEW(int, n)},
                            .has_cones = vc_model_has_cone(model),
                            .entries = VC_NEW(double, model->a.start[n])};
    if (!program->rows || !program->offset || !program->cost || !program->scale ||
        !program->locks[0] || !program->locks[1] || !program->entries) {
        return VC_NO_MEMORY;
    }
    VC_TRY(vc_matrix_transpose(&model->a, &program->by_rows));
    for (int k = 0; k < model->b.count; k++) {
        program->offset[model->b.index[k]] = model->b.value[k].value;
    }
    for (int k = 0; k < model->c.count; k++) {
        program->cost[model->c.index[k]] = model->c.value[k].value;
    }
    for (int i = 0; i < m; i++) {
        read_row(program, i);
    }
    return choose_scales(program);
}

void vc_program_clear(vc_program *program) {
    free(program->rows);
    free(program->offset);
    free(program->cost);
    free(program->scale);
    free(program->locks[0]);
    free(program->locks[1]);
    free(program->entries);
    vc_matrix_clear(&program->by_rows);
}

double vc_program_objective(const vc_program *program, const double *x) {
    double sum = program->constant;
    for (int j = 0; j < program->columns; j++) {
        sum += program->cost[j] * x[j];
    }
    const vc_quadratic *p = vc_row_quadratic(program->model, VC_OBJECTIVE_ROW);
    for (int k = 0; p && k < p->count; k++) {
        double term = p->value[k].value * x[p->first[k]] * x[p->second[k]];
        sum += p->first[k] == p->second[k] ? term / 2 : term;
    }
    return sum;
}

void vc_constraint_range(const vc_constraint *line, const double *lower, const double *upper,
                         double range[2]) {
    range[0] = range[1] = 0;
    for (int k = 0; k < line->count; k++) {
        double a = line->value[k];
        range[a < 0] += a * lower[line->index[k]];
        range[a >= 0] += a * upper[line->index[k]];
    }
}

double vc_constraint_norm(const vc_constraint *line) {
    double sum = 0;
    for (int k = 0; k < line->count; k++) {
        sum += line->value[k] * line->value[k];
    }
    return sqrt(sum);
}
