/* Bounds under true assumptions, against planted exact optima. */
#include "api/drafting.h"
#include "api/handles.h"
#include "check/check.h"
#include "checker/planted.h"
#include "derive/assume/assume.h"
#include "search/assumed.h"
#include "theorem/assumptions.h"

#include <math.h>
#include <string.h>

typedef struct {
    vc_options *options;
    vc_problem *problem;
    test_random *random;
} assumer;

static void assume(const assumer *a, int side, int space, vc_assumed_measure measure, int index,
                   double bound) {
    assert_int_equal(vc_options_assume(a->options, a->problem, (vc_assumed_side)side,
                                       (vc_space_kind)space, measure, index, bound, NULL, NULL),
                     VC_OK);
}

/* Assumes what the planted pair satisfies with next to no room, so that a wrong factor shows. */
static void assume_of_block(const assumer *a, int side, int space, const vc_block *block,
                            const double *z) {
    int kind = block->kind == VC_SET_SEMIDEFINITE ? random_between(a->random, 0, 2) : 0;
    double off_diagonal = block->size > 1 ? z[1] / (side == VC_ASSUME_DUAL ? 2 : 1) : 0;
    if (kind == VC_ASSUME_TRACE) {
        assume(a, side, space, VC_ASSUME_TRACE, block->start, z[0] + z[2]);
    } else if (kind == VC_ASSUME_EIGENVALUE) {
        double largest = (z[0] + z[2]) / 2 + hypot((z[0] - z[2]) / 2, off_diagonal);
        assume(a, side, space, VC_ASSUME_EIGENVALUE, block->start + 1, largest * (1 + 1e-14));
    }
    for (int k = 0; kind == VC_ASSUME_MAGNITUDE && k < block->size; k++) {
        double entry = block->kind == VC_SET_SEMIDEFINITE && k == 1 ? off_diagonal : z[k];
        assume(a, side, space, VC_ASSUME_MAGNITUDE, block->start + k, fabs(entry));
    }
}

/* The variables' values and the rows' multipliers always get bounds; the rest sometimes. */
static void assume_of_pair(const assumer *a, const planted_pair *pair) {
    const vc_model *model = a->problem->model;
    for (int k = 0; k < 4; k++) {
        int side = k % 2;
        int space = k / 2;
        const vc_space *blocks = space == VC_SPACE_ROWS ? &model->rows : &model->variables;
        const planted_space *planted = space == VC_SPACE_ROWS ? &pair->rows : &pair->variables;
        const double *z = side == VC_ASSUME_DUAL ? planted->multiplier : planted->value;
        if (side == space && random_between(a->random, 0, 3) == 0) {
            assume(a, side, space, VC_ASSUME_MAGNITUDE, VC_EVERY, 5);
            continue;
        }
        for (int b = 0; b < blocks->block_count; b++) {
            if (side == space || random_between(a->random, 0, 1)) {
                assume_of_block(a, side, space, &blocks->blocks[b], z + blocks->blocks[b].start);
            }
        }
    }
}

static void expect_bounds(const vc_findings *findings, mpq_srcptr optimum, double width) {
    const vc_certificate *certificate = vc_ledger_certificate(findings->ledger);
    assert_int_equal(certificate->claim_count, 2);
    for (int k = 0; k < 2; k++) {
        const vc_claim *claim = certificate->claims[k];
        int order = mpq_cmp(claim->bound, optimum);
        assert_true(claim->assumed && (claim->goal == VC_GOAL_LOWER ? order <= 0 : order >= 0));
        assert_true(fabs(mpq_get_d(claim->bound) - mpq_get_d(optimum)) <= width);
    }
    assert_int_equal(vc_check_certificate(findings->model, certificate, NULL), VC_OK);
}

