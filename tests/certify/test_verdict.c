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
            vc_assertion said = {claim, k % 2 ? -5 : 5, 0, rows[k / 2].shape & INTEGER, 0};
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
                       &(vc_assertion){VC_CLAIMS_OPTIMAL, 1024, rows[k].own_gap, false, 0}, 9,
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
        claim->steps = &(vc_operation){.name = "face"};
        assert_false(vc_claim_is_integral(model, claim));
        claim->step_count = 0;
        claim->steps = NULL;
        claim->assumed = true;
        assert_false(vc_claim_is_integral(model, claim));
        claim->assumed = false;
        claim->subject.name[0] = 'a';
        assert_false(vc_claim_is_integral(model, claim));
        vc_claim_free(claim);
    }
    vc_model_free(model);
}

static void verdicts_combine(void **state) {
    (void)state;
    /* The first is undecided, confirmed or refuted by threes, and the second within each three. */
    static const struct {
        vc_claimed claim;
        const char *within, *overall;
    } rows[] = {{VC_CLAIMS_OPTIMAL, ".CRCCC.CR", "..R.CRRRR"},
                {VC_CLAIMS_INFEASIBLE, ".C.CCC.CR", "..R.CRRRR"}};
    for (int k = 0; k < 18; k++) {
        vc_assertion said = {.claim = rows[k / 9].claim};
        vc_judgement first = {.verdict = (vc_verdict)(k % 9 / 3)};
        vc_judgement second = {.verdict = (vc_verdict)(k % 3)};
        assert_int_equal(".CR"[vc_judge_within(&(vc_model){0}, &said, &first, &second).verdict],
                         rows[k / 9].within[k % 9]);
        assert_int_equal(".CR"[vc_judge_overall(&said, &first, &second).verdict],
                         rows[k / 9].overall[k % 9]);
        assert_int_equal(vc_judge_overall(&said, &first, NULL).verdict, first.verdict);
        said.about_integers = k % 2;
        second = first;
        vc_judge_flaw(&said, &(vc_error){"a flaw"}, &second);
        assert_int_equal(second.verdict, said.about_integers ? VC_REFUTED : first.verdict);
    }
}

static vc_verdict verdict_at_5(const vc_model *model, const char *claims, int steps, double drift) {
    vc_certificate certificate;
    vc_judgement judgement;
    parse_claims(claims, &certificate);
    vc_operation step = {.name = "face"};
    vc_claim *first = certificate.claims[0];
    assert_int_equal(vc_claim_prepend(first, first->goal, &step, steps), VC_OK);
    vc_judge_value(model, &certificate, &(vc_assertion){VC_CLAIMS_OPTIMAL, 5, .drift = drift}, 9,
                   &judgement);
    vc_certificate_clear(&certificate);
    return judgement.verdict;
}

static void a_bound_counts_only_for_its_own_problem(void **state) {
    (void)state;
    vc_model *linear = problem_of(PLAIN, false);
    vc_model *conic = problem_of(CONIC, false);
    /* With a duality gap, the primal floor says nothing about the dual. */
    assert_int_equal(verdict_at_5(conic, "L5 u5", 0, 0), VC_CONFIRMED);
    assert_int_equal(verdict_at_5(conic, "L5 u5", 1, 0), VC_UNDECIDED);
    assert_int_equal(verdict_at_5(conic, "l5 u5", 0, 0), VC_UNDECIDED);
    assert_int_equal(verdict_at_5(linear, "l5 u5", 0, 0), VC_CONFIRMED);
    /* A tolerance improves the optimum, and never worsens it. */
    assert_int_equal(verdict_at_5(conic, "L4.999 U4.999", 0, 0), VC_REFUTED);
    assert_int_equal(verdict_at_5(conic, "L4.999 U4.999", 0, 1e-3), VC_CONFIRMED);
    assert_int_equal(verdict_at_5(conic, "L5.001 U5.001", 0, 1e-3), VC_REFUTED);
    /* Only the floor of a relaxation holds for matrices of rank one. */
    conic->reading = vc_reading_with(conic->reading, VC_READ_RANK_RELAXED);
    static const char *const open[] = {"L4 U4", "L5 U5", "R U9", "u4"};
    for (int k = 0; k < 4; k++) {
        assert_int_equal(verdict_at_5(conic, open[k], 0, 0), VC_UNDECIDED);
    }
    assert_int_equal(verdict_at_5(conic, "L6", 0, 0), VC_REFUTED);
    assert_int_equal(verdict_at_5(conic, "I", 0, 0), VC_REFUTED);
    vc_model_free(linear);
    vc_model_free(conic);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(claims_give_verdicts), cmocka_unit_test(digits_and_tolerances),
        cmocka_unit_test(only_an_exact_integer_makes_a_claim_integral),
        cmocka_unit_test(verdicts_combine),
        cmocka_unit_test(a_bound_counts_only_for_its_own_problem)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
