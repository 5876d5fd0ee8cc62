#include "formats/samples.h"

/* Three lines. */
#define START "min\n x\nst\n"

static void reads_every_section(void **state) {
    (void)state;
    vc_model *model = sample_model("bounds.lp");
    assert_string_equal(model->rows.names[2], "both");
    assert_spelling(model, "max -3\nc 0=-1/10 1=-2 2=1\n"
                           "x [-2,10]i [-inf,inf] [-inf,-1] [2,2] [0,1]i\n"
                           "rows [0,inf] [-inf,0] [0,7/2] [0,0]\n"
                           "A 0,0=2 2,0=1 0,1=-1 1,1=-1 2,2=1 3,2=1\nb 0=3/2 1=-2 2=1\n"
                           "Q-1 0,0=-2 1,0=3/2\nQ3 0,0=-2 2,1=-4");
}

static void tells_variables_from_keywords(void **state) {
    (void)state;
    assert_spelling(
        model_of_text("min\n obj: bin + x[1,-2]\nst\n end: bin >= 1\n bin\n + x[1,-2] <= 3\n"
                      "bounds\n bin <= 4\ngen\n bin\nbin\n x[1,-2]\nsemi-continuous\nend"),
        "min 0\nc 0=1 1=1\nx [0,4]i [0,1]i\nrows [0,inf] [-inf,0]\n"
        "A 0,0=1 1,0=1 1,1=1\nb 0=-1 1=-3");
}

static void tells_exponents_from_variables(void **state) {
    (void)state;
    assert_spelling(model_of_text("min 2d1 + 2d1 x + 2.5D-01 y + 2e1z + 3e\nst\n x >= 1d1\nend"),
                    "min 0\nc 0=2 1=20 2=1/4 3=20 4=3\nx [0,inf] [0,inf] [0,inf] [0,inf] [0,inf]\n"
                    "rows [0,inf]\nA 0,1=1\nb 0=-10");
    assert_refusal("min 2d+1 x\nend", VC_BAD_INPUT, 1, "could be one number");
}

static void cuts_the_bounds_of_binaries(void **state) {
    (void)state;
    assert_spelling(model_of_text("min\nbounds\n x <= 0\n 7 >= y >= -1\nbinary x y\nend"),
                    "min 0\nc\nx [0,0]i [0,1]i\nrows\nA\nb");
}

static void refuses_what_it_could_misread(void **state) {
    (void)state;
    assert_refusal(START " x >= 1\n", VC_BAD_INPUT, 4, "truncated");
    assert_refusal(START " x >= 2 y\n + z <= 3\nend", VC_BAD_INPUT, 4, "only a number");
    assert_refusal(START " 1 <= x\n - y <= 3\nend", VC_BAD_INPUT, 5, "join or name");
    assert_refusal(START " 1 <= x >= 3\nend", VC_BAD_INPUT, 4, "range");
    assert_refusal(START " 1,5 x >= 1\nend", VC_BAD_INPUT, 4, "decimal comma");
    assert_refusal(START " x y >= 1\nend", VC_BAD_INPUT, 4, "found 'y'");
    assert_refusal(START " b = 1 -> x >= 1\nend", VC_BAD_INPUT, 4, "indicator");
    assert_refusal(START "bounds\n x <= -1\nend", VC_BAD_INPUT, 5, "negative upper bound");
    assert_refusal(START " st + x >= 3\nend", VC_BAD_INPUT, 4, "keyword or a variable");
    assert_refusal(START " x + y <= 9\nbinary\n x\nint\n y\nend", VC_BAD_INPUT, 7, "no known");
    assert_refusal(START "x + bin <= 9\ngen\nbin\nx\nend", VC_BAD_INPUT, 6, "keyword or a");
    assert_refusal(START "end\n x >= 1", VC_BAD_INPUT, 5, "after End");
    assert_refusal(START "sos\n s: S1:: x:1\nend", VC_UNSUPPORTED, 5, "ordered sets");
    assert_refusal("min [ x ^ 2 ] + y\nend", VC_BAD_INPUT, 1, "/ 2");
    assert_refusal("min [ x ^ 3 ] / 2\nend", VC_BAD_INPUT, 1, "^ 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_section),
        cmocka_unit_test(tells_variables_from_keywords),
        cmocka_unit_test(tells_exponents_from_variables),
        cmocka_unit_test(cuts_the_bounds_of_binaries),
        cmocka_unit_test(refuses_what_it_could_misread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
