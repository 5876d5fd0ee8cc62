/* The columns of the system are x and then y, where the shape has that side. With a quadratic it
 * has both, and x is the point of linearisation too. */
#include "algebraic/rounding.h"

#include "algebraic/budgets.h"
#include "algebraic/recognise.h"
#include "algebraic/roots.h"
#include "algebraic/system.h"
#include "model/coordinates.h"
#include "theorem/conclusion.h"

#include <math.h>

typedef struct {
    const vc_destination *to;
    const vc_model *model;
    const vc_shape *shape;
    vc_recognised numbers;
    vc_field *field;
    vc_linear_system system;
    int first_y;
    vc_matrix by_row; /* the transpose of A */
    vc_point near, work;
    int *variables, *place; /* for vc_quadratic_support */
} rounding;

static vc_element guess(const rounding *r, int index) {
    return vc_element_at(r->field, &r->numbers.elements, index);
}

static vc_element at(rounding *r, int column) {
    return vc_linear_system_at(&r->system, column);
}

static void add_constant(rounding *r, const vc_sparse *vector, int index, vc_element factor) {
    int entry = vc_sparse_find(vector, index);
    if (entry >= 0) {
        vc_element_add_multiple(r->field, at(r, r->system.columns), 1, vector->value[entry],
                                factor);
    }
}

/* Adds factor times a coordinate of the side, without its quadratic terms. */
static void add_coordinate(rounding *r, bool primal, bool is_row, int k, vc_element factor) {
    if (primal != is_row) {
        vc_element_add_multiple(r->field, at(r, (primal ? 0 : r->first_y) + k), 1, vc_number_of(1),
                                factor);
        return;
    }
    const vc_matrix *a = primal ? &r->by_row : &r->model->a;
    for (int p = a->start[k]; p < a->start[k + 1]; p++) {
        vc_element_add_multiple(r->field, at(r, (primal ? 0 : r->first_y) + a->index[p]),
                                primal ? 1 : -1, a->value[p], factor);
    }
    add_constant(r, primal ? &r->model->b : &r->model->c, k, factor);
}

/* Adds factor * (Qx)_j. */
static void add_slope(rounding *r, const vc_quadratic *q, int j, vc_element factor) {
    for (int k = 0; k < q->count; k++) {
        if (q->first[k] == j || q->second[k] == j) {
            vc_element_add_multiple(r->field, at(r, q->first[k] + q->second[k] - j), 1, q->value[k],
                                    factor);
        }
    }
}

static int list_support(rounding *r, const vc_quadratic *q) {
    int count = vc_quadratic_support(q, r->variables, r->place);
    for (int k = 0; k < count; k++) {
        r->place[r->variables[k]] = 0;
    }
    return count;
}

/* With Qx = g, a row gains g.x / 2, and a reduced cost gains Px - y g. */
static void add_curvature(rounding *r, bool primal, int k, vc_element factor) {
    vc_element half = vc_element_at(r->field, &r->work, 1);
    vc_element_scale(r->field, half, factor, 1, -1);
    for (int n = 0; n < r->model->quadratic_count; n++) {
        const vc_quadratic *q = &r->model->quadratics[n];
        int first = r->shape->gradient[n];
        if (!primal && q->row == VC_OBJECTIVE_ROW) {
            add_slope(r, q, k, factor);
        }
        int count = first >= 0 && (!primal || q->row == k) ? list_support(r, q) : 0;
        for (int t = 0; t < count; t++) {
            if (primal) {
                vc_element_add_product(r->field, at(r, r->variables[t]), 1, half,
                                       guess(r, first + t));
            } else if (r->variables[t] == k) {
                vc_element_add_product(r->field, at(r, r->first_y + q->row), -1, factor,
                                       guess(r, first + t));
            }
        }
    }
}

static vc_element set_factor(rounding *r, int value) {
    vc_element_zero(r->field, r->work.exact);
    mpq_set_si(r->work.exact[0], value, 1);
    return r->work.exact;
}

static vc_code add_tie(rounding *r, const vc_side_shape *side, const vc_tie *tie) {
    bool primal = side->goal == VC_GOAL_UPPER;
    bool is_image = primal == tie->is_row;
    vc_element_add_number(r->field, at(r, r->system.columns), 1, tie->constant);
    for (int t = -1; t < tie->term_count; t++) {
        const vc_tie_term *term = t < 0 ? NULL : &side->terms[tie->first_term + t];
        vc_element factor = set_factor(r, -1);
        if (term && vc_element_is_zero(r->field, guess(r, term->guess))) {
            continue;
        }
        if (term) {
            vc_element_scale(r->field, factor, guess(r, term->guess), 1, term->exponent);
        }
        int k = term ? term->coordinate : tie->coordinate;
        add_coordinate(r, primal, tie->is_row, k, factor);
        if (is_image) {
            add_curvature(r, primal, k, factor);
        }
    }
    return vc_linear_system_end_equation(
        &r->system, is_image ? -1 : (primal ? 0 : r->first_y) + tie->coordinate);
}

