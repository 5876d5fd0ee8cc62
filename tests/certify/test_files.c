/* Files that the solvers wrote for the problems in tests/data. The .mat files are from SciPy.
 * MOSEK's were given their points and statuses, and those of MIPLIB and SDPA-GMP are imitations. */
#include "support/testing.h"
#include "vericone/vericone.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SOLUTIONS VC_TEST_DATA "/solutions/"
#define TRAPS VC_TEST_DATA "/traps/"
#define ROOT_8 2.8284271247461903

typedef struct {
    const char *problem, *solution;
    double optimum;
    vc_verdict verdict;
    int digits; /* that the points prove by themselves; -1 if they do not give the verdict */
} sample;

static const sample samples[] = {
    {SOLUTIONS "blocks.dat-s", SOLUTIONS "blocks.csdp", ROOT_8, VC_CONFIRMED, 7},
    {SOLUTIONS "blocks.dat-s", SOLUTIONS "blocks.dsdp", ROOT_8, VC_CONFIRMED, 6},
    {SOLUTIONS "blocks.dat-s", SOLUTIONS "blocks.sdpa", ROOT_8, VC_CONFIRMED, 3},
    {SOLUTIONS "blocks.dat-s", SOLUTIONS "blocks.vericone", ROOT_8, VC_CONFIRMED, 15},
    {SOLUTIONS "blocks.dat-s", SOLUTIONS "blocks-solution.mat", ROOT_8, VC_CONFIRMED, 9},
    {SOLUTIONS "eigenvalue.mat", SOLUTIONS "eigenvalue-solution.mat", 3, VC_CONFIRMED, 9},
    {SOLUTIONS "infeasible.dat-s", SOLUTIONS "infeasible.csdp", INFINITY, VC_CONFIRMED, 0},
    {SOLUTIONS "infeasible.dat-s", SOLUTIONS "infeasible.sdpa", INFINITY, VC_CONFIRMED, 0},
    {SOLUTIONS "unbounded.dat-s", SOLUTIONS "unbounded.csdp", -INFINITY, VC_CONFIRMED, 0},
    {SOLUTIONS "unbounded.dat-s", SOLUTIONS "unbounded.sdpa", -INFINITY, VC_CONFIRMED, 0},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.glpk", 130.0 / 3, VC_CONFIRMED, 9},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.glpk-interior", 130.0 / 3, VC_CONFIRMED, 7},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.glpk-table", 130.0 / 3, VC_CONFIRMED, 5},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.clp", 130.0 / 3, VC_CONFIRMED, -1},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.clp-all", 130.0 / 3, VC_CONFIRMED, 7},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.cbc-rows", 130.0 / 3, VC_CONFIRMED, 7},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.highs", 130.0 / 3, VC_CONFIRMED, 9},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.highs-table", 130.0 / 3, VC_CONFIRMED, 5},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.highs-glpk", 130.0 / 3, VC_CONFIRMED, 9},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.highs-glpk-table", 130.0 / 3, VC_CONFIRMED, 5},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.highs-sparse", 130.0 / 3, VC_CONFIRMED, -1},
    {SOLUTIONS "blend.mps", SOLUTIONS "blend.vericone", 130.0 / 3, VC_CONFIRMED, 8},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.glpk", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.cbc", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.gurobi.json", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.gurobi.sol", 52711.0 / 480, VC_CONFIRMED, -1},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.cplex.sol", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.scip.sol", 52711.0 / 480, VC_CONFIRMED, -1},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.scip-exact.sol", 52711.0 / 480, VC_CONFIRMED, -1},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.miplib.sol", 52711.0 / 480, VC_CONFIRMED, -1},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.qsopt.sol", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.mosek.bas", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.xpress-all.slx", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.xpress.asc", 52711.0 / 480, VC_CONFIRMED, 9},
    {SOLUTIONS "mix.lp", SOLUTIONS "mix.xpress.prt", 52711.0 / 480, VC_CONFIRMED, 6},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.gurobi.json", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.cplex-pool.sol", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.scip.sol", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.xpress.slx", -1.5, VC_UNDECIDED, 0},
    {SOLUTIONS "crates.mps", SOLUTIONS "crates.mosek.int", -1.5, VC_CONFIRMED, 0},
    {SOLUTIONS "unbounded.lp", SOLUTIONS "unbounded.qsopt.sol", -INFINITY, VC_CONFIRMED, -1},
    {SOLUTIONS "unbounded.lp", SOLUTIONS "unbounded.scip.sol", -INFINITY, VC_CONFIRMED, -1},
    {SOLUTIONS "unbounded.lp", SOLUTIONS "unbounded.gurobi.json", -INFINITY, VC_CONFIRMED, -1},
    {SOLUTIONS "root-two.dat-s", SOLUTIONS "root-two.sdpa-gmp-mock.txt", ROOT_8 / 2, VC_CONFIRMED,
     15},
    {TRAPS "maximize.mps", SOLUTIONS "maximize.highs", 2.8, VC_CONFIRMED, 9},
    {TRAPS "maximize.mps", SOLUTIONS "maximize.clp", 2.8, VC_CONFIRMED, 9},
    {TRAPS "both-infeasible.mps", SOLUTIONS "both-infeasible.highs", INFINITY, VC_CONFIRMED, -1},
    {TRAPS "cancellation.mps", SOLUTIONS "cancellation.glpk", 1, VC_REFUTED, 0}};

