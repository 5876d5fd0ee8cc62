/* Proofs for random problems with a planted optimum, and with no interior on either side. */
#include "model/builder.h"
#include "projection/refine.h"
#include "search/search.h"
#include "support/testing.h"
#include "witness/polyhedral.h"

#include <math.h>
#include <string.h>

enum { VARIABLES = 24, ROWS = 18, TRIALS = 25 };

/* Integer data. The model has a tenth of the matrix, so that no double is a solution. */
typedef struct {
    int a[ROWS][VARIABLES];
    int x[VARIABLES], d[VARIABLES];
    int slack[ROWS], y[ROWS];
    bool equation[ROWS];
} plan;

typedef enum { PLAIN, QUADRATIC, CONIC, INFEASIBLE, UNBOUNDED } variant;

typedef struct {
    plan plan;
    vc_model *model;
    mpq_t optimum;
    vc_clock clock;
    vc_effort effort;
    vc_findings findings;
} fixture;

static void draw_plan(test_random *random, plan *p) {
    *p = (plan){0};
    for (int j = 0; j < VARIABLES; j++) {
        *(random_between(random, 0, 1) ? &p->x[j] : &p->d[j]) = random_between(random, 0, 4);
    }
    for (int i = 0; i < ROWS; i++) {
        *(random_between(random, 0, 1) ? &p->slack[i] : &p->y[i]) = random_between(random, 0, 3);
        p->equation[i] = p->slack[i] == 0 && random_between(random, 0, 1);
        for (int j = 0; j < VARIABLES; j++) {
            p->a[i][j] = random_between(random, 0, 3) == 0 ? random_between(random, -9, 9) : 0;
        }
    }
    /* Rows 0 to 2 have a positive combination that is 0, and so do columns 0 to 2. */
    for (int k = 0; k < 3; k++) {
        p->slack[k] = p->d[k] = 0;
        p->equation[k] = false;
    }
    for (int j = 0; j < VARIABLES; j++) {
        p->a[2][j] = -p->a[0][j] - 3 * p->a[1][j];
    }
    for (int i = 0; i < ROWS; i++) {
        p->a[i][2] = -7 * p->a[i][0] - p->a[i][1];
    }
}

static vc_number fraction(vc_builder *builder, long numerator, unsigned long denominator) {
    mpq_t value;
    mpq_init(value);
    mpq_set_si(value, numerator, denominator);
    mpq_canonicalize(value);
    vc_number number = vc_builder_number(builder, value);
    mpq_clear(value);
    return number;
}

/* Adds (x3 + x4)^2 / 2 without moving the optimum. Returns ten times the change of its value. */
static long add_square(vc_builder *builder, const plan *p) {
    long sum = p->x[3] + p->x[4];
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 4, 3, vc_number_of(1));
    for (int j = 3; j <= 4; j++) {
        vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, j, j, vc_number_of(1));
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j, vc_number_of((double)-sum));
    }
    return -5 * sum * sum;
}

/* Adds a cone that holds the optimum inside, (10, x4), and states an equation twice. */
static void add_cone(vc_builder *builder, const plan *p) {
    int first = vc_builder_cone(builder, VC_ROWS, VC_SET_SECOND_ORDER, 2, 0, NULL);
    vc_builder_add(builder, first, VC_CONSTANT_COLUMN, vc_number_of(10));
    vc_builder_add(builder, first + 1, 4, vc_number_of(1));
    for (long tenths = 1; tenths <= 3; tenths += 2) {
        int row = vc_builder_box(builder, VC_ROWS, 1, vc_number_of(0), vc_number_of(0));
        vc_builder_add(builder, row, 3, fraction(builder, tenths, 10));
        vc_builder_add(builder, row, 6, fraction(builder, tenths, 10));
        vc_builder_add(builder, row, VC_CONSTANT_COLUMN,
                       fraction(builder, -tenths * (p->x[3] + p->x[6]), 10));
    }
}

