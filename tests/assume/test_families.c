/* The bounds of a family, against those of members at its corners. */
#include "api/handles.h"
#include "check/check.h"
#include "checker/planted.h"
#include "derive/family.h"
#include "vericone/premises.h"

#include <math.h>

static vc_result *solve(const vc_problem *problem) {
    vc_result *result = NULL;
    vc_options *options = vc_options_new();
    vc_options_set_max_bits(options, 53);
    assert_int_equal(vc_solve(problem, options, &result, NULL), VC_OK);
    vc_options_free(options);
    return result;
}

static void add_radius(vc_builder *builder, test_random *random, int row, int column,
                       double radius) {
    vc_builder_add(builder, row, column,
                   vc_number_of(random_between(random, 0, 1) ? radius : -radius));
}

static vc_problem *random_corner(const vc_problem *family, test_random *random) {
    const vc_model *model = family->model;
    vc_builder *builder = vc_builder_new();
    vc_builder_widen(builder, model, (const vc_radius_rule[VC_PART_COUNT]){{0}});
    for (int j = 0; j < model->a.columns; j++) {
        for (int k = model->a.start[j]; k < model->a.start[j + 1]; k++) {
            add_radius(builder, random, model->a.index[k], j, model->a.radius[k]);
        }
    }
    for (int k = 0; k < model->b.count; k++) {
        add_radius(builder, random, model->b.index[k], VC_CONSTANT_COLUMN, model->b.radius[k]);
    }
    for (int k = 0; k < model->c.count; k++) {
        add_radius(builder, random, VC_OBJECTIVE_ROW, model->c.index[k], model->c.radius[k]);
    }
    vc_model *member = NULL;
    vc_problem *problem = NULL;
    assert_int_equal(vc_builder_finish(builder, &member, NULL), VC_OK);
    assert_int_equal(vc_problem_wrap(member, family, &problem, NULL), VC_OK);
    return problem;
}

static void members_lie_within_the_bounds(void **state) {
    (void)state;
    enum { TRIALS = 60 };
    test_random random = {5};
    int narrow = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random,
                          (planted_shape){false, trial % 3 == 0, trial % 5 == 0, 0});
        vc_problem *problem = NULL;
        vc_problem *family = NULL;
        assert_int_equal(vc_problem_wrap(pair.model, NULL, &problem, NULL), VC_OK);
        pair.model = NULL;
        double radius = trial % 4 ? 1e-5 : 1e-8;
        assert_int_equal(vc_problem_widen(problem,
                                          trial % 2 ? VC_RADIUS_RELATIVE : VC_RADIUS_ABSOLUTE,
                                          radius, radius, radius, &family, NULL),
                         VC_OK);
        vc_problem_free(problem);
        vc_result *whole = solve(family);
        narrow += whole->proven.statement.conclusion.gap < 1e4 * radius;
        const vc_certificate *certificate = vc_ledger_certificate(whole->findings.ledger);
        assert_true(certificate->claim_count == 0 ||
                    vc_check_certificate(family->model, certificate, NULL) == VC_OK);
        for (int corner = 0; corner < 2; corner++) {
            vc_problem *member = random_corner(family, &random);
            vc_result *single = solve(member);
            assert_true(vc_result_lower(whole) <= vc_result_upper(single) &&
                        vc_result_lower(single) <= vc_result_upper(whole));
            vc_result_free(single);
            vc_problem_free(member);
        }
        vc_result_free(whole);
        vc_problem_free(family);
        planted_pair_clear(&pair);
    }
    assert_true(narrow >= TRIALS * 9 / 10);
}

static void bad_radii_are_refused(void **state) {
    (void)state;
    vc_problem *problem = NULL;
    vc_problem *family = NULL;
    vc_problem *wider = NULL;
    assert_int_equal(vc_problem_read(VC_TEST_DATA "/solutions/blend.mps", &problem, NULL), VC_OK);
    assert_int_equal(vc_problem_widen(problem, VC_RADIUS_RELATIVE, -1, 0, 0, &family, NULL),
                     VC_BAD_INPUT);
    assert_int_equal(vc_problem_widen(problem, VC_RADIUS_ABSOLUTE, 0, NAN, 0, &family, NULL),
                     VC_BAD_INPUT);
    assert_int_equal(vc_problem_widen(problem, VC_RADIUS_ABSOLUTE, 0, 0, 1, &family, NULL), VC_OK);
    assert_int_equal(vc_problem_widen(family, VC_RADIUS_ABSOLUTE, 0, 0, 1, &wider, NULL),
                     VC_UNSUPPORTED);
    vc_problem_free(problem);
    vc_problem_free(family);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(members_lie_within_the_bounds),
                                       cmocka_unit_test(bad_radii_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