enum { SAMPLE_COUNT = sizeof samples / sizeof *samples };

static vc_code certify_file(const char *problem_path, const char *path, bool with_ipm,
                            vc_result **result, vc_error *error) {
    vc_problem *problem = NULL;
    vc_solution *solution = NULL;
    vc_options *options = vc_options_new();
    vc_options_set_ipm_allowed(options, with_ipm);
    assert_int_equal(vc_problem_read(problem_path, &problem, error), VC_OK);
    vc_code code = vc_solution_read(problem, path, &solution, error);
    vc_problem_free(problem);
    if (code == VC_OK) {
        assert_int_equal(vc_certify(solution, options, result, error), VC_OK);
    }
    vc_solution_free(solution);
    vc_options_free(options);
    return code;
}

/* The optimum is rounded to nearest, and the ends outward. */
static void expect_enclosed(const vc_result *result, double optimum) {
    assert_true(vc_result_lower(result) <= optimum && optimum <= vc_result_upper(result));
}

static void every_format_gets_its_verdict(void **state) {
    (void)state;
    for (int k = 0; k < 2 * SAMPLE_COUNT; k++) {
        const sample *s = &samples[k / 2];
        bool with_ipm = k % 2;
        vc_result *result = NULL;
        vc_error error;
        if (certify_file(s->problem, s->solution, with_ipm, &result, &error) != VC_OK) {
            fail_msg("%s", error.message);
        }
        expect_enclosed(result, s->optimum);
        int digits = with_ipm && s->digits > 0 && s->digits < 6 ? 6 : s->digits;
        if ((with_ipm || digits >= 0) && (vc_result_verdict(result) != s->verdict ||
                                          vc_result_correct_digits(result) < digits)) {
            fail_msg("%s:\n%s", s->solution, vc_result_report(result));
        }
        assert_true(with_ipm || !strstr(vc_result_report(result), "interior-point"));
        vc_result_free(result);
    }
}

static void expect_refusal(const char *problem, const char *solution, const char *cause) {
    vc_result *result = NULL;
    vc_error error;
    assert_int_equal(certify_file(problem, solution, false, &result, &error), VC_BAD_INPUT);
    if (!strstr(error.message, cause) || !strstr(error.message, solution)) {
        fail_msg("%s", error.message);
    }
}

