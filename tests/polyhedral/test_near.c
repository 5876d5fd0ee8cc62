/* Equations and free variables that are independent only in their twentieth digit. */
#include "derive/steps/step.h"
#include "faces/near.h"
#include "faces/recondition.h"
#include "model/builder.h"
#include "search/search.h"
#include "support/testing.h"
#include "witness/polyhedral.h"

#include <math.h>

enum { SIZE = 8, ITEMS = 5, TRIALS = 10 };

/* integer + tiny * 10^-20 */
static vc_number perturbed(vc_builder *builder, long integer, long tiny) {
    mpq_t value;
    mpq_init(value);
    mpz_ui_pow_ui(mpq_denref(value), 10, 20);
    mpz_mul_si(mpq_numref(value), mpq_denref(value), integer);
    (tiny < 0 ? mpz_sub_ui : mpz_add_ui)(mpq_numref(value), mpq_numref(value), labs(tiny));
    mpq_canonicalize(value);
    vc_number number = vc_builder_number(builder, value);
    mpq_clear(value);
    return number;
}

/* Minimises z_0 over z >= 0 and M z = M 1. The last two rows of M are sums of earlier ones, plus
 * tiny multiples of z_0 and z_0 + z_1, so the optimum is 1. The dual has the optimum -1. */
