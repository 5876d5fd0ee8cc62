/* Inputs that are made to overflow the checker's words, or to exhaust its precision. */
#include "check/check.h"
#include "check/definite.h"
#include "model/builder.h"
#include "support/testing.h"

#include <mpfr.h>

/* Each packed entry is the sum of three doubles. */
static vc_code decide(int order, const double (*entries)[3]) {
    vc_table table = {0};
    mpq_t value;
    mpq_init(value);
    for (int k = 0; k < 3 * vc_packed_size(order); k++) {
        int i = 0, j = 0;
        vc_packed_entry(k / 3, &i, &j);
        mpq_set_d(value, entries[k / 3][k % 3]);
        vc_table_add(&table, i, j, value, 0);
    }
    assert_int_equal(vc_table_index(&table, order), VC_OK);
    vc_code code = vc_check_definite(&table, false, NULL);
    vc_table_clear(&table);
    mpq_clear(value);
    return code;
}

static void no_word_wraps_around(void **state) {
    (void)state;
    /* After the shift the second pivot is one unit, and the multiplier below it is 2^121. */
    static const double quotient[][3] = {{0.25, 0x3p-62}, {0.25}, {0.25, 0x3p-62, 0x1p-124}, {0},
                                         {0.125},         {0.25}};
    /* Three squares of nearly 2^126 leave the last pivot. */
    static const double pivot[][3] = {{0.25}, {0},       {0.25},    {0},       {0},
                                      {0.25}, {0.96875}, {0.96875}, {0.96875}, {0.25}};
    assert_int_equal(decide(3, quotient), VC_UNPROVEN);
    assert_int_equal(decide(4, pivot), VC_UNPROVEN);
}

static vc_code check_point(vc_set_kind kind, mpfr_srcptr head, int second, vc_stop *stop) {
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, kind, kind == VC_SET_SEMIDEFINITE ? 2 : 3, 2,
                    (vc_number[]){vc_number_of(1), vc_number_of(1 + 0x1p-40)});
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    vc_claim *claim = vc_claim_new(VC_GOAL_UPPER);
    vc_point *point = &claim->witness.point;
    assert_int_equal(vc_point_init(point, 3, true), VC_OK);
    mpfr_get_q(point->exact[0], head);
    mpq_set_si(point->exact[1], second, 1);
    mpq_set_si(point->exact[2], 1, 1);
    vc_code code = vc_check_claim(stop, model, &(vc_certificate){0}, claim, NULL);
    vc_claim_free(claim);
    vc_model_free(model);
    return code;
}

/* Each point is outside, by less than the checker's last precision can tell. */
static void an_undecided_point_is_refused(void **state) {
    (void)state;
    mpfr_t head;
    mpfr_init2(head, 132000);
    mpfr_set_ui(head, 1, MPFR_RNDN);
    mpfr_exp(head, head, MPFR_RNDD);
    assert_int_equal(check_point(VC_SET_EXPONENTIAL, head, 1, NULL), VC_UNPROVEN);
    mpfr_set_d(head, -1 - 0x1p-40, MPFR_RNDN);
    mpfr_exp2(head, head, MPFR_RNDD);
    assert_int_equal(check_point(VC_SET_POWER, head, 2, NULL), VC_UNPROVEN);
    mpfr_clear(head);
}

static bool counts_down(void *polls) {
    return --*(int *)polls < 0;
}

/* The matrix (5, 2, 1) needs a factorisation. */
static void a_check_stops_at_any_poll(void **state) {
    (void)state;
    MPFR_DECL_INIT(head, 53);
    mpfr_set_ui(head, 5, MPFR_RNDN);
    int allowed = 0;
    for (vc_code code = VC_STOPPED; code != VC_OK; allowed++) {
        int polls = allowed;
        code = check_point(VC_SET_SEMIDEFINITE, head, 2, &(vc_stop){counts_down, &polls});
        assert_int_equal(code, polls < 0 ? VC_STOPPED : VC_OK);
    }
    assert_true(allowed > 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_word_wraps_around),
                                       cmocka_unit_test(an_undecided_point_is_refused),
                                       cmocka_unit_test(a_check_stops_at_any_poll)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
