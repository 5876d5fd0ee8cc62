/* The program vericone: chooses the command. */
#include "cli/cli.h"

#include <cblas.h>

static void print_overview(FILE *out) {
    fputs("Usage: vericone COMMAND FILE... [options]\n"
          "Proves bounds on the optimal value of a convex problem, or its infeasibility.\n\n"
          "Commands:\n",
          out);
    for (const cli_command *command = cli_commands; command->name; command++) {
        fprintf(out, "  %-8s %-24s %s\n", command->name, command->operands, command->summary);
    }
    fputs("\nProblems are SDPA, MPS, QPS, CPLEX LP, CBF, SeDuMi or SDPT3 files.\n"
          "A file named - is standard input.\n"
          "See vericone COMMAND --help for the options, and vericone --version.\n"
          "Exit status: 0 optimal, infeasible or unbounded; 1 any other result; 2 bad input.\n",
          out);
}

static int dispatch(cli_task *task) {
    const cli_arguments *arguments = task->arguments;
    const cli_command *command = arguments->command;
    if (cli_given(arguments, "--help")) {
        cli_print_help(command);
        return CLI_SETTLED;
    }
    if (arguments->file_count == 0 ||
        (command->extra_files > 0 && arguments->file_count != 1 + command->extra_files)) {
        cli_refuse(&task->error, "usage: vericone %s %s [options]", command->name,
                   command->operands);
        return cli_fail(task);
    }
    const cli_setting *threads = cli_given(arguments, "--threads");
    task->threads = threads ? (int)threads->number : openblas_get_num_threads();
    if (command->extra_files == 0 &&
        (arguments->file_count > 1 || cli_given(arguments, "--jobs"))) {
        return cli_run_many(task);
    }
    task->path = arguments->files[0];
    return cli_run_task(task);
}

static int run(int count, char **words) {
    if (count == 0 || strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0) {
        print_overview(count == 0 ? stderr : stdout);
        return count == 0 ? CLI_FAILED : CLI_SETTLED;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("vericone %s\n", vc_version());
        return CLI_SETTLED;
    }
    cli_arguments arguments = {.command = cli_commands};
    while (arguments.command->name && strcmp(words[0], arguments.command->name) != 0) {
        arguments.command++;
    }
    /* Before parsing, so that its errors are JSON too. */
    for (int k = 0; k < count && strcmp(words[k], "--") != 0; k++) {
        arguments.json |= strcmp(words[k], "--json") == 0;
    }
    cli_task task = {.arguments = &arguments, .out = stdout};
    vc_code code =
        arguments.command->name
            ? cli_parse(count - 1, words + 1, &arguments, &task.error)
            : cli_refuse(&task.error, "unknown command %s; see vericone --help", words[0]);
    int status = code == VC_OK ? dispatch(&task) : cli_fail(&task);
    free(arguments.settings);
    free((void *)arguments.files);
    return status;
}

int main(int argc, char **argv) {
    int status = run(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        cli_complain("cannot write to standard output");
        return CLI_FAILED;
    }
    return status;
}
