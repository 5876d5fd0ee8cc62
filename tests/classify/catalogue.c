#include "classify/catalogue.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STRICT VC_STATE_STRICTLY_FEASIBLE
#define THIN VC_STATE_NO_INTERIOR
#define WEAKLY VC_STATE_WEAKLY_INFEASIBLE
#define STRONGLY VC_STATE_STRONGLY_INFEASIBLE
#define STRICTLY VC_STATE_STRICTLY_INFEASIBLE
#define WELL VC_WELL_POSED
#define ILL VC_ILL_POSED
#define UNSAID VC_POSEDNESS_UNKNOWN

/* Pins the second of two cones to the point (1, 1, 0) of its boundary. */
#define PINNED "0 0 0 1 0 0 1\n0 0 0 0 1 0 1\n"
#define FREE_XY "Bounds\nx free\ny free\nEnd\n"

const example catalogue[] = {
    {"pathological/a-solvable.cbf", 'a', STRICT, STRICT, 0, 0, WELL},
    {"pathological/b-dual-infeasible.cbf", 'b', THIN, WEAKLY, 0, 0, ILL},
    {"pathological/b-dual-unattained.cbf", 'b', THIN, STRICT, 0, 0, ILL},
    {"pathological/b-duality-gap.cbf", 'b', THIN, THIN, 0, 0, ILL},
    {"pathological/c-unattained.cbf", 'c', STRICT, THIN, 0, 0, ILL},
    {"pathological/d-improving-ray.cbf", 'd', STRICT, STRICTLY, 0, M_SQRT1_2, WELL},
    {"pathological/e-no-improving-ray.cbf", 'e', STRICT, WEAKLY, 0, 0, ILL},
    {"pathological/f-strongly-infeasible.cbf", 'f', STRICTLY, STRICT, 1, 0, WELL},
    {"pathological/g-weakly-infeasible.cbf", 'g', WEAKLY, THIN, 0, 0, ILL},

    /* With no interior, or with dependent equations. */
    {"QR Q\n0 1 0 0 0 1\n0 0 1 0 0 0 1\n" PINNED, 'c', THIN, THIN, 0, 0, ILL},
    {"QR Q\n0 0 1 0 0 1\n1 0 0 0 0 0 1\n" PINNED, 'e', THIN, WEAKLY, 0, 0, ILL},
    {"Q\n0 0 0\n1 0 0 1\n0 1 0 1\n", 'a', THIN, STRICT, 0, 0, ILL},
    {"Q\n1 0 0\n0 1 0 1\n0 2 0 2\n", 'a', STRICT, STRICT, 0, 0, ILL},

    {"PSD\n0 0 0\n1 0 0 0\n0 1 0 1\n", 'g', WEAKLY, THIN, 0, 0, ILL},
    {"PSD\n0 0 0\n1 0 0 -2\n", 'f', STRONGLY, THIN, 2, 0, ILL},
    {"PSD\n0 2 0\n", 'd', STRICT, STRICTLY, 0, 1, WELL},
    {"EXP\n1 0 0\n0 1 0 1\n0 0 1 1\n", 'a', STRICT, STRICT, 0, 0, WELL},
    {"EXP\n1 0 0\n0 1 0 1\n", 'c', STRICT, THIN, 0, 0, ILL},
    {"EXP\n0 0 -1\n0 1 0 1\n", 'e', STRICT, WEAKLY, 0, 0, ILL},
    {"EXP\n0 0 0\n1 0 0 0\n0 1 0 1\n", 'g', WEAKLY, THIN, 0, 0, ILL},
    {"POW\n1 0 0\n0 0 1 1\n", 'c', STRICT, THIN, 0, 0, ILL},
    {"POW\n0 0 1\n1 0 0 1\n", 'e', STRICT, WEAKLY, 0, 0, ILL},
    {"POW\n0 0 0\n1 0 0 0\n0 0 1 1\n", 'g', WEAKLY, THIN, 0, 0, ILL},

    {"Maximize\nx + y\nst\ncap: x - y <= 1\nEnd\n", 'd', STRICT, STRICTLY, 0, M_SQRT2, WELL},
    {"Minimize\nx - y\nst\nlow: x >= 3\nhigh: x <= 1\nEnd\n", 'f', STRONGLY, STRONGLY, M_SQRT2, 1,
     ILL},
    {"Minimize\nx + [ 2 x^2 ] / 2\nst\nr: x + y >= 1\nEnd\n", 'a', STRICT, THIN, 0, 0, ILL},
    {"Minimize\n- y + [ 2 x^2 ] / 2\nst\nr: x + y >= 1\nEnd\n", 'd', STRICT, STRONGLY, 0, 1,
     UNSAID},

    /* Quadratic rows have no dual here, so less is said about it. */
    {"Minimize\nx\nst\nq: [ x^2 + y^2 ] <= 2\n" FREE_XY, 'a', STRICT, VC_STATE_FEASIBLE, 0, 0,
     UNSAID},
    {"Minimize\nx - 2 y\nst\nq: - y + [ x^2 ] <= 0\nBounds\nx free\nEnd\n", 'd', STRICT, STRICTLY,
     0, 2, UNSAID},
    {"Minimize\nx\nst\nq: - y + [ x^2 ] <= 0\nBounds\nx free\nEnd\n", 'e', STRICT, WEAKLY, 0, 0,
     UNSAID},
    {"Minimize\nx\nst\nq: [ x^2 + y^2 ] <= -1\n" FREE_XY, 'f', STRONGLY, VC_STATE_NEARLY_FEASIBLE,
     1, 0, UNSAID},
};
const int catalogue_size = sizeof catalogue / sizeof *catalogue;

