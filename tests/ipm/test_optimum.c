/* The IPM on programs with a planted optimum. */
#include "ipm/ipm.h"
#include "ipm/planted_program.h"

#include <math.h>

typedef struct {
    vc_clock clock;
    vc_effort effort;
    vc_model *program;
    double optimum;
    vc_ipm *ipm;
    vc_ipm_summary summary;
} trial;

static void begin(trial *t, program_recipe recipe, int seed) {
    test_random random = {seed};
    t->clock = (vc_clock){0};
    t->effort = vc_effort_default(&t->clock);
    t->effort.threads = 1 + seed % 2;
    t->program = planted_program(&random, &recipe, &t->optimum);
    assert_int_equal(vc_ipm_new(t->program, &t->effort, &t->ipm, NULL), VC_OK);
}

static void end(trial *t) {
    vc_ipm_free(t->ipm);
    vc_model_free(t->program);
}

static void solve(trial *t, double digits, bool seek_interior) {
    vc_ipm_request request = {
        .log10_tolerance = -digits, .cutoff = INFINITY, .seek_interior = seek_interior};
    assert_int_equal(vc_ipm_run(t->ipm, &request, &t->summary), VC_OK);
    assert_int_equal(t->summary.outcome, VC_IPM_SOLVED);
    assert_true(t->summary.log10_error <= -digits);
}

/* (value - optimum) / max(1, |optimum|), for the objective of one side. */
static double excess(const trial *t, const vc_point *point, bool is_dual) {
    mpq_t value;
    mpq_t optimum;
    mpq_inits(value, optimum, NULL);
    (is_dual ? program_dual_value : program_primal_value)(t->program, point, value);
    mpq_set_d(optimum, t->optimum);
    mpq_sub(value, value, optimum);
    double result = mpq_get_d(value) / fmax(1, fabs(t->optimum));
    mpq_clears(value, optimum, NULL);
    return result;
}

static const program_recipe recipes[] = {
    {.columns = 20, .equations = 5, .inequalities = 60, .density = 0.3},
    {.columns = 12, .equations = 2, .cone_count = 12, .cone_size = 3, .density = 0.5},
    {.columns = 12, .inequalities = 6, .cone_count = 4, .cone_size = 15, .density = 0.5},
    {.columns = 10, .block_count = 1, .block_order = 12, .density = 1},
    {.columns = 30, .block_count = 1, .block_order = 80, .density = 0.001},
    {.columns = 15,
     .equations = 3,
     .inequalities = 8,
     .block_count = 3,
     .block_order = 6,
     .density = 0.3},
    {.columns = 15,
     .equations = 2,
     .inequalities = 5,
     .cone_count = 2,
     .cone_size = 8,
     .block_count = 2,
     .block_order = 5,
     .density = 0.4},
};
enum { RECIPES = sizeof recipes / sizeof *recipes, SEEDS = 4 };

static void assert_solves_all(bool quadratic, bool dependent, int exponent) {
    for (int k = 0; k < RECIPES * SEEDS; k++) {
        program_recipe recipe = recipes[k % RECIPES];
        recipe.quadratic = quadratic;
        recipe.dependent = dependent;
        recipe.exponent = exponent;
        trial t;
        begin(&t, recipe, k);
        solve(&t, 8, k % 3 == 0);
        double allowed = 1e-6 * fmax(1, fabs(t.optimum));
        assert_true(fabs(t.summary.progress.primal_objective - t.optimum) <= allowed);
        assert_true(fabs(t.summary.progress.dual_objective - t.optimum) <= allowed);
        assert_true(t.summary.progress.iteration <= 40);
        end(&t);
    }
}

static void solves_every_mixture_of_cones(void **state) {
    (void)state;
    assert_solves_all(false, false, 0);
}

static void solves_quadratic_objectives(void **state) {
    (void)state;
    assert_solves_all(true, false, 0);
}

static void tolerates_dependent_rows_and_columns(void **state) {
    (void)state;
    assert_solves_all(false, true, 0);
}

static void tolerates_extreme_magnitudes(void **state) {
    (void)state;
    assert_solves_all(false, false, 660);
    assert_solves_all(false, false, -660);
}

static void assert_interior_points(const trial *t, vc_point_choice choice, double gap) {
    vc_point x;
    vc_point z;
    assert_int_equal(vc_ipm_point(t->ipm, choice, &x, &z), VC_OK);
    assert_non_null(x.value);
    assert_non_null(z.value);
    assert_true(program_slack_is_interior(t->program, &x, 1));
    assert_true(program_multiplier_is_interior(t->program, &z));
    assert_true(program_dual_residual(t->program, &z, 1) <= 1e-9);
    assert_true(excess(t, &x, false) > 0 && excess(t, &x, false) <= gap);
    assert_true(excess(t, &z, true) < 0 && excess(t, &z, true) >= -gap);
    vc_point_clear(&x);
    vc_point_clear(&z);
}

static void finds_interior_points_on_both_sides(void **state) {
    (void)state;
    for (int k = 0; k < RECIPES * SEEDS; k++) {
        trial t;
        begin(&t, recipes[k % RECIPES], k);
        solve(&t, 4, true);
        vc_ipm_release_work(t.ipm);
        solve(&t, 8, true);
        assert_interior_points(&t, VC_POINT_INTERIOR, 1e-7);
        assert_interior_points(&t, VC_POINT_ANCHOR, INFINITY);
        end(&t);
    }
}

