/* Files as people save them: each gives the clean file's model, or an error. */
#include "formats/samples.h"

#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { ROOM = 8192 };

static vc_code parse_like(const char *bytes, size_t length, const vc_model *expected) {
    /* An exact copy lets the sanitizer see a read past the end. */
    char *copy = VC_NEW(char, length);
    assert_non_null(copy);
    memcpy(copy, bytes, length);
    vc_model *model = NULL;
    vc_error error = {""};
    vc_code code = vc_model_parse("f", copy, length, &model, &error);
    free(copy);
    if (code == VC_OK) {
        assert_same_model(model, expected);
    } else {
        assert_memory_equal(error.message, "f:", 2);
    }
    return code;
}

static size_t replaced(const char *text, char old, const char *with, char *out) {
    size_t length = 0;
    for (; *text; text++) {
        length += (size_t)(*text == old ? sprintf(out + length, "%s", with)
                                        : sprintf(out + length, "%c", *text));
    }
    return length;
}

static size_t widened(const char *text, int width, bool big_endian, bool mark, char *out) {
    size_t length = 0;
    for (uint32_t unit = mark ? 0xFEFF : (uint32_t)*text++; unit; unit = (uint32_t)*text++) {
        for (int k = 0; k < width; k++) {
            out[length++] = (char)(unit >> 8 * (big_endian ? width - 1 - k : k));
        }
    }
    return length;
}

static size_t gzipped(const char *bytes, size_t length, char *out) {
    z_stream stream = {.next_in = (Bytef *)bytes,
                       .avail_in = (uInt)length,
                       .next_out = (Bytef *)out,
                       .avail_out = ROOM / 2};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return stream.total_out;
}

static void for_each_sample(void (*check)(const char *name, vc_bytes, const vc_model *)) {
    for (const char *const *name = text_samples; *name; name++) {
        vc_bytes bytes = sample_bytes(*name);
        vc_model *model = sample_model(*name);
        check(*name, bytes, model);
        vc_model_free(model);
        free(bytes.data);
    }
}

static void check_spacing(const char *name, vc_bytes bytes, const vc_model *model) {
    static const char *const line_ends[] = {"\r\n", "\r", "\n\n", " \t\n", "\r\r\n"};
    char text[ROOM];
    for (size_t k = 0; k < sizeof line_ends / sizeof *line_ends; k++) {
        size_t length = replaced(bytes.data, '\n', line_ends[k], text);
        assert_int_equal(parse_like(text, length, model), VC_OK);
    }
    assert_int_equal(parse_like(bytes.data, bytes.length - 1, model), VC_OK);
    vc_code code = parse_like(text, replaced(bytes.data, ' ', "\t", text), model);
    assert_int_equal(code, strcmp(name, "fixed.mps") == 0 ? VC_BAD_INPUT : VC_OK);
}

static void line_ends_and_tabs_do_not_matter(void **state) {
    (void)state;
    for_each_sample(check_spacing);
}

static void check_case(const char *name, vc_bytes bytes, const vc_model *model) {
    (void)name;
    for (size_t k = 0; k < bytes.length; k++) {
        char letter = (char)(bytes.data[k] | 0x20);
        bytes.data[k] = (char)(bytes.data[k] ^ (letter >= 'a' && letter <= 'z' ? 0x20 : 0));
    }
    assert_int_equal(parse_like(bytes.data, bytes.length, model), VC_OK);
}

static void letter_case_does_not_matter(void **state) {
    (void)state;
    for_each_sample(check_case);
}

static void check_encodings(const char *name, vc_bytes bytes, const vc_model *model) {
    (void)name;
    char text[ROOM];
    for (int form = 0; form < 8; form++) {
        size_t length = widened(bytes.data, form & 1 ? 4 : 2, form & 2, form & 4, text);
        assert_int_equal(parse_like(text, length, model), VC_OK);
        assert_int_equal(parse_like(text, length - 1, model), VC_BAD_INPUT);
    }
    size_t length = (size_t)sprintf(text, "\xEF\xBB\xBF%s\x1A", bytes.data);
    assert_int_equal(parse_like(text, length, model), VC_OK);
}

static void encodings_do_not_matter(void **state) {
    (void)state;
    for_each_sample(check_encodings);
}

static void check_gzip(const char *name, vc_bytes bytes, const vc_model *model) {
    (void)name;
    char packed[ROOM];
    size_t length = gzipped(bytes.data, 20, packed);
    length += gzipped(bytes.data + 20, bytes.length - 20, packed + length);
    assert_int_equal(parse_like(packed, length, model), VC_OK);
    length = gzipped(bytes.data, bytes.length, packed);
    for (size_t k = 0; k < length; k++) {
        assert_int_not_equal(parse_like(packed, k, model), VC_OK);
        packed[k] ^= 4;
        parse_like(packed, length, model);
        packed[k] ^= 4;
    }
}

static void damaged_gzip_is_never_misread(void **state) {
    (void)state;
    for_each_sample(check_gzip);
}

static void truncation_never_gives_a_smaller_problem(void **state) {
    (void)state;
    static const char *const names[] = {
        "bounds.mps", "quadratic.qps",        "fixed.mps", "bounds.lp", "dense.dat",
        "sedumi.mat", "sedumi-compressed.mat"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        vc_bytes bytes = sample_bytes(names[k]);
        vc_model *model = sample_model(names[k]);
        for (size_t length = 0; length < bytes.length; length++) {
            parse_like(bytes.data, length, model);
        }
        vc_model_free(model);
        free(bytes.data);
    }
}

static void names_and_messages_are_printable(void **state) {
    (void)state;
    vc_model *model = model_of_text("min \x1B\x07x + \xF0\x9F\x98\x80\xC2\x9B + \xED\xA0\nend");
    assert_string_equal(model->variables.names[0], "??x");
    assert_string_equal(model->variables.names[1], "\xF0\x9F\x98\x80?");
    assert_string_equal(model->variables.names[2], "\xC3\xAD\xC2\xA0");
    vc_model_free(model);
    assert_refusal("\x1B[2J", VC_BAD_INPUT, 1, "'?[2J'");
    assert_refusal("", VC_BAD_INPUT, 1, "empty");
}

static void reads_standard_input(void **state) {
    (void)state;
    vc_bytes bytes = sample_bytes("sedumi.mat");
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], bytes.data, bytes.length), bytes.length);
    close(ends[1]);
    assert_int_equal(dup2(ends[0], STDIN_FILENO), STDIN_FILENO);
    vc_model *model = NULL;
    vc_model *expected = sample_model("sedumi.mat");
    assert_int_equal(vc_model_read("-", &model, NULL), VC_OK);
    assert_same_model(model, expected);
    vc_model_free(expected);
    free(bytes.data);
    assert_int_equal(vc_model_read(VC_TEST_DATA, &model, NULL), VC_IO);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_ends_and_tabs_do_not_matter),
        cmocka_unit_test(letter_case_does_not_matter),
        cmocka_unit_test(encodings_do_not_matter),
        cmocka_unit_test(damaged_gzip_is_never_misread),
        cmocka_unit_test(truncation_never_gives_a_smaller_problem),
        cmocka_unit_test(names_and_messages_are_printable),
        cmocka_unit_test(reads_standard_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