static const char *add_cones(vc_draft *draft, const char *text, int *count) {
    static const double weights[] = {1, 2};
    for (*count = 0; *text != '\n'; *count += 3) {
        text += *text == ' ';
        if (strncmp(text, "POW", 3) == 0) {
            vc_draft_add_power_cone(draft, VC_SPACE_VARIABLES, VC_SET_POWER, 3, 2, weights, NULL);
        } else if (text[0] == 'Q') {
            vc_draft_add_cone(draft, VC_SPACE_VARIABLES,
                              text[1] == 'R' ? VC_SET_ROTATED : VC_SET_SECOND_ORDER, 3);
        } else {
            vc_draft_add_cone(draft, VC_SPACE_VARIABLES,
                              text[0] == 'E' ? VC_SET_EXPONENTIAL : VC_SET_SEMIDEFINITE,
                              text[0] == 'E' ? 3 : 2);
        }
        text += strcspn(text, " \n");
    }
    return text;
}

static vc_code draft_example(const char *source, vc_problem **out, vc_error *error) {
    vc_draft *draft = vc_draft_new();
    int count = 0;
    char *rest = (char *)add_cones(draft, source, &count);
    for (int64_t row = VC_OBJECTIVE; rest[1] != '\0'; row++) {
        for (int64_t column = 0; column < count; column++) {
            double entry = strtod(rest, &rest);
            vc_draft_add_entries(draft, 1, &row, &column, &entry, NULL);
        }
        if (row != VC_OBJECTIVE) {
            double side = strtod(rest, &rest);
            vc_draft_add_box(draft, VC_SPACE_ROWS, 1, &side, &side, NULL, NULL);
        }
    }
    return vc_draft_finish(draft, out, error);
}

vc_problem *example_problem(const char *source) {
    vc_problem *problem = NULL;
    vc_error error;
    vc_code code = VC_OK;
    if (!strchr(source, '\n')) {
        char path[1024];
        snprintf(path, sizeof path, "%s/%s", VC_TEST_DATA, source);
        code = vc_problem_read(path, &problem, &error);
    } else if (source[0] == 'M') {
        code = vc_problem_parse("example.lp", source, strlen(source), &problem, &error);
    } else {
        code = draft_example(source, &problem, &error);
    }
    if (code != VC_OK) {
        fail_msg("%s: %s", source, error.message);
    }
    return problem;
}
