#include "ipm/generic/data.h"

static real scaled(vc_number number, int exponent) {
    real value = real_from_number(number);
    return exponent == 0 ? value : real_ldexp(value, exponent);
}

vc_code vc_data_init(vc_data *data, const vc_form *form) {
    int p_count = vc_form_quadratic(form)->count;
    *data = (vc_data){.form = form,
                      .a = VC_NEW(real, form->start[form->columns]),
                      .b = VC_NEW(real, form->rows),
                      .c = VC_NEW(real, form->columns),
                      .p_count = p_count,
                      .p_row = VC_NEW(int, p_count),
                      .p_column = VC_NEW(int, p_count),
                      .p = VC_NEW(real, p_count)};
    if (!data->a || !data->b || !data->c || !data->p_row || !data->p_column || !data->p) {
        return VC_NO_MEMORY;
    }
    for (int j = 0; j < form->columns; j++) {
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            data->a[k] = scaled(form->program->a.value[form->source[k]],
                                form->row_exponent[form->index[k]] + form->column_exponent[j]);
        }
    }
    vc_data_load(data);
    return VC_OK;
}

void vc_data_clear(vc_data *data) {
    free(data->a);
    free(data->b);
    free(data->c);
    free(data->p_row);
    free(data->p_column);
    free(data->p);
}

static void load_vector(const vc_sparse *vector, const int *place, const int *exponent, int shift,
                        real *out) {
    for (int k = 0; k < vector->count; k++) {
        int i = place[vector->index[k]];
        out[i] = scaled(vector->value[k], exponent[i] + shift);
    }
}

void vc_data_load(vc_data *data) {
    const vc_form *form = data->form;
    const vc_model *program = form->program;
    vc_zero(form->rows, data->b);
    vc_zero(form->columns, data->c);
    load_vector(&program->b, form->row_place, form->row_exponent, form->primal_exponent, data->b);
    load_vector(&program->c, form->column_place, form->column_exponent, form->dual_exponent,
                data->c);
    data->constant = real_from_number(program->constant);
    const vc_quadratic *p = vc_form_quadratic(form);
    for (int k = 0; k < p->count; k++) {
        int i = form->column_place[p->first[k]];
        int j = form->column_place[p->second[k]];
        data->p_row[k] = i > j ? i : j;
        data->p_column[k] = i > j ? j : i;
        data->p[k] = scaled(p->value[k], form->column_exponent[i] + form->column_exponent[j] +
                                             form->dual_exponent - form->primal_exponent);
    }
}

void vc_data_add_product(const vc_data *data, const real *x, real *out) {
    const vc_form *form = data->form;
    for (int j = 0; j < form->columns; j++) {
        real weight = x[j];
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            out[form->index[k]] = real_madd(out[form->index[k]], data->a[k], weight);
        }
    }
}

void vc_data_add_transposed(const vc_data *data, double sign, const real *z, real *out) {
    const vc_form *form = data->form;
    for (int j = 0; j < form->columns; j++) {
        real sum = real_of(0);
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            sum = real_madd(sum, data->a[k], z[form->index[k]]);
        }
        out[j] = sign > 0 ? real_add(out[j], sum) : real_sub(out[j], sum);
    }
}

void vc_data_add_quadratic(const vc_data *data, const real *x, real *out) {
    for (int k = 0; k < data->p_count; k++) {
        int i = data->p_row[k];
        int j = data->p_column[k];
        out[i] = real_madd(out[i], data->p[k], x[j]);
        if (i != j) {
            out[j] = real_madd(out[j], data->p[k], x[i]);
        }
    }
}
