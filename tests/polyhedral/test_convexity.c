/* Convexity evidence must satisfy the verifier, and a wrong direction must curve wrongly. */
#include "model/builder.h"
#include "support/testing.h"
#include "witness/polyhedral.h"

#include <math.h>

enum { ORDER = 12 };

/* Unconstrained x'Qx/2, with Q a sum of `rank` squares of tenths, less `dent` on the diagonal. */
static vc_model *squares(test_random *random, int rank, double dent) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, ORDER + 1, vc_number_of(-INFINITY),
                   vc_number_of(INFINITY));
    mpq_t entry;
    mpq_init(entry);
    for (int r = 0; r < rank; r++) {
        int factor[ORDER];
        for (int i = 0; i < ORDER; i++) {
            factor[i] = random_between(random, -9, 9);
            for (int j = 0; j <= i; j++) {
                mpq_set_si(entry, (long)factor[i] * factor[j], 100);
                mpq_canonicalize(entry);
                vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, i + 1, j + 1,
                                     vc_builder_number(builder, entry));
            }
        }
    }
    mpq_clear(entry);
    for (int i = 1; i <= ORDER; i++) {
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, i, i, vc_number_of(-dent));
    }
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static int curvature_sign(const vc_quadratic *q, const vc_point *direction) {
    mpq_t sum;
    mpq_t term;
    mpq_inits(sum, term, NULL);
    for (int k = 0; k < q->count; k++) {
        vc_number_to_mpq(q->value[k], term);
        mpq_mul(term, term, direction->exact[q->first[k]]);
        mpq_mul(term, term, direction->exact[q->second[k]]);
        mpq_mul_2exp(term, term, q->first[k] != q->second[k]);
        mpq_add(sum, sum, term);
    }
    int sign = mpq_sgn(sum);
    mpq_clears(sum, term, NULL);
    return sign;
}

/* `wrong_sign` is 0 for a model whose one quadratic is as its row needs. Frees the model. */
static void check(vc_model *model, int wrong_sign) {
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    vc_findings findings;
    assert_int_equal(vc_findings_init(&findings, model, NULL, 0), VC_OK);
    int row = -2;
    vc_point point;
    assert_int_equal(vc_find_convexity(&findings, &effort, &row, &point),
                     wrong_sign ? VC_UNPROVEN : VC_OK);
    if (wrong_sign) {
        assert_int_equal(row, model->quadratics[0].row);
        assert_int_equal(curvature_sign(&model->quadratics[0], &point), wrong_sign);
    } else {
        assert_int_equal(vc_point_init(&point, vc_unknown_count(model, VC_GOAL_LOWER), false),
                         VC_OK);
        assert_int_equal(vc_prove_point_on_box_faces(&findings, &effort, VC_GOAL_LOWER, &point),
                         VC_OK);
    }
    vc_point_clear(&point);
    vc_findings_clear(&findings);
    vc_model_free(model);
}

static void semidefinite_of_any_rank(void **state) {
    (void)state;
    test_random random = {1};
    for (int rank = 1; rank <= ORDER + 3; rank++) {
        check(squares(&random, rank, 0), 0);
    }
    check(squares(&random, 1, -100), 0);
}

static void barely_indefinite(void **state) {
    (void)state;
    test_random random = {2};
    for (int exponent = 0; exponent <= 24; exponent += 3) {
        check(squares(&random, ORDER / 2, pow(10, -exponent)), -1);
    }
}

static vc_model *concave_row(double lower, double upper) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(-1), vc_number_of(1));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(lower), vc_number_of(upper));
    vc_builder_quadratic(builder, 0, 0, 0, vc_number_of(-1));
    vc_builder_quadratic(builder, 0, 1, 0, vc_number_of(2));
    vc_builder_quadratic(builder, 0, 1, 1, vc_number_of(-4));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void finite_ends_decide_the_sign(void **state) {
    (void)state;
    check(concave_row(-1, INFINITY), 0);
    check(concave_row(-INFINITY, 1), -1);
    check(concave_row(-1, 1), -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(semidefinite_of_any_rank),
                                       cmocka_unit_test(barely_indefinite),
                                       cmocka_unit_test(finite_ends_decide_the_sign)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
