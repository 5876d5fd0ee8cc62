#include "formats/samples.h"
#include "io/problems/write.h"
#include "model/builder.h"
#include "model/cone.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define PREFIX VC_PROGRAMS "/tests/written"

/* Frees the model, and returns what its file holds. */
static vc_model *rewritten(vc_model *model, const char *path) {
    vc_error error = {""};
    vc_model *read = NULL;
    if (vc_model_write(model, path, &error) != VC_OK ||
        vc_model_read(path, &read, &error) != VC_OK) {
        fail_msg("%s", error.message);
    }
    unlink(path);
    vc_model_free(model);
    return read;
}

static void a_fitting_format_keeps_the_model(void **state) {
    (void)state;
    for (int k = 0; k == 0 || text_samples[k - 1]; k++) {
        const char *name = text_samples[k] ? text_samples[k] : "sedumi.mat";
        vc_model *expected = sample_model(name);
        vc_model *model = rewritten(sample_model(name), PREFIX);
        assert_int_equal(model->format, vc_fitting_format(expected));
        assert_same_model(model, expected);
        vc_model_free(expected);
    }
}

static void numbers_stay_exact(void **state) {
    (void)state;
    test_random random = {1};
    vc_builder *builder = vc_builder_new();
    for (int k = 0; k < 400; k++) {
        char text[64];
        vc_number value = vc_builder_scaled(builder, vc_number_of(random_unit(&random)), 1,
                                            random_between(&random, -900, 900));
        snprintf(text, sizeof text, k % 3 == 1 ? "%de%d" : "%d/1%02d",
                 random_between(&random, -9999, 9999),
                 random_between(&random, k % 3 == 1 ? -15 : 0, 15));
        if (k % 3 > 0) {
            assert_int_equal(
                vc_number_from_text(vc_builder_pool(builder), text, strlen(text), &value), VC_OK);
        }
        vc_builder_box(builder, VC_VARIABLES, 1, value, vc_number_of(1));
    }
    vc_model *model = NULL;
    vc_model *read = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    assert_int_equal(vc_model_write(model, PREFIX ".mps", NULL), VC_OK);
    assert_int_equal(vc_model_read(PREFIX ".mps", &read, NULL), VC_OK);
    unlink(PREFIX ".mps");
    assert_same_model(read, model);
    vc_model_free(model);
}

static vc_number number_of(vc_builder *builder, const char *text) {
    vc_number value;
    assert_int_equal(vc_number_from_text(vc_builder_pool(builder), text, strlen(text), &value),
                     VC_OK);
    return value;
}

/* Dense, with fractions of which two round alike, and a decimal that is their rounding. */
static vc_model *model_with_cone(vc_set_kind kind, vc_space_id space, bool is_plain) {
    static const char *const texts[] = {
        "1/3", "-22/7", "0.333333333333333333",
        "5",   "-1/3",  "1000000000000000000000001/3000000000000000000000000",
        "0.1"};
    vc_builder *builder = vc_builder_new();
    vc_number weights[] = {number_of(builder, "1/3"), number_of(builder, "4/7")};
    vc_builder_box(builder, VC_VARIABLES, 2, vc_number_of(-INFINITY), vc_number_of(INFINITY));
    vc_builder_box(builder, VC_ROWS, 2, vc_number_of(0), vc_number_of(INFINITY));
    for (int copy = 0; copy < 2; copy++) {
        vc_builder_cone(builder, space, kind, 3, vc_cone_of(kind)->has_weights ? 2 : 0, weights);
        weights[1] = vc_number_of(2);
    }
    for (int i = -1, k = 0; i < vc_builder_size(builder, VC_ROWS); i++) {
        for (int j = i < 0 && is_plain ? 0 : -1; j < vc_builder_size(builder, VC_VARIABLES); j++) {
            vc_builder_add(builder, i, j, number_of(builder, texts[k++ % 7]));
        }
    }
    vc_builder_maximise(builder, !is_plain);
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    return model;
}

static void assert_round_trip(vc_set_kind kind, vc_space_id space, bool is_plain,
                              const char *path) {
    vc_model *model = model_with_cone(kind, space, is_plain);
    char *text = NULL;
    assert_int_equal(vc_model_text(model, path, &text, NULL), VC_OK);
    assert_non_null(strchr(strstr(text, "EXACT"), '/'));
    const char *body = text;
    while (*body == '#' || *body == '*') {
        body = strchr(body, '\n') + 1;
    }
    assert_null(strchr(body, '/'));
    assert_same_model(rewritten(model_with_cone(kind, space, is_plain), path), model);
    vc_model_free(model);
    free(text);
}

