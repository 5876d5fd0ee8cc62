/* The LP path, against exact rationals and enumeration. */
#include "interval/environments.h"
#include "node/random_lp.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { TRIALS = 1600, REACH = 2 };

/* The sign of value - exact. */
static int compare(double value, mpq_srcptr exact) {
    if (isinf(value)) {
        return value > 0 ? 1 : -1;
    }
    mpq_t rational;
    mpq_init(rational);
    mpq_set_d(rational, value);
    int sign = mpq_cmp(rational, exact);
    mpq_clear(rational);
    return sign;
}

static int compare_with_tenths(double value, int count) {
    mpq_t exact;
    mpq_init(exact);
    mpq_set_si(exact, count, 10);
    mpq_canonicalize(exact);
    int sign = compare(value, exact);
    mpq_clear(exact);
    return sign;
}

static void choose_multipliers(test_random *random, double *y) {
    for (int i = 0; i < LP_MOST_ROWS; i++) {
        y[i] = random_between(random, 0, 2) == 0 ? 0 : random_unit(random);
    }
}

static void bounds_are_just_below_the_exact_formula(void **state) {
    (void)state;
    test_random random = {1};
    mpq_t exact;
    mpq_init(exact);
    for (int trial = 0; trial < TRIALS; trial++) {
        random_lp lp;
        double y[LP_MOST_ROWS];
        double bound = 0;
        lp_generate(&random, false, &lp);
        choose_multipliers(&random, y);
        set_environment(trial % ENVIRONMENT_COUNT);
        vc_node *node = lp_node(&lp);
        for (int k = trial % 23; k > 0; k--) {
            lp_change(&random, &lp, node);
        }
        assert_int_equal(vc_node_bound(node, y, lp.rows, &bound, NULL), VC_OK);
        assert_environment(trial % ENVIRONMENT_COUNT);
        set_environment(0);
        lp_exact_bound(&lp, y, true, exact);
        assert_true(compare(lp.sense * bound, exact) <= 0);
        assert_true(compare(lp.sense * bound + 1e-12, exact) > 0);
        vc_node_free(node);
    }
    mpq_clear(exact);
}

/* Calls `visit` for each feasible point of whole numbers near the planted one. */
static void enumerate(const random_lp *lp, void (*visit)(void *, const int *, int), void *context) {
    int side = 2 * REACH + 1;
    for (int code = (int)pow(side, LP_COLUMNS) - 1; code >= 0; code--) {
        int x[LP_COLUMNS];
        for (int j = 0, rest = code; j < LP_COLUMNS; j++, rest /= side) {
            x[j] = lp->point[j] + rest % side - REACH;
        }
        int objective = lp_objective(lp, x);
        if (objective != LP_INFINITE) {
            visit(context, x, objective);
        }
    }
}

typedef struct {
    const vc_node *node;
    double bound, incumbent; /* of the minimisation */
    bool pruned;
} verdicts;

static void check_verdicts(void *context, const int *x, int objective) {
    const verdicts *v = context;
    assert_true(compare_with_tenths(v->bound, objective) <= 0);
    if (compare_with_tenths(v->incumbent, objective) <= 0) {
        return;
    }
    assert_false(v->pruned);
    for (int j = 0; j < LP_COLUMNS; j++) {
        double lower = 0;
        double upper = 0;
        assert_int_equal(vc_node_ends(v->node, VC_SPACE_VARIABLES, j, &lower, &upper, NULL), VC_OK);
        assert_true(lower <= x[j] && x[j] <= upper);
    }
}

static void verdicts_lose_no_improving_point(void **state) {
    (void)state;
    test_random random = {2};
    int proven = 0;
    int tightened = 0;
    int pruned = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        random_lp lp;
        double y[LP_MOST_ROWS];
        lp_generate(&random, trial % 2, &lp);
        verdicts v = {0};
        vc_node *node = lp_node(&lp);
        for (int k = 0; k <= trial % 7; k++) {
            lp_change(&random, &lp, node);
            choose_multipliers(&random, y);
            y[k] *= pow(1e60, random_between(&random, -5, 5) * (trial % 5 == 0));
            proven += vc_node_bound(node, y, lp.rows, &v.bound, NULL) == VC_OK && k == 0;
        }
        v.node = node;
        v.bound *= lp.sense;
        v.incumbent = fmax(v.bound, -1e3) + 5 * random_unit(&random) + 4;
        set_environment(trial % ENVIRONMENT_COUNT);
        v.pruned = vc_node_can_prune(node, lp.sense * v.incumbent);
        tightened += (int)vc_node_tighten(node, lp.sense * v.incumbent, NULL);
        set_environment(0);
        pruned += v.pruned;
        enumerate(&lp, check_verdicts, &v);
        vc_node_free(node);
    }
    assert_true(proven > 0.8 * TRIALS && tightened > TRIALS / 2 && pruned > TRIALS / 20);
}

