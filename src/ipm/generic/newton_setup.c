/* Chooses the linear algebra, and allocates the work space. */
#include "ipm/generic/newton.h"

/* Directions, and the iterates that may be held at once. */
enum { ITERATES = 6 };

static double reals_outside_kkt(const vc_form *form) {
    double reals = (double)ITERATES * vc_iterate_length(form);
    for (int k = 0; k < form->shape_count; k++) {
        reals += vc_cone_methods_of(form, k)->work_size(&form->shapes[k]);
    }
    return reals;
}

static double memory_in_reals(const vc_form *form, double used) {
    double most = used + pow((double)form->columns + form->vector_rows, 2);
    return most * sizeof(real) < VC_SURELY_FITS ? INFINITY : vc_memory_limit() / sizeof(real);
}

static vc_code refuse(double reals, vc_error *error) {
    return vc_fail(error, VC_LIMIT,
                   "solving at %d bits needs about %.2f GB of memory, but only %.2f GB may be used",
                   VC_REAL_BITS, reals * sizeof(real) / 1e9, vc_memory_limit() / 1e9);
}

/* Fill-in makes a Schur complement dense long before all its entries are present. */
static vc_code prefers_dense(const vc_newton *newton, bool *dense) {
    const vc_form *form = newton->data->form;
    *dense = false;
    if (form->vector_shapes > VC_SHAPE_NONNEGATIVE + 1 || form->vector_rows == form->rows ||
        form->columns == 0) {
        return VC_OK;
    }
    int *marks = VC_NEW(int, form->columns);
    if (!marks) {
        return VC_NO_MEMORY;
    }
    double order = (double)form->columns + form->shapes[VC_SHAPE_ZERO].size;
    double missing =
        order <= 100 || vc_schur_largest_clique(newton->schur) > order / 2 ? 0 : order * order / 12;
    for (int j = 0; j < form->columns && missing > 0; j++) {
        missing -= vc_schur_pattern(newton->schur, j, marks, NULL);
    }
    free(marks);
    *dense = missing <= 0;
    return VC_OK;
}

static vc_code allocate_vectors(vc_newton *newton) {
    const vc_form *form = newton->data->form;
    int64_t unknowns = (int64_t)form->columns + form->rows;
    newton->direction = vc_iterate_new(form);
    newton->correction = vc_iterate_new(form);
    newton->offset = VC_NEW(real, 3 * (int64_t)form->rows + 6 * unknowns);
    if (!newton->direction || !newton->correction || !newton->offset) {
        return VC_NO_MEMORY;
    }
    newton->weighted_residual = newton->offset + form->rows;
    newton->row_work = newton->weighted_residual + form->rows;
    newton->slope = newton->row_work + form->rows;
    newton->solution = newton->slope + unknowns;
    newton->tau_solution = newton->solution + unknowns;
    newton->errors[0] = newton->tau_solution + unknowns;
    newton->errors[1] = newton->errors[0] + unknowns;
    newton->gradient_work = newton->errors[1] + unknowns;
    return vc_residuals_init(&newton->residuals, form);
}

static double iteration_flops(const vc_newton *newton) {
    const vc_form *form = newton->data->form;
    double flops = newton->kkt->flops + vc_schur_flops(newton->schur);
    for (int k = form->vector_shapes; k < form->shape_count; k++) {
        flops += 10 * pow(form->shapes[k].order, 3);
    }
    return flops + 40.0 * form->start[form->columns] + 100.0 * form->rows;
}

static vc_code build(vc_newton *newton, vc_team *team, vc_error *error) {
    const vc_form *form = newton->data->form;
    double used = reals_outside_kkt(form);
    double room = memory_in_reals(form, used) - used;
    if (room < 0) {
        return refuse(used, error);
    }
    VC_TRY(vc_cones_init(&newton->cones, form, team));
    VC_TRY(vc_schur_new(newton->data, &newton->cones, vc_team_size(team), &newton->schur));
    double clique = vc_schur_largest_clique(newton->schur);
    if (clique * clique > room) {
        return refuse(used + clique * clique, error);
    }
    bool dense = false;
    VC_TRY(prefers_dense(newton, &dense));
    vc_kkt_parts parts = {newton->data, &newton->cones, newton->schur, team};
    vc_code code = (dense ? vc_kkt_dense_new : vc_kkt_sparse_new)(&parts, room, &newton->kkt);
    if (code != VC_OK) {
        return code == VC_LIMIT ? refuse(used + newton->kkt->reals, error) : code;
    }
    newton->flops = iteration_flops(newton);
    newton->is_light = form->dual_size - form->rows <= form->vector_rows;
    return allocate_vectors(newton);
}

vc_code vc_newton_new(const vc_data *data, vc_team *team, vc_newton **out, vc_error *error) {
    vc_newton *newton = VC_NEW(vc_newton, 1);
    if (!newton) {
        return VC_NO_MEMORY;
    }
    newton->data = data;
    vc_code code = build(newton, team, error);
    if (code != VC_OK) {
        vc_newton_free(newton);
        return code;
    }
    *out = newton;
    return VC_OK;
}

void vc_newton_free(vc_newton *newton) {
    if (!newton) {
        return;
    }
    if (newton->kkt) {
        newton->kkt->destroy(newton->kkt);
    }
    vc_schur_free(newton->schur);
    vc_cones_clear(&newton->cones);
    vc_residuals_clear(&newton->residuals);
    vc_iterate_hold(&newton->direction, NULL);
    vc_iterate_hold(&newton->correction, NULL);
    free(newton->offset);
    free(newton);
}
