/* Steps that are nearly right, on a small linear model. */
#include "steps/planted.h"

#include "derive/steps/step.h"

#include <math.h>

/* minimise x0 + 2 x1 + x2 with x0, x1, x2 free, x3 = 2, x4 >= 0 and x5 in the empty [1, 0]:
 *   row 0   x0 + 2 x1 + x2      = 1         row 3   x0 + 2 x1 + x2 >= 1
 *   row 1   x0 + 2 x1 + x2 + x3 = 3         row 4   x1 is free
 *   row 2   x0 + 2 x1 + x2      = 2         row 5   x2 + x4 >= 0 */
static vc_model *linear_model(void) {
    const double variables[][2] = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY},
                                   {-INFINITY, INFINITY}, {2, 2},
                                   {0, INFINITY},         {1, 0}};
    const double rows[][2] = {{1, 1},       {3, 3}, {2, 2}, {1, INFINITY}, {-INFINITY, INFINITY},
                              {0, INFINITY}};
    const double data[7][6] = {{1, 2, 1}, {1, 2, 1}, {1, 2, 1, 1},   {1, 2, 1},
                               {1, 2, 1}, {0, 1},    {0, 0, 1, 0, 1}};
    vc_builder *builder = vc_builder_new();
    for (int k = 0; k < 6; k++) {
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(variables[k][0]),
                       vc_number_of(variables[k][1]));
        vc_builder_box(builder, VC_ROWS, 1, vc_number_of(rows[k][0]), vc_number_of(rows[k][1]));
        for (int i = 0; i < 7; i++) {
            vc_builder_add(builder, i - 1, k, vc_number_of(data[i][k]));
        }
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

typedef struct {
    const char *name, *what;
    vc_code expected;
    int argument_count;
    int terms[2][4]; /* per argument, pairs of an index and a value; (0, 0) is no term */
} example;

static const example EXAMPLES[] = {
    {"drop", "through a fixed variable", VC_OK, 1, {{1, 1, 0, -1}}},
    {"drop", "another right-hand side", VC_UNPROVEN, 1, {{2, 1, 0, -1}}},
    {"drop", "other coefficients", VC_UNPROVEN, 1, {{2, 1, 0, -2}}},
    {"drop", "by an inequality", VC_UNPROVEN, 1, {{0, 1, 3, -1}}},
    {"drop", "by itself", VC_UNPROVEN, 1, {{0, 1, 0, -1}}},
    {"drop", "by each other", VC_UNPROVEN, 2, {{1, 1, 0, -1}, {0, 1, 1, -1}}},
    {"drop", "a zero factor", VC_UNPROVEN, 1, {{2, 0}}},
    {"drop", "no terms", VC_UNPROVEN, 1, {{0}}},
    {"drop", "out of range", VC_UNPROVEN, 1, {{6, 1}}},
    {"pin", "through a free row", VC_OK, 1, {{1, 1, 0, -2}}},
    {"pin", "a row changes", VC_UNPROVEN, 1, {{2, 1, 0, -1}}},
    {"pin", "a bounded variable", VC_UNPROVEN, 1, {{5, 1}}},
    {"face", "an implied equation", VC_OK, 1, {{0, -1, 3, 1}}},
    {"face", "the wrong end", VC_UNPROVEN, 1, {{0, 1, 3, -1}}},
    {"face", "a free variable is priced", VC_UNPROVEN, 1, {{0, -1}}},
    {"face", "out of order", VC_UNPROVEN, 1, {{3, 1, 0, -1}}},
    {"face", "a negative index", VC_UNPROVEN, 1, {{-1, 1}}},
    {"face", "two arguments", VC_UNPROVEN, 2, {{0, -1, 3, 1}}},
    {"recede", "a slack", VC_OK, 2, {{4, 1}, {0, 1}}},
    {"recede", "against a bound", VC_UNPROVEN, 2, {{4, -1}, {0, 1}}},
    {"recede", "off an equation", VC_UNPROVEN, 2, {{0, -1}, {0, 1}}},
    {"recede", "a negative margin", VC_UNPROVEN, 2, {{4, 1}, {0, -1}}},
    {"faces", "no such step", VC_UNPROVEN, 0, {{0}}},
};

