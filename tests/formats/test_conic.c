/* SDPA, CBF and SeDuMi. */
#include "formats/samples.h"

#include <string.h>

#define SDPA_SAMPLE                                                                                \
    "min 0\nc 0=3/2 1=-1/10\nx [-inf,inf] [-inf,inf]\nrows S3 [0,inf] [0,inf]\n"                   \
    "A 1,0=1/4 3,0=1 2,1=25\nb 0=3/2 4=-3"
/* Four lines, and seven. */
#define SDPA_START "1\n2\n2 -2\n1\n"
#define CBF_START "VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nF 2\n"

static void reads_sparse_and_dense_sdpa(void **state) {
    (void)state;
    vc_model *model = sample_model("sparse.dat-s");
    char name[64];
    vc_model_name(model, true, 4, name, sizeof name);
    assert_string_equal(name, "block 2 entry (2,2)");
    assert_spelling(model, SDPA_SAMPLE);
    assert_spelling(sample_model("dense.dat"), SDPA_SAMPLE);
    assert_spelling(
        model_of_text("2\n2\n2 -2\n1.5\n-.1\n-1.5 0 0 0 0 3\n0 .25 .25 0 1 0\n0 0 0 25 0 0"),
        SDPA_SAMPLE);
    assert_spelling(model_of_text("2=m\n2 blocks\n{2,-2}\n15d-1 -1/10\n* comment\n{2,1,2,2,25}\n"
                                  "{1,1,2,1,.25} * lower\n1 2 1 1 +1\n0 1 1 1 -1.5\n0 2 2 2 3."),
                    SDPA_SAMPLE);
}

static void refuses_doubtful_sdpa(void **state) {
    (void)state;
    assert_refusal(SDPA_START "1 1 1 2 1\n1 1 2 1 1\n", VC_BAD_INPUT, 6, "duplicate");
    assert_refusal(SDPA_START "1 1 1 1 1,5\n", VC_BAD_INPUT, 5, "decimal comma");
    assert_refusal("1\n1\n2\n1,5\n1 1 1 1 1\n", VC_BAD_INPUT, 4, "decimal comma");
    assert_refusal(SDPA_START "1 2 1 2 1\n", VC_BAD_INPUT, 5, "diagonal");
    assert_refusal(SDPA_START "1 1 3 1 1\n", VC_BAD_INPUT, 5, "range 1 to 2");
    assert_refusal(SDPA_START "0 1 1 1 1\n", VC_BAD_INPUT, 5, "truncated");
    assert_refusal(SDPA_START "1 1 1 1 1\n1 1 2 2", VC_BAD_INPUT, 6, "truncated");
    assert_refusal(SDPA_START "{{{0,1},\n{2,0}}", VC_BAD_INPUT, 6, "not symmetric");
    assert_refusal("1\n1\n-5\n1\n{0,1,1,1,1}\n{1,1,1,1,1}\n", VC_BAD_INPUT, 4, "both");
}

static void reads_every_cone_and_section_of_cbf(void **state) {
    (void)state;
    assert_spelling(sample_model("cones.cbf"),
                    "max -7\nc 0=-1/10 10=-3\nx [-inf,inf] [0,inf]i QR2 EXP3 POW*2:1/2 S3\n"
                    "rows [0,0] [-inf,0] Q2 EXP*3 POW3:1:3 S3\n"
                    "A 11,1=6 9,8=4 0,9=2 1,10=6\nb 2=5 12=8");
}

static void refuses_doubtful_cbf(void **state) {
    (void)state;
    assert_refusal(CBF_START "OBJACOORD\n2\n0 1\n0 2\n", VC_BAD_INPUT, 11, "duplicate");
    assert_refusal(CBF_START "OBJACOORD\n2\n0 1\n", VC_BAD_INPUT, 10, "truncated");
    assert_refusal(CBF_START "OBJACOORD\n1\n0 1\n1 1\n", VC_BAD_INPUT, 11, "count too small");
    assert_refusal(CBF_START "OBJACOORD\n1\n2 1\n", VC_BAD_INPUT, 10, "range 0 to 1");
    assert_refusal(CBF_START "OBJACOORD\n0\nCON\n0 0\n", VC_BAD_INPUT, 10, "must precede");
    assert_refusal(CBF_START "CON\n1 1\nL= 1\n", VC_BAD_INPUT, 10, "truncated");
    assert_refusal(CBF_START "CON\n3 1\nL= 2\n", VC_BAD_INPUT, 10, "add up to 2");
    assert_refusal(CBF_START "CON\n4 1\nEXP 4\n", VC_BAD_INPUT, 10, "size");
    assert_refusal(CBF_START "CON\n3 1\n@0:POW 3\n", VC_BAD_INPUT, 10, "none is declared");
    assert_refusal(CBF_START "CON\n3 1\nSVECPSD 3\n", VC_UNSUPPORTED, 10, "SVECPSD");
    assert_refusal(CBF_START "CHANGE\n", VC_UNSUPPORTED, 8, "CHANGE");
    assert_refusal("VER\n3\nVAR\n1 1\nF 1\n", VC_BAD_INPUT, 5, "OBJSENSE");
}

static void reads_sedumi_in_either_orientation(void **state) {
    (void)state;
    static const char expected[] = "min 0\nc 0=1 7=4\nx [-inf,inf] [0,inf] Q2 QR2 S3\n"
                                   "rows [0,0] [0,0]\nA 0,0=1 1,1=1/2 0,2=2 1,5=7 0,6=3 0,7=9 "
                                   "1,7=1 0,8=6\nb 0=-8";
    assert_spelling(sample_model("sedumi.mat"), expected);
    assert_spelling(sample_model("sedumi-compressed.mat"), expected);
    vc_model *model = NULL;
    vc_error error;
    assert_int_equal(vc_model_read(VC_TEST_DATA "/formats/sedumi-complex.mat", &model, &error),
                     VC_UNSUPPORTED);
    assert_non_null(strstr(error.message, "K.scomplex"));
}

/* Blocks: s of orders 2 and 1, q, l and u. The matrices were scaled as SDPT3's svec does it. */
static void reads_sdpt3(void **state) {
    (void)state;
    vc_model *model = sample_model("sdpt3.mat");
    assert_string_equal(vc_reading_text(model->reading).text, "root-two-undone");
    assert_spelling(model, "min 0\nc 0=1 1=4 2=3 3=4 4=5 6=6 7=7\nx S3 S1 Q2 [0,inf] [-inf,inf]\n"
                           "rows [0,0] [0,0]\nA 0,0=1 0,1=14 1,1=-3/2 1,2=2 0,3=5 1,4=1 0,5=2 "
                           "0,6=3 1,7=4\nb 0=-8 1=-9");
}

static void passes_over_other_fields_of_k(void **state) {
    (void)state;
    vc_model *model = sample_model("yalmip-k-sos.mat");
    assert_string_equal(vc_reading_text(model->reading).text, "fields-ignored");
    assert_spelling(model, "min 0\nc 0=2 1=2 2=2\nx S3\nrows [0,0]\nA 0,0=1 0,2=1\nb 0=-1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_sparse_and_dense_sdpa),
        cmocka_unit_test(refuses_doubtful_sdpa),
        cmocka_unit_test(reads_every_cone_and_section_of_cbf),
        cmocka_unit_test(refuses_doubtful_cbf),
        cmocka_unit_test(reads_sedumi_in_either_orientation),
        cmocka_unit_test(reads_sdpt3),
        cmocka_unit_test(passes_over_other_fields_of_k),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
