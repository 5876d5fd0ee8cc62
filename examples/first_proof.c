/* The least C program: minimise t with t >= |(x, y)| and x + 2y = 0.1. The optimum is
 * 0.1/sqrt 5. */
#include <vericone/vericone.h>

#include <stdio.h>

int main(void) {
    vc_draft *draft = vc_draft_new();
    int64_t t = vc_draft_add_cone(draft, VC_SPACE_VARIABLES, VC_SET_SECOND_ORDER, 3);
    const char *tenth[] = {"0.1"};
    int64_t row =
        vc_draft_add_box(draft, VC_SPACE_ROWS, 1, (double[]){0}, (double[]){0}, tenth, tenth);
    vc_draft_add_entries(draft, 3, (int64_t[]){VC_OBJECTIVE, row, row},
                         (int64_t[]){t, t + 1, t + 2}, (double[]){1, 1, 2}, NULL);

    vc_error error;
    vc_problem *problem = NULL;
    vc_result *result = NULL;
    int status = 1;
    if (vc_draft_finish(draft, &problem, &error) != VC_OK ||
        vc_solve(problem, NULL, &result, &error) != VC_OK) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        printf("%s <= optimum <= %s\n", vc_result_lower_text(result), vc_result_upper_text(result));
        double lower = vc_result_lower(result);
        double upper = vc_result_upper(result);
        status = vc_result_status(result) != VC_OPTIMAL || 500 * lower * lower > 1 ||
                 500 * upper * upper < 1;
    }
    vc_result_free(result);
    vc_problem_free(problem);
    return status;
}
