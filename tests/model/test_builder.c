/* Building a model, and its digest. */
#include "formats/samples.h"
#include "model/builder.h"
#include "model/sha256.h"

#include <math.h>
#include <string.h>

static vc_builder *two_by_two(void) {
    vc_builder *builder = vc_builder_new();
    assert_non_null(builder);
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(0), vc_number_of(1));
    vc_builder_cone(builder, VC_ROWS, VC_SET_SECOND_ORDER, 2, 0, NULL);
    return builder;
}

static void repeated_entries_add_exactly(void **state) {
    (void)state;
    vc_builder *builder = two_by_two();
    vc_builder_add(builder, 1, 1, vc_number_of(0x1p60));
    vc_builder_add(builder, 0, 0, vc_number_of(3));
    vc_builder_add(builder, 0, 1, vc_number_of(2));
    vc_builder_add(builder, 1, 1, vc_number_of(1));
    vc_builder_add(builder, 0, 0, vc_number_of(-3));
    vc_builder_add(builder, VC_OBJECTIVE_ROW, 1, vc_number_of(4));
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 0, 1, vc_number_of(1));
    vc_builder_quadratic(builder, VC_OBJECTIVE_ROW, 1, 0, vc_number_of(2));
    vc_builder_maximise(builder, true);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    assert_spelling(model, "max 0\nc 1=-4\nx [0,1] [0,1]\nrows Q2\n"
                           "A 0,1=2 1,1=1152921504606846977\nb\nQ-1 1,0=-3");
}

static void radii_add_upward(void **state) {
    (void)state;
    vc_builder *builder = two_by_two();
    vc_builder_add_interval(builder, 0, 0, vc_number_of(1), 1);
    vc_builder_add_interval(builder, 0, 0, vc_number_of(-1), 0x1p-80);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    assert_true(model->a.start[2] == 1 && model->a.value[0].value == 0 && model->a.radius[0] > 1);
    vc_model_free(model);
}

static void assert_unbuildable(vc_builder *builder, const char *cause) {
    vc_model *model = NULL;
    vc_error error;
    vc_builder_add(builder, 0, 0, vc_number_of(1));
    assert_int_equal(vc_builder_finish(builder, &model, &error), VC_BAD_INPUT);
    assert_null(model);
    assert_non_null(strstr(error.message, cause));
}

static void the_first_failure_sticks(void **state) {
    (void)state;
    vc_builder *builder = two_by_two();
    vc_builder_add(builder, 0, 0, vc_number_of(NAN));
    vc_builder_add(builder, 0, 0, vc_number_of(INFINITY));
    assert_unbuildable(builder, "NaN");
    builder = two_by_two();
    vc_builder_add(builder, 2, 0, vc_number_of(1));
    assert_unbuildable(builder, "out of range");
    builder = two_by_two();
    vc_builder_quadratic(builder, 0, 0, 0, vc_number_of(1));
    assert_unbuildable(builder, "no box");
    builder = two_by_two();
    vc_builder_cone(builder, VC_ROWS, VC_SET_POWER, 3, 1, (vc_number[]){{-1, NULL}});
    assert_unbuildable(builder, "weight");
}

static void packed_indices_invert(void **state) {
    (void)state;
    for (int index = 0; index < VC_MAX_COORDINATES; index += 1 + index / 1000) {
        int i = 0;
        int j = 0;
        vc_packed_entry(index, &i, &j);
        assert_true(j >= 0 && j <= i && vc_packed_index(j, i) == index);
    }
}

static void sha256_matches_the_standard(void **state) {
    (void)state;
    vc_sha256 hash;
    char digest[65];
    vc_sha256_start(&hash);
    for (const char *c = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"; *c; c++) {
        vc_sha256_byte(&hash, (unsigned char)*c);
    }
    vc_sha256_finish(&hash, digest);
    assert_string_equal(digest, "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
}

static void digest_text(const char *text, char digest[65]) {
    vc_model *model = model_of_text(text);
    assert_int_equal(vc_model_digest(model, digest), VC_OK);
    vc_model_free(model);
}

static void the_digest_sees_the_data_and_not_its_spelling(void **state) {
    (void)state;
    static const char *const others[] = {
        "max -0.1 x\nst\n x >= 1\nend",        "min 0.1000000000000000000001 x\nst\n x >= 1\nend",
        "min 0.1 x + 1\nst\n x >= 1\nend",     "min 0.1 x\nst\n x <= 1\nend",
        "min 0.1 x\nst\n 2 x >= 1\nend",       "min 0.1 x\nst\n x >= 2\nend",
        "min 0.1 x\nst\n x + [x^2] >= 1\nend", "min 0.1 x\nst\n x >= 1\nbounds\n x free\nend"};
    char digest[65];
    char other[65];
    digest_text("min 0.1 x\nst\n x >= 1\nend", digest);
    digest_text("ROWS\n N c\n G r\nCOLUMNS\n y c 1/10 r 10e-1\nRHS\n r 1\nENDATA", other);
    assert_string_equal(digest, other);
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        digest_text(others[k], other);
        assert_string_not_equal(digest, other);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repeated_entries_add_exactly),
        cmocka_unit_test(radii_add_upward),
        cmocka_unit_test(the_first_failure_sticks),
        cmocka_unit_test(packed_indices_invert),
        cmocka_unit_test(sha256_matches_the_standard),
        cmocka_unit_test(the_digest_sees_the_data_and_not_its_spelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