static void assert_digits(trial *t, int bits, int digits) {
    assert_int_equal(vc_ipm_set_precision(t->ipm, bits, NULL), VC_OK);
    solve(t, digits, true);
    vc_point x;
    vc_point z;
    assert_int_equal(vc_ipm_point(t->ipm, VC_POINT_INTERIOR, &x, &z), VC_OK);
    assert_non_null(x.exact);
    assert_non_null(z.exact);
    assert_true(fabs(excess(t, &x, false)) <= pow(10, 1 - digits));
    assert_true(fabs(excess(t, &z, true)) <= pow(10, 1 - digits));
    vc_point_clear(&x);
    vc_point_clear(&z);
}

static void continues_in_higher_precision(void **state) {
    (void)state;
    for (int k = 0; k < RECIPES; k++) {
        if (recipes[k].block_order > 20) {
            continue;
        }
        trial t;
        begin(&t, recipes[k], k);
        solve(&t, 8, true);
        assert_digits(&t, 106, 18);
        assert_digits(&t, 200, 45);
        assert_int_equal(vc_ipm_set_precision(t.ipm, 1 << 20, NULL), VC_LIMIT);
        end(&t);
    }
}

static void solves_many_small_blocks_with_sparse_factors(void **state) {
    (void)state;
    trial t;
    begin(&t,
          (program_recipe){.columns = 400, .block_count = 600, .block_order = 2, .density = 0.001},
          1);
    solve(&t, 8, false);
    assert_true(fabs(t.summary.progress.primal_objective - t.optimum) <= 1e-6 * fabs(t.optimum));
    assert_true(t.summary.iteration_flops < 400.0 * 400 * 400 / 6);
    end(&t);
}

static void stops_at_the_cutoff(void **state) {
    (void)state;
    trial t;
    begin(&t, recipes[3], 0);
    vc_ipm_request request = {
        .log10_tolerance = -12, .cutoff = t.optimum - 0.1, .seek_interior = true};
    assert_int_equal(vc_ipm_run(t.ipm, &request, &t.summary), VC_OK);
    assert_int_equal(t.summary.outcome, VC_IPM_CUT_OFF);
    vc_point z;
    assert_int_equal(vc_ipm_point(t.ipm, VC_POINT_INTERIOR, NULL, &z), VC_OK);
    assert_true(excess(&t, &z, true) * fmax(1, fabs(t.optimum)) > -0.1);
    vc_point_clear(&z);
    end(&t);
}

static void count_report(void *context, const vc_progress *progress) {
    assert_int_equal(progress->iteration, ++*(int *)context);
}

static bool after_three_reports(void *context) {
    return *(int *)context >= 3;
}

static void reports_and_stops_when_asked(void **state) {
    (void)state;
    trial t;
    int reports = 0;
    begin(&t, recipes[0], 0);
    t.effort.report = count_report;
    t.effort.interrupted = after_three_reports;
    t.effort.context = &reports;
    assert_int_equal(
        vc_ipm_run(
            t.ipm,
            &(vc_ipm_request){.log10_tolerance = -9, .cutoff = INFINITY, .seek_interior = true},
            &t.summary),
        VC_OK);
    assert_int_equal(t.summary.outcome, VC_IPM_STOPPED);
    assert_int_equal(reports, 3);
    end(&t);
}

static bool counts_down(void *context) {
    return --*(int *)context < 0;
}

/* At this precision the loops of a small block poll, so the stops fall inside scalings and solves.
 */
static void resumes_after_a_stop_inside_an_iteration(void **state) {
    (void)state;
    trial t;
    int polls = 0;
    begin(&t, (program_recipe){.columns = 4, .block_count = 1, .block_order = 34, .density = 0.03},
          0);
    assert_int_equal(vc_ipm_set_precision(t.ipm, 200, NULL), VC_OK);
    t.effort.interrupted = counts_down;
    t.effort.context = &polls;
    for (int allowed = 0; allowed < 200; allowed += 1 + allowed / 2) {
        polls = allowed;
        t.clock = (vc_clock){0};
        vc_ipm_request request = {.log10_tolerance = -6, .cutoff = INFINITY};
        assert_int_equal(vc_ipm_run(t.ipm, &request, &t.summary), VC_OK);
        assert_true(t.summary.outcome == VC_IPM_STOPPED || polls >= 0);
    }
    t.effort.interrupted = NULL;
    t.clock = (vc_clock){0};
    solve(&t, 6, false);
    assert_true(fabs(t.summary.progress.dual_objective - t.optimum) <=
                1e-4 * fmax(1, fabs(t.optimum)));
    end(&t);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_every_mixture_of_cones),
        cmocka_unit_test(solves_quadratic_objectives),
        cmocka_unit_test(tolerates_dependent_rows_and_columns),
        cmocka_unit_test(tolerates_extreme_magnitudes),
        cmocka_unit_test(finds_interior_points_on_both_sides),
        cmocka_unit_test(continues_in_higher_precision),
        cmocka_unit_test(solves_many_small_blocks_with_sparse_factors),
        cmocka_unit_test(stops_at_the_cutoff),
        cmocka_unit_test(reports_and_stops_when_asked),
        cmocka_unit_test(resumes_after_a_stop_inside_an_iteration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