static void build(fixture *f, variant kind) {
    const plan *p = &f->plan;
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, VARIABLES, vc_number_of(0), vc_number_of(INFINITY));
    vc_builder_set_bounds(builder, VC_VARIABLES, 5, vc_number_of(0), vc_number_of(1e6));
    for (int i = 0; i < ROWS; i++) {
        vc_builder_box(builder, VC_ROWS, 1, vc_number_of(0),
                       vc_number_of(p->equation[i] ? 0 : INFINITY));
        long constant = 10L * p->slack[i] - (kind == INFEASIBLE && i == 0);
        for (int j = 0; j < VARIABLES; j++) {
            vc_builder_add(builder, i, j, fraction(builder, p->a[i][j], 10));
            constant -= (long)p->a[i][j] * p->x[j];
        }
        vc_builder_add(builder, i, VC_CONSTANT_COLUMN, fraction(builder, constant, 10));
    }
    if (kind == CONIC) {
        add_cone(builder, p);
    }
    long optimum = kind == QUADRATIC ? add_square(builder, p) : 0;
    for (int j = 0; j < VARIABLES; j++) {
        long cost = 10L * p->d[j] - (kind == UNBOUNDED && j == 0);
        for (int i = 0; i < ROWS; i++) {
            cost += (long)p->a[i][j] * p->y[i];
        }
        vc_builder_add(builder, VC_OBJECTIVE_ROW, j, fraction(builder, cost, 10));
        optimum += cost * p->x[j];
    }
    mpq_set_si(f->optimum, optimum, 10);
    mpq_canonicalize(f->optimum);
    assert_int_equal(vc_builder_finish(builder, &f->model, NULL), VC_OK);
}

static void set_up(fixture *f, test_random *random, variant kind, int digits) {
    *f = (fixture){0};
    mpq_init(f->optimum);
    draw_plan(random, &f->plan);
    build(f, kind);
    f->effort = vc_effort_default(&f->clock);
    f->effort.digits = digits;
    assert_int_equal(vc_findings_init(&f->findings, f->model, NULL, 0), VC_OK);
    int row = 0;
    vc_point direction;
    assert_int_equal(vc_find_convexity(&f->findings, &f->effort, &row, &direction), VC_OK);
}

static void tear_down(fixture *f) {
    vc_findings_clear(&f->findings);
    vc_model_free(f->model);
    mpq_clear(f->optimum);
}

static void solve_and_prove(fixture *f, vc_goal goal) {
    vc_solver *solver = NULL;
    assert_int_equal(vc_solver_new(f->model, &f->effort, &solver, NULL), VC_OK);
    vc_ipm_request request = {.log10_tolerance = -10.5, .cutoff = INFINITY};
    assert_int_equal(vc_solver_run(solver, &request, &f->findings.summary), VC_OK);
    if (f->findings.summary.outcome == VC_IPM_STALLED) {
        assert_int_equal(vc_solver_set_precision(solver, 106, NULL), VC_OK);
        assert_int_equal(vc_solver_run(solver, &request, &f->findings.summary), VC_OK);
    }
    assert_int_equal(
        vc_prove_on_box_faces(&f->findings, &f->effort, solver, &f->findings.summary, goal), VC_OK);
    assert_non_null(vc_ledger_best(f->findings.ledger, goal));
    vc_solver_free(solver);
}

static void assert_bound(const fixture *f, vc_goal goal, double tolerance) {
    const vc_claim *claim = vc_ledger_best(f->findings.ledger, goal);
    assert_non_null(claim);
    mpq_t error;
    mpq_init(error);
    mpq_sub(error, claim->bound, f->optimum);
    assert_true(mpq_sgn(error) != (goal == VC_GOAL_UPPER ? -1 : 1));
    assert_true(fabs(mpq_get_d(error)) <= tolerance * fmax(1, fabs(mpq_get_d(f->optimum))));
    mpq_clear(error);
}

static void check_bounds(variant kind, int digits) {
    test_random random = {(uint64_t)digits + kind};
    for (int trial = 0; trial < TRIALS; trial++) {
        fixture f;
        set_up(&f, &random, kind, digits);
        for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
            solve_and_prove(&f, goal);
            assert_bound(&f, goal, pow(10, -digits));
        }
        tear_down(&f);
    }
}

static void linear_bounds(void **state) {
    (void)state;
    check_bounds(PLAIN, 9);
}

static void forty_digits_from_ten(void **state) {
    (void)state;
    check_bounds(PLAIN, 40);
}

static void quadratic_bounds(void **state) {
    (void)state;
    check_bounds(QUADRATIC, 8);
}

/* The cone's multipliers are near its apex, which about one correction in fifty would overshoot. */
static void boxes_beside_a_cone(void **state) {
    (void)state;
    test_random random = {7};
    for (int trial = 0; trial < 8 * TRIALS; trial++) {
        fixture f;
        set_up(&f, &random, CONIC, 7);
        assert_int_equal(vc_search_directly(&f.findings, &f.effort, NULL), VC_OK);
        assert_bound(&f, VC_GOAL_UPPER, 1e-7);
        assert_bound(&f, VC_GOAL_LOWER, 1e-7);
        assert_non_null(strstr(f.findings.log, "dependent equation"));
        tear_down(&f);
    }
}

