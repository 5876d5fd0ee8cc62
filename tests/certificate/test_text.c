/* What is written is what is read. */
#include "certificate/files.h"
#include "checker/planted.h"
#include "derive/family.h"
#include "formats/read.h"
#include "model/digest.h"
#include "vericone/check.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char path[] = "/tmp/vericone-text-XXXXXX";

static void random_rational(test_random *random, mpq_ptr out) {
    mpq_set_si(out, random_between(random, 0, 1) * (long)random_bits(random),
               random_between(random, 0, 1) ? 1 : (random_bits(random) | 1));
    mpq_canonicalize(out);
    mpq_div_2exp(out, out, (mp_bitcnt_t)random_between(random, 0, 3000));
}

static void fill_combination(test_random *random, vc_combination *out, mpq_ptr work) {
    for (int left = random_between(random, 0, 7); left > 0; left--) {
        random_rational(random, work);
        assert_int_equal(vc_combination_append(out, random_between(random, -1, 9), work), VC_OK);
    }
}

static void fill_point(test_random *random, vc_point *point, bool exact, mpq_ptr work) {
    assert_int_equal(exact ? vc_point_make_exact(point) : VC_OK, VC_OK);
    for (int k = 0; k < point->size; k++) {
        uint64_t bits = random_bits(random) >> (random_between(random, 0, 3) ? 0 : 20);
        memcpy(&point->value[k], &bits, sizeof bits);
        if (k > 0 && random_between(random, 0, 1)) {
            point->value[k] = point->value[k - 1];
        }
        point->value[k] = isfinite(point->value[k]) ? point->value[k] : 0;
        if (exact) {
            random_rational(random, work);
            vc_point_set(point, k, work);
        }
    }
}

static vc_claim *random_claim(const planted_pair *pair, test_random *random, bool exact) {
    vc_claim *claim = planted_pair_claim(pair, random, (vc_goal)random_between(random, 0, 1), 1);
    vc_witness *witness = &claim->witness;
    claim->strict = random_between(random, 0, 1);
    claim->assumed = random_between(random, 0, 1);
    fill_point(random, &witness->point, exact, claim->bound);
    assert_int_equal(vc_operation_init(&claim->subject, "subject", 2), VC_OK);
    fill_combination(random, &claim->subject.arguments[1], claim->bound);
    assert_int_equal(vc_claim_prepend(claim, claim->goal, &claim->subject, 1), VC_OK);
    witness->implied_count = 1;
    witness->implied = VC_NEW(vc_dependency, 1);
    fill_combination(random, &witness->implied->combination, claim->bound);
    witness->convexity_count = 2;
    witness->convexity = VC_NEW(vc_convexity, 2);
    witness->convexity[1].kept = VC_NEW(int, 0);
    random_rational(random, witness->radius);
    random_rational(random, claim->bound);
    return claim;
}

static void expect_same_combination(const vc_combination *a, const vc_combination *b) {
    assert_int_equal(a->count, b->count);
    for (int k = 0; k < a->count; k++) {
        assert_int_equal(a->terms[k].index, b->terms[k].index);
        assert_true(mpq_equal(a->terms[k].value, b->terms[k].value));
    }
}

static void expect_same_claim(const vc_claim *a, const vc_claim *b) {
    const vc_witness *v = &a->witness;
    const vc_witness *w = &b->witness;
    assert_true(a->goal == b->goal && a->strict == b->strict && a->assumed == b->assumed);
    assert_true(mpq_equal(a->bound, b->bound) && mpq_equal(v->radius, w->radius));
    assert_string_equal(b->steps[0].name, "subject");
    expect_same_combination(&a->subject.arguments[1], &b->subject.arguments[1]);
    expect_same_combination(&a->steps[0].arguments[1], &b->steps[0].arguments[1]);
    expect_same_combination(&v->implied->combination, &w->implied->combination);
    assert_true(!w->convexity[0].kept && w->convexity[1].kept);
    assert_true(v->point.size == w->point.size && v->held_count == w->held_count);
    for (int k = 0; k < v->point.size; k++) {
        assert_true(v->point.value[k] == w->point.value[k]);
        assert_true(!v->point.exact || mpq_equal(v->point.exact[k], w->point.exact[k]));
        assert_true(v->role[k] == w->role[k] && v->scale[k] == w->scale[k]);
    }
    for (int k = 0; k < v->held_count; k++) {
        assert_int_equal(v->held[k].image, w->held[k].image);
    }
}

