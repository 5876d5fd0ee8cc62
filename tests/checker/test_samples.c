/* Stored certificates must stay valid. Together they use every claim and step of version 1. */
#include "certificate/files.h"
#include "check/check.h"
#include "derive/family.h"
#include "formats/read.h"
#include "model/builder.h"
#include "support/testing.h"

#include <string.h>

#define SAMPLE(problem, name)                                                                      \
    VC_TEST_DATA "/" problem, VC_TEST_DATA "/certificates/" name "-version-1.cert"

static const struct {
    const char *problem, *certificate, *theorem;
} samples[] = {
    {SAMPLE("certificates/disc.mps", "disc"), "strictly feasible"},
    {SAMPLE("certificates/disc.mps", "disc-family"), "at least -2.625"},
    {SAMPLE("certificates/half-line.mps", "half-line-steps"), "exactly 1."},
    {SAMPLE("certificates/half-line.mps", "half-line-subject"), "dual is strictly feasible"},
    {SAMPLE("certificates/half-line.mps", "half-line-assumed"), "of the dual is at most 2."},
    {SAMPLE("certificates/twins.lp", "twins"), "exactly 2."},
    {SAMPLE("certificates/tenth.lp", "tenth"), "is feasible"},
    {VC_TEST_DATA "/certificates/tenth.lp", VC_TEST_DATA "/certificates/tenth-version-2.cert",
     "is feasible"},
    {SAMPLE("traps/both-infeasible.mps", "both-infeasible"), "problem is infeasible"},
    {SAMPLE("pathological/b-duality-gap.cbf", "duality-gap"), "exactly 0."},
};

static void list_features(const vc_certificate *certificate, FILE *out) {
    for (int k = 0; k < certificate->claim_count; k++) {
        const vc_claim *claim = certificate->claims[k];
        fprintf(out, "<goal %d>%s%s%s", claim->goal, claim->strict ? "<strict>" : "",
                claim->assumed ? "<assumed>" : "", claim->subject.name[0] ? "<subject>" : "");
        for (int step = 0; step < claim->step_count; step++) {
            fprintf(out, "<%s>", claim->steps[step].name);
        }
    }
}

static void check_sample(size_t k, FILE *features) {
    vc_model *problem = NULL;
    vc_model *family = NULL;
    vc_certificate certificate = {0};
    vc_error error = {""};
    if (vc_model_read(samples[k].problem, &problem, &error) != VC_OK ||
        vc_certificate_read(samples[k].certificate, problem, &certificate, &family, &error) !=
            VC_OK ||
        vc_check_certificate(family ? family : problem, &certificate, &error) != VC_OK) {
        fail_msg("%s: %s", samples[k].certificate, error.message);
    }
    char theorem[4096] = "";
    FILE *out = fmemopen(theorem, sizeof theorem - 1, "w");
    assert_int_equal(vc_check_describe(family ? family : problem, &certificate, out), VC_OK);
    fclose(out);
    if (!strstr(theorem, samples[k].theorem)) {
        fail_msg("%s proves: %s", samples[k].certificate, theorem);
    }
    list_features(&certificate, features);
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    vc_model_free(problem);
}

static void every_sample_proves_its_theorem(void **state) {
    (void)state;
    static const char *const wanted[] = {
        "<goal 0>",  "<goal 1>", "<goal 2>", "<goal 3>",  "<strict>", "<assumed>",
        "<subject>", "<dual>",   "<farkas>", "<ray>",     "<face>",   "<restrict>",
        "<recede>",  "<drop>",   "<pin>",    "<combine>", "<shear>"};
    char found[4096] = "";
    FILE *features = fmemopen(found, sizeof found - 1, "w");
    for (size_t k = 0; k < sizeof samples / sizeof *samples; k++) {
        check_sample(k, features);
    }
    fclose(features);
    for (size_t k = 0; k < sizeof wanted / sizeof *wanted; k++) {
        assert_non_null(strstr(found, wanted[k]));
    }
}

/* A radius of 1 would let the entry be 0, which no member of this family has. */
static void a_theorem_does_not_enlarge_its_family(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    vc_builder_box(builder, VC_VARIABLES, 1, vc_number_of(0), vc_number_of(1));
    vc_builder_add_interval(builder, VC_OBJECTIVE_ROW, 0, vc_number_of(1), 1 - 0x1p-30);
    vc_model *family = NULL;
    assert_int_equal(vc_builder_finish(builder, &family, NULL), VC_OK);
    char theorem[1024] = "";
    FILE *out = fmemopen(theorem, sizeof theorem - 1, "w");
    assert_int_equal(vc_check_describe(family, &(vc_certificate){0}, out), VC_OK);
    fclose(out);
    assert_non_null(strstr(theorem, "absolute radius 0.999999\n"));
    vc_model_free(family);
}

/* The theorem for a problem in `text`, as a family with no radii, that limits one row or block. */
static void expect_in_theorem(const char *text, vc_limit_kind kind, int index, const char *words) {
    vc_model *problem = NULL;
    vc_model *family = NULL;
    assert_int_equal(vc_model_parse("f", text, strlen(text), &problem, NULL), VC_OK);
    vc_builder *builder = vc_builder_new();
    vc_builder_widen(builder, problem, (const vc_radius_rule[VC_PART_COUNT]){{0}});
    assert_int_equal(vc_builder_finish(builder, &family, NULL), VC_OK);
    family->format = problem->format;
    vc_assumption assumption = {.is_row = true, .kind = kind, .index = index};
    mpq_init(assumption.bound);
    vc_certificate certificate = {.assumption_count = 1, .assumptions = &assumption};
    char theorem[1024] = "";
    FILE *out = fmemopen(theorem, sizeof theorem - 1, "w");
    assert_int_equal(vc_check_describe(family, &certificate, out), VC_OK);
    fclose(out);
    assert_non_null(strstr(theorem, words));
    mpq_clear(assumption.bound);
    vc_model_free(family);
    vc_model_free(problem);
}

static void a_theorem_names_what_is_assumed(void **state) {
    (void)state;
    expect_in_theorem("1\n3\n1 2 2\n1\n1 1 1 1 1\n", VC_LIMIT_TRACE, 2, "trace of block 3 is");
    expect_in_theorem("min\n x\nst\n cap: x <= 10\nend", VC_LIMIT_ENTRY, 0,
                      "magnitude of cap minus its right-hand side is");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_sample_proves_its_theorem),
        cmocka_unit_test(a_theorem_does_not_enlarge_its_family),
        cmocka_unit_test(a_theorem_names_what_is_assumed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
