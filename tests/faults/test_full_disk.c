/* When the disk fills, writing reports it, the old file survives, and nothing is left behind. */
#include "support/testing.h"
#include "vericone/vericone.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define OUTPUT VC_PROGRAMS "/tests/full-disk"

enum { PROBLEM, CERTIFICATE, SOLUTION, KIND_COUNT };

static vc_problem *problem;
static vc_result *result;

static int solve(void **unused) {
    (void)unused;
    return vc_problem_read(VC_TEST_DATA "/traps/maximize.mps", &problem, NULL) != VC_OK ||
           vc_solve(problem, NULL, &result, NULL) != VC_OK;
}

static int release(void **unused) {
    (void)unused;
    vc_result_free(result);
    vc_problem_free(problem);
    return 0;
}

static void assert_write_fails(int kind, const char *path, rlim_t room) {
    struct rlimit old;
    vc_error error = {""};
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &old), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, old.rlim_max}), 0);
    vc_code code = kind == PROBLEM       ? vc_problem_write(problem, path, &error)
                   : kind == CERTIFICATE ? vc_result_write_certificate(result, path, &error)
                                         : vc_result_write_solution(result, path, &error);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &old), 0);
    assert_int_equal(code, VC_IO);
    assert_non_null(strstr(error.message, path));
}

static size_t count_outputs(void) {
    glob_t found = {0};
    size_t count = glob(OUTPUT "*", 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static void no_partial_file_appears(void **state) {
    (void)state;
    unlink(OUTPUT);
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        assert_write_fails(kind, OUTPUT, 40);
        assert_int_equal(count_outputs(), 0);
    }
}

static void the_old_file_survives(void **state) {
    (void)state;
    FILE *file = fopen(OUTPUT, "w");
    assert_true(file && fputs("old", file) >= 0 && fclose(file) == 0);
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        char text[8] = "";
        assert_write_fails(kind, OUTPUT, 40);
        assert_int_equal(count_outputs(), 1);
        file = fopen(OUTPUT, "r");
        assert_true(file && fgets(text, sizeof text, file) && fclose(file) == 0);
        assert_string_equal(text, "old");
    }
    unlink(OUTPUT);
}

static void a_full_device_and_a_missing_folder_are_reported(void **state) {
    (void)state;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        assert_write_fails(kind, "/dev/full", 1 << 20);
        assert_write_fails(kind, OUTPUT "/missing/file", 1 << 20);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_partial_file_appears),
        cmocka_unit_test(the_old_file_survives),
        cmocka_unit_test(a_full_device_and_a_missing_folder_are_reported),
    };
    return cmocka_run_group_tests(tests, solve, release);
}