static void claims_and_assumptions_survive(void **state) {
    (void)state;
    test_random random = {5};
    for (int trial = 0; trial < 60; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random, (planted_shape){0});
        vc_certificate written = {1, VC_NEW(vc_assumption, 1), 2, VC_NEW(vc_claim *, 2)};
        *written.assumptions = (vc_assumption){
            .dual = trial % 2, .is_row = trial % 4 < 2, .kind = trial % 3, .index = trial - 1};
        mpq_init(written.assumptions->bound);
        random_rational(&random, written.assumptions->bound);
        written.claims[0] = random_claim(&pair, &random, false);
        written.claims[1] = random_claim(&pair, &random, true);
        vc_certificate read;
        vc_model *family = NULL;
        assert_int_equal(vc_certificate_write(path, pair.model, &written, NULL), VC_OK);
        assert_int_equal(vc_certificate_read(path, pair.model, &read, &family, NULL), VC_OK);
        assert_true(!family && read.claim_count == 2 && read.assumption_count == 1);
        const vc_assumption *item = read.assumptions;
        assert_true(item->dual == trial % 2 && item->is_row == (trial % 4 < 2));
        assert_true((int)item->kind == trial % 3 && item->index == trial - 1);
        assert_true(mpq_equal(item->bound, written.assumptions->bound));
        expect_same_claim(written.claims[0], read.claims[0]);
        expect_same_claim(written.claims[1], read.claims[1]);
        vc_certificate_clear(&written);
        vc_certificate_clear(&read);
        planted_pair_clear(&pair);
    }
}

/* Writes and reads the family, and returns the size of the file. */
static long expect_same_family(const vc_model *problem, const vc_model *written) {
    vc_certificate certificate = {0};
    vc_model *read = NULL;
    assert_int_equal(vc_certificate_write(path, written, &certificate, NULL), VC_OK);
    assert_int_equal(vc_certificate_read(path, problem, &certificate, &read, NULL), VC_OK);
    for (vc_part part = 0; part < VC_PART_COUNT; part++) {
        vc_sparse a = vc_model_part(written, part);
        vc_sparse b = vc_model_part(read, part);
        assert_int_equal(a.count, b.count);
        for (int k = 0; k < a.count; k++) {
            assert_true(a.index[k] == b.index[k] && a.radius[k] == b.radius[k]);
            assert_int_equal(vc_number_compare(a.value[k], b.value[k]), 0);
        }
    }
    vc_model_free(read);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    return status.st_size;
}

static void radii_survive_and_uniform_ones_are_short(void **state) {
    (void)state;
    test_random random = {6};
    for (int trial = 0; trial < 40; trial++) {
        planted_pair pair;
        planted_pair_init(&pair, &random, (planted_shape){.quadratic = true, .radius = 0.1});
        vc_radius_rule rules[] = {
            {VC_RULE_RELATIVE, 1e-7}, {VC_RULE_ABSOLUTE, 0.3}, {VC_RULE_RELATIVE, 0.01}};
        vc_builder *builder = vc_builder_new();
        vc_builder_widen(builder, pair.model, rules);
        vc_model *uniform = NULL;
        assert_int_equal(vc_builder_finish(builder, &uniform, NULL), VC_OK);
        assert_true(expect_same_family(pair.model, uniform) < 250);
        pair.model->a.radius[0] = 0.25;
        expect_same_family(uniform, pair.model);
        vc_model_free(uniform);
        planted_pair_clear(&pair);
    }
}

static vc_code count_claims(void *context, const vc_model *model, const vc_certificate *before,
                            const vc_claim *claim, vc_error *error) {
    (void)model;
    assert_true(claim->witness.point.size > 0);
    for (int k = 0; k + 1 < before->claim_count; k++) {
        assert_int_equal(before->claims[k]->witness.point.size, 0);
    }
    return --*(int *)context >= 0 ? VC_OK : vc_fail(error, VC_UNPROVEN, "one too many");
}

