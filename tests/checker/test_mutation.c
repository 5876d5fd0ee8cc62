/* The program on stored certificates of version 1, and on damaged copies of them. */
#include "certificate/files.h"
#include "check/check.h"
#include "formats/read.h"
#include "support/testing.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROBLEM VC_TEST_DATA "/certificates/disc.mps"
#define SAMPLE VC_TEST_DATA "/certificates/disc-version-1.cert"
#define FAMILY VC_TEST_DATA "/certificates/disc-family-version-1.cert"

enum { TEXT_SIZE = 4096 };

static char scratch[] = "/tmp/vericone-mutation-XXXXXX";

static size_t read_all(FILE *file, char *text) {
    assert_non_null(file);
    size_t length = fread(text, 1, TEXT_SIZE - 1, file);
    text[length] = '\0';
    return length;
}

static size_t load(const char *path, char *text) {
    FILE *file = fopen(path, "rb");
    size_t length = read_all(file, text);
    fclose(file);
    return length;
}

static void store(const char *text, size_t length) {
    remove(scratch); /* a new file is much faster than a truncated one */
    FILE *file = fopen(scratch, "wbx");
    assert_int_equal(fwrite(text, 1, length, file), length);
    fclose(file);
}

static void expect_run(const char *arguments, int status, const char *words) {
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "'" VC_PROGRAMS "/vericone-check' %s 2>&1", arguments);
    FILE *output = popen(text, "r");
    read_all(output, text);
    int result = pclose(output);
    if (!WIFEXITED(result) || WEXITSTATUS(result) != status || !strstr(text, words)) {
        fail_msg("wanted status %d and \"%s\", but got: %s", status, words, text);
    }
}

static vc_code check_scratch(const vc_model *problem, vc_error *error) {
    vc_certificate certificate;
    vc_model *family = NULL;
    vc_code code = vc_certificate_read(scratch, problem, &certificate, &family, error);
    if (code == VC_OK) {
        code = vc_check_certificate(family ? family : problem, &certificate, error);
    }
    vc_certificate_clear(&certificate);
    vc_model_free(family);
    return code;
}

static void the_program_states_the_theorem(void **state) {
    (void)state;
    expect_run("'" PROBLEM "' '" SAMPLE "'", 0, "at least -2.5.");
    expect_run("'" PROBLEM "' '" SAMPLE "'", 0, "at most -1.875.");
    expect_run("'" PROBLEM "' '" FAMILY "'", 0, "every problem of the family");
    expect_run("'" VC_TEST_DATA "/traps/third.mps' '" SAMPLE "'", 1, "another problem");
    expect_run("'" PROBLEM "' '" PROBLEM "'", 1, "expected \"vericone-certificate\"");
    expect_run("'" PROBLEM "' '" SAMPLE ".absent'", 2, ".absent");
    expect_run("'" PROBLEM "'", 2, "Usage");
    expect_run("--help", 0, "Usage");
    expect_run("--version", 0, VC_VERSION);
}

static void every_truncation_is_refused(void **state) {
    char text[TEXT_SIZE];
    size_t length = load(SAMPLE, text);
    for (size_t kept = 0; kept <= length; kept++) {
        store(text, kept);
        vc_error error;
        if (kept + 1 >= length) {
            assert_int_equal(check_scratch(*state, &error), VC_OK);
        } else {
            assert_int_equal(check_scratch(*state, &error), VC_BAD_INPUT);
            assert_non_null(strstr(error.message, "truncated"));
        }
    }
}