static vc_code apply(const vc_model *model, const example *given, vc_model **out) {
    vc_operation step;
    assert_int_equal(vc_operation_init(&step, given->name, given->argument_count), VC_OK);
    mpq_t value;
    mpq_init(value);
    for (int k = 0; k < given->argument_count; k++) {
        for (const int *term = given->terms[k]; term < given->terms[k] + 4; term += 2) {
            mpq_set_si(value, term[1], 1);
            if (term[0] != 0 || term[1] != 0) {
                assert_int_equal(vc_combination_append(&step.arguments[k], term[0], value), VC_OK);
            }
        }
    }
    mpq_clear(value);
    vc_change change;
    vc_code code = vc_step_change(model, &step, VC_GOAL_UPPER, NULL, &change, out, NULL);
    vc_change_clear(&change);
    vc_operation_clear(&step);
    return code;
}

static void only_right_steps_pass(void **state) {
    (void)state;
    vc_model *model = linear_model();
    for (size_t k = 0; k < sizeof EXAMPLES / sizeof *EXAMPLES; k++) {
        vc_model *next = NULL;
        if (apply(model, &EXAMPLES[k], &next) != EXAMPLES[k].expected) {
            fail_msg("%s: %s", EXAMPLES[k].name, EXAMPLES[k].what);
        }
        vc_model_free(next);
    }
    vc_model_free(model);
}

static void directions_must_not_raise_the_objective(void **state) {
    (void)state;
    const example loosen = {"recede", "", VC_OK, 2, {{4, 1}, {0, 1}}};
    const example pin = {"pin", "", VC_OK, 1, {{1, 1, 0, -2}}};
    vc_model *model = linear_model();
    vc_model *next = NULL;
    model->c.index[2] = 4;
    assert_int_equal(apply(model, &loosen, &next), VC_UNPROVEN);
    model->c.value[1] = vc_number_of(3);
    assert_int_equal(apply(model, &pin, &next), VC_UNPROVEN);
    vc_model_free(model);
}

static void an_empty_interval_stays_empty(void **state) {
    (void)state;
    const example fix_at_lower_end = {"restrict", "", VC_OK, 2, {{5, 1}}};
    vc_model *model = linear_model();
    vc_model *next = NULL;
    assert_int_equal(apply(model, &fix_at_lower_end, &next), VC_OK);
    assert_true(next->variables.blocks[0].lower[5].value >
                next->variables.blocks[0].upper[5].value);
    vc_model_free(next);
    vc_model_free(model);
}

static void products_are_exact(void **state) {
    (void)state;
    test_random random = {1};
    vc_builder *builder = vc_builder_new();
    mpq_t factors[2];
    mpq_t product;
    mpq_inits(factors[0], factors[1], product, NULL);
    for (int trial = 0; trial < 20000; trial++) {
        vc_number numbers[2];
        for (int k = 0; k < 2; k++) {
            int reach = 1 << random_between(&random, 0, 29);
            unsigned long odd = trial % 7 == k ? 3 : 1;
            mpq_set_si(factors[k], random_between(&random, -reach, reach),
                       odd << random_between(&random, 0, 12));
            mpq_canonicalize(factors[k]);
            numbers[k] = vc_builder_number(builder, factors[k]);
        }
        vc_number_to_mpq(vc_builder_product(builder, numbers[0], numbers[1]), product);
        mpq_mul(factors[0], factors[0], factors[1]);
        assert_true(mpq_equal(product, factors[0]));
    }
    mpq_clears(factors[0], factors[1], product, NULL);
    vc_builder_free(builder);
}

static bool counts_down(void *polls) {
    return (*(int *)polls)-- == 0;
}

static void a_stop_ends_a_step_at_any_poll(void **state) {
    (void)state;
    vc_model *model = linear_model();
    vc_code code = VC_STOPPED;
    int allowed = 0;
    for (; code == VC_STOPPED; allowed++) {
        vc_model *next = NULL;
        vc_stop stop = {counts_down, &(int){allowed}};
        code = vc_step_apply_until(model, &(vc_operation){.name = "drop"},
                                   &(vc_goal){VC_GOAL_UPPER}, &(bool){false}, &stop, &next, NULL);
        assert_int_equal(next != NULL, code == VC_OK);
        vc_model_free(next);
    }
    assert_int_equal(code, VC_OK);
    assert_true(allowed > 2);
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_right_steps_pass),
        cmocka_unit_test(directions_must_not_raise_the_objective),
        cmocka_unit_test(an_empty_interval_stays_empty),
        cmocka_unit_test(a_stop_ends_a_step_at_any_poll),
        cmocka_unit_test(products_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