static void solutions_of_other_problems_are_refused(void **state) {
    (void)state;
    expect_refusal(TRAPS "sqrt2.dat-s", SOLUTIONS "blocks.csdp", "it has 2 variables");
    expect_refusal(TRAPS "sqrt2.dat-s", SOLUTIONS "blocks.sdpa", "it has 2 variables");
    expect_refusal(SOLUTIONS "unbounded.dat-s", SOLUTIONS "blocks.dsdp", "in a block 2");
    expect_refusal(SOLUTIONS "unbounded.dat-s", SOLUTIONS "blocks.sdpa", "goes on past");
    expect_refusal(SOLUTIONS "blocks.dat-s", SOLUTIONS "unbounded.sdpa", "ends within");
    expect_refusal(SOLUTIONS "infeasible.dat-s", SOLUTIONS "blocks.vericone", "digest");
    expect_refusal(SOLUTIONS "blend.mps", SOLUTIONS "blocks.csdp", "no SDPA file");
    expect_refusal(SOLUTIONS "blend.mps", SOLUTIONS "maximize.clp", "no row 'r0'");
    expect_refusal(SOLUTIONS "blend.mps", SOLUTIONS "maximize.highs", "it has 2 variables");
    expect_refusal(SOLUTIONS "blend.mps", SOLUTIONS "cancellation.glpk", "it has 2 variables");
    expect_refusal(SOLUTIONS "eigenvalue.mat", SOLUTIONS "blocks-solution.mat", "x has 6 entries");
    expect_refusal(SOLUTIONS "eigenvalue.mat", SOLUTIONS "eigenvalue.mat", "neither x nor y");
    expect_refusal(SOLUTIONS "blend.mps", SOLUTIONS "blend.mps", "not recognised");
}

static void write_temporary(char *path, const char *bytes, size_t length) {
    int descriptor = mkstemp(path);
    assert_true(descriptor >= 0);
    assert_int_equal(write(descriptor, bytes, length), length);
    close(descriptor);
}

static void a_solution_with_the_same_sizes_is_known_by_its_slack(void **state) {
    (void)state;
    static const char diagonal[] = "2\n2\n2 -2\n1 2\n0 1 1 1 1\n1 1 1 1 1\n2 1 2 2 1\n";
    char path[] = "/tmp/vericone-test-XXXXXX";
    write_temporary(path, diagonal, strlen(diagonal));
    expect_refusal(path, SOLUTIONS "blocks.csdp", "block 1 entry (2,1)");
    expect_refusal(path, SOLUTIONS "blocks.sdpa", "block 1 entry (2,1)");
    unlink(path);
}

static void damaged_files_are_refused_or_give_true_bounds(void **state) {
    (void)state;
    static const char letters[] = "0123456789-+.e {},\n#in";
    static char bytes[1 << 14];
    test_random random = {7};
    int accepted = 0;
    for (int trial = 0; trial < 20 * SAMPLE_COUNT; trial++) {
        const sample *s = &samples[trial % SAMPLE_COUNT];
        FILE *file = fopen(s->solution, "rb");
        assert_non_null(file);
        int length = (int)fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        length = random_between(&random, 0, 2) == 0 ? random_between(&random, 1, length) : length;
        for (int k = random_between(&random, 0, 3); k > 0; k--) {
            bytes[random_between(&random, 0, length - 1)] =
                letters[random_between(&random, 0, sizeof letters - 2)];
        }
        char path[] = "/tmp/vericone-test-XXXXXX";
        write_temporary(path, bytes, (size_t)length);
        vc_result *result = NULL;
        vc_error error = {""};
        if (certify_file(s->problem, path, trial % 4 == 0, &result, &error) == VC_OK) {
            expect_enclosed(result, s->optimum);
            accepted++;
        } else {
            assert_non_null(strstr(error.message, path));
        }
        vc_result_free(result);
        unlink(path);
    }
    assert_true(accepted > 4 * SAMPLE_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gets_its_verdict),
        cmocka_unit_test(solutions_of_other_problems_are_refused),
        cmocka_unit_test(a_solution_with_the_same_sizes_is_known_by_its_slack),
        cmocka_unit_test(damaged_files_are_refused_or_give_true_bounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