static vc_code add_gradients(rounding *r) {
    for (int n = 0; r->shape->gradient && n < r->model->quadratic_count; n++) {
        const vc_quadratic *q = &r->model->quadratics[n];
        int first = r->shape->gradient[n];
        for (int t = first >= 0 ? list_support(r, q) - 1 : -1; t >= 0; t--) {
            add_slope(r, q, r->variables[t], set_factor(r, -1));
            vc_element_scale(r->field, at(r, r->system.columns), guess(r, first + t), 1, 0);
            VC_TRY(vc_linear_system_end_equation(&r->system, -1));
        }
    }
    return VC_OK;
}

/* An unknown has its own room, or what its images leave it. */
static void set_columns(rounding *r, const vc_side_shape *side) {
    bool primal = side->goal == VC_GOAL_UPPER;
    const vc_matrix *a = primal ? &r->model->a : &r->by_row;
    const double *of_image = side->room[primal ? VC_ROWS : VC_VARIABLES];
    for (int j = 0; j < a->columns; j++) {
        double room = side->room[primal ? VC_VARIABLES : VC_ROWS][j];
        for (int p = a->start[j]; p < a->start[j + 1]; p++) {
            room = fmin(room, of_image[a->index[p]] / fabs(a->value[p].value));
        }
        int column = (primal ? 0 : r->first_y) + j;
        r->system.room[column] = room;
        mpq_set(r->near.exact[column], side->point.exact[j]);
    }
}

static vc_code build_system(rounding *r) {
    const vc_shape *shape = r->shape;
    const vc_side_shape *sides[] = {&shape->primal, &shape->dual};
    r->first_y = shape->primal.is_present ? r->model->variables.size : 0;
    int columns = r->first_y + (shape->dual.is_present ? r->model->rows.size : 0);
    VC_TRY(vc_linear_system_init(r->field, columns, &r->system));
    VC_TRY(vc_point_init(&r->near, columns, true));
    VC_TRY(vc_elements_init(r->field, 2, &r->work));
    VC_TRY(vc_matrix_transpose(&r->model->a, &r->by_row));
    /* The ties of unknowns come first, each solved for its own coordinate. */
    for (int k = 0; k < 4; k++) {
        const vc_side_shape *side = sides[k % 2];
        bool of_rows = (k % 2 == 0) == (k >= 2);
        if (k < 2 && side->is_present) {
            set_columns(r, side);
        }
        for (int t = 0; t < side->tie_count; t++) {
            VC_TRY(vc_should_stop(r->to->effort) ? VC_STOPPED : VC_OK);
            VC_TRY(side->ties[t].is_row == of_rows ? add_tie(r, side, &side->ties[t]) : VC_OK);
        }
    }
    VC_TRY(add_gradients(r));
    return vc_linear_system_choose(&r->system, r->to->effort);
}

static vc_code add_ranges(const rounding *r, const vc_side_shape *side, vc_claim *claim) {
    for (int k = 0; k < side->matrix_count; k++) {
        const vc_matrix_face *face = &side->matrices[k];
        vc_operation *range = &claim->evidence[2 + k];
        VC_TRY(vc_operation_init(range, "range", 1 + r->field->degree));
        VC_TRY(vc_combination_copy(&face->kept, range->arguments));
        VC_TRY(vc_elements_write(r->field, guess(r, face->first_guess), face->guess_count,
                                 range->arguments + 1));
    }
    return VC_OK;
}

/* An irrational bound gets its polynomial, and then the generator the precision to match. */
static vc_code add_value(const rounding *r, vc_field_point *point, vc_claim *claim) {
    bool is_row = false;
    int coordinate = 0;
    VC_TRY(point->goal == VC_GOAL_LOWER ? vc_field_add_infima(point, &is_row, &coordinate) : VC_OK);
    vc_element value = point->value.exact;
    if (vc_element_is_rational(&point->field, value)) {
        return VC_OK;
    }
    vc_element_scale(&point->field, value, value, r->to->negated ? -1 : 1, 0);
    VC_TRY(vc_value_operation(&point->field, value, r->to->effort->digits, &claim->value));
    long bits = vc_longest_entry(point->field.generator.ends.exact, 2) / 2 +
                vc_longest_entry(value, (size_t)point->field.degree) +
                vc_longest_entry(&claim->value.arguments[1].terms[0].value, 1) / 2;
    vc_operation_clear(&claim->evidence[0]);
    return vc_field_operation(&point->field, bits, &claim->evidence[0]);
}

