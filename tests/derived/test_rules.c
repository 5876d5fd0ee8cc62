/* From any true statements, the rules must infer only true ones. */
#include "classify/catalogue.h"

#include "api/handles.h"
#include "theorem/facts.h"

enum { SUBSETS = 300, FLAGS = 5 };

static void list_flags(vc_system_facts *system, bool *flags[FLAGS]) {
    flags[0] = &system->feasible;
    flags[1] = &system->infeasible;
    flags[2] = &system->interior;
    flags[3] = &system->no_interior;
    flags[4] = &system->cone_interior;
}

static vc_system_facts truth(bool feasible, bool interior) {
    return (vc_system_facts){.feasible = feasible,
                             .infeasible = !feasible,
                             .interior = interior,
                             .no_interior = !interior,
                             .cone_interior = interior};
}

static void tell_side(vc_state state, vc_system side, vc_system_facts *of) {
    bool strictly = state == VC_STATE_STRICTLY_INFEASIBLE;
    of[side] = truth(state <= VC_STATE_NO_INTERIOR, state == VC_STATE_STRICTLY_FEASIBLE);
    of[vc_alternative(side)] = truth(strictly || state == VC_STATE_STRONGLY_INFEASIBLE, strictly);
}

/* The reduced form is taken to have an interior wherever it is feasible. */
static void tell_truth(const example *e, vc_system_facts of[VC_SYSTEM_COUNT]) {
    tell_side(e->primal, VC_SYSTEM_PROBLEM, of);
    tell_side(e->dual, VC_SYSTEM_DUAL, of);
    of[VC_SYSTEM_PAIR] = truth(e->letter == 'a', false);
    if (e->letter <= 'e') {
        of[VC_SYSTEM_REDUCED] = truth(true, true);
        of[VC_SYSTEM_REDUCED_DUAL] = truth(e->letter <= 'c', false);
        of[VC_SYSTEM_REDUCED_PAIR] = truth(e->letter <= 'b', false);
    }
}

static void expect_true(const example *e, vc_facts *facts, vc_system_facts *real) {
    assert_true(facts->cases & example_case(e));
    assert_false(facts->ill_posed && e->posedness == VC_WELL_POSED);
    for (int system = 0; system < VC_SYSTEM_COUNT; system++) {
        bool *inferred[FLAGS];
        bool *holds[FLAGS];
        list_flags(&facts->of[system], inferred);
        list_flags(&real[system], holds);
        for (int k = 0; k < FLAGS; k++) {
            if (*inferred[k] && !*holds[k]) {
                fail_msg("%s: statement %d on system %d is false", e->source, k, system);
            }
        }
    }
}

/* Returns the cases that are left by each true statement with this chance, in percent. */
static unsigned infer_from_some(const example *e, const vc_model *model, test_random *random,
                                int chance) {
    vc_system_facts real[VC_SYSTEM_COUNT] = {{0}};
    tell_truth(e, real);
    vc_facts facts;
    vc_facts_gather(model, &(vc_certificate){0}, &facts);
    facts.convex = true;
    for (int k = 0; k < VC_SYSTEM_COUNT * FLAGS; k++) {
        bool *told[FLAGS];
        bool *holds[FLAGS];
        list_flags(&facts.of[k / FLAGS], told);
        list_flags(&real[k / FLAGS], holds);
        *told[k % FLAGS] = *holds[k % FLAGS] && random_between(random, 1, 100) <= chance;
    }
    vc_facts_infer(model, &facts);
    expect_true(e, &facts, real);
    unsigned cases = facts.cases;
    vc_facts_clear(&facts);
    return cases;
}

static void rules_are_sound_and_complete_on_the_catalogue(void **state) {
    (void)state;
    test_random random = {5};
    for (const example *e = catalogue; e < catalogue + catalogue_size; e++) {
        vc_problem *problem = example_problem(e->source);
        if (!vc_model_has_quadratic_rows(problem->model)) {
            for (int k = 0; k < SUBSETS; k++) {
                infer_from_some(e, problem->model, &random, k % 50);
            }
            assert_int_equal(infer_from_some(e, problem->model, &random, 100), example_case(e));
        }
        vc_problem_free(problem);
    }
}

typedef struct {
    const char *subject;
    vc_goal goal;
    int bound;
    int argument; /* if not 0, the one term of the subject's one argument */
    const char *step;
    bool assumed;
} statement;

static vc_claim *claim_of(statement s) {
    vc_claim *claim = vc_claim_new(s.goal);
    assert_int_equal(vc_operation_init(&claim->subject, s.subject, s.argument != 0), VC_OK);
    mpq_set_si(claim->bound, s.argument, 1);
    if (s.argument != 0) {
        assert_int_equal(vc_combination_append(claim->subject.arguments, 0, claim->bound), VC_OK);
    }
    mpq_set_si(claim->bound, s.bound, 1);
    claim->assumed = s.assumed;
    if (s.step) {
        claim->steps = VC_NEW(vc_operation, 1);
        claim->step_count = 1;
        assert_int_equal(vc_operation_init(claim->steps, s.step, 0), VC_OK);
    }
    return claim;
}