static void rays_prove_what_they_prove_exactly(void **state) {
    (void)state;
    test_random random = {3};
    mpq_t plus, minus;
    mpq_inits(plus, minus, NULL);
    int refuted = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        random_lp lp;
        double y[LP_MOST_ROWS];
        double opposite[LP_MOST_ROWS];
        lp_generate(&random, false, &lp);
        lp.b[0] += random_between(&random, -400, 400);
        choose_multipliers(&random, y);
        for (int i = 0; i < lp.rows; i++) {
            opposite[i] = -y[i];
        }
        lp_exact_bound(&lp, y, false, plus);
        lp_exact_bound(&lp, opposite, false, minus);
        mpq_srcptr best = mpq_cmp(plus, minus) > 0 ? plus : minus;
        vc_node *node = lp_node(&lp);
        bool proven = vc_node_prove_infeasible(node, y, lp.rows, NULL) == VC_OK;
        assert_true(proven ? mpq_sgn(best) > 0 : compare(1e-12, best) > 0);
        assert_int_equal(vc_node_can_prune(node, lp.sense * INFINITY), proven);
        refuted += proven;
        vc_node_free(node);
    }
    assert_true(refuted > TRIALS / 10);
    mpq_clears(plus, minus, NULL);
}

static void the_node_is_the_changed_problem(void **state) {
    (void)state;
    test_random random = {4};
    for (int trial = 0; trial < 100; trial++) {
        random_lp lp;
        lp_generate(&random, true, &lp);
        vc_node *node = lp_node(&lp);
        for (int k = 0; k < trial; k++) {
            lp_change(&random, &lp, node);
        }
        vc_problem *problems[] = {lp_problem(&lp), NULL};
        assert_int_equal(vc_node_problem(node, &problems[1], NULL), VC_OK);
        vc_node_free(node);
        char digests[2][65];
        for (int k = 0; k < 2; k++) {
            assert_int_equal(vc_problem_digest(problems[k], digests[k]), VC_OK);
            vc_problem_free(problems[k]);
        }
        assert_string_equal(digests[0], digests[1]);
    }
}

/* Minimise cost * x0 subject to x >= 0 and 0.3 <= 0.3 x0 + 0.1 x1 <= upper, with x1 = 0. */
static vc_node *open_node(int cost, int upper) {
    random_lp lp = {.rows = 1, .a = {{3, 1}}, .c = {cost}, .sense = 1};
    lp.ends[VC_SPACE_VARIABLES][0][1] = LP_INFINITE;
    lp.ends[VC_SPACE_ROWS][0][0] = 3;
    lp.ends[VC_SPACE_ROWS][0][1] = upper;
    return lp_node(&lp);
}

static void expect_bound(vc_node *node, double y, int tenths) {
    double bound = 0;
    assert_int_equal(vc_node_bound(node, &y, 1, &bound, NULL), VC_OK);
    assert_true(compare_with_tenths(bound, tenths) <= 0);
    assert_true(compare_with_tenths(bound + 1e-9, tenths) > 0);
}

static void variables_need_no_finite_ends(void **state) {
    (void)state;
    vc_node *node = open_node(1, LP_INFINITE);
    expect_bound(node, 1.0 / 3 + 1e-15, 1);
    vc_node_free(node);

    node = open_node(-1, 6);
    expect_bound(node, -1.0 / 3 + 1e-15, -2);
    assert_int_equal(vc_node_set_upper(node, VC_SPACE_ROWS, 0, 0, "0.9", NULL), VC_OK);
    expect_bound(node, 0, -3);
    assert_int_equal(vc_node_set_upper(node, VC_SPACE_ROWS, 0, INFINITY, NULL, NULL), VC_OK);
    double bound = 0;
    assert_int_equal(vc_node_bound(node, &(double){-1}, 1, &bound, NULL), VC_UNPROVEN);
    assert_true(bound == -INFINITY && !vc_node_can_prune(node, -DBL_MAX));
    assert_int_equal(vc_node_reset(node, VC_SPACE_ROWS, 0, NULL), VC_OK);
    expect_bound(node, NAN, -2);
    expect_bound(node, -INFINITY, -2);
    vc_node_free(node);
}

