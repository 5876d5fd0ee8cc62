#include "model/builder.h"
#include "support/testing.h"
#include "theorem/conclusion.h"

#include <string.h>

/* Claims are written as letters with bounds: U upper, L lower, I infeasible, R ray. A lower-case
 * letter is assumed, and a letter after '@' has a derived subject. */
static void parse_claims(const char *text, vc_certificate *out) {
    *out = (vc_certificate){.claims = VC_NEW(vc_claim *, 8)};
    char word[64];
    for (int used = 0; sscanf(text, "%63s%n", word, &used) == 1; text += used) {
        bool derived = word[0] == '@';
        static const char letters[] = "ULIRul";
        int letter = (int)(strchr(letters, word[derived]) - letters);
        vc_claim *claim = vc_claim_new((vc_goal)(letter % 4));
        claim->assumed = letter >= 4;
        snprintf(claim->subject.name, VC_NAME_SIZE, "%s", derived ? "other" : "");
        if (word[derived + 1] != '\0') {
            mpq_set_str(claim->bound, word + derived + 1, 10);
        }
        out->claims[out->claim_count++] = claim;
    }
}

static void expect_end(const vc_end *end, int digits, bool round_up, const char *wanted) {
    char *text = vc_end_text(end, digits, round_up);
    assert_string_equal(text, wanted);
    free(text);
}

static void claims_give_a_status_and_ends(void **state) {
    (void)state;
    static const struct {
        const char *claims, *lower, *upper;
        vc_status status;
        bool maximise, contradictory;
    } cases[] = {
        {"", "-inf", "inf", VC_UNKNOWN, false, false},
        {"L1 L2 U5 U3", "2", "3", VC_BOUNDED, false, false},
        {"L1 L2 U5 U3", "-3", "-2", VC_BOUNDED, true, false},
        {"L1/3 U1/3", "0.333", "0.334", VC_OPTIMAL, false, false},
        {"L0 U1/1000000000", "0", "1e-9", VC_OPTIMAL, false, false},
        {"L0 U1/999999999", "0", "1.01e-9", VC_BOUNDED, false, false},
        {"L1", "-inf", "-1", VC_PARTIAL, true, false},
        {"I L1", "inf", "inf", VC_INFEASIBLE, false, false},
        {"I R", "-inf", "-inf", VC_INFEASIBLE, true, false},
        {"R U1", "-inf", "-inf", VC_UNBOUNDED, false, false},
        {"R U1 l0", "inf", "inf", VC_UNBOUNDED, true, false},
        {"R u1", "-inf", "inf", VC_DUAL_INFEASIBLE, false, false},
        {"@I @L4 @U2 @R", "-inf", "inf", VC_UNKNOWN, false, false},
        {"@R U1", "-inf", "1", VC_PARTIAL, false, false},
        {"l2 U1", "2", "1", VC_UNKNOWN, false, true},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_builder *builder = vc_builder_new();
        vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(1));
        vc_builder_maximise(builder, cases[k].maximise);
        vc_model *model = NULL;
        assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
        vc_certificate certificate;
        parse_claims(cases[k].claims, &certificate);
        vc_conclusion conclusion;
        assert_int_equal(vc_conclude(model, &certificate, 9, &conclusion), VC_OK);
        assert_int_equal(conclusion.status, cases[k].status);
        assert_int_equal(conclusion.contradictory, cases[k].contradictory);
        expect_end(&conclusion.lower, 3, false, cases[k].lower);
        expect_end(&conclusion.upper, 3, true, cases[k].upper);
        vc_conclusion_clear(&conclusion);
        vc_certificate_clear(&certificate);
        vc_model_free(model);
    }
}

static void decimals_are_rounded_outward(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"9999/10", "999", "1000"},
        {"-9999/10", "-1000", "-999"},
        {"1/7000", "0.000142", "0.000143"},
        {"-1/70000", "-1.43e-5", "-1.42e-5"},
        {"125/10", "12.5", "12.5"},
        {"123456", "123000", "124000"},
        {"100000000000000000001", "1e+20", "1.01e+20"},
    };
    vc_end end = {0};
    mpq_init(end.value);
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        mpq_set_str(end.value, cases[k][0], 10);
        mpq_canonicalize(end.value);
        expect_end(&end, 3, false, cases[k][1]);
        expect_end(&end, 3, true, cases[k][2]);
    }
    mpq_clear(end.value);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(claims_give_a_status_and_ends),
        cmocka_unit_test(decimals_are_rounded_outward),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
