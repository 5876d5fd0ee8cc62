/* The program vericone: chooses the command. */
#include "cli/cli.h"

#include <cblas.h>
#include <string.h>

static const cli_command *const commands[] = {&cli_solve, &cli_certify, &cli_classify, NULL};

static void print_overview(FILE *out) {
    fputs("Usage: vericone COMMAND FILE... [options]\n"
          "Proves bounds on the optimal value of a convex problem, or its infeasibility.\n\n"
          "Commands:\n",
          out);
    for (const cli_command *const *command = commands; *command; command++) {
        fprintf(out, "  %-8s %-17s %s\n", (*command)->name, (*command)->operands,
                (*command)->summary);
    }
    fputs("\nProblems are SDPA, MPS, QPS, CPLEX LP, CBF or SeDuMi files; - is standard input.\n"
          "See vericone COMMAND --help for the options, and vericone --version.\n"
          "Exit status: 0 optimal, infeasible or unbounded; 1 any other result; 2 bad input.\n",
          out);
}

static int dispatch(const cli_arguments *arguments) {
    const cli_command *command = arguments->command;
    vc_error error;
    if (cli_value(arguments, "--help")) {
        cli_print_help(command, stdout);
        return CLI_SETTLED;
    }
    if (arguments->file_count == 0 ||
        (command->extra_files > 0 && arguments->file_count != 1 + command->extra_files)) {
        vc_explain(&error, "usage: vericone %s %s [options]", command->name, command->operands);
        return cli_fail(error.message);
    }
    int threads = openblas_get_num_threads();
    if (cli_integer(arguments, "--threads", 1, 1024, &threads, &error) != VC_OK) {
        return cli_fail(error.message);
    }
    if (command->extra_files == 0 &&
        (arguments->file_count > 1 || cli_value(arguments, "--jobs"))) {
        return cli_run_many(arguments, threads);
    }
    cli_task task = {.problem = arguments->files[0],
                     .certificate = cli_value(arguments, "--certificate"),
                     .solution = cli_value(arguments, "--solution"),
                     .threads = threads,
                     .out = stdout};
    return cli_run_task(arguments, &task);
}

static int run(int count, char **words) {
    if (count == 0) {
        print_overview(stderr);
        return CLI_FAILED;
    }
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0) {
        print_overview(stdout);
        return CLI_SETTLED;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("vericone %s\n", vc_version());
        return CLI_SETTLED;
    }
    vc_error error;
    for (const cli_command *const *command = commands; *command; command++) {
        if (strcmp(words[0], (*command)->name) == 0) {
            cli_arguments arguments;
            vc_code code = cli_parse(*command, count - 1, words + 1, &arguments, &error);
            int status = code == VC_OK ? dispatch(&arguments) : cli_fail(error.message);
            cli_arguments_clear(&arguments);
            return status;
        }
    }
    vc_explain(&error, "unknown command %s; see vericone --help", words[0]);
    return cli_fail(error.message);
}

int main(int argc, char **argv) {
    int status = run(argc - 1, argv + 1);
    return fflush(stdout) == 0 && !ferror(stdout) ? status
                                                  : cli_fail("cannot write to standard output");
}
