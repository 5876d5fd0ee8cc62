/* Files and other programs agree on the optimum. */
#include "formats/samples.h"
#include "vericone/vericone.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define WRITTEN VC_TEST_DATA "/formats/written/"
#define OURS VC_PROGRAMS "/tests/for-peers.mps"

/* SCIP's tolerance of 1e-9 on a squared cone moves its optimum by up to 3e-5. */
static void assert_optimum(const char *name, vc_problem *problem, double value) {
    vc_result *result = NULL;
    assert_int_equal(vc_solve(problem, NULL, &result, NULL), VC_OK);
    double lower = vc_result_lower(result);
    double upper = vc_result_upper(result);
    if (!(fabs(lower - value) < 5e-5 && fabs(upper - value) < 5e-5)) {
        fail_msg("%s: [%.9g, %.9g] is not %.9g", name, lower, upper, value);
    }
    vc_result_free(result);
    vc_problem_free(problem);
}

static vc_problem *problem_of(const char *text, const char *reading) {
    vc_problem *problem = NULL;
    vc_error error;
    if (vc_problem_parse_as("f", text, strlen(text), reading, &problem, &error) != VC_OK) {
        fail_msg("%s", error.message);
    }
    return problem;
}

/* generate.py, in that folder, makes the files and the list. */
static void files_mean_what_their_writers_solved(void **state) {
    (void)state;
    FILE *answers = fopen(WRITTEN "answers.csv", "r");
    assert_non_null(answers);
    int count = 0;
    for (char line[200]; fgets(line, sizeof line, answers); count++) {
        char *rest = strchr(line, ',');
        *rest++ = 0;
        double value = strtod(rest, &rest);
        char path[4096];
        snprintf(path, sizeof path, WRITTEN "%s", line);
        vc_problem *problem = NULL;
        vc_error error;
        if (vc_problem_read_as(path, rest, &problem, &error) != VC_OK) {
            fail_msg("%s", error.message);
        }
        assert_optimum(line, problem, value);
    }
    fclose(answers);
    assert_true(count >= 17);
}

/* The range of the coordinate `open` when the others are fixed, with the cone on either space. */
static void lifted_cones_have_their_extent(void **state) {
    (void)state;
    static const struct {
        const char *name;
        int open;
        double z[3], least, most; /* the open coordinate is kept within 99 */
    } cones[] = {{"GMEANABS", 2, {2, 8}, -4, 4},    {"GMEANABS*", 2, {2, 8}, -8, 8},
                 {"GMEAN", 2, {2, 8}, -99, 4},      {"GMEAN*", 2, {2, 8}, -8, 0},
                 {"@0:POWH", 2, {16, 1}, -99, 2},   {"@0:POWH*", 2, {4, 0.75}, -2, 0},
                 {"ONENORM", 0, {0, -3, 2}, 5, 99}, {"INFNORM", 0, {0, -3, 2}, 3, 99},
                 {"ONENORM", 2, {5, 1}, -4, 4},     {"INFNORM", 2, {5, 1}, -5, 5}};
    for (size_t k = 0; k < 2 * sizeof cones / sizeof *cones; k++) {
        const char *name = cones[k / 2].name;
        const double *z = cones[k / 2].z;
        int open = cones[k / 2].open;
        int a = (open + 1) % 3;
        int b = (open + 2) % 3;
        char text[600];
        snprintf(text, sizeof text,
                 "VER\n4\nPOWCONES\n1 2\n2\n1\n3\nPOW*CONES\n1 2\n2\n1\n3\nOBJSENSE\nMIN\n"
                 "VAR\n3 1\n%s 3\nCON\n7 3\n%s 3\nL= 2\nL+ 2\nOBJACOORD\n1\n%d 1\n"
                 "ACOORD\n7\n0 0 1\n1 1 1\n2 2 1\n3 %d -1\n4 %d -1\n5 %d 1\n6 %d -1\n"
                 "BCOORD\n4\n3 %g\n4 %g\n5 99\n6 99\n",
                 k % 2 ? name : "F", k % 2 ? "F" : name, open, a, b, open, open, z[a], z[b]);
        assert_optimum(name, problem_of(text, NULL), cones[k / 2].least);
        assert_optimum(name, problem_of(text, "maximise"), cones[k / 2].most);
    }
}

/* The number after `mark` in the last line of the program's output that has it. */
static double peer_optimum(const char *command, const char *mark) {
    FILE *output = popen(command, "r"); /* NOLINT(cert-env33-c): the commands are fixed */
    assert_non_null(output);
    double value = NAN;
    for (char line[400]; fgets(line, sizeof line, output);) {
        const char *found = strstr(line, mark);
        value = found ? strtod(found + strlen(mark), NULL) : value;
    }
    if (WEXITSTATUS(pclose(output)) == 127) {
        skip();
    }
    return value;
}

static void clp_and_glpk_read_our_mps(void **state) {
    (void)state;
    vc_problem *problem = problem_of(
        "min x + 1/3 y - z + 0.1000000000000000055511151231257827021181583404541015625 w - n\nst\n"
        " 1 <= x + y <= 4\n y - z >= 2\n n <= 7\n"
        "bounds\n x free\n y <= 9\n -inf <= z <= -1\n w = 10\ngen\n n\nend",
        NULL);
    assert_int_equal(vc_problem_write(problem, OURS, NULL), VC_OK);
    assert_optimum("ours", problem, -10);
    assert_true(fabs(peer_optimum("clp '" OURS "' 2>&1", "Optimal objective") + 10) < 1e-6);
    assert_true(fabs(peer_optimum("glpsol --nomip --freemps '" OURS "' 2>&1", "obj =") + 10) <
                1e-6);
    unlink(OURS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_mean_what_their_writers_solved),
        cmocka_unit_test(lifted_cones_have_their_extent),
        cmocka_unit_test(clp_and_glpk_read_our_mps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
