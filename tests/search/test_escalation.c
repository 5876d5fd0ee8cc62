/* The escalation goes only as far as a problem needs. Work is counted in polls for a stop. */
#include "model/builder.h"
#include "search/search.h"
#include "support/testing.h"

typedef struct {
    int polls, bits;
    bool settled;
} outcome;

static bool count_poll(void *polls) {
    ++*(int *)polls;
    return false;
}

/* minimise X00 + 2 X11 such that X01 = 1. Both sides have an interior, and the optimum is 8^1/2. */
static vc_model *regular_problem(void) {
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(1), vc_number_of(1));
    vc_builder_add(builder, 0, 1, vc_number_of(1));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 2, vc_number_of(2));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static outcome run(vc_search_method *search, int digits, int max_bits) {
    outcome out = {0};
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    effort.digits = digits;
    effort.max_bits = max_bits;
    effort.interrupted = count_poll;
    effort.context = &out.polls;
    vc_model *model = regular_problem();
    vc_findings findings;
    assert_int_equal(vc_findings_init(&findings, model, NULL, 0), VC_OK);
    assert_int_equal(search(&findings, &effort, NULL), VC_OK);
    assert_true(vc_findings_has_both_bounds(&findings));
    out.bits = findings.summary.progress.bits;
    out.settled = vc_findings_settled(&findings, &effort);
    vc_findings_clear(&findings);
    vc_model_free(model);
    return out;
}

static void raises_the_precision_only_as_the_digits_need(void **state) {
    (void)state;
    const int digits[] = {9, 20, 50};
    const int bits[] = {53, 106, 256};
    for (int k = 0; k < 3; k++) {
        outcome out = run(vc_search, digits[k], 0);
        assert_true(out.settled);
        assert_int_equal(out.bits, bits[k]);
    }
}

/* A look at the faces that the data shows takes a few polls, and an auxiliary problem dozens. */
static void seeks_no_face_when_only_precision_is_lacking(void **state) {
    (void)state;
    outcome with_faces = run(vc_search, 30, 53);
    assert_false(with_faces.settled);
    assert_in_range(with_faces.polls - run(vc_search_directly, 30, 53).polls, 0, 10);
}

static bool stop_at_first_bounds(void *findings) {
    return vc_findings_has_both_bounds(findings);
}

/* minimise x such that 3x >= 1. The stop comes as soon as there is something to fall back on. */
static void proves_cheap_bounds_before_many_digits(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(9));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(1), vc_number_of(9));
    vc_builder_add(builder, 0, 0, vc_number_of(3));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1));
    vc_model *model = NULL;
    vc_findings findings;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    assert_int_equal(vc_findings_init(&findings, model, NULL, 0), VC_OK);
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    effort.digits = 2000;
    effort.interrupted = stop_at_first_bounds;
    effort.context = &findings;
    assert_int_equal(vc_search(&findings, &effort, NULL), VC_OK);
    assert_true(vc_findings_reach(&findings, 9));
    assert_false(vc_findings_reach(&findings, 100));
    assert_true(vc_was_stopped(&effort));
    vc_findings_clear(&findings);
    vc_model_free(model);
}

static void a_share_of_the_time_that_runs_out_is_a_stop(void **state) {
    (void)state;
    vc_clock clock = {0};
    vc_effort effort = vc_effort_default(&clock);
    assert_false(vc_was_stopped(&effort));
    vc_effort share = effort;
    share.deadline = 0;
    assert_true(vc_should_stop(&share));
    assert_false(vc_should_stop(&effort));
    assert_true(vc_was_stopped(&effort));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(raises_the_precision_only_as_the_digits_need),
        cmocka_unit_test(seeks_no_face_when_only_precision_is_lacking),
        cmocka_unit_test(proves_cheap_bounds_before_many_digits),
        cmocka_unit_test(a_share_of_the_time_that_runs_out_is_a_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
