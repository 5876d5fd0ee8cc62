/* Residuals, objectives and errors of a point. */
#include "ipm/generic/iterate.h"

vc_code vc_residuals_init(vc_residuals *residuals, const vc_form *form) {
    int longer = form->rows > form->columns ? form->rows : form->columns;
    *residuals = (vc_residuals){.primal = VC_NEW(real, form->rows),
                                .dual = VC_NEW(real, form->columns),
                                .sums = VC_NEW(real_sum, form->rows),
                                .work = VC_NEW(real, longer)};
    bool allocated = residuals->primal && residuals->dual && residuals->sums && residuals->work;
    return allocated ? VC_OK : VC_NO_MEMORY;
}

void vc_residuals_clear(vc_residuals *residuals) {
    free(residuals->primal);
    free(residuals->dual);
    free(residuals->sums);
    free(residuals->work);
}

static double log_norm(int64_t count, const real *vector) {
    return real_log10(vc_norm_inf(count, vector));
}

static double ray_error(double violation, real gain) {
    return real_is_positive(gain) ? violation - real_log10(gain) : INFINITY;
}

static void measure_primal(const vc_data *data, vc_iterate *point, vc_residuals *residuals) {
    const vc_form *form = data->form;
    vc_measures *m = &point->measures;
    real_sum *sums = residuals->sums;
    for (int i = 0; i < form->rows; i++) {
        sums[i] = (real_sum){.value = real_neg(point->s[i])};
    }
    real largest = real_of(0);
    for (int j = 0; j < form->columns; j++) {
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            real_sum_add_product(&sums[form->index[k]], data->a[k], point->x[j]);
        }
        largest = real_max(largest, real_abs(point->x[j]));
    }
    for (int i = 0; i < form->rows; i++) {
        residuals->work[i] = real_sum_value(&sums[i]);
        real_sum_add_product(&sums[i], data->b[i], point->tau);
        residuals->primal[i] = real_sum_value(&sums[i]);
    }
    m->norm[VC_PRIMAL] = log_norm(form->rows, point->s);
    m->residual[VC_PRIMAL] = log_norm(form->rows, residuals->primal);
    m->magnitude[VC_PRIMAL] = fmax(fmax(real_log10(largest), m->norm[VC_PRIMAL]), m->tau);
    m->ray_gain[VC_PRIMAL] = real_neg(vc_dot(form->columns, data->c, point->x));
    m->ray_error[VC_PRIMAL] =
        ray_error(log_norm(form->rows, residuals->work), m->ray_gain[VC_PRIMAL]);
}

/* Takes Px in the work vector. */
static void measure_dual(const vc_data *data, vc_iterate *point, vc_residuals *residuals) {
    const vc_form *form = data->form;
    vc_measures *m = &point->measures;
    real violation = real_of(0);
    for (int j = 0; j < form->columns; j++) {
        real_sum sum = {.value = real_of(0)};
        for (int k = form->start[j]; k < form->start[j + 1]; k++) {
            real_sum_add_product(&sum, data->a[k], point->z[form->index[k]]);
        }
        violation = real_max(violation, real_abs(real_sum_value(&sum)));
        real_sum_add(&sum, real_neg(residuals->work[j]));
        real_sum_add_product(&sum, real_neg(data->c[j]), point->tau);
        residuals->dual[j] = real_neg(real_sum_value(&sum));
    }
    m->norm[VC_DUAL] = log_norm(form->rows, point->z);
    m->residual[VC_DUAL] = log_norm(form->columns, residuals->dual);
    m->magnitude[VC_DUAL] = fmax(fmax(real_log10(violation), m->norm[VC_DUAL]), m->tau);
    if (data->p_count > 0) {
        m->magnitude[VC_DUAL] = fmax(m->magnitude[VC_DUAL], log_norm(form->columns, point->x));
    }
    m->ray_gain[VC_DUAL] = real_neg(vc_dot(form->rows, data->b, point->z));
    m->ray_error[VC_DUAL] = ray_error(real_log10(violation), m->ray_gain[VC_DUAL]);
}

/* A homogeneous value of degree one, in the units of the program's objective. */
static real unscaled(const vc_form *form, const vc_iterate *point, real value) {
    return real_ldexp(real_div(value, point->tau), -form->primal_exponent - form->dual_exponent);
}

static void measure_gap(const vc_data *data, vc_iterate *point, real curvature) {
    const vc_form *form = data->form;
    vc_measures *m = &point->measures;
    real half = real_ldexp(real_div(curvature, point->tau), -1);
    real primal = unscaled(form, point, real_sub(half, m->ray_gain[VC_PRIMAL]));
    real dual = unscaled(form, point, real_sub(m->ray_gain[VC_DUAL], half));
    real pairing = real_div(vc_dot(form->rows, point->s, point->z), point->tau);
    real gap = real_max(real_abs(real_sub(primal, dual)), unscaled(form, point, pairing));
    m->objective[VC_PRIMAL] = real_add(primal, data->constant);
    m->objective[VC_DUAL] = real_add(dual, data->constant);
    real size = real_add(real_abs(m->objective[VC_PRIMAL]), real_abs(m->objective[VC_DUAL]));
    m->gap = real_log10(gap) - fmax(0, real_log10(real_ldexp(size, -1)));
}

void vc_measure(const vc_data *data, vc_iterate *point, vc_residuals *residuals) {
    int columns = data->form->columns;
    vc_measures *m = &point->measures;
    m->tau = real_log10(point->tau);
    measure_primal(data, point, residuals);

    real *px = residuals->work;
    vc_zero(columns, px);
    vc_data_add_quadratic(data, point->x, px);
    m->ray_error[VC_PRIMAL] =
        fmax(m->ray_error[VC_PRIMAL], ray_error(log_norm(columns, px), m->ray_gain[VC_PRIMAL]));
    measure_dual(data, point, residuals);
    measure_gap(data, point, vc_dot(columns, point->x, px));

    double relative[2];
    for (int side = 0; side < 2; side++) {
        relative[side] = m->residual[side] - fmax(m->tau, m->magnitude[side] + VC_LARGE_TERMS);
    }
    bool valid = !isnan(m->gap) && !isnan(relative[VC_PRIMAL]) && !isnan(relative[VC_DUAL]);
    m->error = valid ? fmax(m->gap, fmax(relative[VC_PRIMAL], relative[VC_DUAL])) : INFINITY;
    m->progress.bits = VC_REAL_BITS;
    m->progress.primal_objective = real_to_double(m->objective[VC_PRIMAL]);
    m->progress.dual_objective = real_to_double(m->objective[VC_DUAL]);
    m->progress.primal_residual = pow(10, relative[VC_PRIMAL]);
    m->progress.dual_residual = pow(10, relative[VC_DUAL]);
}
