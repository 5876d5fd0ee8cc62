#include "field/point.h"

#include "model/coordinates.h"

#include <math.h>
#include <string.h>

static vc_element unknown(const vc_field_point *p, int index) {
    return vc_element_at(&p->field, &p->unknowns, index);
}

static vc_element image(const vc_field_point *p, int index) {
    return vc_element_at(&p->field, &p->images, index);
}

vc_element vc_field_coordinate(const vc_field_point *point, bool is_row, int coordinate) {
    return (is_row == vc_goal_is_primal(point->goal) ? image : unknown)(point, coordinate);
}

static void add_linear_terms(vc_field_point *p) {
    const vc_model *model = p->model;
    vc_field *field = &p->field;
    bool primal = vc_goal_is_primal(p->goal);
    for (int j = 0; j < model->variables.size; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            int i = model->a.index[k];
            vc_element_add_multiple(field, image(p, primal ? i : j), primal ? 1 : -1,
                                    model->a.value[k], unknown(p, primal ? j : i));
        }
    }
    const vc_sparse *paired = primal ? &model->c : &model->b;
    for (int k = 0; k < paired->count; k++) {
        vc_element_add_multiple(field, p->value.exact, primal ? 1 : -1, paired->value[k],
                                unknown(p, paired->index[k]));
    }
    if (vc_goal_is_bound(p->goal)) {
        const vc_sparse *added = primal ? &model->b : &model->c;
        for (int k = 0; k < added->count; k++) {
            vc_element_add_number(field, image(p, added->index[k]), 1, added->value[k]);
        }
        vc_element_add_number(field, p->value.exact, 1, model->constant);
    }
}

/* Adds Qv to the elements of `out` from `first` on, where v is the unknowns from `offset` on. */
static void add_gradient(vc_field_point *p, const vc_quadratic *q, int offset, vc_point *out,
                         int first) {
    for (int k = 0; k < q->count; k++) {
        int i = q->first[k];
        int j = q->second[k];
        vc_element_add_multiple(&p->field, vc_element_at(&p->field, out, first + i), 1, q->value[k],
                                unknown(p, offset + j));
        if (i != j) {
            vc_element_add_multiple(&p->field, vc_element_at(&p->field, out, first + j), 1,
                                    q->value[k], unknown(p, offset + i));
        }
    }
}

/* Spends the gradient's entry j, and leaves it 0. */
static void add_curvature(vc_field_point *p, const vc_quadratic *q, vc_element slope, int j) {
    vc_field *field = &p->field;
    bool objective = q->row == VC_OBJECTIVE_ROW;
    vc_element term = p->work.exact;
    if (p->goal == VC_GOAL_UPPER) {
        vc_element_scale(field, term, slope, 1, -1);
        vc_element_add_product(field, objective ? p->value.exact : image(p, q->row), 1, term,
                               unknown(p, j));
    } else {
        /* This quadratic's share of (Hw)_j. */
        vc_element_zero(field, term);
        if (!objective) {
            vc_element_add_product(field, term, -1, unknown(p, q->row), slope);
        } else if (p->goal == VC_GOAL_LOWER) {
            vc_element_scale(field, term, slope, 1, 0);
        }
        vc_element_add_multiple(field, image(p, j), 1, vc_number_of(1), term);
        vc_element_scale(field, term, term, 1, -1);
        vc_element_add_product(field, p->value.exact, -1, term,
                               unknown(p, p->model->rows.size + j));
    }
    vc_element_zero(field, slope);
}

static vc_code add_quadratic_terms(vc_field_point *p) {
    const vc_model *model = p->model;
    int size = model->variables.size;
    vc_point gradient;
    VC_TRY(vc_elements_init(&p->field, model->quadratic_count > 0 ? size : 0, &gradient));
    for (int n = 0; n < model->quadratic_count; n++) {
        const vc_quadratic *q = &model->quadratics[n];
        if (p->goal == VC_GOAL_RAY) {
            add_gradient(p, q, 0, &p->images, model->rows.size + n * size);
            continue;
        }
        add_gradient(p, q, p->goal == VC_GOAL_UPPER ? 0 : model->rows.size, &gradient, 0);
        for (int k = 0; k < 2 * q->count; k++) {
            int j = (k % 2 ? q->first : q->second)[k / 2];
            add_curvature(p, q, vc_element_at(&p->field, &gradient, j), j);
        }
    }
    vc_point_clear(&gradient);
    return VC_OK;
}

vc_code vc_field_point_read(const vc_model *model, vc_goal goal, const vc_operation *field,
                            const vc_operation *entries, vc_field_point *out, vc_error *error) {
    *out = (vc_field_point){.model = model, .goal = goal};
    VC_TRY(vc_field_read(field, &out->field, error));
    if (strcmp(entries->name, "entries") != 0 || entries->argument_count != out->field.degree) {
        return vc_fail(error, VC_UNPROVEN, "the field needs entries, with an argument per power");
    }
    int64_t products = goal == VC_GOAL_RAY ? model->quadratic_count : 0;
    int64_t images = vc_goal_is_primal(goal) ? model->rows.size + products * model->variables.size
                                             : model->variables.size;
    VC_TRY(vc_elements_read(&out->field, entries->arguments, vc_unknown_count(model, goal),
                            &out->unknowns, error));
    VC_TRY(vc_elements_init(&out->field, images, &out->images));
    VC_TRY(vc_elements_init(&out->field, 1, &out->value));
    VC_TRY(vc_elements_init(&out->field, 1, &out->work));
    add_linear_terms(out);
    return add_quadratic_terms(out);
}

void vc_field_point_clear(vc_field_point *point) {
    vc_field_clear(&point->field);
    vc_point_clear(&point->unknowns);
    vc_point_clear(&point->images);
    vc_point_clear(&point->value);
    vc_point_clear(&point->work);
}

vc_code vc_field_block(const vc_field_point *point, bool is_row, const vc_block *block,
                       vc_point *out) {
    VC_TRY(vc_elements_init(&point->field, block->size, out));
    for (int k = 0; k < block->size; k++) {
        int at = block->start + k;
        vc_element_scale(&point->field, vc_element_at(&point->field, out, k),
                         vc_field_coordinate(point, is_row, at), 1,
                         vc_goal_is_primal(point->goal) ? 0 : -vc_block_doubling(block, at));
    }
    return VC_OK;
}

static bool add_infimum(vc_field_point *p, bool is_row, int coordinate) {
    const vc_space *space = is_row ? &p->model->rows : &p->model->variables;
    if (vc_space_block(space, coordinate)->kind != VC_SET_BOX) {
        return true;
    }
    vc_element multiplier = vc_field_coordinate(p, is_row, coordinate);
    int sign =
        vc_space_is_fixed(space, coordinate, NULL) ? 1 : vc_element_sign(&p->field, multiplier);
    if (sign == 0) {
        return true;
    }
    vc_number end = vc_space_end(space, coordinate, sign < 0);
    if (sign == VC_NO_SIGN || isinf(end.value)) {
        return false;
    }
    vc_element_add_multiple(&p->field, p->value.exact, 1, end, multiplier);
    return true;
}

vc_code vc_field_add_infima(vc_field_point *point, bool *is_row, int *coordinate) {
    for (int rows = 0; rows < 2; rows++) {
        *is_row = rows;
        int size = rows ? point->model->rows.size : point->model->variables.size;
        for (*coordinate = 0; *coordinate < size; ++*coordinate) {
            VC_TRY(add_infimum(point, rows, *coordinate) ? VC_OK : VC_UNPROVEN);
        }
    }
    return VC_OK;
}
