/* The command `solve`. */
#include "cli/premises.h"

#include <string.h>

static const cli_flag flags[] = {
    {"--method", "ipm|drs", "interior point (default), or Douglas-Rachford for low memory"},
    {"--exact", NULL, "for an LP, prove the exact rational optimum and point"},
    {0}};

vc_code cli_choose_method(const cli_arguments *arguments, vc_options *options, vc_error *error) {
    const char *method = cli_value(arguments, "--method");
    if (method && strcmp(method, "drs") == 0) {
        vc_options_set_method(options, VC_METHOD_DRS);
    } else if (method && strcmp(method, "ipm") != 0) {
        return vc_fail(error, VC_BAD_INPUT, "--method takes ipm or drs, not \"%s\"", method);
    }
    return VC_OK;
}

static vc_code run(const cli_arguments *arguments, const vc_problem *problem, vc_options *options,
                   vc_result **result, vc_error *error) {
    VC_TRY(cli_choose_method(arguments, options, error));
    vc_options_set_exact(options, cli_value(arguments, "--exact") != NULL);
    return vc_solve(problem, options, result, error);
}

const cli_command cli_solve = {.name = "solve",
                               .operands = "PROBLEM...",
                               .summary = "Find points, then prove bounds on the optimal value.",
                               .flags = {flags, cli_premise_flags},
                               .run = run};
