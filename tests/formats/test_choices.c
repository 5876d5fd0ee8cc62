/* Files that programs read in different ways. */
#include "formats/samples.h"
#include "vericone/reading.h"

#include <string.h>

/* Seven lines, three, and five. */
#define MPS "NAME\nROWS\n N cost\n L r\nCOLUMNS\n x cost 1\n x r 1\n"
#define LP "min\n x\nst\n"
#define SDPA "2\n1\n-1\n1 0\n1 1 1 1 1\n"
#define MARKED MPS " m 'MARKER' 'INTORG'\n y r 1\n"
#define E20 "100000000000000000000"

/* A part of the model's spelling, the choices made, and the line of the warning or 0. */
static const struct {
    const char *text, *asked, *part, *made;
    int line;
} cases[] = {
    {MPS "BOUNDS\n UP s x 1e20\nENDATA", "", "x [0,inf]", "huge-is-infinite", 9},
    {MPS "BOUNDS\n UP s x 1e20\nENDATA", "literal-infinity", "x [0," E20, "literal-infinity", 0},
    {MPS "BOUNDS\n UP s x 99999999999999999999\nENDATA", "", "x [0,9999", "", 0},
    {MPS "BOUNDS\n LO s x -1.79769e308\nENDATA", "", "x [-inf,inf]", "huge-is-infinite", 9},
    {MPS "BOUNDS\n FX s x 1e20\nENDATA", "", "x [" E20 "," E20, "huge-kept", 9},
    {MPS "RHS\n s r 1e30\nENDATA", "", "rows [-inf,inf]", "huge-is-infinite", 9},
    {MPS "RHS\n s r -1e20\nENDATA", "", "b 0=" E20, "huge-kept", 9},
    {MPS "RANGES\n s r -1e30\nENDATA", "", "rows [-inf,0]", "huge-is-infinite", 9},
    {LP " -1e30 <= x <= 2\nend", "", "rows [-inf,0]", "huge-is-infinite", 4},
    {LP "bounds\n -1e+400 <= x <= 1e20\nend", "", "x [-inf,inf]", "huge-is-infinite", 5},
    {LP " 1e20 x >= 1\nend", "literal-infinity", "A 0,0=" E20, "", 0},
    {MPS "RHS\n s cost 3\nENDATA", "", "min -3", "constant-negated", 9},
    {MPS "RHS\n s cost 3\nENDATA", "constant-as-written", "min 3", "constant-as-written", 0},
    {MPS "ENDATA", "maximise", "max 0\nc 0=-1", "maximise", 0},
    {MPS "ENDATA", "minimise, constant-as-written", "min 0\nc 0=1", "", 0},
    {"max x\nend", "minimise", "min 0\nc 0=1", "minimise", 0},
    {"*SENSE:Maximize\n" MPS "ENDATA", "", "max 0\nc 0=-1", "sense-comment", 1},
    {"*SENSE:Maximize\n" MPS "ENDATA", "minimise", "min 0\nc 0=1", "minimise", 0},
    {"OBJNAME b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 5\nENDATA", "", "c 0=5", "named-objective", 1},
    {"OBJNAME a\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 5\nENDATA", "", "c 0=1", "", 0},
    {MPS " y r 1\n z r 1\n y cost 2\nENDATA", "", "c 0=1 1=2", "split-column", 10},
    {MPS "BOUNDS\n FR s x\n UP s x 3\nENDATA", "", "x [-inf,3]", "later-bound", 10},
    {MPS "BOUNDS\n LI s x 0\n MI s x\nENDATA", "", "x [-inf,inf]i", "later-bound", 10},
    {MPS "BOUNDS\n FX s x 0\n BV s x\nENDATA", "", "x [0,0]i", "binary-cut", 9},
    {MPS "BOUNDS\n UP s y 2\nENDATA", "", "x [0,inf] [0,2]", "new-column", 9},
    {MARKED "ENDATA", "", "[0,1]i", "marked-binary", 9},
    {MARKED "BOUNDS\n LO s y 2\nENDATA", "", "[2,inf]i", "marked-unbounded", 11},
    {MARKED "BOUNDS\n PL s y\nENDATA", "", "[0,inf]i", "", 0},
    {MPS "ENDATA\nIMPORTANCES\n x 2", "", "c 0=1", "tail-ignored", 9},
    {MPS "QCMATRIX r\n x x 3\n x x 3\nENDATA", "", "Q0 0,0=12", "halves-added", 10},
    {MPS "*EXACT 1/3\n y r .3333333333333333\nENDATA", "", "0,1=1/3", "exact-comments", 0},
    {MPS "*EXACT 1/3\n y r .25\nENDATA", "exact-ignored", "0,1=1/4", "exact-ignored", 0},
    {"ROWS\nLAZYCONS\n G a\nUSERCUTS\n G b\nCOLUMNS\nENDATA", "", "rows [0,inf] [-inf,inf]",
     "cuts-ignored", 5},
    {LP "user cuts\n x <= 1\nend", "", "rows [-inf,inf]", "cuts-ignored", 5},
    {LP " x + 2 <= 10\nend", "", "b 0=-8", "left-constant", 4},
    {"\\Problem name:\n" LP "bounds\nx <= -1\n x Free\nend", "", "x [-inf,-1]", "free-below", 7},
    {LP "integers\n x\nend", "", "x [0,inf]i", "integers-unbounded", 5},
    {LP "bounds\n x <= 5\nbinary\n x\nend", "", "x [0,1]i", "binary-cut", 5},
    {LP "bounds\n 0 <= x <= 1\nbinary\n x\nend", "", "x [0,1]i", "", 0},
    {LP "end\nwritten by hand", "", "c 0=1", "tail-ignored", 5},
    {LP " [ 3 x ^ 2 ]/2 <= 1\nend", "", "Q0 0,0=3", "", 0},
    {"min x\n\\* constant term = 1 *\\\nst\nend", "", "min 0", "constant-comment-ignored", 2},
    {LP " a_24-01-02 >= 1\nend", "", "A 0,1=1\nb 0=-1", "hyphens-join", 4},
    {LP " x-y >= 1\nbounds\n x-y <= 4\nend", "", "x [0,inf] [0,4]", "hyphens-join", 4},
    {LP " row-a: x >= 1\nend", "", "A 0,0=1", "hyphens-join", 4},
    {"\\ LP format - for model browsing. Use MPS\n" LP " x-x >= 1\nend", "", "A 0,1=1",
     "hyphens-join", 5},
    {LP " x-y >= 1\n y <= 1\nend", "", "0,1=-1", "hyphens-subtract", 4},
    {LP " x-y+z >= 1\nend", "", "0,1=-1", "hyphens-subtract", 4},
    {LP " x-y >= 1\nend", "hyphens-subtract", "0,1=-1", "hyphens-subtract", 4},
    {LP " x1e-2 >= 1\nend", "hyphens-join", "b 0=-1", "hyphens-join", 4},
    {LP " 1e-2 x -y[1,-2] >= 1.5D-01\nSemi-Continuous\nend", "", "0,1=-1", "", 0},
    {SDPA "2 1 1 1 1\n*INTEGER\n*2\n", "", "[-inf,inf] [-inf,inf]i", "sdpa-sections", 0},
    {SDPA "2 1 1 1 1\n*INTEGER\n*9\n", "sdpa-comments", "[-inf,inf]\n", "sdpa-comments", 0},
    {SDPA "2 1 1 1 1\n*RANK1\n*1\n", "", "[-inf,inf]\n", "rank-relaxed", 7},
    {"* integer\n" SDPA "*1\n2 1 1 1 1\n", "", "x [-inf,inf] ", "", 0},
    {SDPA, "", "A 0,0=1\n", "zero-last-matrix", 5},
};

