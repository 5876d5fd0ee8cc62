/* Facial reduction from end to end, on problems whose answers are known by construction. */
#include "faces/facial.h"
#include "model/builder.h"
#include "search/search.h"
#include "support/testing.h"

#include <math.h>
#include <string.h>

enum { ORDER = 6 };
typedef double matrix[ORDER][ORDER];

typedef struct {
    vc_model *model;
    vc_findings findings;
    vc_code code;
} outcome;

static void search(vc_builder *builder, vc_facial_depth depth, outcome *out) {
    assert_int_equal(vc_builder_finish(builder, &out->model, NULL), VC_OK);
    assert_int_equal(vc_findings_init(&out->findings, out->model, NULL, 0), VC_OK);
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    out->code = vc_search_on_faces(&out->findings, &effort, depth, vc_search_directly);
}

static void release(outcome *result) {
    vc_findings_clear(&result->findings);
    vc_model_free(result->model);
}

static void assert_optimum(vc_builder *builder, vc_facial_depth depth, double optimum) {
    outcome result;
    search(builder, depth, &result);
    assert_int_equal(result.code, VC_OK);
    const vc_claim *lower = vc_ledger_best(result.findings.ledger, VC_GOAL_LOWER);
    const vc_claim *upper = vc_ledger_best(result.findings.ledger, VC_GOAL_UPPER);
    assert_non_null(lower);
    assert_non_null(upper);
    assert_true(mpq_get_d(lower->bound) <= optimum && optimum <= mpq_get_d(upper->bound));
    assert_true(mpq_get_d(upper->bound) - mpq_get_d(lower->bound) <= 1e-8 * fmax(1, fabs(optimum)));
    release(&result);
}

static void add(vc_builder *builder, int row, int column, double value) {
    vc_builder_add(builder, row, column, vc_number_of(value));
}

static void add_box(vc_builder *builder, vc_space_id space, int count, double lower, double upper) {
    vc_builder_box(builder, space, count, vc_number_of(lower), vc_number_of(upper));
}

/* Hides the structure of some matrices by one random unimodular congruence. */
static void scramble(test_random *random, matrix *matrices, int count) {
    for (int repeat = 0; repeat < 12; repeat++) {
        int to = random_between(random, 0, ORDER - 1);
        int from = (to + random_between(random, 1, ORDER - 1)) % ORDER;
        double factor = random_between(random, 0, 1) ? 1 : -1;
        for (int m = 0; m < count; m++) {
            for (int k = 0; k < ORDER; k++) {
                matrices[m][to][k] += factor * matrices[m][from][k];
            }
            for (int k = 0; k < ORDER; k++) {
                matrices[m][k][to] += factor * matrices[m][k][from];
            }
        }
    }
}

/* X00 = 0, then X11 + 2 X05 = 0, then X22 + 2 X14 = `side`: mixed, so that no row shows a face. */
static vc_builder *staircase(test_random *random, double side) {
    matrix a[3] = {
        {{1}}, {{0, 0, 0, 0, 0, 1}, {0, 1}, [5] = {1}}, {[1] = {[4] = 1}, {[2] = 1}, [4] = {0, 1}}};
    const double mix[3][3] = {{1, 1, 1}, {1, 2, 3}, {1, 3, 6}};
    scramble(random, a, 3);
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SEMIDEFINITE, ORDER, 0, NULL);
    for (int row = 0; row < 3; row++) {
        add_box(builder, VC_ROWS, 1, mix[row][2] * side, mix[row][2] * side);
        for (int k = 0; k < 3 * vc_packed_size(ORDER); k++) {
            int i = 0;
            int j = 0;
            vc_packed_entry(k / 3, &i, &j);
            add(builder, row, k / 3, mix[row][k % 3] * a[k % 3][i][j] * (i == j ? 1 : 2));
        }
    }
    return builder;
}

static void proves_hidden_weak_infeasibility(void **state) {
    (void)state;
    test_random random = {1};
    for (int trial = 0; trial < 4; trial++) {
        outcome result;
        search(staircase(&random, -1), VC_FACIAL_PRECISE, &result);
        assert_non_null(vc_ledger_best(result.findings.ledger, VC_GOAL_INFEASIBLE));
        release(&result);
    }
}

