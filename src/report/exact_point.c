#include "report/exact_point.h"

#include "algebraic/explicit.h"
#include "report/report.h"
#include "vericone/exact.h"

#include <flint/flint.h>

enum { FIRST_DIGITS = 17, LAST_DIGITS = 1 << 16, BITS_PER_DIGIT = 8 };

static json_t *taken(char *text) {
    json_t *string = text ? json_string(text) : NULL;
    free(text);
    return string;
}

static json_t *rationals(mpq_t *values, int count) {
    json_t *array = json_array();
    for (int k = 0; k < count; k++) {
        array = vc_json_appended(array, taken(vc_rational_text(values[k])));
    }
    return array;
}

static json_t *element(const vc_field *field, vc_element a) {
    return field->degree == 1 ? taken(vc_rational_text(a[0])) : rationals(a, field->degree);
}

/* With the shortest ends that isolate the generator. */
static json_t *field_json(const vc_root *root) {
    if (root->degree == 1) {
        return json_null();
    }
    mpq_t ends[2];
    mpq_inits(ends[0], ends[1], NULL);
    int digits = FIRST_DIGITS;
    for (; digits <= LAST_DIGITS; digits *= 2) {
        vc_round_to_digits(ends[0], root->ends.exact[0], digits, false);
        vc_round_to_digits(ends[1], root->ends.exact[1], digits, true);
        if (vc_root_is_isolated(root, ends[0], ends[1])) {
            break;
        }
    }
    mpq_clears(ends[0], ends[1], NULL);
    json_t *texts[2];
    for (int up = 0; up < 2; up++) {
        texts[up] = taken(digits > LAST_DIGITS ? vc_rational_text(root->ends.exact[up])
                                               : vc_decimal_text(root->ends.exact[up], digits, up));
    }
    return json_pack("{so so so}", "polynomial",
                     rationals(root->polynomial.exact, root->degree + 1), "lower", texts[0],
                     "upper", texts[1]);
}

static json_t *column_json(vc_field_point *point, const vc_point *factors, int order, int k) {
    const vc_field *field = &point->field;
    json_t *column = json_array();
    for (int i = 0; i < order; i++) {
        vc_element_zero(field, point->work.exact);
        mpq_set_ui(point->work.exact[0], i == k, 1);
        vc_element entry =
            i > k ? vc_element_at(field, factors, vc_packed_index(i, k)) : point->work.exact;
        column = vc_json_appended(column, element(field, entry));
    }
    return column;
}

/* A matrix whose factors grow too long is left out. */
static json_t *with_matrix(json_t *matrices, vc_field_point *point, bool is_row,
                           const vc_block *block) {
    vc_point factors;
    vc_code code = vc_explicit_factors(point, is_row, block, &factors);
    if (code != VC_OK) {
        vc_point_clear(&factors);
        return code == VC_LIMIT ? matrices : vc_json_appended(matrices, NULL);
    }
    json_t *diagonal = json_array();
    json_t *columns = json_array();
    for (int k = 0; k < block->order; k++) {
        vc_element pivot = vc_element_at(&point->field, &factors, vc_packed_index(k, k));
        if (!vc_element_is_zero(&point->field, pivot)) {
            diagonal = vc_json_appended(diagonal, element(&point->field, pivot));
            columns = vc_json_appended(columns, column_json(point, &factors, block->order, k));
        }
    }
    vc_point_clear(&factors);
    return vc_json_appended(matrices,
                            json_pack("{ss si si so so}", "space", is_row ? "rows" : "variables",
                                      "start", block->start, "order", block->order, "diagonal",
                                      diagonal, "columns", columns));
}

static int own_size(const vc_model *model, vc_goal goal) {
    const vc_model *written = vc_model_as_written(model);
    return vc_goal_is_primal(goal) ? written->variables.size : written->rows.size;
}

static json_t *point_json(vc_field_point *point) {
    json_t *values = json_array();
    for (int k = 0; k < own_size(point->model, point->goal); k++) {
        values = vc_json_appended(
            values, element(&point->field, vc_element_at(&point->field, &point->unknowns, k)));
    }
    json_t *matrices = json_array();
    for (vc_space_id id = VC_VARIABLES; id <= VC_ROWS; id++) {
        const vc_space *space = vc_model_space(point->model, id);
        for (int k = 0; k < space->block_count; k++) {
            if (space->blocks[k].kind == VC_SET_SEMIDEFINITE) {
                matrices = with_matrix(matrices, point, id == VC_ROWS, &space->blocks[k]);
            }
        }
    }
    return json_pack("{so so so}", "field", field_json(&point->field.generator), "values", values,
                     "matrices", matrices);
}

vc_code vc_exact_point_json(const vc_result *result, vc_goal goal, json_t **out, vc_error *error) {
    vc_field_point point;
    vc_code code = vc_explicit_point(result->proven.ledger, goal, &point, error);
    *out = code == VC_OK ? point_json(&point) : NULL;
    vc_field_point_clear(&point);
    flint_cleanup();
    return code == VC_OK && !*out ? vc_fail(error, VC_NO_MEMORY, "out of memory") : code;
}

vc_code vc_exact_point_estimate(const vc_result *result, vc_goal goal, vc_point *out) {
    *out = (vc_point){0};
    vc_field_point point;
    vc_code code = vc_explicit_point(result->proven.ledger, goal, &point, NULL);
    if (code == VC_OK) {
        code = vc_explicit_estimate(&point, own_size(point.model, goal),
                                    BITS_PER_DIGIT * vc_printed_digits(result->digits), out);
    }
    vc_field_point_clear(&point);
    flint_cleanup();
    return code;
}

typedef struct {
    const vc_result *result;
    vc_goal goal;
} request;

static vc_code print_point(FILE *out, const void *context, vc_error *error) {
    const request *asked = context;
    json_t *object = NULL;
    VC_TRY(vc_exact_point_json(asked->result, asked->goal, &object, error));
    int failed = json_dumpf(object, out, JSON_COMPACT);
    json_decref(object);
    return failed ? vc_fail(error, VC_NO_MEMORY, "out of memory") : VC_OK;
}

vc_code vc_result_exact_point(const vc_result *result, vc_space_kind space, char **out,
                              vc_error *error) {
    if (!result || !vc_is_space(space) || !out) {
        return vc_fail(error, VC_BAD_INPUT, "an exact point needs a result, a space and a place");
    }
    bool primal = space == VC_SPACE_VARIABLES;
    request asked = {result, primal ? VC_GOAL_RAY : VC_GOAL_INFEASIBLE};
    if (!vc_ledger_best(result->proven.ledger, asked.goal)) {
        asked.goal = primal ? VC_GOAL_UPPER : VC_GOAL_LOWER;
    }
    return vc_print_to_text(out, print_point, &asked, error);
}