static void each_choice_is_made_named_and_repeatable(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        vc_model *model = model_read_as(cases[k].text, cases[k].asked);
        char *spelling = spelling_of(model);
        char place[32];
        snprintf(place, sizeof place, "f:%d: warning: ", cases[k].line);
        const char *notes = model->notes ? model->notes : "";
        vc_reading_words made = vc_reading_text(model->reading);
        if (!strstr(spelling, cases[k].part) || strcmp(made.text, cases[k].made) != 0 ||
            (cases[k].line > 0 ? !strstr(notes, place) : *notes != 0)) {
            fail_msg("%s\ngave\n%s\nunder '%s': %s", cases[k].text, spelling, made.text, notes);
        }
        vc_model *again = model_read_as(cases[k].text, made.text);
        assert_int_equal(again->reading.choices, model->reading.choices);
        assert_same_model(again, model);
        vc_model_free(model);
        free(spelling);
    }
}

static void doubt_is_refused(void **state) {
    (void)state;
    assert_refusal(LP " x-1 >= 1\nend", VC_BAD_INPUT, 4, "'x-1' could be");
    assert_refusal(LP " new-york + x >= 1\nend", VC_BAD_INPUT, 4, "hyphens-join");
    assert_refusal(LP "bounds\n x <= 1\n x free\nend", VC_BAD_INPUT, 6, "duplicate upper");
    assert_refusal(LP " 2\xC2\xA0x >= 1\nend", VC_BAD_INPUT, 4, "invisible");
    assert_refusal(LP " end + x\nend", VC_BAD_INPUT, 4, "after End");
    assert_refusal(MPS "BOUNDS\n UP s x 1e-400\nENDATA", VC_LIMIT, 9, "limits");
    assert_refusal(MPS "*EXACT 1/3\n y r .33\nENDATA", VC_BAD_INPUT, 9, "*EXACT");
    assert_refusal(MPS "QCMATRIX r\n x x 3\n x x 2\nENDATA", VC_BAD_INPUT, 10, "duplicate");
    assert_refusal(SDPA "*INTEGER\n*3\n", VC_BAD_INPUT, 7, "range 1 to 2");
    assert_refusal("2\n1\n-1\n1 1\n1 1 1 1 1\n", VC_BAD_INPUT, 5, "truncated");
    assert_refusal("2\n1\n-1\n1 0\n1 1 1 1 1", VC_BAD_INPUT, 5, "truncated");
    assert_refusal("6\n1\n-1\n1 0 0 0 0 0\n1 1 1 1 1\n", VC_BAD_INPUT, 5, "truncated");
}