static void any_point_gives_finite_bounds(void **state) {
    (void)state;
    static const double noises[] = {0, 1e-9, 1e-3, 1, 1e3, 1e308, NAN};
    test_random random = {11};
    for (int trial = 0; trial < 700; trial++) {
        planted_pair pair;
        planted_shape shape = {true, trial % 4 == 0, trial % 5 == 0, trial % 3 ? 0 : 0x1p-30};
        planted_pair_init(&pair, &random, shape);
        assumer a = {vc_options_new(), NULL, &random};
        assert_int_equal(vc_problem_wrap(pair.model, NULL, &a.problem, NULL), VC_OK);
        assume_of_pair(&a, &pair);
        double noise = noises[trial % 7];
        for (int k = 0; k < PLANTED_MOST; k++) {
            pair.variables.value[k] += noise * random_unit(&random);
            pair.rows.multiplier[k] += noise * random_unit(&random);
        }
        vc_pair points = {{pair.variables.size, pair.variables.value, NULL},
                          {pair.rows.size, pair.rows.multiplier, NULL}};
        vc_clock clock = {0};
        vc_effort effort = vc_effort_default(&clock);
        vc_findings findings;
        assert_int_equal(vc_findings_init(&findings, pair.model, a.options->assumptions,
                                          a.options->assumption_count),
                         VC_OK);
        assert_int_equal(vc_prove_assumed(&findings, &effort, &points, false, NULL), VC_OK);
        expect_bounds(&findings, pair.objective,
                      noise < 1 ? 1e-9 + 1e4 * (noise + shape.radius) : INFINITY);
        vc_findings_clear(&findings);
        vc_options_free(a.options);
        vc_problem_free(a.problem);
        pair.model = NULL;
        planted_pair_clear(&pair);
    }
}

static vc_problem *read_data(const char *path) {
    vc_problem *problem = NULL;
    assert_int_equal(vc_problem_read(path, &problem, NULL), VC_OK);
    return problem;
}

/* Minimises x with x^2 = 1. At x = -3, the row misses by 8, which costs 4. */
static void a_quadratic_row_is_stretched_on_both_sides(void **state) {
    (void)state;
    vc_draft *draft = vc_draft_new();
    draft_entry(draft, VC_OBJECTIVE, draft_variable(draft, -INFINITY, INFINITY), 1);
    vc_draft_add_quadratic(draft, draft_row(draft, 1, 1), 1, (int64_t[]){0}, (int64_t[]){0},
                           (double[]){2}, NULL);
    assumer a = {vc_options_new(), NULL, NULL};
    assert_int_equal(vc_draft_finish(draft, &a.problem, NULL), VC_OK);
    assume(&a, VC_ASSUME_DUAL, VC_SPACE_ROWS, VC_ASSUME_MAGNITUDE, 0, 0.5);
    vc_options_set_ipm_allowed(a.options, 0);
    vc_solution *solution = NULL;
    vc_result *result = NULL;
    assert_int_equal(vc_solution_new(a.problem, (double[]){-3}, 1, NULL, 0, &solution, NULL),
                     VC_OK);
    assert_int_equal(vc_certify(solution, a.options, &result, NULL), VC_OK);
    assert_true(1 <= vc_result_upper(result) && vc_result_upper(result) < 1 + 1e-12);
    vc_result_free(result);
    vc_solution_free(solution);
    vc_options_free(a.options);
    vc_problem_free(a.problem);
}

static void impossible_assumptions_are_refused(void **state) {
    (void)state;
    vc_problem *problem = read_data(VC_TEST_DATA "/solutions/blocks.dat-s");
    vc_options *options = vc_options_new();
    static const struct {
        vc_assumed_measure measure;
        int64_t index;
        double bound;
        const char *exact;
    } cases[] = {{VC_ASSUME_MAGNITUDE, 5, 1, NULL},
                 {VC_ASSUME_MAGNITUDE, -2, 1, NULL},
                 {VC_ASSUME_MAGNITUDE, 0, -1, NULL},
                 {VC_ASSUME_MAGNITUDE, 0, NAN, NULL},
                 {VC_ASSUME_MAGNITUDE, 0, INFINITY, NULL},
                 {VC_ASSUME_MAGNITUDE, 0, 1, "many"},
                 {VC_ASSUME_TRACE, 3, 1, NULL}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_int_equal(vc_options_assume(options, problem, VC_ASSUME_DUAL, VC_SPACE_ROWS,
                                           cases[k].measure, cases[k].index, cases[k].bound,
                                           cases[k].exact, NULL),
                         VC_BAD_INPUT);
    }
    assert_int_equal(options->assumption_count, 0);
    assert_int_equal(vc_options_assume(options, problem, VC_ASSUME_DUAL, VC_SPACE_ROWS,
                                       VC_ASSUME_TRACE, 2, 0, "2/3", NULL),
                     VC_OK);
    char sentence[200];
    vc_assumption_describe(problem->model, options->assumptions, sentence, sizeof sentence);
    assert_string_equal(sentence, "at near-optimal dual points, the trace of the multiplier of "
                                  "block 1 is at most 0.66666666666666666");
    vc_options_free(options);
    vc_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_point_gives_finite_bounds),
                                       cmocka_unit_test(a_quadratic_row_is_stretched_on_both_sides),
                                       cmocka_unit_test(impossible_assumptions_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
