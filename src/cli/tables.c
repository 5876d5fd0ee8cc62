/* The commands and the flags. A new one is a row here, in docs/reference/cli.md and in the manual
 * page. */
#include "cli/cli.h"

#include <math.h>

static vc_code solve(cli_task *task) {
    return vc_solve(task->problem, task->options, &task->result, &task->error);
}

static vc_code certify(cli_task *task) {
    vc_solution *solution = NULL;
    CLI_TRY(vc_solution_read(task->problem, task->arguments->files[1], &solution, &task->error));
    vc_code code = vc_certify(solution, task->options, &task->result, &task->error);
    vc_solution_free(solution);
    return code;
}

static vc_code classify(cli_task *task) {
    return vc_classify(task->problem, task->options, &task->result, &task->error);
}

static vc_code export(cli_task *task) {
    const char **files = task->arguments->files;
    return vc_export(task->problem, files[1], files[2], &task->error);
}

static vc_code set_method(vc_options *options, int place) {
    return vc_options_set_method(options, place == 0 ? VC_METHOD_IPM : VC_METHOD_DRS);
}

static vc_code limit_time(cli_task *task, const cli_setting *setting) {
    double left = setting->number - (cli_now() - task->start);
    return vc_options_set_time_limit(task->options, fmax(0, left));
}

static double number_in(const char *text) {
    char *end = NULL;
    double value = strtod(text, &end);
    return end != text && *end == '\0' ? value : NAN;
}

static vc_code set_tolerance(cli_task *task, const cli_setting *setting) {
    return vc_options_set_tolerance(task->options, number_in(setting->text)) == VC_OK
               ? VC_OK
               : cli_refuse(&task->error,
                            "--tolerance needs a number from 1e-100 to 1, such as 1e-9, not \"%s\"",
                            setting->text);
}

static vc_code set_size(cli_task *task, const cli_setting *setting) {
    return vc_options_set_size(task->options, number_in(setting->text)) == VC_OK
               ? VC_OK
               : cli_refuse(&task->error,
                            "--size needs a number from 1e-100 to 1e100, such as 1e6, not \"%s\"",
                            setting->text);
}

static vc_code expect_verdict(cli_task *task, const char *name) {
    static const char *const names[] = {
        [VC_UNDECIDED] = "undecided", [VC_CONFIRMED] = "confirmed", [VC_REFUTED] = "refuted"};
    bool is_met = strcmp(name, names[vc_result_verdict_on(task->result, VC_OVERALL)]) == 0;
    task->status = is_met ? CLI_SETTLED : CLI_UNSETTLED;
    return VC_OK;
}

static vc_code set_search_file(cli_task *task, const cli_setting *setting) {
    bool is_usable = cli_given(task->arguments, "--integer") && task->arguments->file_count == 1;
    return is_usable && vc_options_set_search_file(task->options, setting->text) == VC_OK
               ? VC_OK
               : cli_refuse(&task->error,
                            "--resume needs --integer, one problem and a file's name");
}

static vc_code limit_nodes(vc_options *options, int nodes) {
    return vc_options_set_node_limit(options, nodes);
}

static vc_code write_certificate(cli_task *task, const char *path) {
    return vc_result_write_certificate(task->result, path, &task->error);
}

static vc_code write_solution(cli_task *task, const char *path) {
    return vc_result_write_solution(task->result, path, &task->error);
}

static vc_code write_repair(cli_task *task, const char *path) {
    vc_problem *repaired = NULL;
    vc_code code = vc_result_repaired(task->result, &repaired, &task->error);
    if (code != VC_OK) {
        cli_refuse(&task->error, "%s is not written: %s", path, task->error.message);
    }
    if (code == VC_UNPROVEN) { /* a result like any other, and no failure */
        cli_complain(task->error.message);
        return VC_OK;
    }
    code = code == VC_OK ? vc_problem_write(repaired, path, &task->error) : code;
    vc_problem_free(repaired);
    return code;
}

enum { SOLVE = 1, CERTIFY = 2, CLASSIFY = 4, EXPORT = 8, ALL = SOLVE | CERTIFY | CLASSIFY };

/* clang-format off */
const cli_command cli_commands[] = {
    {"solve", "PROBLEM...", "Find points, then prove bounds on the optimal value.", 0, solve},
    {"certify", "PROBLEM SOLUTION", "Prove bounds from another solver's points, and judge its claim.", 1, certify},
    {"classify", "PROBLEM...", "Say what kind of problem it is, why, and how to repair it.", 0, classify},
    {"export", "PROBLEM CERTIFICATE FILE", "Write a proof about integers for another checker: FILE.vipr.", 2, export},
    {0}};