static vc_code scan_sample(const char *name, const vc_model *problem, int claims, vc_error *error) {
    FILE *file = fopen(name, "r");
    vc_certificate_stream stream;
    vc_certificate certificate;
    vc_model *family = NULL;
    assert_int_equal(vc_certificate_open(file, name, &stream, error), VC_OK);
    vc_code code =
        vc_certificate_scan(&stream, problem, count_claims, &claims, &certificate, &family);
    vc_certificate_close(&stream);
    vc_certificate_clear(&certificate);
    fclose(file);
    return code;
}

#define TENTH VC_TEST_DATA "/certificates/tenth"

static void a_stream_holds_one_proof_and_ends_at_a_refusal(void **state) {
    (void)state;
    vc_model *problem = NULL;
    vc_error error = {""};
    assert_int_equal(vc_model_read(TENTH ".lp", &problem, NULL), VC_OK);
    assert_int_equal(scan_sample(TENTH "-version-2.cert", problem, 2, &error), VC_OK);
    assert_int_equal(scan_sample(TENTH "-version-2.cert", problem, 1, &error), VC_UNPROVEN);
    assert_string_equal(error.message, "claim 2: one too many");
    vc_model_free(problem);
}

static void integer_marks_and_the_reading_enter_the_digest(void **state) {
    (void)state;
    vc_model *problem = NULL;
    assert_int_equal(vc_model_read(TENTH ".lp", &problem, NULL), VC_OK);
    char usual[65];
    char other[65];
    vc_model_full_digest(problem, problem->reading, usual);
    vc_model_full_digest(problem, vc_reading_with(problem->reading, VC_READ_MAXIMISE), other);
    assert_string_not_equal(usual, other);
    problem->integer[0] = false;
    assert_int_equal(scan_sample(TENTH "-version-2.cert", problem, 2, NULL), VC_BAD_INPUT);
    assert_int_equal(scan_sample(TENTH "-version-1.cert", problem, 2, NULL), VC_OK);
    vc_model_free(problem);
}

/* Checks the sample's header, followed by this text. */
static vc_theorem *check_parts(const char *parts) {
    char text[512];
    vc_problem *problem = NULL;
    vc_theorem *theorem = NULL;
    snprintf(text, sizeof text, "vericone-certificate 2 problem %s %s",
             "8e02eede258cdc996f77b9d2c3c0633b90e1f9029bd60fc8ce2c7e6465ef8178", parts);
    assert_int_equal(vc_problem_read(TENTH ".lp", &problem, NULL), VC_OK);
    vc_check_text(problem, text, strlen(text), NULL, &theorem, NULL);
    vc_problem_free(problem);
    return theorem;
}

#define LOWER " claim lower 1/5 point rationals 1 2 radius 0 "
#define FRACTION " claim upper 1/5 point rationals 1 1/10 radius 0 "

static void a_variant_has_a_theorem_of_its_own(void **state) {
    (void)state;
    vc_theorem *theorem = check_parts(FRACTION "about integer" LOWER "end");
    const vc_theorem *variant = vc_theorem_next_variant(theorem);
    assert_true(!vc_theorem_is_integer(theorem) && vc_theorem_is_integer(variant));
    assert_string_equal(vc_theorem_lower_text(theorem), "-inf");
    assert_string_equal(vc_theorem_lower_text(variant), "0.2");
    assert_string_equal(vc_theorem_upper_text(variant), "inf");
    assert_null(vc_theorem_next_variant(variant));
    vc_theorem_free(theorem);
    assert_null(check_parts("about integer" FRACTION "end"));
    assert_null(check_parts(LOWER "about integer" LOWER));
    assert_null(check_parts("about integer end"));
    assert_null(check_parts("claim lower 1/5 with unheard-of 0 point rationals 1 2 radius 0 end"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(claims_and_assumptions_survive),
        cmocka_unit_test(radii_survive_and_uniform_ones_are_short),
        cmocka_unit_test(a_stream_holds_one_proof_and_ends_at_a_refusal),
        cmocka_unit_test(a_variant_has_a_theorem_of_its_own),
        cmocka_unit_test(integer_marks_and_the_reading_enter_the_digest),
    };
    close(mkstemp(path));
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    remove(path);
    return failures;
}