static void steps_and_changes_decide_the_verdict(void **state) {
    (void)state;
    vc_node *node = open_node(10, 30);
    assert_int_equal(vc_node_set_lower(node, VC_SPACE_VARIABLES, 0, 4, NULL, NULL), VC_OK);
    expect_bound(node, 0, 40);
    assert_true(vc_node_can_prune(node, 4) && !vc_node_can_prune(node, 4.5));
    assert_int_equal(vc_node_set_step(node, 1), VC_OK);
    assert_true(vc_node_can_prune(node, 4.5) && !vc_node_can_prune(node, 5));
    assert_false(vc_node_can_prune(node, NAN));
    int64_t changed[LP_COLUMNS] = {-1};
    double upper = 0;
    assert_int_equal(vc_node_tighten(node, 7.5, changed), 1);
    assert_int_equal(vc_node_ends(node, VC_SPACE_VARIABLES, changed[0], NULL, &upper, NULL), VC_OK);
    assert_true(upper == 6.5 && vc_node_can_prune(node, 4));
    assert_int_equal(vc_node_reset(node, VC_SPACE_VARIABLES, 0, NULL), VC_OK);
    assert_false(vc_node_can_prune(node, 4));

    /* The double 0.3 is below three tenths. */
    assert_int_equal(vc_node_set_upper(node, VC_SPACE_ROWS, 0, 0.3, NULL, NULL), VC_OK);
    assert_true(vc_node_can_prune(node, INFINITY));
    assert_int_equal(vc_node_set_upper(node, VC_SPACE_ROWS, 0, 0, "3/10", NULL), VC_OK);
    assert_false(vc_node_can_prune(node, INFINITY));
    vc_node_free(node);
}

static void a_family_gets_the_bound_of_its_worst_member(void **state) {
    (void)state;
    vc_draft *draft = vc_draft_new();
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, 1, &(double){0}, NULL, NULL, NULL);
    vc_draft_add_box(draft, VC_SPACE_ROWS, 1, NULL, &(double){0}, NULL, NULL);
    vc_draft_add_intervals(draft, 3, (int64_t[]){0, 0, VC_OBJECTIVE},
                           (int64_t[]){0, VC_CONSTANT, 0}, (double[]){2, -6, -3},
                           (double[]){4, -5, -1});
    vc_problem *problem = NULL;
    vc_node *node = NULL;
    assert_int_equal(vc_draft_finish(draft, &problem, NULL), VC_OK);
    assert_int_equal(vc_node_new(problem, &node, NULL), VC_OK);
    expect_bound(node, -1.5, -90);
    expect_bound(node, 0, -90);
    vc_node_free(node);
    vc_problem_free(problem);
}

static void bad_calls_change_nothing(void **state) {
    (void)state;
    vc_node *node = open_node(-1, 6);
    vc_error error;
    expect_bound(node, 0, -2);
    const vc_code codes[] = {
        vc_node_set_lower(node, VC_SPACE_VARIABLES, LP_COLUMNS, 0, NULL, NULL),
        vc_node_set_lower(node, VC_SPACE_ROWS, -1, 0, NULL, NULL),
        vc_node_set_upper(node, VC_SPACE_ROWS, 0, NAN, NULL, NULL),
        vc_node_set_upper(node, VC_SPACE_ROWS, 0, 0, "one", NULL),
        vc_node_set_constant(node, 0, INFINITY, NULL, NULL),
        vc_node_add_cut(node, 1, &(int64_t){LP_COLUMNS}, &(double){1}, NULL, 0, 1, NULL),
        vc_node_add_cut(node, 2, (int64_t[]){0, 1}, NULL, (const char *[]){"0.1", NULL}, 0, 1,
                        &error),
        vc_node_drop_cuts(node, 1, &(int64_t){0}, NULL),
        vc_node_bound(node, (double[]){0, 0}, 2, NULL, NULL),
        vc_node_solve(node, NULL, NAN, NULL, NULL),
        vc_node_set_step(node, -1)};
    for (size_t k = 0; k < sizeof codes / sizeof *codes; k++) {
        assert_int_equal(codes[k], VC_BAD_INPUT);
    }
    assert_non_null(strstr(error.message, "term 1"));
    assert_true(vc_node_count(node, VC_SPACE_ROWS) == 1 && vc_node_can_prune(node, -0.25));
    vc_node_free(node);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_are_just_below_the_exact_formula),
        cmocka_unit_test(verdicts_lose_no_improving_point),
        cmocka_unit_test(rays_prove_what_they_prove_exactly),
        cmocka_unit_test(the_node_is_the_changed_problem),
        cmocka_unit_test(variables_need_no_finite_ends),
        cmocka_unit_test(steps_and_changes_decide_the_verdict),
        cmocka_unit_test(a_family_gets_the_bound_of_its_worst_member),
        cmocka_unit_test(bad_calls_change_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