const cli_flag cli_flags[] = {
    {"--json", NULL, ALL, .help = "print one JSON object per problem"},
    {"--digits", "N", ALL, "prove a relative gap of 10^-N (default 9)", .most = VC_MAX_DIGITS, .set = vc_options_set_digits},
    {"--exact", NULL, SOLVE, "prove the optimum itself, rational or algebraic, and its points", 1, .set = vc_options_set_exact},
    {"--integer", NULL, SOLVE | CERTIFY, "enforce the integer marks", 1, .set = vc_options_set_integer},
    {"--resume", "PATH", SOLVE, "continue the integer search in this file, if it exists, and save it there", .prepare = set_search_file},
    {"--node-limit", "N", SOLVE, "stop the integer search after about N nodes", 1, 2000000000, .set = limit_nodes},
    {"--tolerance", "E", ALL, "prove the problem whose rows may be missed by E, such as 1e-9", .prepare = set_tolerance},
    {"--size", "R", ALL, "keep variables within R; chosen for you with --tolerance", .prepare = set_size},
    {"--time-limit", "SECONDS", ALL, "then prove and print the best at hand; per problem", .prepare = limit_time},
    {"--certificate", "FILE", ALL, "write the proof, for vericone-check; a folder for many problems", .finish = write_certificate, .suffix = ".cert"},
    {"--solution", "FILE", ALL, "write the points; a folder for many problems", .finish = write_solution, .suffix = ".sol"},
    {"--snap", "FILE", ALL, .help = "write the problem with its likely intended numbers, and work on that"},
    {"--repair", "FILE", CLASSIFY, "write the problem with the proven repair (.mps, .qps, .cbf or .dat-s)", .finish = write_repair},
    {"--sense", "min|max", ALL | EXPORT, "minimise or maximise, whatever the file says", .reading = {"minimise", "maximise"}},
    {"--constant-sign", "minus|plus", ALL | EXPORT, "MPS: the objective's constant is minus (default) or plus its RHS", .reading = {"constant-negated", "constant-as-written"}},
    {"--literal-infinity", NULL, ALL | EXPORT, "MPS and LP: a bound of 1e20 or more is finite", .reading = {"literal-infinity"}},
    {"--reading", "WORDS", ALL | EXPORT, "read the file with these choices, which warnings name", .reading = {""}},
    {"--assume-primal", "[WHAT=]B", SOLVE | CERTIFY, "assume |x| <= B near the optimum; may be repeated", .prepare = cli_assume},
    {"--assume-dual", "[WHAT=]B", SOLVE | CERTIFY, "the same for multipliers; WHAT is a name, trace[:BLOCK] or eigenvalue[:BLOCK]", .prepare = cli_assume},
    {"--relative-radius", "R", SOLVE | CERTIFY, "prove for all data within R times each nonzero coefficient", .prepare = cli_widen},
    {"--absolute-radius", "R", SOLVE | CERTIFY, "prove for all data within R of each nonzero coefficient", .prepare = cli_widen},
    {"--uncertain", "PARTS", SOLVE | CERTIFY, "what the radius applies to: some of A, b and c (default Abc)", .prepare = cli_widen},
    {"--method", "ipm|drs", SOLVE | CLASSIFY, "interior point (default), or Douglas-Rachford for low memory", .set = set_method},
    {"--expect", "confirmed|refuted|undecided", CERTIFY, "exit with 0 only for this verdict on the value and the point, and else with 1", .finish = expect_verdict},
    {"--no-ipm", NULL, CERTIFY, "use the given points alone: run no interior-point iterations", .set = vc_options_set_ipm_allowed},
    {"--no-reductions", NULL, ALL, "do not look for exact faces", .set = vc_options_set_reductions},
    {"--max-bits", "N", ALL, "use up to N bits of precision; 53 keeps to doubles", 53, 1 << 20, .set = vc_options_set_max_bits},
    {"--threads", "N", ALL, "cores to use (default: all)", 1, .most = 1024},
    {"--jobs", "N", ALL, "problems to work on at once (default: one per thread)", 1, .most = 1024},
    {"--verbose", NULL, ALL, .help = "log every iteration on standard error"},
    {"--help", NULL, ALL | EXPORT, .help = "show this help"},
    {0}};
/* clang-format on */
