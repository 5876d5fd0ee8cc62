#include "formats/samples.h"

#include <string.h>

/* Eight lines. */
#define START "NAME\nROWS\n N cost\n L r\nCOLUMNS\n x cost 1\n x r 1\n y r 2\n"
#define PLAIN "min 0\nc 0=1\nx [0,inf] [0,inf]\nrows [-inf,0]\nA 0,0=1 0,1=2\nb"

static void reads_ranges_and_bounds(void **state) {
    (void)state;
    assert_spelling(sample_model("bounds.mps"),
                    "max 7\nc 0=-1/10 6=15\n"
                    "x [-2,-1] [3,3] [0,inf]i [-inf,inf] [-inf,4] [0,1]i [2,9]i [0,inf]\n"
                    "rows [0,1/2] [-1/2,0] [-2,0] [0,2] [-inf,inf]\n"
                    "A 0,0=1 1,1=2 2,2=3 3,3=4 4,4=5\nb 0=-1 1=-2 2=-3 3=-9/2");
}

static void reads_each_quadratic_section_with_its_factor(void **state) {
    (void)state;
    assert_spelling(sample_model("quadratic.qps"),
                    "min 0\nc 0=1\nx [0,inf] [0,inf]\nrows [-inf,0] [-inf,0]\nA 0,1=1\nb 0=-5/2\n"
                    "Q-1 0,0=2 1,0=1/2\nQ0 0,0=6 1,0=2\nQ1 1,0=5 1,1=6");
    assert_spelling(model_of_text(START "QMATRIX\n x x 2\n x y 3\n y x 3\nENDATA"),
                    PLAIN "\nQ-1 0,0=2 1,0=3");
    assert_spelling(model_of_text(START "QSECTION cost\n x x 2 y 3\nENDATA"),
                    PLAIN "\nQ-1 0,0=2 1,0=3");
}

static void reads_fixed_columns(void **state) {
    (void)state;
    vc_model *model = sample_model("fixed.mps");
    assert_string_equal(model->variables.names[1], "X 2");
    assert_string_equal(model->rows.names[0], "ROW 1");
    assert_spelling(model,
                    "min 0\nc 0=1 1=1/4\nx [0,inf] [0,5]\nrows [0,inf]\nA 0,0=2 0,1=-3\nb 0=-4");
}

static void counts_fixed_columns_in_bytes_or_characters(void **state) {
    (void)state;
    static const char *const lines[] = {"    \xC3\xA9t\xC3\xA9 12  cost                1.",
                                        "    \xC3\xA9t\xC3\xA9 12    cost                1.",
                                        "    \xE9t\xE9 12    cost                1."};
    for (int k = 0; k < 3; k++) {
        char text[200];
        snprintf(text, sizeof text, "NAME\nROWS\n N  cost\nCOLUMNS\n%s\nENDATA\n", lines[k]);
        vc_model *model = model_of_text(text);
        assert_string_equal(model->variables.names[0], "\xC3\xA9t\xC3\xA9 12");
        assert_spelling(model, "min 0\nc 0=1\nx [0,inf]\nrows\nA\nb");
    }
}

static void reads_optional_fields(void **state) {
    (void)state;
    assert_spelling(
        model_of_text("OBJSENSE MAXIMIZE\nOBJNAME second\nROWS\nN first\nN second\nG r\nCOLUMNS\n"
                      "x first 1 second 2\n  * a comment\ny r 1 $ another\nx r 3\nRHS\nr 1e19\n"
                      "BOUNDS\nUP x Infinity\nMI y\nENDATA\n* the end"),
        "max 0\nc 0=-2\nx [0,inf] [-inf,inf]\nrows [-inf,inf] [0,inf]\nA 0,0=1 1,0=3 1,1=1\n"
        "b 1=-10000000000000000000");
}

static void uses_the_first_set_and_says_so(void **state) {
    (void)state;
    vc_model *model = model_of_text(START "RHS\n one r 1\n two r 2\nENDATA");
    assert_non_null(strstr(model->notes, "f:11: warning: Only the first set"));
    assert_spelling(model, PLAIN " 0=-1");
    assert_refusal(START "RHS\n r 1\n two r 2\nENDATA", VC_BAD_INPUT, 11, "which set");
}

static void refuses_what_programs_read_differently(void **state) {
    (void)state;
    assert_refusal(START " x r 1\nENDATA", VC_BAD_INPUT, 9, "duplicate");
    assert_refusal(START "RHS\n s r 1 r 2\nENDATA", VC_BAD_INPUT, 10, "duplicate");
    assert_refusal(START "BOUNDS\n UP s x 1\n UP s x 2\nENDATA", VC_BAD_INPUT, 11, "line 10");
    assert_refusal(START "BOUNDS\n UP s x -1\nENDATA", VC_BAD_INPUT, 10, "negative upper bound");
    assert_refusal(START " z r 1,5\nENDATA", VC_BAD_INPUT, 9, "decimal comma");
    assert_refusal(START "QUADOBJ\n x y 1\n y x 1\nENDATA", VC_BAD_INPUT, 11, "one triangle");
    assert_refusal(START "QMATRIX\n x y 1\nENDATA", VC_BAD_INPUT, 10, "mirror");
    assert_refusal(START "QCMATRIX r\n x y 1\n y x 2\nENDATA", VC_BAD_INPUT, 11, "mirror");
}

static void refuses_malformed_and_unsupported_files(void **state) {
    (void)state;
    assert_refusal(START, VC_BAD_INPUT, 8, "truncated");
    assert_refusal(START "ENDATA\nQUADOBJ\n", VC_BAD_INPUT, 10, "follows ENDATA");
    assert_refusal(START " z s 1\nENDATA", VC_BAD_INPUT, 9, "row 's'");
    assert_refusal(START " z r nan\nENDATA", VC_BAD_INPUT, 9, "'nan'");
    assert_refusal(START " z r inf\nENDATA", VC_BAD_INPUT, 9, "finite");
    assert_refusal(START "RANGES\n s cost 1\nENDATA", VC_BAD_INPUT, 10, "type N");
    assert_refusal(START "RHS\n s r -inf\nENDATA", VC_BAD_INPUT, 10, "infinite");
    assert_refusal(START "BOUNDS\n FR s z 1\nENDATA", VC_BAD_INPUT, 10, "column 'z'");
    assert_refusal(START "BOUNDS\n SC s x 1\nENDATA", VC_UNSUPPORTED, 10, "semi-continuous");
    assert_refusal(START "SOS\n S1 SOS s 1\nENDATA", VC_UNSUPPORTED, 9, "SOS");
    assert_refusal(START "CSECTION k 0 QUAD\n x\nENDATA", VC_UNSUPPORTED, 9, "CSECTION");
    assert_refusal("ROWS\n N r\n L r\n", VC_BAD_INPUT, 3, "duplicate row");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_ranges_and_bounds),
        cmocka_unit_test(reads_each_quadratic_section_with_its_factor),
        cmocka_unit_test(reads_fixed_columns),
        cmocka_unit_test(counts_fixed_columns_in_bytes_or_characters),
        cmocka_unit_test(reads_optional_fields),
        cmocka_unit_test(uses_the_first_set_and_says_so),
        cmocka_unit_test(refuses_what_programs_read_differently),
        cmocka_unit_test(refuses_malformed_and_unsupported_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
