/* Planted problems through solve, classify, a stop and nodes, by the public API alone.
 * For a longer run: planted_campaign COUNT [FIRST_SEED] */
#include "planted/planted.h"

#include <math.h>
#include <mpfr.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BITS = 400,
    INFEASIBLE = VC_CASE_F | VC_CASE_G,
    UNBOUNDED = VC_CASE_D | VC_CASE_E,
    FINITE = VC_CASE_A | VC_CASE_B | VC_CASE_C
};

typedef struct {
    long count, seed, faults;
    char certificate[32];
    test_random random;
    planted_answer answer;
    int sign; /* -1 in a maximisation */
    vc_problem *problem;
} campaign;

#define EXPECT(c, condition) expect((c), (condition), #condition)

static void expect(campaign *c, bool holds, const char *condition) {
    if (!holds) {
        print_error("seed %ld: not %s\n", c->seed, condition);
        c->faults++;
    }
}

/* The sign of a number less the optimum, both in the problem's own sense. */
static int compare(const campaign *c, const char *text) {
    mpfr_t number, optimum, term;
    mpfr_inits2(BITS, number, optimum, term, NULL);
    mpfr_sqrt_ui(optimum, 2, MPFR_RNDN);
    mpfr_mul_si(optimum, optimum, c->answer.roots, MPFR_RNDN);
    mpfr_set_ui(term, 1, MPFR_RNDN);
    mpfr_exp(term, term, MPFR_RNDN);
    mpfr_mul_si(term, term, c->answer.es, MPFR_RNDN);
    mpfr_add(optimum, optimum, term, MPFR_RNDN);
    mpfr_add_si(optimum, optimum, c->answer.whole, MPFR_RNDN);
    if (!(c->answer.the_case & FINITE)) {
        mpfr_set_inf(optimum, c->answer.the_case & INFEASIBLE ? 1 : -1);
    }
    mpfr_mul_si(optimum, optimum, c->sign, MPFR_RNDN);
    assert_int_equal(mpfr_set_str(number, text, 0, MPFR_RNDN), 0);
    assert_false(mpfr_nan_p(number));
    int order = mpfr_cmp(number, optimum);
    mpfr_clears(number, optimum, term, NULL);
    return order;
}

static void judge(campaign *c, vc_status status, const char *lower, const char *upper) {
    EXPECT(c, compare(c, lower) <= 0);
    EXPECT(c, compare(c, upper) >= 0);
    EXPECT(c, status != VC_INFEASIBLE || (c->answer.the_case & INFEASIBLE));
    EXPECT(c, status != VC_UNBOUNDED || (c->answer.the_case & UNBOUNDED));
    EXPECT(c, status != VC_DUAL_INFEASIBLE || (c->answer.the_case & (VC_CASE_D | INFEASIBLE)));
}

typedef vc_code command(const vc_problem *, const vc_options *, vc_result **, vc_error *);

/* Judges the result, and what the checker makes of its certificate. */
static vc_result *run(campaign *c, command *solve, const vc_options *options) {
    vc_result *result = NULL;
    vc_theorem *theorem = NULL;
    assert_int_equal(solve(c->problem, options, &result, NULL), VC_OK);
    vc_status status = vc_result_status(result);
    judge(c, status, vc_result_lower_text(result), vc_result_upper_text(result));
    EXPECT(c, vc_result_cases(result) & c->answer.the_case);
    if (status != VC_UNKNOWN) {
        assert_int_equal(vc_result_write_certificate(result, c->certificate, NULL), VC_OK);
        EXPECT(c, vc_check(c->problem, c->certificate, 9, &theorem, NULL) == VC_OK);
    }
    if (theorem) {
        EXPECT(c, vc_theorem_status(theorem) == status);
        judge(c, status, vc_theorem_lower_text(theorem), vc_theorem_upper_text(theorem));
    }
    vc_theorem_free(theorem);
    return result;
}

