/* The tolerant problem must be the one that its theorem states, number for number. */
#include "support/testing.h"

#include "derive/subjects/copy.h"
#include "derive/variant.h"

#include <math.h>
#include <string.h>

static vc_number number(vc_builder *builder, const char *text) {
    vc_number out = vc_number_of(strtod(text, NULL));
    if (isfinite(out.value)) {
        assert_int_equal(vc_number_from_text(vc_builder_pool(builder), text, strlen(text), &out),
                         VC_OK);
    }
    return out;
}

typedef struct {
    const char *variables[3][2], *rows[3][2];
    const char *offsets[10]; /* of three box rows, a 2 x 2 matrix and an exponential cone */
    const char *diagonal[2];
    const char *limit; /* NULL, or that of the cone of variables */
} numbers;

static vc_model *build(const numbers *n) {
    vc_builder *b = vc_builder_new();
    for (int k = 0; k < 3; k++) {
        vc_builder_box(b, VC_VARIABLES, 1, number(b, n->variables[k][0]),
                       number(b, n->variables[k][1]));
        vc_builder_box(b, VC_ROWS, 1, number(b, n->rows[k][0]), number(b, n->rows[k][1]));
    }
    int cone = vc_builder_cone(b, VC_VARIABLES, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    vc_builder_cone(b, VC_ROWS, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    vc_builder_cone(b, VC_ROWS, VC_SET_EXPONENTIAL, 3, 0, NULL);
    for (int i = 0; i < 9; i++) {
        vc_builder_add(b, i, i % 6, vc_number_of(i + 1));
        vc_builder_add(b, i, VC_CONSTANT_COLUMN, number(b, n->offsets[i]));
    }
    vc_builder_quadratic(b, VC_OBJECTIVE_ROW, 0, 0, number(b, n->diagonal[0]));
    vc_builder_quadratic(b, VC_OBJECTIVE_ROW, 2, 2, number(b, n->diagonal[1]));
    vc_builder_quadratic(b, VC_OBJECTIVE_ROW, 2, 0, vc_number_of(2));
    if (n->limit) {
        int row = vc_builder_box(b, VC_ROWS, 1, vc_number_of(-INFINITY), number(b, n->limit));
        vc_builder_add(b, row, cone, vc_number_of(1));
        vc_builder_add(b, row, cone + 2, vc_number_of(1));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(b, &model, NULL), VC_OK);
    return model;
}

/* Its quadratic has the Frobenius norm 3. */
static const numbers written = {{{"-inf", "inf"}, {"1/3", "inf"}, {"5", "4"}},
                                {{"0", "0"}, {"-inf", "30"}, {"-1/2", "7"}},
                                {"-200", "10", "0", "1", "2", "0", "0", "0", "0"},
                                {"1", "0"},
                                NULL};

static vc_code vary(const vc_model *problem, const char *tolerance, const char *size, int index,
                    const char *shift, vc_model **out) {
    vc_variant *variant = vc_variant_new();
    mpq_set_str(variant->size, shift, 10);
    assert_int_equal(vc_combination_append(&variant->shifts, index, variant->size), VC_OK);
    mpq_set_str(variant->tolerance, tolerance, 10);
    mpq_set_str(variant->size, size, 10);
    return vc_model_vary(problem, variant, out, NULL);
}

static void every_number_is_as_stated(void **state) {
    (void)state;
    static const numbers tolerant = {{{"-70", "70"}, {"1/3", "70"}, {"4.5", "4.4"}},
                                     {{"-20", "20"}, {"-inf", "32"}, {"-0.6", "7.7"}},
                                     {"-200", "10", "0", "1.1", "2", "0.1", "0.1", "0.1", "-0.1"},
                                     {"1.3", "0.3"},
                                     "140"};
    vc_model *models[3] = {build(&written), build(&tolerant)};
    assert_int_equal(vary(models[0], "1/10", "70", 0, "3/10", &models[2]), VC_OK);
    char digests[3][65];
    for (int k = 2; k >= 0; k--) {
        assert_int_equal(vc_model_digest(models[k], digests[k]), VC_OK);
        vc_model_free(models[k]);
    }
    assert_string_equal(digests[1], digests[2]);
    assert_string_not_equal(digests[0], digests[2]);
}

static void what_exceeds_the_tolerance_is_refused(void **state) {
    (void)state;
    static const struct {
        const char *tolerance, *size, *shift;
        int index;
    } cases[] = {{"1/10", "0", "300000000000000000001/1000000000000000000000", 0},
                 {"1/10", "0", "-31/100", 0},
                 {"0", "1", "1/1000000", 0},
                 {"-1/10", "0", "1/10", 0},
                 {"1/10", "-1", "1/10", 0},
                 {"1/10", "0", "1/10", 1},
                 {"1/10", "0", "1/10", -1}};
    vc_model *problem = build(&written);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_model *model = NULL;
        assert_int_equal(vary(problem, cases[k].tolerance, cases[k].size, cases[k].index,
                              cases[k].shift, &model),
                         VC_BAD_INPUT);
        assert_null(model);
    }
    vc_model_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_number_is_as_stated),
                                       cmocka_unit_test(what_exceeds_the_tolerance_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