/* Of a problem whose claims are taken on trust. The list ends in a NULL subject. */
static unsigned cases_from(const char *source, const statement *statements) {
    vc_problem *problem = example_problem(source);
    vc_certificate certificate = {.claims = VC_NEW(vc_claim *, 8)};
    for (; statements->subject; statements++) {
        certificate.claims[certificate.claim_count++] = claim_of(*statements);
    }
    vc_facts facts;
    vc_facts_gather(problem->model, &certificate, &facts);
    unsigned cases = facts.cases;
    vc_facts_clear(&facts);
    vc_certificate_clear(&certificate);
    vc_problem_free(problem);
    return cases;
}

#define SAYS(source, ...) cases_from(source, (statement[]){__VA_ARGS__, {0}})
#define CONIC "Q\n1 0 0\n"
#define UPPER .goal = VC_GOAL_UPPER
#define LOWER .goal = VC_GOAL_LOWER
#define EMPTY .goal = VC_GOAL_INFEASIBLE

static void values_must_meet_exactly(void **state) {
    (void)state;
    assert_int_equal(SAYS(CONIC, {"", UPPER, .bound = 3}, {"", LOWER, .bound = 2}),
                     VC_CASES_FINITE);
    assert_int_equal(SAYS(CONIC, {"", UPPER, .bound = 2}, {"", LOWER, .bound = 2}), VC_CASE_A);
    assert_int_equal(SAYS(CONIC, {"", UPPER, .bound = 2}, {"", LOWER, .bound = 2, .step = "face"}),
                     VC_CASE_A | VC_CASE_B);
    assert_int_equal(SAYS(CONIC, {"level", UPPER, .argument = 2}, {"below", EMPTY, .argument = 2}),
                     VC_CASE_A | VC_CASE_B);
    /* The dual, as a minimisation, stays above -2: only if strictly, it falls short of 2. */
    assert_true(
        SAYS(CONIC, {"below", EMPTY, .argument = 2}, {"dual-below", EMPTY, .argument = -2}) &
        VC_CASE_A);
    assert_false(
        SAYS(CONIC, {"below", EMPTY, .argument = 2}, {"dual-level", EMPTY, .argument = -2}) &
        VC_CASE_A);
}

static void only_a_direct_certificate_shows_a_positive_distance(void **state) {
    (void)state;
    assert_int_equal(SAYS(CONIC, {"", EMPTY}), VC_CASE_F);
    assert_int_equal(SAYS(CONIC, {"", EMPTY, .step = "farkas"}), VC_CASE_F);
    assert_int_equal(SAYS(CONIC, {"", EMPTY, .step = "face"}), VC_CASES_INFEASIBLE);
    assert_int_equal(SAYS(CONIC, {"distance", LOWER, .bound = 0}), VC_CASES_ALL);
    assert_int_equal(SAYS(CONIC, {"distance", LOWER, .bound = 1}), VC_CASE_F);
}

static void claims_on_different_reductions_do_not_combine(void **state) {
    (void)state;
    statement interior = {"reduced-cone-interior", UPPER, .argument = 1};
    assert_int_equal(SAYS(CONIC, interior, {"reduced-dual-feasible", EMPTY, .argument = 1}),
                     VC_CASES_UNBOUNDED);
    assert_int_equal(SAYS(CONIC, interior, {"reduced-dual-feasible", EMPTY, .argument = 2}),
                     VC_CASES_UNBOUNDED | VC_CASES_FINITE);
}

static void duality_waits_for_convexity(void **state) {
    (void)state;
    const char *quadratic = "Minimize\n[ 2 x^2 ] / 2\nst\nr: x >= 1\nEnd\n";
    assert_true(SAYS(quadratic, {"dual-feasible", UPPER}, {"pair", UPPER}) & VC_CASE_D);
    assert_true(SAYS(quadratic, {"dual-feasible", UPPER}, {"curvature", UPPER}) & VC_CASE_D);
    assert_false(SAYS(quadratic, {"dual-feasible", UPPER}, {"curvature", LOWER}) & VC_CASE_D);
    assert_true(SAYS(quadratic, {"dual-feasible", UPPER}, {"", LOWER, .assumed = true}) &
                VC_CASE_D);
    assert_true(SAYS(quadratic, {"dual-feasible", UPPER}, {"feasible", LOWER}) & VC_CASE_D);
}

static void a_rule_needs_each_of_its_premises(void **state) {
    (void)state;
    const char *curved = "Minimize\nx\nst\nr: [ x^2 ] <= 1\nEnd\n";
    assert_true(SAYS(curved, {"curvature", LOWER}) & VC_CASE_B);
    assert_true(SAYS(curved, {"curvature", LOWER}) & VC_CASE_G);
    assert_true(SAYS(CONIC, {"dual", LOWER, .bound = 1}) & VC_CASE_A);
    assert_int_equal(SAYS(CONIC, {"", UPPER, .bound = -1}), VC_CASES_FINITE | VC_CASES_UNBOUNDED);
    assert_int_equal(SAYS(CONIC, {"reduced-pair", EMPTY, .argument = 1}), VC_CASES_ALL);
    assert_int_equal(SAYS(CONIC, {"reduced-dual", EMPTY, .argument = 1}), VC_CASES_ALL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_are_sound_and_complete_on_the_catalogue),
        cmocka_unit_test(values_must_meet_exactly),
        cmocka_unit_test(only_a_direct_certificate_shows_a_positive_distance),
        cmocka_unit_test(claims_on_different_reductions_do_not_combine),
        cmocka_unit_test(a_rule_needs_each_of_its_premises),
        cmocka_unit_test(duality_waits_for_convexity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