static void finds_a_point_on_a_hidden_face(void **state) {
    (void)state;
    test_random random = {2};
    assert_optimum(staircase(&random, 1), VC_FACIAL_PRECISE, 0);
}

/* Bisection of a cycle, as a linear matrix inequality: minimise sum x_i such that
 * x J + Diag(x_i) + adjacency is semidefinite. Its dual has no interior. */
static void bounds_an_optimum_far_along_a_direction(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    add_box(builder, VC_VARIABLES, ORDER + 1, -INFINITY, INFINITY);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, ORDER, 0, NULL);
    for (int i = 0; i < ORDER; i++) {
        add(builder, VC_OBJECTIVE_ROW, i, 1);
        add(builder, vc_packed_index(i, i), i, 1);
        add(builder, vc_packed_index(i, (i + 1) % ORDER), VC_CONSTANT_COLUMN, -1);
        for (int j = 0; j <= i; j++) {
            add(builder, vc_packed_index(i, j), ORDER, 1);
        }
    }
    assert_optimum(builder, VC_FACIAL_EVIDENT, ORDER);
}

/* minimise x1 such that x0 = x2 in a second-order cone: the dual is infeasible. */
static void bounds_across_a_duality_gap(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SECOND_ORDER, 3, 0, NULL);
    add_box(builder, VC_ROWS, 1, 0, 0);
    add(builder, VC_OBJECTIVE_ROW, 1, 1);
    add(builder, 0, 0, 1);
    add(builder, 0, 2, -1);
    assert_optimum(builder, VC_FACIAL_EVIDENT, 0);
}

/* minimise -x2 such that x0 + x1 <= 1 and x0 >= 1, with (x0, x1, x2) in a cone of rows. The row x1
 * is then 0, and with it x2 is at most 0. */
static void reduces_each_kind_of_cone_in_rows(void **state) {
    (void)state;
    const vc_set_kind kinds[] = {VC_SET_ROTATED, VC_SET_EXPONENTIAL, VC_SET_POWER,
                                 VC_SET_DUAL_POWER};
    const vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    for (int k = 0; k < 4; k++) {
        vc_builder *builder = vc_builder_new();
        add_box(builder, VC_VARIABLES, 3, -INFINITY, INFINITY);
        vc_builder_cone(builder, VC_ROWS, kinds[k], 3, 2, weights);
        add_box(builder, VC_ROWS, 1, -INFINITY, 1);
        add_box(builder, VC_ROWS, 1, 1, INFINITY);
        for (int j = 0; j < 3; j++) {
            add(builder, j, j, 1);
        }
        add(builder, 3, 0, 1);
        add(builder, 3, 1, 1);
        add(builder, 4, 0, 1);
        add(builder, VC_OBJECTIVE_ROW, 2, -1);
        assert_optimum(builder, VC_FACIAL_DOUBLE, 0);
    }
}

/* minimise x0 + x2 such that the tangent m.x <= 0 holds and x0 = 2, with x in a curved cone. Only
 * the ray that m exposes is left. */
static void finds_a_curved_face(void **state) {
    (void)state;
    const struct {
        vc_set_kind kind;
        double tangent[3], optimum;
    } cases[] = {{VC_SET_EXPONENTIAL, {1, -1, -1}, 2},
                 {VC_SET_DUAL_EXPONENTIAL, {1, 1, 0}, 0},
                 {VC_SET_POWER, {1, 16, 12}, 1.5},
                 {VC_SET_DUAL_POWER, {1, 1, 1}, -4},
                 {VC_SET_SECOND_ORDER, {5, 0, -5}, 4}};
    const vc_number weights[] = {vc_number_of(1), vc_number_of(2)};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_builder *builder = vc_builder_new();
        vc_builder_cone(builder, VC_VARIABLES, cases[k].kind, 3, 2, weights);
        add_box(builder, VC_ROWS, 1, -INFINITY, 2);
        add_box(builder, VC_ROWS, 1, 2, 2);
        for (int j = 0; j < 3; j++) {
            add(builder, 0, j, cases[k].tangent[j] + (j == 0));
            add(builder, VC_OBJECTIVE_ROW, j, j != 1);
        }
        add(builder, 1, 0, 1);
        assert_optimum(builder, VC_FACIAL_PRECISE, cases[k].optimum);
    }
}