static void each_change_is_refused_with_its_reason(void **state) {
    static const struct {
        const char *path, *old, *new, *reason;
    } changes[] = {
        {SAMPLE, "certificate 1", "certificate 3", "version 1"},
        {SAMPLE, "upper -15/8", "upper -1875000000000000000001/1000000000000000000000", "tighter"},
        {SAMPLE, "lower -5/2", "lower -2499999999999999999999/1000000000000000000000", "tighter"},
        {SAMPLE, "lower -5/2", "infeasible", "may press on an infinite bound"},
        {SAMPLE, "lower -5/2", "lower -5/2 strict", "may be strict"},
        {SAMPLE, "lower -5/2", "lower 1/0", "expected a number"},
        {SAMPLE, "lower -5/2", "lower -0x1p999999999", "expected a number"},
        {SAMPLE, "upper -15/8 strict", "ray", "may curve along the ray"},
        {SAMPLE, "radius 1/64", "radius 1/1024", "not proven solvable"},
        {SAMPLE, "radius 1/64", "radius -1/64", "not proven solvable"},
        {SAMPLE, "radius 1/64", "radius 1/8", "row disc: not proven within"},
        {SAMPLE, "roles\n2*1", "roles\n2*0", "not proven solvable"},
        {SAMPLE, "roles\n2*1", "roles\n3*1", "a run that fits"},
        {SAMPLE, "roles\n2*1", "roles\n2 1", "no finite value"},
        {SAMPLE, "held 1\n1 0 0\nimplied 1\n2 1 1 2", "", "row line: not proven within"},
        {SAMPLE, "held 1\n1 0 0", "held 2 1 0 0 1 0 0", "not proven solvable"},
        {SAMPLE, "held 1\n1 0 0", "held 1 0 1 0", "cannot be held"},
        {SAMPLE, "2 1 1 2\n", "2 1 1 3\n", "not the stated combination"},
        {SAMPLE, "2 1 1 2\n", "2 1 2 1\n", "is not held"},
        {SAMPLE, "doubles 2", "doubles 2000000000", "expected an integer"},
        {SAMPLE, "-1 0 0 1/2 1/2", "1 0 0 -1/2 -1/2", "disc is not proven convex"},
        {SAMPLE, "kept 2\n0 1", "kept 1\n0", "not proven convex"},
        {SAMPLE, "kept 2\n0 1\ndependent 0", "kept 1 0 dependent 1 1 1 0 1", "not proven convex"},
        {SAMPLE, "\nend", "\nend end", "nothing after"},
        {FAMILY, "objective relative 0x1p-20", "objective relative 0x1p-1", "claim 1"},
        {FAMILY, "interval 0 -1 0x1p-10", "interval 0 -1 0x1p0", "tighter"},
        {FAMILY, "interval 0 -1 0x1p-10", "interval 0 -1 -0x1p0", "not negative"},
    };
    for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
        char text[TEXT_SIZE];
        char changed[2 * TEXT_SIZE];
        load(changes[k].path, text);
        const char *place = strstr(text, changes[k].old);
        assert_non_null(place);
        snprintf(changed, sizeof changed, "%.*s%s%s", (int)(place - text), text, changes[k].new,
                 place + strlen(changes[k].old));
        store(changed, strlen(changed));
        vc_error error = {""};
        if (check_scratch(*state, &error) == VC_OK || !strstr(error.message, changes[k].reason)) {
            fail_msg("change %zu: \"%s\"", k, error.message);
        }
    }
}

static void a_certificate_must_claim_something(void **state) {
    vc_certificate empty = {0};
    assert_int_equal(vc_certificate_write(scratch, *state, &empty, NULL), VC_OK);
    vc_error error;
    assert_int_equal(check_scratch(*state, &error), VC_UNPROVEN);
    assert_non_null(strstr(error.message, "claims nothing"));
}

/* The optimal value is -2. */
static void no_damaged_certificate_proves_a_falsehood(void **state) {
    static const char alphabet[] = "0123456789-/* \np";
    test_random random = {4};
    int accepted = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[TEXT_SIZE];
        size_t length = load(trial % 2 ? SAMPLE : FAMILY, text);
        for (int left = random_between(&random, 1, 2); left > 0; left--) {
            text[random_between(&random, 95, (int)length - 1)] =
                alphabet[random_between(&random, 0, sizeof alphabet - 2)];
        }
        store(text, length);
        if (check_scratch(*state, NULL) != VC_OK) {
            continue;
        }
        vc_certificate certificate;
        vc_model *family = NULL;
        assert_int_equal(vc_certificate_read(scratch, *state, &certificate, &family, NULL), VC_OK);
        for (int k = 0; k < certificate.claim_count; k++) {
            int side = mpq_cmp_si(certificate.claims[k]->bound, -2, 1);
            assert_true(certificate.claims[k]->goal == VC_GOAL_UPPER ? side >= 0 : side <= 0);
        }
        accepted++;
        vc_certificate_clear(&certificate);
        vc_model_free(family);
    }
    assert_true(accepted > 30);
}

static int set_up(void **state) {
    vc_model *problem = NULL;
    int descriptor = mkstemp(scratch);
    bool ready = descriptor >= 0 && vc_model_read(PROBLEM, &problem, NULL) == VC_OK;
    *state = problem;
    return ready ? close(descriptor) : -1;
}

static int tear_down(void **state) {
    vc_model_free(*state);
    return remove(scratch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_program_states_the_theorem),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(each_change_is_refused_with_its_reason),
        cmocka_unit_test(a_certificate_must_claim_something),
        cmocka_unit_test(no_damaged_certificate_proves_a_falsehood),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
