/* Certifies a point that some other method has found, given as plain arrays:
 *
 *     minimise x + y   subject to   x y >= 2,  x >= 0,  y >= 0,
 *
 * whose optimum is the root of 8. The point has four digits, and is slightly infeasible. */
#include <vericone/vericone.h>

#include <math.h>
#include <stdio.h>

static vc_code build(vc_problem **problem, vc_error *error) {
    vc_draft *draft = vc_draft_new();
    vc_draft_add_box(draft, VC_SPACE_VARIABLES, 2, NULL, NULL, NULL, NULL);
    /* The rows (x, y, 2) lie in the cone 2 z0 z1 >= z2^2. */
    vc_draft_add_cone(draft, VC_SPACE_ROWS, VC_SET_ROTATED, 3);
    const int64_t rows[] = {0, 1, 2, VC_OBJECTIVE, VC_OBJECTIVE};
    const int64_t columns[] = {0, 1, VC_CONSTANT, 0, 1};
    const double values[] = {1, 1, 2, 1, 1};
    vc_draft_add_entries(draft, 5, rows, columns, values, NULL);
    return vc_draft_finish(draft, problem, error);
}

int main(void) {
    const double x[] = {1.414, 1.414};
    const double y[] = {1, 1, -1.414};
    vc_error error = {"out of memory"};
    vc_problem *problem = NULL;
    vc_solution *solution = NULL;
    vc_result *result = NULL;
    vc_options *options = vc_options_new();
    vc_code code = options ? build(&problem, &error) : VC_NO_MEMORY;
    if (code == VC_OK) {
        code = vc_solution_new(problem, x, 2, y, 3, &solution, &error);
    }
    if (code == VC_OK) {
        vc_solution_set_claim(solution, VC_CLAIMS_OPTIMAL, 2.8284);
        vc_options_set_digits(options, 4);
        vc_options_set_ipm_allowed(options, 0);
        code = vc_certify(solution, options, &result, &error);
    }
    int holds = code == VC_OK && vc_result_verdict(result) == VC_CONFIRMED &&
                vc_result_lower(result) <= sqrt(8) && sqrt(8) <= vc_result_upper(result);
    if (code == VC_OK) {
        fputs(vc_result_report(result), stdout);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    vc_result_free(result);
    vc_solution_free(solution);
    vc_options_free(options);
    vc_problem_free(problem);
    return holds ? 0 : 1;
}