static vc_code fill_claim(const rounding *r, const vc_side_shape *side, const vc_point *solution,
                          vc_claim *claim) {
    claim->evidence = VC_NEW(vc_operation, 2 + side->matrix_count);
    VC_TRY(claim->evidence ? VC_OK : VC_NO_MEMORY);
    claim->evidence_count = 2 + side->matrix_count;
    VC_TRY(add_ranges(r, side, claim));
    vc_point unknowns;
    int count = vc_unknown_count(r->model, side->goal);
    int own = side->goal == VC_GOAL_UPPER ? 0 : r->model->rows.size;
    vc_code code = vc_elements_init(r->field, count, &unknowns);
    for (int k = 0; code == VC_OK && k < count; k++) {
        vc_element_scale(r->field, vc_element_at(r->field, &unknowns, k),
                         vc_element_at(r->field, solution, k < own ? r->first_y + k : k - own), 1,
                         0);
    }
    vc_field_point point = {0};
    if (code == VC_OK) {
        code = vc_evaluate_elements(r->model, side->goal, r->field, &unknowns,
                                    (long)r->shape->agreement, claim->evidence, &point);
    }
    code = code == VC_OK && r->to->states_value ? add_value(r, &point, claim) : code;
    vc_field_point_clear(&point);
    vc_point_clear(&unknowns);
    return code;
}

static vc_code offer_side(const rounding *r, const vc_side_shape *side, const vc_point *solution) {
    const vc_destination *to = r->to;
    vc_goal goal = (side->goal == VC_GOAL_UPPER) != to->negated ? VC_GOAL_UPPER : VC_GOAL_LOWER;
    vc_claim *claim = vc_claim_new(goal);
    vc_code code = claim ? fill_claim(r, side, solution, claim) : VC_NO_MEMORY;
    code = code == VC_OK ? vc_claim_prepend(claim, goal, to->steps, to->step_count) : code;
    /* A refusal here says nothing of why the other stages fail. */
    vc_obstacle obstacle = to->findings->obstacles[goal];
    code = vc_findings_offer_if(code, to->findings, to->effort, claim);
    to->findings->obstacles[goal] = obstacle;
    return code;
}

static vc_code offer_sides(rounding *r, int digits) {
    vc_point solution;
    vc_code code = vc_linear_system_solve(&r->system, &r->near, digits, r->to->effort, &solution);
    const vc_side_shape *sides[] = {&r->shape->primal, &r->shape->dual};
    for (int k = 0; code == VC_OK && k < 2; k++) {
        code = sides[k]->is_present ? offer_side(r, sides[k], &solution) : VC_OK;
    }
    vc_point_clear(&solution);
    return code;
}

static vc_code round_shape(rounding *r, double accuracy, int digits, bool *is_recognised) {
    VC_TRY(vc_recognise(r->shape->guesses, r->shape->guess_count,
                        r->to->states_value ? r->shape->objective[0] : NULL, accuracy,
                        r->to->effort, &r->numbers));
    r->field = &r->numbers.field;
    VC_TRY(build_system(r));
    *is_recognised = true;
    vc_code code = offer_sides(r, digits);
    for (int more = 1;
         code == VC_UNPROVEN && r->system.rank < r->system.columns && more <= accuracy * log10(2);
         more *= 2) {
        code = offer_sides(r, digits + more);
    }
    return code;
}

vc_code vc_round_shape(const vc_destination *to, const vc_shape *shape, double accuracy, int digits,
                       bool *is_recognised) {
    int size = to->model->variables.size;
    rounding r = {to, to->model, shape, .variables = VC_NEW(int, size), .place = VC_NEW(int, size)};
    vc_code code =
        r.variables && r.place ? round_shape(&r, accuracy, digits, is_recognised) : VC_NO_MEMORY;
    vc_linear_system_clear(&r.system);
    vc_recognised_clear(&r.numbers);
    vc_matrix_clear(&r.by_row);
    vc_point_clear(&r.near);
    vc_point_clear(&r.work);
    free(r.variables);
    free(r.place);
    return code == VC_LIMIT || code == VC_BAD_INPUT ? VC_UNPROVEN : code;
}