static bool is_settled(const vc_result *result) {
    vc_status status = vc_result_status(result);
    return status == VC_OPTIMAL || status == VC_INFEASIBLE || status == VC_UNBOUNDED;
}

static int count_down(void *polls) {
    return --*(int *)polls < 0;
}

/* In doubles and with no reductions, many problems end with a bound missing. */
static void stop_early(campaign *c) {
    vc_options *options = vc_options_new();
    vc_options_set_max_bits(options, 53);
    vc_options_set_reductions(options, 0);
    vc_result *finished = run(c, vc_solve, options);
    int polls = random_between(&c->random, 0, 40);
    vc_options_set_interrupt(options, count_down, &polls);
    vc_result *stopped = run(c, vc_solve, options);
    EXPECT(c, (polls < 0) == (strstr(vc_result_json(stopped), "\"stopped\": true") != NULL));
    if (!is_settled(finished) && vc_result_status(finished) != VC_DUAL_INFEASIBLE) {
        EXPECT(c, isfinite(vc_result_lower(finished)) || !isfinite(vc_result_lower(stopped)));
        EXPECT(c, isfinite(vc_result_upper(finished)) || !isfinite(vc_result_upper(stopped)));
    }
    vc_result_free(finished);
    vc_result_free(stopped);
    vc_options_free(options);
}

static void judge_node_bound(campaign *c, double bound) {
    char text[40];
    snprintf(text, sizeof text, "%a", bound);
    EXPECT(c, c->sign * compare(c, text) <= 0);
}

/* The worse of two children bounds their parent. */
static void branch(campaign *c) {
    vc_node *node = NULL;
    double bounds[3] = {0};
    double at = random_between(&c->random, -1, 1);
    assert_int_equal(vc_node_new(c->problem, &node, NULL), VC_OK);
    for (int k = 0; k < 3; k++) {
        assert_int_equal(vc_node_reset(node, VC_SPACE_VARIABLES, 0, NULL), VC_OK);
        if (k > 0) {
            assert_int_equal((k == 1 ? vc_node_set_lower : vc_node_set_upper)(
                                 node, VC_SPACE_VARIABLES, 0, at, NULL, NULL),
                             VC_OK);
        }
        vc_code code = vc_node_solve(node, NULL, c->sign * (double)INFINITY, &bounds[k], NULL);
        EXPECT(c, code == VC_OK || code == VC_UNPROVEN);
    }
    judge_node_bound(c, bounds[0]);
    judge_node_bound(c, c->sign * fmin(c->sign * bounds[1], c->sign * bounds[2]));
    vc_node_free(node);
}

static void try_seed(campaign *c) {
    c->random = (test_random){(uint64_t)c->seed};
    planted p = planted_draw(&c->random);
    c->answer = p.answer;
    c->sign = random_between(&c->random, 0, 2) == 0 ? -1 : 1;
    c->problem = planted_problem(&p, &c->random, c->sign < 0);
    vc_result *solved = run(c, vc_solve, NULL);
    EXPECT(c, is_settled(solved));
    vc_result_free(solved);
    stop_early(c);
    if (c->seed % 2 == 0) {
        vc_result_free(run(c, vc_classify, NULL));
    } else {
        branch(c);
    }
    vc_problem_free(c->problem);
}

static void settles_each_problem_and_says_nothing_false(void **state) {
    campaign *c = *state;
    int file = mkstemp(c->certificate);
    assert_true(file >= 0);
    close(file);
    for (long end = c->seed + c->count; c->seed < end; c->seed++) {
        try_seed(c);
    }
    remove(c->certificate);
    mpfr_free_cache();
    assert_int_equal(c->faults, 0);
}

int main(int count, char **arguments) {
    campaign c = {.count = count > 1 ? strtol(arguments[1], NULL, 10) : 40,
                  .seed = count > 2 ? strtol(arguments[2], NULL, 10) : 0,
                  .certificate = "planted-XXXXXX"};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(settles_each_problem_and_says_nothing_false, &c)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
