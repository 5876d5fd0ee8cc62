/* The command `classify`. */
#include "cli/cli.h"

static const cli_flag flags[] = {
    {"--repair", "FILE", "write the problem with the proven repair (.mps, .qps, .cbf or .dat-s)"},
    {"--method", "ipm|drs", "interior point (default), or Douglas-Rachford for low memory"},
    {0}};

/* Having no repair to write is a result like any other, and no failure. */
static vc_code write_repair(const vc_result *result, const char *path, vc_error *error) {
    vc_problem *repaired = NULL;
    vc_error cause;
    vc_code code = vc_result_repaired(result, &repaired, &cause);
    if (code != VC_OK) {
        vc_explain(error, "%s is not written: %s", path, cause.message);
    }
    if (code == VC_UNPROVEN) {
        cli_fail(error->message);
        return VC_OK;
    }
    code = code == VC_OK ? vc_problem_write(repaired, path, error) : code;
    vc_problem_free(repaired);
    return code;
}

static vc_code run(const cli_arguments *arguments, const vc_problem *problem, vc_options *options,
                   vc_result **result, vc_error *error) {
    VC_TRY(cli_choose_method(arguments, options, error));
    VC_TRY(vc_classify(problem, options, result, error));
    const char *path = cli_value(arguments, "--repair");
    return path ? write_repair(*result, path, error) : VC_OK;
}

const cli_command cli_classify = {.name = "classify",
                                  .operands = "PROBLEM...",
                                  .summary =
                                      "Say what kind of problem it is, why, and how to repair it.",
                                  .flags = {flags},
                                  .run = run};
