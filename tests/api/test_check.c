/* vc_check and its siblings: they accept what is true, refuse what is forged, and can be stopped.
 */
#include "api/drafting.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FORGED VC_TEST_DATA "/forged/"

static vc_problem *read_problem(const char *path, const char *reading) {
    vc_problem *problem = NULL;
    assert_int_equal(vc_problem_read_as(path, reading, &problem, NULL), VC_OK);
    return problem;
}

static char *certificate_of(const vc_problem *problem) {
    vc_result *result = NULL;
    char *text = NULL;
    assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
    assert_int_equal(vc_result_certificate(result, &text, NULL), VC_OK);
    vc_result_free(result);
    return text;
}

static vc_code check_text(const vc_problem *problem, const char *text, size_t length,
                          const vc_options *options) {
    vc_theorem *theorem = NULL;
    vc_code code = vc_check_text(problem, text, length, options, &theorem, NULL);
    assert_int_equal(theorem != NULL, code == VC_OK);
    vc_theorem_free(theorem);
    return code;
}

/* Each has the right digest, so only its mathematics can refuse it. */
static void forged_certificates_are_refused(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {FORGED "half-line.lp", FORGED "false-lower.cert", "tighter than the witness"},
        {FORGED "half-line.lp", FORGED "zero-ray.cert", "claim 2: the ray"},
        {FORGED "halfline.dat-s", FORGED "negative-radius.cert", "claim 1: "},
        {FORGED "offdiag.cbf", FORGED "offdiag.cert", "inside its cone"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_problem *problem = read_problem(cases[k][0], NULL);
        vc_theorem *theorem = NULL;
        vc_error error;
        assert_int_equal(vc_check(problem, cases[k][1], 9, &theorem, &error), VC_UNPROVEN);
        assert_null(theorem);
        if (!strstr(error.message, cases[k][2])) {
            fail_msg("%s: %s", cases[k][1], error.message);
        }
        vc_problem_free(problem);
    }
}

static void a_certificate_in_memory_gives_the_bounds_again(void **state) {
    (void)state;
    vc_problem *problem = read_problem(VC_TEST_DATA "/traps/third.mps", NULL);
    vc_result *result = NULL;
    vc_theorem *theorem = NULL;
    char *text = certificate_of(problem);
    assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
    assert_int_equal(vc_check_text(problem, text, strlen(text), NULL, &theorem, NULL), VC_OK);
    assert_int_equal(vc_theorem_status(theorem), VC_OPTIMAL);
    assert_string_equal(vc_theorem_lower_text(theorem), vc_result_lower_text(result));
    assert_string_equal(vc_theorem_upper_text(theorem), vc_result_upper_text(result));
    /* The double 1.0 / 3 is below a third. */
    assert_true(vc_theorem_lower(theorem) <= 1.0 / 3 && vc_theorem_upper(theorem) > 1.0 / 3);
    assert_false(vc_theorem_is_conditional(theorem) || vc_result_is_conditional(result));
    assert_false(vc_theorem_bounds_dual(theorem, 1) || vc_result_bounds_dual(result, 1));
    for (size_t length = 0; length + 1 < strlen(text); length++) {
        assert_int_equal(check_text(problem, text, length, NULL), VC_UNPROVEN);
    }
    vc_text_free(text);
    vc_theorem_free(theorem);
    vc_result_free(result);
    vc_problem_free(problem);
}

static void a_certificate_must_claim_something(void **state) {
    (void)state;
    vc_problem *problem = read_problem(FORGED "half-line.lp", NULL);
    char digest[65];
    char text[200];
    vc_theorem *theorem = NULL;
    vc_error error;
    assert_int_equal(vc_problem_digest(problem, digest), VC_OK);
    snprintf(text, sizeof text, "vericone-certificate 1 problem %s end\n", digest);
    assert_int_equal(vc_check_text(problem, text, strlen(text), NULL, &theorem, &error),
                     VC_UNPROVEN);
    assert_non_null(strstr(error.message, "claims nothing"));
    vc_problem_free(problem);
}

static void a_certificate_must_cover_the_intervals(void **state) {
    (void)state;
    vc_problem *problem = read_problem(FORGED "half-line.lp", NULL);
    vc_problem *narrow = NULL;
    vc_problem *wide = NULL;
    assert_int_equal(vc_problem_widen(problem, VC_RADIUS_ABSOLUTE, 0, 1e-6, 0, &narrow, NULL),
                     VC_OK);
    assert_int_equal(vc_problem_widen(problem, VC_RADIUS_ABSOLUTE, 0, 2e-6, 0, &wide, NULL), VC_OK);
    char *text = certificate_of(narrow);
    assert_int_equal(check_text(problem, text, strlen(text), NULL), VC_OK);
    assert_int_equal(check_text(narrow, text, strlen(text), NULL), VC_OK);
    assert_int_equal(check_text(wide, text, strlen(text), NULL), VC_UNPROVEN);
    vc_text_free(text);
    vc_problem_free(wide);
    vc_problem_free(narrow);
    vc_problem_free(problem);
}

static int count_down(void *left) {
    return --*(int *)left < 0;
}

static void a_check_can_be_stopped_at_any_poll(void **state) {
    (void)state;
    vc_problem *problem = read_problem(VC_TEST_DATA "/traps/sqrt2.dat-s", NULL);
    char *text = certificate_of(problem);
    vc_options *options = vc_options_new();
    int left = 0;
    int polls = 0;
    vc_options_set_interrupt(options, count_down, &left);
    for (vc_code code = VC_STOPPED; code != VC_OK; left = ++polls) {
        code = check_text(problem, text, strlen(text), options);
        assert_int_equal(code, left < 0 ? VC_STOPPED : VC_OK);
    }
    assert_true(polls > 2);
    vc_options_set_interrupt(options, NULL, NULL);
    vc_options_set_time_limit(options, 0);
    assert_int_equal(check_text(problem, text, strlen(text), options), VC_STOPPED);
    vc_options_free(options);
    vc_text_free(text);
    vc_problem_free(problem);
}

static void an_old_certificate_does_not_undo_the_sense_asked_for(void **state) {
    (void)state;
    const char *certificate = VC_TEST_DATA "/certificates/disc-version-1.cert";
    for (int maximise = 0; maximise < 2; maximise++) {
        vc_problem *problem =
            read_problem(VC_TEST_DATA "/certificates/disc.mps", maximise ? "maximise" : NULL);
        vc_theorem *theorem = NULL;
        assert_int_equal(vc_check(problem, certificate, 9, &theorem, NULL),
                         maximise ? VC_UNPROVEN : VC_OK);
        vc_theorem_free(theorem);
        vc_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forged_certificates_are_refused),
        cmocka_unit_test(a_certificate_in_memory_gives_the_bounds_again),
        cmocka_unit_test(a_certificate_must_claim_something),
        cmocka_unit_test(a_certificate_must_cover_the_intervals),
        cmocka_unit_test(a_check_can_be_stopped_at_any_poll),
        cmocka_unit_test(an_old_certificate_does_not_undo_the_sense_asked_for)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