static vc_model *planted(test_random *random, bool dual, int tiny) {
    long m[ITEMS][SIZE] = {{0}};
    for (int j = 0; j < SIZE; j++) {
        for (int i = 0; i < ITEMS - 2; i++) {
            m[i][j] = random_between(random, -9, 9);
        }
        m[ITEMS - 2][j] = m[0][j] + 3 * m[1][j];
        m[ITEMS - 1][j] = m[1][j] - m[2][j];
    }
    vc_builder *builder = vc_builder_new();
    vc_number end = vc_number_of(dual ? INFINITY : 0);
    vc_builder_box(builder, dual ? VC_ROWS : VC_VARIABLES, SIZE, vc_number_of(0),
                   vc_number_of(INFINITY));
    vc_builder_box(builder, dual ? VC_VARIABLES : VC_ROWS, ITEMS,
                   vc_number_of(dual ? -INFINITY : 0), end);
    vc_builder_add(builder, dual ? 0 : VC_OBJECTIVE_ROW, dual ? VC_CONSTANT_COLUMN : 0,
                   vc_number_of(1));
    for (int i = 0; i < ITEMS; i++) {
        for (int j = 0; j < SIZE; j++) {
            long extra = j <= i - (ITEMS - 2) ? tiny : 0;
            vc_number entry = perturbed(builder, m[i][j], extra);
            vc_builder_add(builder, dual ? j : i, dual ? i : j, entry);
            vc_builder_add(builder, dual ? VC_OBJECTIVE_ROW : i, dual ? i : VC_CONSTANT_COLUMN,
                           dual ? entry : perturbed(builder, -m[i][j], -extra));
        }
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void assert_encloses(const vc_findings *findings, long optimum, double gap) {
    const vc_claim *upper = vc_ledger_best(findings->ledger, VC_GOAL_UPPER);
    const vc_claim *lower = vc_ledger_best(findings->ledger, VC_GOAL_LOWER);
    assert_true(upper && mpq_cmp_si(upper->bound, optimum, 1) >= 0);
    assert_true(lower && mpq_cmp_si(lower->bound, optimum, 1) <= 0);
    assert_true(mpq_get_d(upper->bound) - mpq_get_d(lower->bound) <= gap);
}

static void doubles_suffice_after_the_step(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        bool dual = trial % 2;
        vc_model *model = planted(&random, dual, 1);
        vc_clock clock = {0};
        vc_effort effort = vc_effort_default(&clock);
        effort.max_bits = 53;
        effort.digits = 7;
        vc_findings findings;
        assert_int_equal(vc_findings_init(&findings, model, NULL, 0), VC_OK);
        assert_int_equal(vc_search_reconditioned(&findings, &effort, vc_search_directly), VC_OK);
        assert_encloses(&findings, dual ? -1 : 1, 1e-7);
        vc_findings_clear(&findings);
        vc_model_free(model);
    }
}

static void exact_dependencies_are_left_alone(void **state) {
    (void)state;
    test_random random = {2};
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    for (int tiny = 0; tiny <= 1; tiny++) {
        vc_model *model = planted(&random, false, tiny);
        vc_operation step;
        assert_int_equal(vc_find_near_dependencies(model, VC_GOAL_UPPER, &effort, &step),
                         tiny ? VC_OK : VC_UNPROVEN);
        assert_int_equal(step.argument_count, 2 * tiny);
        vc_operation_clear(&step);
        vc_model_free(model);
    }
}

/* The point of an exact optimum belongs to the problem itself, and needs no correction. */
static void exact_optimum_after_a_search(void **state) {
    (void)state;
    test_random random = {3};
    for (int trial = 0; trial < TRIALS; trial++) {
        bool dual = trial % 2;
        vc_model *model = planted(&random, dual, 1);
        vc_clock clock = {0};
        vc_effort effort = vc_effort_default(&clock);
        vc_findings findings;
        assert_int_equal(vc_findings_init(&findings, model, NULL, 0), VC_OK);
        assert_int_equal(vc_search(&findings, &effort, NULL), VC_OK);
        assert_int_equal(vc_prove_exact_optimum(&findings, &effort, NULL), VC_OK);
        assert_encloses(&findings, dual ? -1 : 1, 0);
        const vc_claim *upper = vc_ledger_best(findings.ledger, VC_GOAL_UPPER);
        assert_true(upper->step_count == 0 && mpq_sgn(upper->witness.radius) == 0);
        vc_findings_clear(&findings);
        vc_model_free(model);
    }
}

/* x0 + 2 x1 = 3 and x0 - x1 = 5, with x0 and x1 free, and x2 >= 0 in the row x2 >= 1. */
static vc_model *small_model(void) {
    const double data[3][3] = {{1, 2, 0}, {1, -1, 0}, {0, 0, 1}};
    const double ends[3][2] = {{3, 3}, {5, 5}, {1, INFINITY}};
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(INFINITY));
    for (int i = 0; i < 3; i++) {
        vc_builder_box(builder, VC_ROWS, 1, vc_number_of(ends[i][0]), vc_number_of(ends[i][1]));
        for (int j = 0; j < 3; j++) {
            vc_builder_add(builder, i, j, vc_number_of(data[i][j]));
        }
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

/* `terms` has two arguments of two pairs of an index and a factor; (0, 0) is no term. */
static vc_code apply(const vc_model *model, const char *name, int count, const int terms[2][4],
                     vc_model **out) {
    vc_operation step;
    assert_int_equal(vc_operation_init(&step, name, count), VC_OK);
    mpq_t factor;
    mpq_init(factor);
    for (int k = 0; k < 2 * count; k++) {
        const int *pair = &terms[k / 2][k % 2 ? 2 : 0];
        mpq_set_si(factor, pair[1], 1);
        if (pair[0] != 0 || pair[1] != 0) {
            assert_int_equal(vc_combination_append(&step.arguments[k / 2], pair[0], factor), VC_OK);
        }
    }
    vc_goal goal = VC_GOAL_UPPER;
    bool negated = false;
    vc_code code = vc_step_apply(model, &step, &goal, &negated, out, NULL);
    mpq_clear(factor);
    vc_operation_clear(&step);
    return code;
}

static double entry(const vc_model *model, int row, int column) {
    for (int p = model->a.start[column]; p < model->a.start[column + 1]; p++) {
        if (model->a.index[p] == row) {
            return model->a.value[p].value;
        }
    }
    return 0;
}

static void steps_give_the_stated_model(void **state) {
    (void)state;
    vc_model *model = small_model();
    vc_model *out = NULL;
    const int terms[2][4] = {{1, 2, 0, -3}};
    assert_int_equal(apply(model, "combine", 1, terms, &out), VC_OK);
    assert_true(entry(out, 0, 0) == 1 && entry(out, 0, 1) == 2);
    assert_true(entry(out, 1, 0) == -1 && entry(out, 1, 1) == -8);
    assert_true(out->rows.blocks[0].lower[1].value == 1 && out->rows.blocks[0].upper[1].value == 1);
    vc_model_free(out);
    assert_int_equal(apply(model, "shear", 1, terms, &out), VC_OK);
    assert_true(entry(out, 0, 0) == 1 && entry(out, 1, 0) == 1);
    assert_true(entry(out, 0, 1) == 1 && entry(out, 1, 1) == -5);
    vc_model_free(out);
    vc_model_free(model);
}

static void steps_that_lose_something_are_refused(void **state) {
    (void)state;
    static const struct {
        int count, terms[2][4];
    } wrong[] = {
        {1, {{1, 0, 0, 1}}},                /* a zero factor */
        {1, {{1, 1, 1, -1}}},               /* by itself */
        {2, {{1, 1, 0, 1}, {0, 1, 1, 1}}},  /* by each other */
        {2, {{1, 1, 0, 1}, {1, -1, 0, 1}}}, /* twice */
        {1, {{1, 1, 2, 1}}},                /* with an inequality */
        {1, {{2, -1}}},                     /* of an inequality */
        {1, {{3, 1}}},
        {1, {{1, 1, -1, 1}}},
        {1, {{0}}},
    };
    vc_model *model = small_model();
    for (size_t k = 0; k < sizeof wrong / sizeof *wrong; k++) {
        vc_model *out = NULL;
        assert_int_equal(apply(model, "combine", wrong[k].count, wrong[k].terms, &out),
                         VC_UNPROVEN);
        assert_int_equal(apply(model, "shear", wrong[k].count, wrong[k].terms, &out), VC_UNPROVEN);
    }
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(doubles_suffice_after_the_step),
        cmocka_unit_test(exact_dependencies_are_left_alone),
        cmocka_unit_test(exact_optimum_after_a_search),
        cmocka_unit_test(steps_give_the_stated_model),
        cmocka_unit_test(steps_that_lose_something_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