static void a_model_is_read_anew_as_version_1_read_it(void **state) {
    (void)state;
    vc_model *model = model_of_text(LP " a-1-2 <= 1e20\n [ y^2 - x^2 ] <= 0\nend");
    vc_model *old = NULL;
    assert_int_equal(vc_model_reread(model, model->reading, &old, NULL), VC_OK);
    assert_null(old);
    assert_int_equal(vc_model_reread(model, vc_reading_of_version_1(), &old, NULL), VC_OK);
    vc_model_free(model);
    assert_spelling(old,
                    "min 0\nc 0=1\nx [0,inf] [0,inf] [0,inf]\nrows [-inf,0] [-inf,0]\nA 0,1=1\n"
                    "b 0=-100000000000000000003\nQ1 0,0=-2 2,2=2");
}

static void the_api_takes_and_gives_words(void **state) {
    (void)state;
    static const char text[] = MPS "RHS\n s cost 3\nENDATA";
    vc_problem *problem = NULL;
    vc_error error;
    assert_int_equal(
        vc_problem_parse_as("f", text, strlen(text), "minimise maximise", &problem, &error),
        VC_BAD_INPUT);
    assert_int_equal(vc_problem_parse_as("f", text, strlen(text), "max", &problem, &error),
                     VC_BAD_INPUT);
    assert_non_null(strstr(error.message, "'max'"));
    assert_int_equal(vc_problem_parse_as("f", text, strlen(text), "maximise", &problem, &error),
                     VC_OK);
    assert_string_equal(vc_problem_choice(problem, 0), "maximise");
    assert_string_equal(vc_problem_choice(problem, 1), "constant-negated");
    assert_null(vc_problem_choice(problem, 2));
    assert_non_null(strstr(vc_problem_warnings(problem), vc_choice_meaning("constant-negated")));
    vc_problem_free(problem);
    for (vc_choice choice = 0; choice < VC_CHOICE_COUNT; choice++) {
        assert_in_range(strlen(vc_choice_word(choice)), 1, 30);
    }
}

static void a_name_is_cut_between_characters(void **state) {
    (void)state;
    vc_model *model = model_of_text("min a\xE2\x82\xAC\xC3\xA9\nend");
    static const size_t lengths[] = {0, 1, 1, 1, 4, 4, 6, 6};
    for (size_t size = 1; size <= 8; size++) {
        char name[8];
        vc_model_name(model, false, 0, name, size);
        assert_int_equal(strlen(name), lengths[size - 1]);
    }
    vc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_choice_is_made_named_and_repeatable),
        cmocka_unit_test(doubt_is_refused),
        cmocka_unit_test(a_model_is_read_anew_as_version_1_read_it),
        cmocka_unit_test(the_api_takes_and_gives_words),
        cmocka_unit_test(a_name_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
