/* Pairs of certificates: a true one, and a twin that differs in the one thing that makes it wrong.
 */
#include "certificate/text.h"
#include "check/check.h"
#include "fast/proof/ledger.h"
#include "formats/read.h"
#include "model/digest.h"
#include "support/testing.h"
#include "vericone/check.h"

#include <string.h>

#define LP(objective, rows) "Minimize\n" objective "\nSubject To\n" rows "\nEnd\n"
#define HALF_LINE LP("x", "r: x >= 1")
#define TWINS(side) LP("x + y", "r: x + y = 2\ns: 2 x + " side "\nt: 3 x + 3 y = 6")
#define MATRIX(entries) LP("[ " entries " ] / 2", "r: x + y >= 0\nBounds\nx free\ny free")
#define AT "point rationals "
#define FAMILY "family matrix none offsets none objective absolute 0x1p-1 "
#define WIDE_MATRIX "family matrix absolute 0x1p-1 offsets none objective none "
#define NINE "assume primal variables entry 0 9 "

/* In a text, {a|b} is a in the true certificate and problem, and b in the forged ones. */
static const struct {
    const char *problem, *claims;
} PAIRS[] = {
    {HALF_LINE, "claim upper {1|999/1000} " AT "1 1"},
    {HALF_LINE, "claim upper 1 " AT "1 {1|999/1000}"},
    {HALF_LINE, "claim upper 1 " AT "{1 1|2 1 1}"},
    {HALF_LINE, "claim upper 2 strict " AT "1 {2|1}"},
    {HALF_LINE, "claim upper 2 " AT "1 2 roles {0|3}"},
    {HALF_LINE, "claim lower {1|1001/1000} " AT "1 1"},
    {HALF_LINE, "claim lower -9 " AT "1 {1|2}"},
    {HALF_LINE, "claim lower -9 " AT "1 {0|-1}"},
    {HALF_LINE, "claim lower 1 {|strict} " AT "1 1"},
    {HALF_LINE, "claim upper 2 {|strict} step drop 0 " AT "1 2"},
    {HALF_LINE, "assume primal variables entry 0 {9|-9} claim lower 0 assumed " AT "1 0"},
    {HALF_LINE, "assume primal variables entry 0 0 claim {lower 0|infeasible} assumed " AT "1 1"},
    {HALF_LINE,
     "assume primal variables entry 0 9 claim lower 0 assumed {|subject feasible 0} " AT "1 0"},
    {HALF_LINE, "{|" FAMILY "} claim upper 9 step drop 0 " AT "1 1"},
    {HALF_LINE, "{|" FAMILY "} claim upper 9 subject feasible 0 " AT "1 1"},
    {HALF_LINE, FAMILY "claim upper {3/2|1499/1000} " AT "1 1"},
    {HALF_LINE, "claim upper 9 " AT "1 11/10 roles 1 held 1 0 {0|1} 0 radius 1"},
    {HALF_LINE, "claim upper 9 " AT "1 11/10 roles 1 held 1 0 0 0 radius {1|-1}"},
    {HALF_LINE, "claim upper 9 " AT "1 11/10 roles {1|0} held 1 0 0 0 radius 1"},
    {HALF_LINE, "claim upper 9 " AT "1 1 held 1 {0|1} 0 0"},
    {LP("x", "r: x <= {-1|0}"), "claim infeasible " AT "1 -1"},
    {LP("- x", "r: x >= 1"), "claim ray " AT "1 {1|0}"},
    {LP("{-|} x", "r: x >= 1"), "claim ray " AT "1 {1|-1}"},
    {LP("- x + [ 2 y^2 ] / 2", "r: x + y >= 0"), "claim ray " AT "2 1 {0|1}"},
    {LP("- x + [ 2 y^2 ] / 2", "r: x - y - z = 0\nBounds\ny free\nz free"),
     "claim ray " AT "3 1 0 1/2 roles 0 {0 1|1 0} held 1 0 0 0 radius 1/2"},
    {LP("x", "r: x {|+ [ x^2 ]} = 2"), "claim upper 9 " AT "1 19/10 roles 1 held 1 0 0 0 radius 1"},
    {LP("x", "r: - x + [ x^2 ] <= 2\ns: x >= -9\nBounds\nx free"),
     "claim lower -99 " AT "3 -1 9/10 1/2 roles {0 1|1 0} 0 held 1 0 0 0 radius 1/5"},
    {TWINS("2 y = 4"),
     "claim upper 9 " AT
     "2 1 9/10 roles 0 1 held 1 0 0 0 implied 2 1 1 0 2 2 1 {0 3|1 3/2} radius 1/2"},
    {TWINS("{2 y = 4|3 y = 4.5}"),
     "claim upper 9 " AT "2 1 9/10 roles 0 1 held 1 0 0 0 implied 2 1 1 0 2 2 1 0 3 radius 1/2"},
    {TWINS("2 y = 4"),
     "claim upper 9 " AT "2 1 1 roles 0 1 held 1 0 0 0 implied 1 1 1 {0 2|2 2/3}"},
    {TWINS("2 y = 4"),
     "{|" FAMILY "} claim upper 9 " AT "2 1 1 roles 0 1 held 1 0 0 0 implied 1 1 1 0 2"},
    {MATRIX("x^2 + 2 x * y + {1|0.999} y^2"), "claim lower 0 " AT "3 0 0 0"},
    {MATRIX("{|-} x^2"), "claim lower 0 " AT "3 0 0 0"},
    {MATRIX("x^2 + 4 x * y + {4|3.999} y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept 1 0 dependent 1 1 1 0 2"},
    {MATRIX("x^2 + 4 x * y + {5|3} y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept 2 0 1 dependent 0"},
    {MATRIX("x^2 {+|-} y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept {2 0 1|1 0} dependent 0"},
    {MATRIX("x^2 {+|-} y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept {2 0 1 dependent 0|1 0 dependent 1 1 1 1 1}"},
    {MATRIX("x^2 + y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept {2 0 1|3 0 1 1} dependent 0"},
    {MATRIX("x^2 + y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept 2 0 1 dependent {0|1 1 1 1 1}"},
    {MATRIX("x^2 + y^2"),
     "claim lower 0 " AT "3 0 0 0 convexity 1 kept {2 0 1 dependent 0|1 0 dependent 1 1 1 -1 1}"},
    {MATRIX("0.3 x^2 + 0.6 x * y + {0.3|0.299999999999999999999999999999999999999999} y^2"),
     "claim lower 0 " AT "3 0 0 0"},
    {LP("x", "r: [ x^2 ] {<=|=} 1"), "claim lower 0 step epigraph 0 " AT "{4 4*0|1 0}"},
    {HALF_LINE, "claim upper 9 step recede 2 0 1 0 {1|0} " AT "1 1"},
    {LP("- x", "r: - x {|+ [ x^2 ]} >= 0"), "claim lower 0 step face 1 1 0 1 " AT "{1 0|2 0 0}"},
    {LP("x", "r: x >= -1\nBounds\n-inf <= x <= 0"),
     "claim upper 0 subject interior 0 " AT "2 {-1|0} 2"},
    {HALF_LINE, WIDE_MATRIX NINE "claim lower {-7/2|-3} assumed " AT "1 1"},
    {HALF_LINE, FAMILY NINE "claim lower {-7/2|-3} assumed " AT "1 1"},
    {HALF_LINE, "family matrix none offsets absolute 0x1p-1 objective none " NINE
                "claim lower {1/2|1} assumed " AT "1 1"},
    {LP("x + y + [ 2 x^2 ] / 2", "r: y + [ x^2 ] <= 1\nBounds\n-1 <= y <= 1"),
     WIDE_MATRIX "claim lower {-7/2|-3} " AT "3 -1 0 0"},
    {HALF_LINE, "claim upper 1 point doubles 1 {0x1p0|1x1p0}"},
    {HALF_LINE, "claim upper 1 point doubles 1 {0x1p0|0y1p0}"},
};

static void choose(const char *text, bool forged, char *out) {
    for (int branch = 0; *text; text++) {
        if (strchr("{|}", *text)) {
            branch = (branch + 1) % 3;
        } else if (branch != (forged ? 1 : 2)) {
            *out++ = *text;
        }
    }
    *out = '\0';
}

/* The library sets a claim's bound and radius itself, so it may mend a forgery. */
static bool library_agrees(const vc_model *model, const vc_certificate *certificate, bool forged) {
    vc_ledger *ledger = NULL;
    vc_claim *claim = NULL;
    assert_int_equal(
        vc_ledger_new(model, certificate->assumptions, certificate->assumption_count, &ledger),
        VC_OK);
    assert_int_equal(vc_claim_copy(certificate->claims[0], &claim), VC_OK);
    bool agrees = forged;
    if (vc_ledger_offer(ledger, claim, &(vc_proof_effort){.max_bits = 128}, NULL) == VC_OK) {
        agrees = vc_check_certificate(model, vc_ledger_certificate(ledger), NULL) == VC_OK;
    } else {
        vc_claim_free(claim);
    }
    vc_ledger_free(ledger);
    return agrees;
}

static void try_pair(size_t k, bool forged) {
    char text[512], file[1024], digest[65];
    vc_model *problem = NULL, *family = NULL;
    vc_error error = {""};
    choose(PAIRS[k].problem, forged, text);
    if (vc_model_parse("pair", text, strlen(text), &problem, &error) != VC_OK) {
        fail_msg("%s%s", text, error.message);
    }
    vc_model_full_digest(problem, (vc_file_reading){0}, digest);
    choose(PAIRS[k].claims, forged, text);
    snprintf(file, sizeof file, "vericone-certificate 2 problem %s %s %s end", digest, text,
             strstr(text, "radius") ? "" : "radius 0");
    FILE *in = fmemopen(file, strlen(file), "r");
    vc_certificate_stream stream;
    vc_certificate certificate = {0};
    assert_int_equal(vc_certificate_open(in, "pair", &stream, &error), VC_OK);
    bool accepted =
        vc_certificate_scan(&stream, problem, NULL, NULL, &certificate, &family) == VC_OK;
    const vc_model *model = family ? family : problem;
    if (accepted && !library_agrees(model, &certificate, forged)) {
        fail_msg("the library misjudges %s", text);
    }
    if ((accepted && vc_check_certificate(model, &certificate, &error) == VC_OK) == forged) {
        fail_msg("the checker misjudges %s: %s", text, error.message);
    }
    vc_certificate_close(&stream);
    fclose(in);
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    vc_model_free(problem);
}

static void only_the_true_twin_passes(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof PAIRS / sizeof *PAIRS; k++) {
        try_pair(k, false);
        try_pair(k, true);
    }
}

#define FORGED(name) VC_TEST_DATA "/../checker/forged/" name

static void the_public_check_refuses_forged_files(void **state) {
    (void)state;
    static const char *const files[][3] = {
        {FORGED("half-line.lp"), FORGED("false-lower.cert"), "tighter"},
        {FORGED("half-line.lp"), FORGED("zero-ray.cert"), "improve"},
        {FORGED("halfline.dat-s"), FORGED("negative-radius.cert"), "tighter"},
        {FORGED("offdiag.cbf"), FORGED("offdiag.cert"), "inside its cone"}};
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        vc_problem *problem = NULL;
        vc_theorem *theorem = NULL;
        vc_error error = {""};
        assert_int_equal(vc_problem_read(files[k][0], &problem, NULL), VC_OK);
        assert_int_not_equal(vc_check(problem, files[k][1], 9, &theorem, &error), VC_OK);
        if (theorem || !strstr(error.message, files[k][2])) {
            fail_msg("%s", error.message);
        }
        vc_problem_free(problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_the_true_twin_passes),
                                       cmocka_unit_test(the_public_check_refuses_forged_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
