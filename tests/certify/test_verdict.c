/* The trusted rules of verdicts, on claims that are taken to be true. */
#include "model/builder.h"
#include "support/testing.h"
#include "theorem/verdict.h"

#include <math.h>
#include <string.h>

enum { PLAIN = 0, INTEGER = 1, CONIC = 2 };

/* The integer x in [0.5, 7], and y <= 1e6 with -1 <= 2 x - y <= 1. CONIC adds a cone. */
static vc_model *problem_of(int shape, bool maximise) {
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0.5), vc_number_of(7));
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(-INFINITY), vc_number_of(1e6));
    vc_builder_box(builder, VC_ROWS, 1, vc_number_of(-1), vc_number_of(1));
    vc_builder_add(builder, 0, 0, vc_number_of(2));
    vc_builder_add(builder, 0, 1, vc_number_of(-1));
    if (shape & CONIC) {
        vc_builder_cone(builder, VC_ROWS, VC_SET_SECOND_ORDER, 3, 0, NULL);
    }
    vc_builder_integer(builder, 0);
    vc_builder_maximise(builder, maximise);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static vc_claim *claim_at(vc_goal goal, double x) {
    vc_claim *claim = vc_claim_new(goal);
    assert_int_equal(vc_point_init(&claim->witness.point, 2, false), VC_OK);
    claim->witness.point.value[0] = x;
    return claim;
}

/* U upper, L lower, I infeasible, R ray; u and l are assumed; Z is U at an integer point. */
static void parse_claims(const char *text, vc_certificate *out) {
    static const char letters[] = "ULIRul..Z";
    *out = (vc_certificate){.claims = VC_NEW(vc_claim *, 8)};
    char word[64];
    for (int used = 0; sscanf(text, "%63s%n", word, &used) == 1; text += used) {
        int letter = (int)(strchr(letters, word[0]) - letters);
        vc_claim *claim = claim_at((vc_goal)(letter % 4), letter == 8 ? 1 : 1.5);
        claim->assumed = letter / 4 == 1;
        mpq_set_d(claim->bound, strtod(word + 1, NULL));
        out->claims[out->claim_count++] = claim;
    }
}

static void claims_give_verdicts(void **state) {
    (void)state;
    /* On: optimal at 5, feasible at 5, infeasible, unbounded, infeasible or unbounded. The letters
     * are Confirmed and Refuted, in lower case under the assumptions. */
    static const struct {
        int shape;
        const char *claims, *verdicts;
    } rows[] = {{PLAIN, "", "....."},
                {PLAIN, "I", "RRCRC"},
                {PLAIN, "R", "R...C"},
                {PLAIN, "R U9", "RCRCC"},
                {PLAIN, "L5", "...R."},
                {PLAIN, "L6", "RR.R."},
                {PLAIN, "U4", "RCR.."},
                {PLAIN, "U5", ".CR.."},
                {PLAIN, "L5 U5", "CCRRR"},
                {PLAIN, "L4 U6", "..RRR"},
                {PLAIN, "L4.99 U5.01", "C.RRR"},
                {PLAIN, "L4.9 U5", ".CRRR"},
                {PLAIN, "L4 U5.1", "..RRR"},
                {PLAIN, "L5.000004 U5.000004", "CCRRR"},
                {PLAIN, "L5.000006 U5.000006", "RRRRR"},
                {PLAIN, "L4.999996 U4.999996", "CCRRR"},
                {PLAIN, "L4.999994 U4.999994", "RCRRR"},
                {CONIC, "l6", "rr..."},
                {CONIC, "l5 U5", "cCR.."},
                {CONIC, "L5 u5", "c..R."},
                {CONIC, "u4", "r...."},
                {CONIC, "l7 L6", "RR.R."},
                {CONIC, "l6 U5", ".CR.."},
                {CONIC, "R l6", "R...C"},
                {INTEGER, "I", "RRCRC"},
                {INTEGER, "L5 U5", "...R."},
                {INTEGER, "L4 U4", "...R."},
                {INTEGER, "L6 U6", "RR.R."},
                {INTEGER, "L5 Z5", "CCRRR"},
                {INTEGER, "L4 U4 Z5", ".CRRR"},
                {INTEGER, "L4.999 Z5", ".CRRR"},
                {INTEGER, "L5 Z5.001", "..RRR"},
                {INTEGER, "L4 Z4.9996", ".CRRR"},
                {INTEGER, "L4 Z4.9994", "RCRRR"},
                {INTEGER, "R U4", "R...C"},
                {INTEGER, "R Z9", "RCRCC"},
                {INTEGER, "l6", "rr..."},
                {INTEGER, "L5 u5", "...R."},
                {INTEGER, "u4", "....."},
                {INTEGER | CONIC, "R U4", "....."},
                {INTEGER | CONIC, "R Z5", ".CR.."},
                {INTEGER | CONIC, "R l6", "....."},
                {INTEGER | CONIC, "I", "RRCRC"}};
    for (size_t k = 0; k < 2 * sizeof rows / sizeof *rows; k++) {
        vc_model *model = problem_of(rows[k / 2].shape, k % 2);
        vc_certificate certificate;
        parse_claims(rows[k / 2].claims, &certificate);
        char verdicts[7] = "";
        for (vc_claimed claim = VC_CLAIMS_NOTHING; claim <= VC_CLAIMS_NO_OPTIMUM; claim++) {
            vc_assertion said = {claim, k % 2 ? -5 : 5, 0, rows[k / 2].shape & INTEGER};
            vc_judgement judgement;
            vc_judge_value(model, &certificate, &said, 9, &judgement);
            verdicts[claim] = (judgement.assumed ? "?cr" : ".CR")[judgement.verdict];
        }
        if (verdicts[0] != '.' || strcmp(verdicts + 1, rows[k / 2].verdicts) != 0) {
            fail_msg("shape %d, %s: %s", rows[k / 2].shape, rows[k / 2].claims, verdicts);
        }
        vc_certificate_clear(&certificate);
        vc_model_free(model);
    }
}