static void every_cone_keeps_its_fractions(void **state) {
    (void)state;
    for (int kind = VC_SET_BOX + 1; kind < VC_SET_KIND_COUNT; kind++) {
        for (int variant = 0; variant < 4; variant++) {
            assert_round_trip(kind, variant % 2 ? VC_ROWS : VC_VARIABLES, variant / 2,
                              PREFIX ".cbf");
        }
    }
    assert_round_trip(VC_SET_SEMIDEFINITE, VC_ROWS, true, PREFIX ".dat-s");
}

static void an_exact_comment_must_match_its_spelling(void **state) {
    (void)state;
    static const char text[] = "*EXACT 0.33333333333333330 1/3\n1\n1\n1\n0.33333333333333330\n"
                               "1 1 1 1 0.3333333333333333\n";
    assert_spelling(model_of_text(text), "min 0\nc 0=1/3\nx [-inf,inf]\nrows [0,inf]\n"
                                         "A 0,0=3333333333333333/10000000000000000\nb");
    vc_model *rounded = model_read_as(text, "exact-ignored");
    assert_int_equal(vc_number_compare(rounded->c.value[0], rounded->a.value[0]), 0);
    vc_model_free(rounded);
    assert_refusal("*EXACT 0.3330 1/3\n1\n1\n1\n1\n1 1 1 1 1\n", VC_BAD_INPUT, 1, "rounded");
}

static void bounds_become_rows_where_the_format_lacks_them(void **state) {
    (void)state;
    static const char text[] = "min x\nst\n 1 <= 2 x + y <= 4\n y = 5\nbounds\n -3 <= x\nend";
    assert_spelling(rewritten(model_of_text(text), PREFIX ".cbf"),
                    "min 0\nc 0=1\nx [-inf,inf] [0,inf]\nrows [0,inf] [0,inf] [0,0] [0,inf]\n"
                    "A 0,0=2 1,0=-2 3,0=1 0,1=1 1,1=-1 2,1=1\nb 0=-1 1=4 2=-5 3=3");
    assert_spelling(
        rewritten(model_of_text(text), PREFIX ".DAT-S"),
        "min 0\nc 0=1\nx [-inf,inf] [-inf,inf]\n"
        "rows [0,inf] [0,inf] [0,inf] [0,inf] [0,inf] [0,inf]\n"
        "A 0,0=2 1,0=-2 4,0=1 0,1=1 1,1=-1 2,1=1 3,1=-1 5,1=1\nb 0=-1 1=4 2=-5 3=5 4=3");
}

static void a_matrix_variable_may_meet_a_matrix_constraint(void **state) {
    (void)state;
    vc_builder *builder = vc_builder_new();
    vc_builder_cone(builder, VC_VARIABLES, VC_SET_SEMIDEFINITE, 1, 0, NULL);
    vc_builder_cone(builder, VC_ROWS, VC_SET_SEMIDEFINITE, 2, 0, NULL);
    vc_builder_add(builder, 1, 0, vc_number_of(3));
    vc_model *model = NULL;
    assert_int_equal(vc_builder_finish(builder, &model, NULL), VC_OK);
    assert_spelling(rewritten(model, PREFIX),
                    "min 0\nc\nx [-inf,inf]\nrows S3 S1\nA 1,0=3 3,0=1\nb");
}

static void names_survive_in_mps(void **state) {
    (void)state;
    vc_model *model = rewritten(model_of_text("min\nst\n obj1: y >= 1\n obj: y <= 2\nend"), PREFIX);
    assert_string_equal(model->rows.names[1], "obj");
    assert_string_equal(model->variables.names[0], "y");
    vc_model_free(model);
}

static void says_what_a_format_cannot_hold(void **state) {
    (void)state;
    static const char *const cases[][3] = {{"cones.cbf", PREFIX ".mps", "cones"},
                                           {"quadratic.qps", PREFIX ".cbf", "quadratic"},
                                           {"bounds.mps", PREFIX ".dat-s", "integer"},
                                           {"bounds.mps", PREFIX ".mps.gz", "uncompressed"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_model *model = sample_model(cases[k][0]);
        vc_error error;
        assert_int_equal(vc_model_write(model, cases[k][1], &error), VC_UNSUPPORTED);
        assert_non_null(strstr(error.message, cases[k][2]));
        assert_int_not_equal(access(cases[k][1], F_OK), 0);
        vc_model_free(model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fitting_format_keeps_the_model),
        cmocka_unit_test(numbers_stay_exact),
        cmocka_unit_test(every_cone_keeps_its_fractions),
        cmocka_unit_test(an_exact_comment_must_match_its_spelling),
        cmocka_unit_test(bounds_become_rows_where_the_format_lacks_them),
        cmocka_unit_test(a_matrix_variable_may_meet_a_matrix_constraint),
        cmocka_unit_test(names_survive_in_mps),
        cmocka_unit_test(says_what_a_format_cannot_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
