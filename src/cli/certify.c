/* The command `certify`. */
#include "cli/premises.h"

static const cli_flag flags[] = {
    {"--no-ipm", NULL, "use the given points alone: run no interior-point iterations"}, {0}};

static vc_code run(const cli_arguments *arguments, const vc_problem *problem, vc_options *options,
                   vc_result **result, vc_error *error) {
    vc_solution *solution = NULL;
    VC_TRY(vc_solution_read(problem, arguments->files[1], &solution, error));
    vc_options_set_ipm_allowed(options, !cli_value(arguments, "--no-ipm"));
    vc_code code = vc_certify(solution, options, result, error);
    vc_solution_free(solution);
    return code;
}

const cli_command cli_certify = {
    .name = "certify",
    .operands = "PROBLEM SOLUTION",
    .summary = "Prove bounds from another solver's points, and judge its claim.",
    .extra_files = 1,
    .flags = {flags, cli_premise_flags},
    .run = run};
