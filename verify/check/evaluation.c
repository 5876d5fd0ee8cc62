#include "check/evaluation.h"

#include <limits.h>
#include <math.h>

void vc_range_init(vc_range *range) {
    mpq_inits(range->middle, range->radius, NULL);
}

void vc_range_clear(vc_range *range) {
    mpq_clears(range->middle, range->radius, NULL);
}

void vc_range_end(mpq_ptr out, const vc_range *range, int side) {
    (side < 0 ? mpq_sub : mpq_add)(out, range->middle, range->radius);
}

void vc_evaluation_factor(const vc_evaluation *system, const vc_quadratic *quadratic, mpq_ptr out) {
    if (quadratic->row == VC_OBJECTIVE_ROW) {
        mpq_set_ui(out, system->goal == VC_GOAL_LOWER, 1);
    } else {
        vc_point_get(&system->witness->point, quadratic->row, out);
        mpq_neg(out, out);
    }
}

int vc_evaluation_scale(const vc_evaluation *system, int unknown) {
    return system->witness->scale ? system->witness->scale[unknown] : 0;
}

/* False if the witness gives the unknown no finite value. */
static bool read_unknown(const vc_evaluation *system, int unknown, mpq_ptr out) {
    int role = system->witness->role ? system->witness->role[unknown] : VC_STAYS;
    if (system->goal != VC_GOAL_UPPER || (role != VC_AT_LOWER && role != VC_AT_UPPER)) {
        return vc_point_get(&system->witness->point, unknown, out);
    }
    return vc_box_end(&system->model->variables, unknown, role == VC_AT_UPPER, out);
}

bool vc_box_end(const vc_space *space, int coordinate, bool upper, mpq_ptr out) {
    if (vc_space_block(space, coordinate)->kind != VC_SET_BOX ||
        isinf(vc_space_end(space, coordinate, upper).value)) {
        return false;
    }
    vc_number_to_mpq(vc_space_end(space, coordinate, upper), out);
    return true;
}

static void unknown_range(const vc_evaluation *system, int unknown, vc_range *out) {
    mpq_set_ui(out->radius, 0, 1);
    if (unknown == VC_UNIT) {
        mpq_set_ui(out->middle, 1, 1);
        return;
    }
    read_unknown(system, unknown, out->middle);
    if (system->corrected && system->loose[unknown]) {
        vc_mpq_shift(out->radius, system->witness->radius, vc_evaluation_scale(system, unknown));
    }
}

/* sum += |a b|, with work space */
static void add_magnitude(mpq_ptr sum, mpq_srcptr a, mpq_srcptr b, mpq_ptr work) {
    if (mpq_sgn(a) != 0 && mpq_sgn(b) != 0) {
        mpq_mul(work, a, b);
        mpq_abs(work, work);
        mpq_add(sum, sum, work);
    }
}

/* (a +- s)(v +- r) lies within |a| r + s (|v| + r) of a v. */
static void add_product(vc_evaluation *system, const vc_cell *cell, vc_range *sum) {
    vc_range *v = &system->unknown;
    unknown_range(system, cell->column, v);
    mpq_mul(system->term, cell->value, v->middle);
    mpq_add(sum->middle, sum->middle, system->term);
    add_magnitude(sum->radius, cell->value, v->radius, system->term);
    if (cell->radius != 0) {
        mpq_abs(v->middle, v->middle);
        mpq_add(v->middle, v->middle, v->radius);
        vc_mpq_set_double(v->radius, cell->radius);
        vc_mpq_shift(v->radius, v->radius, -system->model->finer_bits);
        add_magnitude(sum->radius, v->radius, v->middle, system->term);
    }
}

/* For |e| <= r, (v + e)'Q(v + e)/2 lies within r.|Qv| + r'|Q|r/2 of v'Qv/2. */
void vc_evaluation_add_form(vc_evaluation *system, const vc_table *form, vc_range *sum) {
    for (size_t k = 0; k < form->count;) {
        vc_range gradient;
        vc_range_init(&gradient);
        int row = form->cells[k].row;
        for (; k < form->count && form->cells[k].row == row; k++) {
            add_product(system, &form->cells[k], &gradient);
        }
        vc_range *v = &system->unknown;
        unknown_range(system, row, v);
        mpq_mul(system->term, v->middle, gradient.middle);
        mpq_div_2exp(system->term, system->term, 1);
        mpq_add(sum->middle, sum->middle, system->term);
        mpq_div_2exp(gradient.radius, gradient.radius, 1);
        add_magnitude(sum->radius, v->radius, gradient.middle, system->term);
        add_magnitude(sum->radius, v->radius, gradient.radius, system->term);
        vc_range_clear(&gradient);
    }
}

void vc_evaluation_image(vc_evaluation *system, int image, vc_range *out) {
    mpq_set_ui(out->middle, 0, 1);
    mpq_set_ui(out->radius, 0, 1);
    if (system->corrected && system->link[image] > 0) {
        mpq_set(out->middle, system->known.exact[system->link[image] - 1]);
        return;
    }
    VC_FOR_CELLS(cell, &system->images, image) {
        add_product(system, cell, out);
    }
    if (system->goal == VC_GOAL_UPPER) {
        int row = image < system->image_count ? image : VC_OBJECTIVE_ROW;
        const vc_quadratic *quadratic = vc_row_quadratic(system->model, row);
        if (quadratic) {
            vc_evaluation_add_form(system, &system->forms[quadratic - system->model->quadratics],
                                   out);
        }
    }
}

