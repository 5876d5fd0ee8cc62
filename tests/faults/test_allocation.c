/* Whichever allocation fails, a call reports it, or succeeds with a true statement. Built with a
 * sanitizer, this also shows that no path leaks. */
#include "faults/failing.h"
#include "support/testing.h"
#include "vericone/vericone.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define OUTPUT VC_PROGRAMS "/tests/allocation-output"

typedef struct {
    const char *file;
    double value; /* the optimal one, to the nearest double */
    int digits;
} sample;

/* The work in progress. */
typedef struct {
    const sample *input;
    long failing;
    vc_error error;
    vc_problem *problem;
    vc_options *options;
    vc_result *result;
} trial;

static bool succeeds(trial *run, vc_code code) {
    if (code != VC_OK && (run->failing < 0 || code != VC_NO_MEMORY || !*run->error.message)) {
        fail_msg("%s, allocation %ld: code %d, '%s'", run->input->file, run->failing, code,
                 run->error.message);
    }
    *run->error.message = 0;
    return code == VC_OK;
}

static bool start(trial *run, const void *input, long failing) {
    *run = (trial){.input = input, .failing = failing, .options = vc_options_new()};
    char path[4096];
    snprintf(path, sizeof path, VC_TEST_DATA "/%s", run->input->file);
    return run->options && vc_options_set_digits(run->options, run->input->digits) == VC_OK &&
           succeeds(run, vc_problem_read(path, &run->problem, &run->error));
}

static void check_and_drop_result(trial *run) {
    if (run->result) {
        assert_true(vc_result_lower(run->result) <= run->input->value);
        assert_true(vc_result_upper(run->result) >= run->input->value);
        assert_non_null(strstr(vc_result_json(run->result), "\"seconds\""));
        assert_true(*vc_result_report(run->result) != 0);
    }
    vc_result_free(run->result);
    run->result = NULL;
}

static void finish(trial *run) {
    check_and_drop_result(run);
    vc_options_free(run->options);
    vc_problem_free(run->problem);
    unlink(OUTPUT);
}

static void read_and_write(const void *input, long failing) {
    trial run;
    if (start(&run, input, failing)) {
        bool written = succeeds(&run, vc_problem_write(run.problem, OUTPUT, &run.error));
        assert_int_equal(written, access(OUTPUT, F_OK) == 0);
    }
    finish(&run);
}

static void solve_and_check(const void *input, long failing) {
    trial run;
    vc_theorem *theorem = NULL;
    if (start(&run, input, failing) &&
        succeeds(&run, vc_solve(run.problem, run.options, &run.result, &run.error)) &&
        vc_result_status(run.result) != VC_UNKNOWN &&
        succeeds(&run, vc_result_write_certificate(run.result, OUTPUT, &run.error))) {
        succeeds(&run, vc_check(run.problem, OUTPUT, 9, &theorem, &run.error));
    }
    vc_theorem_free(theorem);
    finish(&run);
}

static void stay_in_memory(const void *input, long failing) {
    trial run;
    vc_theorem *theorem = NULL;
    char *text = NULL;
    char *ends[2] = {NULL, NULL};
    if (start(&run, input, failing) &&
        succeeds(&run, vc_solve(run.problem, run.options, &run.result, &run.error)) &&
        vc_result_status(run.result) == VC_OPTIMAL &&
        succeeds(&run, vc_result_certificate(run.result, &text, &run.error)) &&
        succeeds(&run,
                 vc_check_text(run.problem, text, strlen(text), NULL, &theorem, &run.error))) {
        succeeds(&run, vc_result_enclosure_text(run.result, VC_SPACE_VARIABLES, ends, ends + 1, 1,
                                                &run.error));
    }
    vc_text_free(ends[0]);
    vc_text_free(ends[1]);
    vc_text_free(text);
    vc_theorem_free(theorem);
    finish(&run);
}

static void certify(const void *input, long failing) {
    trial run;
    vc_solution *solution = NULL;
    if (start(&run, input, failing) &&
        succeeds(&run, vc_solve(run.problem, run.options, &run.result, &run.error)) &&
        succeeds(&run, vc_result_write_solution(run.result, OUTPUT, &run.error)) &&
        succeeds(&run, vc_solution_read(run.problem, OUTPUT, &solution, &run.error))) {
        check_and_drop_result(&run);
        succeeds(&run, vc_certify(solution, run.options, &run.result, &run.error));
    }
    vc_solution_free(solution);
    finish(&run);
}

static void classify(const void *input, long failing) {
    trial run;
    if (start(&run, input, failing)) {
        succeeds(&run, vc_classify(run.problem, run.options, &run.result, &run.error));
    }
    finish(&run);
}

static void exercise(void (*work)(const void *, long), const sample *samples) {
    int failures = 0;
    for (; samples->file; samples++) {
        failures += fail_each_allocation(work, samples);
    }
    assert_true(failures > 0);
}

static void reading_and_writing(void **state) {
    (void)state;
    exercise(read_and_write, (sample[]){{.file = "formats/bounds.mps"},
                                        {.file = "formats/fixed.mps"},
                                        {.file = "formats/quadratic.qps"},
                                        {.file = "formats/bounds.lp"},
                                        {.file = "formats/cones.cbf"},
                                        {.file = "formats/sparse.dat-s"},
                                        {.file = "formats/dense.dat"},
                                        {.file = "formats/sedumi-compressed.mat"},
                                        {0}});
}

static void solving_and_checking(void **state) {
    (void)state;
    exercise(solve_and_check, (sample[]){{"traps/ranges.mps", -9.5, 9},
                                         {"traps/barely-infeasible.mps", INFINITY, 9},
                                         {"traps/sqrt2.dat-s", -M_SQRT2, 20},
                                         {"traps/singular.dat-s", 1, 9},
                                         {"traps/rotated.cbf", 2.25, 9},
                                         {"traps/hilbert.mps", 1, 9},
                                         {"pathological/b-duality-gap.cbf", 0, 6},
                                         {"pathological/g-weakly-infeasible.cbf", INFINITY, 6},
                                         {"traps/exp-e.cbf", M_E, 6},
                                         {"pathological/d-improving-ray.cbf", -INFINITY, 9},
                                         {0}});
    exercise(stay_in_memory, (sample[]){{"forged/half-line.lp", 1, 9}, {0}});
}

static void certifying(void **state) {
    (void)state;
    exercise(certify,
             (sample[]){{"traps/maximize.mps", 2.8, 9}, {"traps/sqrt2.dat-s", -M_SQRT2, 6}, {0}});
}

static void classifying(void **state) {
    (void)state;
    exercise(classify, (sample[]){{"pathological/a-solvable.cbf", 1, 6},
                                  {"pathological/f-strongly-infeasible.cbf", INFINITY, 6},
                                  {0}});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_and_writing),
        cmocka_unit_test(solving_and_checking),
        cmocka_unit_test(certifying),
        cmocka_unit_test(classifying),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