static void digits_and_tolerances(void **state) {
    (void)state;
    static const struct {
        const char *claims;
        double own_gap;
        vc_verdict verdict;
        int digits;
    } rows[] = {
        {"L1024 U1024", 0, VC_CONFIRMED, 15},     {"L1023 U1024", 0, VC_CONFIRMED, 3},
        {"L1024 U1025.03", 0, VC_CONFIRMED, 2},   {"L1024.1 U1024.1", 1e-5, VC_CONFIRMED, 4},
        {"L1024.2 U1024.2", 1e-5, VC_REFUTED, 3}, {"L1026 U1026", 1, VC_REFUTED, 2}};
    vc_model *model = problem_of(PLAIN, false);
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        vc_certificate certificate;
        vc_judgement judgement;
        parse_claims(rows[k].claims, &certificate);
        vc_judge_value(model, &certificate,
                       &(vc_assertion){VC_CLAIMS_OPTIMAL, 1024, rows[k].own_gap, false}, 9,
                       &judgement);
        assert_int_equal(judgement.verdict, rows[k].verdict);
        assert_int_equal(judgement.digits, rows[k].digits);
        vc_certificate_clear(&certificate);
    }
    vc_model_free(model);
}

static void only_an_exact_integer_makes_a_claim_integral(void **state) {
    (void)state;
    static const struct {
        double x;
        vc_role role;
        bool integral;
    } rows[] = {{3, VC_STAYS, true},     {3 + 0x1p-50, VC_STAYS, false}, {3, VC_MOVES, false},
                {3, VC_AT_LOWER, false}, {2.5, VC_AT_UPPER, true},       {NAN, VC_STAYS, false}};
    vc_model *model = problem_of(PLAIN, false);
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        vc_claim *claim = claim_at(VC_GOAL_UPPER, rows[k].x);
        claim->witness.role = VC_NEW(unsigned char, 2);
        claim->witness.role[0] = rows[k].role;
        claim->witness.role[1] = VC_MOVES;
        assert_int_equal(vc_claim_is_integral(model, claim), rows[k].integral);
        claim->step_count = 1;
        assert_false(vc_claim_is_integral(model, claim));
        claim->step_count = 0;
        claim->assumed = true;
        assert_false(vc_claim_is_integral(model, claim));
        claim->assumed = false;
        claim->subject.name[0] = 'a';
        assert_false(vc_claim_is_integral(model, claim));
        vc_claim_free(claim);
    }
    vc_model_free(model);
}

static void flaws_pass_the_tolerances_of_solvers(void **state) {
    (void)state;
    static const struct {
        double x, y;
        bool integer;
        const char *flaw;
    } rows[] = {{1.5, 3, false, ""},
                {1.5, 3, true, "the point has x0 = 1.5, which is no integer"},
                {2.00001, 4, true, ""},
                {1.99999, 4, true, ""},
                {1.9999, 4, true, "the point has x0 = 1.9999, which is no integer"},
                {2, 5.008, true, ""},
                {2, 5.01, true, "the point violates row 0 by 0.01"},
                {2, -1397, false, "the point violates row 0 by 1400"},
                {0, 0, true, "the point violates a bound of x0 by 0.5"},
                {9, 16.5, true, "the point violates a bound of x0 by 2"}};
    vc_model *model = problem_of(PLAIN, false);
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        vc_error flaw;
        vc_point x = {2, (double[]){rows[k].x, rows[k].y}, NULL};
        assert_int_equal(vc_find_flaw(model, &x, rows[k].integer, &flaw), VC_OK);
        assert_string_equal(flaw.message, rows[k].flaw);
        vc_judgement judgement = {.verdict = VC_CONFIRMED};
        vc_judge_flaw(&(vc_assertion){.about_integers = rows[k].integer}, &flaw, &judgement);
        assert_int_equal(judgement.verdict,
                         rows[k].integer && rows[k].flaw[0] ? VC_REFUTED : VC_CONFIRMED);
        assert_non_null(strstr(judgement.reason.message, rows[k].flaw));
    }
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(claims_give_verdicts), cmocka_unit_test(digits_and_tolerances),
        cmocka_unit_test(only_an_exact_integer_makes_a_claim_integral),
        cmocka_unit_test(flaws_pass_the_tolerances_of_solvers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