void vc_evaluation_coordinate(vc_evaluation *system, bool is_row, int coordinate, vc_range *out) {
    if (is_row == vc_goal_is_primal(system->goal)) {
        vc_evaluation_image(system, coordinate, out);
    } else {
        unknown_range(system, coordinate, out);
    }
}

static void add_term(vc_evaluation *system, int image, int unknown, int sign, vc_number number,
                     double radius) {
    vc_number_to_mpq(number, system->term);
    if (sign < 0) {
        mpq_neg(system->term, system->term);
    }
    vc_table_add(&system->images, image, unknown, system->term, radius);
}

/* Ax + b and the objective, with no constants for a ray. */
static void add_primal_terms(vc_evaluation *system) {
    const vc_model *model = system->model;
    for (int j = 0; j < model->variables.size; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            add_term(system, model->a.index[k], j, 1, model->a.value[k],
                     vc_radius_at(model->a.radius, k));
        }
    }
    for (int k = 0; k < model->c.count; k++) {
        add_term(system, system->image_count, model->c.index[k], 1, model->c.value[k],
                 vc_radius_at(model->c.radius, k));
    }
    if (system->goal == VC_GOAL_RAY) {
        return;
    }
    for (int k = 0; k < model->b.count; k++) {
        add_term(system, model->b.index[k], VC_UNIT, 1, model->b.value[k],
                 vc_radius_at(model->b.radius, k));
    }
    add_term(system, system->image_count, VC_UNIT, 1, model->constant, 0);
}

/* c - A'y, with no c for infeasibility. */
static void add_dual_terms(vc_evaluation *system) {
    const vc_model *model = system->model;
    for (int j = 0, next = 0; j < model->variables.size; j++) {
        if (system->goal == VC_GOAL_LOWER && next < model->c.count && model->c.index[next] == j) {
            add_term(system, j, VC_UNIT, 1, model->c.value[next],
                     vc_radius_at(model->c.radius, next));
            next++;
        }
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            add_term(system, j, model->a.index[k], -1, model->a.value[k],
                     vc_radius_at(model->a.radius, k));
        }
    }
}

/* Adds the products of a matrix with the unknowns to the images, with its rows moved. */
static void add_products(vc_evaluation *system, const vc_table *form, int offset) {
    for (const vc_cell *cell = form->cells; cell < form->cells + form->count; cell++) {
        vc_table_add(&system->images, cell->row + offset, cell->column, cell->value, 0);
    }
}

static vc_code add_quadratic_terms(vc_evaluation *system) {
    const vc_model *model = system->model;
    for (int q = 0; q < model->quadratic_count; q++) {
        const vc_quadratic *quadratic = &model->quadratics[q];
        if (!vc_goal_is_primal(system->goal)) {
            vc_evaluation_factor(system, quadratic, system->term);
            vc_table_add_quadratic(&system->hessian, quadratic, system->term, model->rows.size);
            continue;
        }
        mpq_set_ui(system->term, 1, 1);
        vc_table_add_quadratic(&system->forms[q], quadratic, system->term, 0);
        VC_TRY(vc_table_merge(&system->forms[q]));
        if (system->goal == VC_GOAL_RAY) {
            add_products(system, &system->forms[q], model->rows.size + q * model->variables.size);
        }
    }
    VC_TRY(vc_table_merge(&system->hessian));
    add_products(system, &system->hessian, -model->rows.size);
    return VC_OK;
}

static vc_code check_point(vc_evaluation *system) {
    const vc_model *model = system->model;
    int count = vc_unknown_count(model, system->goal);
    if (system->witness->point.size != count) {
        return vc_fail(system->error, VC_UNPROVEN, "the point has %d entries, and needs %d",
                       system->witness->point.size, count);
    }
    for (int k = 0; k < count; k++) {
        if (!read_unknown(system, k, system->term)) {
            return vc_fail(system->error, VC_UNPROVEN, "unknown %d has no finite value", k);
        }
    }
    int64_t products = system->goal == VC_GOAL_RAY ? model->quadratic_count : 0;
    if (model->rows.size + products * model->variables.size >= INT_MAX) {
        return vc_fail(system->error, VC_LIMIT, "the ray has too many images");
    }
    return VC_OK;
}

vc_code vc_evaluation_init(vc_evaluation *system, const vc_model *model, vc_goal goal,
                           const vc_witness *witness, vc_error *error) {
    *system = (vc_evaluation){.model = model, .goal = goal, .witness = witness, .error = error};
    vc_range_init(&system->unknown);
    mpq_init(system->term);
    VC_TRY(check_point(system));
    system->image_count = vc_image_count(model, goal);
    system->forms = VC_NEW(vc_table, model->quadratic_count);
    system->loose = VC_NEW(bool, witness->point.size);
    system->link = VC_NEW(int, system->image_count + 1);
    if (!system->forms || !system->loose || !system->link) {
        return VC_NO_MEMORY;
    }
    (vc_goal_is_primal(goal) ? add_primal_terms : add_dual_terms)(system);
    VC_TRY(add_quadratic_terms(system));
    return vc_table_index(&system->images, system->image_count + 1);
}

void vc_evaluation_clear(vc_evaluation *system) {
    for (int q = 0; system->forms && q < system->model->quadratic_count; q++) {
        vc_table_clear(&system->forms[q]);
    }
    free(system->forms);
    free(system->loose);
    free(system->link);
    vc_table_clear(&system->images);
    vc_table_clear(&system->hessian);
    vc_point_clear(&system->known);
    vc_range_clear(&system->unknown);
    mpq_clear(system->term);
}