/* minimise x0 such that [x0 1; 1 x1] is semidefinite: all that is left is x0 >= the margin. */
static void bounds_an_optimum_that_is_not_attained(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    add_box(builder, VC_VARIABLES, 2, -INFINITY, INFINITY);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    add(builder, VC_OBJECTIVE_ROW, 0, 1);
    add(builder, 0, 0, 1);
    add(builder, 1, VC_CONSTANT_COLUMN, 1);
    add(builder, 2, 1, 1);
    assert_optimum(builder, VC_FACIAL_EVIDENT, 0);
}

/* minimise -x0 such that x0 [9 3 0; 3 1 0; 0 0 0] + x1 [0 0 1; 0 0 0; 1 0 0] + I is semidefinite.
 * With `loose`, a variable that costs nothing takes the place of x1, and hides the ray: it adds
 * [1 0 0; 0 0 0; 0 0 0], and the 9 becomes 0. */
static vc_builder *boundary_ray(bool loose) {
    vc_builder *builder = vc_builder_new();
    add_box(builder, VC_VARIABLES, 2, -INFINITY, INFINITY);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, 3, 0, NULL);
    add(builder, VC_OBJECTIVE_ROW, 0, -1);
    add(builder, vc_packed_index(0, 0), 0, loose ? 0 : 9);
    add(builder, vc_packed_index(1, 0), 0, 3);
    add(builder, vc_packed_index(1, 1), 0, 1);
    add(builder, vc_packed_index(loose ? 0 : 2, 0), 1, 1);
    for (int i = 0; i < 3; i++) {
        add(builder, vc_packed_index(i, i), VC_CONSTANT_COLUMN, 1);
    }
    return builder;
}

static void proves_a_ray_on_the_boundary(void **state) {
    (void)state;
    for (int loose = 0; loose < 2; loose++) {
        outcome result;
        search(boundary_ray(loose), VC_FACIAL_DOUBLE, &result);
        assert_non_null(vc_ledger_best(result.findings.ledger, VC_GOAL_RAY));
        release(&result);
    }
}

/* [2 x; x 1] and [2x 2; 2 x] are semidefinite only at the square root of 2. */
static void gives_up_on_an_irrational_face(void **state) {
    (void)state;
    const double constants[] = {2, 0, 1, 0, 2, 0};
    const double slopes[] = {0, 1, 0, 2, 0, 1};
    vc_builder *builder = vc_builder_new();
    add_box(builder, VC_VARIABLES, 1, -INFINITY, INFINITY);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    for (int i = 0; i < 6; i++) {
        add(builder, i, VC_CONSTANT_COLUMN, constants[i]);
        add(builder, i, 0, slopes[i]);
    }
    outcome result;
    search(builder, VC_FACIAL_PRECISE, &result);
    assert_int_equal(result.code, VC_UNPROVEN);
    assert_non_null(strstr(result.findings.log, "neither an interior nor a further face"));
    release(&result);
}

/* minimise the trace such that X01 = 1: both sides have an interior. */
static void leaves_a_regular_problem_alone(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    add_box(builder, VC_ROWS, 1, 1, 1);
    add(builder, 0, 1, 1);
    add(builder, VC_OBJECTIVE_ROW, 0, 1);
    add(builder, VC_OBJECTIVE_ROW, 2, 1);
    outcome result;
    search(builder, VC_FACIAL_PRECISE, &result);
    assert_int_equal(result.code, VC_UNPROVEN);
    assert_int_equal(vc_ledger_certificate(result.findings.ledger)->claim_count, 0);
    release(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(proves_hidden_weak_infeasibility),
        cmocka_unit_test(finds_a_point_on_a_hidden_face),
        cmocka_unit_test(bounds_an_optimum_far_along_a_direction),
        cmocka_unit_test(bounds_across_a_duality_gap),
        cmocka_unit_test(reduces_each_kind_of_cone_in_rows),
        cmocka_unit_test(finds_a_curved_face),
        cmocka_unit_test(bounds_an_optimum_that_is_not_attained),
        cmocka_unit_test(proves_a_ray_on_the_boundary),
        cmocka_unit_test(gives_up_on_an_irrational_face),
        cmocka_unit_test(leaves_a_regular_problem_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