static void rays_on_both_sides(void **state) {
    (void)state;
    test_random random = {2};
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        fixture f;
        set_up(&f, &random, trial % 2 ? INFEASIBLE : UNBOUNDED, 9);
        solve_and_prove(&f, trial % 2 ? VC_GOAL_INFEASIBLE : VC_GOAL_RAY);
        tear_down(&f);
    }
}

static vc_point noisy(test_random *random, const int *entries, int size) {
    vc_point point;
    assert_int_equal(vc_point_init(&point, size, false), VC_OK);
    for (int k = 0; k < size; k++) {
        point.value[k] = entries[k] + 1e-6 * random_unit(random);
    }
    return point;
}

static void bare_points(void **state) {
    (void)state;
    test_random random = {3};
    for (int trial = 0; trial < TRIALS; trial++) {
        fixture f;
        set_up(&f, &random, PLAIN, 9);
        for (vc_goal goal = VC_GOAL_UPPER; goal <= VC_GOAL_LOWER; goal++) {
            vc_point point = goal == VC_GOAL_UPPER ? noisy(&random, f.plan.x, VARIABLES)
                                                   : noisy(&random, f.plan.y, ROWS);
            assert_int_equal(vc_prove_point_on_box_faces(&f.findings, &f.effort, goal, &point),
                             VC_OK);
            assert_bound(&f, goal, 1e-12);
            point.value[0] = NAN;
            assert_int_equal(vc_prove_point_on_box_faces(&f.findings, &f.effort, goal, &point),
                             VC_UNPROVEN);
            vc_point_clear(&point);
        }
        tear_down(&f);
    }
}

static void infeasible_gets_no_upper_bound(void **state) {
    (void)state;
    test_random random = {4};
    fixture f;
    set_up(&f, &random, INFEASIBLE, 9);
    vc_point point = noisy(&random, f.plan.x, VARIABLES);
    assert_int_equal(vc_prove_point_on_box_faces(&f.findings, &f.effort, VC_GOAL_UPPER, &point),
                     VC_UNPROVEN);
    vc_point_clear(&point);
    tear_down(&f);
}

static void exact_optima(void **state) {
    (void)state;
    test_random random = {5};
    for (int trial = 0; trial < TRIALS; trial++) {
        fixture f;
        set_up(&f, &random, PLAIN, 9);
        assert_int_equal(vc_prove_exact_optimum(&f.findings, &f.effort, NULL), VC_OK);
        assert_bound(&f, VC_GOAL_UPPER, 0);
        assert_bound(&f, VC_GOAL_LOWER, 0);
        tear_down(&f);
    }
}

static void refinement_reaches_its_bits(void **state) {
    (void)state;
    test_random random = {6};
    fixture f;
    set_up(&f, &random, PLAIN, 9);
    vc_witness witness;
    vc_witness_init(&witness);
    witness.point = noisy(&random, f.plan.x, VARIABLES);
    witness.role = VC_NEW(unsigned char, VARIABLES);
    witness.held = VC_NEW(vc_held, 3);
    for (int j = 1; j < VARIABLES; j++) {
        witness.role[j] = VC_MOVES;
    }
    for (; witness.held_count < 3; witness.held_count++) {
        witness.held[witness.held_count].image = witness.held_count;
    }
    double staying = witness.point.value[0];
    assert_int_equal(vc_refine_witness(f.model, VC_GOAL_UPPER, &f.effort, 900, &witness), VC_OK);
    assert_true(mpq_get_d(witness.point.exact[0]) == staying);
    mpq_t sum;
    mpq_t term;
    mpq_t entry;
    mpq_inits(sum, term, entry, NULL);
    for (int i = 0; i < 3; i++) {
        mpq_set_ui(sum, 0, 1);
        for (int j = 0; j < VARIABLES; j++) {
            mpq_set_si(term, -f.plan.x[j], 1);
            mpq_add(term, term, witness.point.exact[j]);
            mpq_set_si(entry, f.plan.a[i][j], 1);
            mpq_mul(term, term, entry);
            mpq_add(sum, sum, term);
        }
        assert_true(fabs(mpq_get_d(sum)) < 0x1p-880);
    }
    mpq_clears(sum, term, entry, NULL);
    vc_witness_clear(&witness);
    tear_down(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(linear_bounds),
        cmocka_unit_test(forty_digits_from_ten),
        cmocka_unit_test(quadratic_bounds),
        cmocka_unit_test(rays_on_both_sides),
        cmocka_unit_test(boxes_beside_a_cone),
        cmocka_unit_test(bare_points),
        cmocka_unit_test(infeasible_gets_no_upper_bound),
        cmocka_unit_test(exact_optima),
        cmocka_unit_test(refinement_reaches_its_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
