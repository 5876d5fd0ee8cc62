/* Succeeds if the installed library proves the given problem optimal. */
#include <vericone/vericone.h>

int main(int argc, char **argv) {
    vc_problem *problem = NULL;
    vc_result *result = NULL;
    int proven = argc == 2 && vc_problem_read(argv[1], &problem, NULL) == VC_OK &&
                 vc_solve(problem, NULL, &result, NULL) == VC_OK &&
                 vc_result_status(result) == VC_OPTIMAL;
    vc_result_free(result);
    vc_problem_free(problem);
    return !proven;
}
