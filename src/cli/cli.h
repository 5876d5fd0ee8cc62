/* The command line: a table of commands, each with tables of flags. */
#ifndef VC_CLI_CLI_H
#define VC_CLI_CLI_H

#include "base/base.h"
#include "vericone/vericone.h"

enum { CLI_SETTLED = 0, CLI_UNSETTLED = 1, CLI_FAILED = 2 };

typedef struct {
    const char *name;  /* with its dashes; NULL ends a table */
    const char *value; /* its placeholder in the help, or NULL for a switch */
    const char *help;
} cli_flag;

typedef struct {
    const cli_flag *flag;
    const char *value; /* "" for a switch */
} cli_setting;

typedef struct cli_command cli_command;

typedef struct {
    const cli_command *command;
    int setting_count, file_count;
    cli_setting *settings; /* in the order given; a flag may repeat */
    const char **files;
} cli_arguments;

struct cli_command {
    const char *name, *operands, *summary;
    int extra_files;          /* after the problem; with none, the command takes many problems */
    const cli_flag *flags[3]; /* beside the common ones; NULL ends the list */
    /* `options` holds the common flags. The caller prints the result, and writes its files. */
    vc_code (*run)(const cli_arguments *arguments, const vc_problem *problem, vc_options *options,
                   vc_result **result, vc_error *error);
};

extern const cli_command cli_certify, cli_classify, cli_solve;

/* Parses what follows the command's name. `out` must be cleared even after a failure. */
vc_code cli_parse(const cli_command *command, int count, char **words, cli_arguments *out,
                  vc_error *error);
void cli_arguments_clear(cli_arguments *arguments);
void cli_print_help(const cli_command *command, FILE *out);

/* The last value given for a flag, or NULL. */
const char *cli_value(const cli_arguments *arguments, const char *flag);

/* Leaves `*out` alone if the flag is not given. */
vc_code cli_integer(const cli_arguments *arguments, const char *flag, int least, int most, int *out,
                    vc_error *error);
vc_code cli_nonnegative(const cli_arguments *arguments, const char *flag, double *out,
                        vc_error *error);

/* Reads --method. */
vc_code cli_choose_method(const cli_arguments *arguments, vc_options *options, vc_error *error);

/* One problem, and where its output goes. */
typedef struct {
    const char *problem, *certificate, *solution; /* the last two may be NULL */
    int threads;
    bool among_many;
    FILE *out;
} cli_task;

/* Both return the exit status. */
int cli_run_task(const cli_arguments *arguments, const cli_task *task);
int cli_run_many(const cli_arguments *arguments, int threads);

/* Reports a task's failure on standard error and, among many, as a line of JSON too. */
int cli_fail_task(const cli_arguments *arguments, const cli_task *task, const char *message);
int cli_fail(const char *message);

/* Checks the values of the common flags. */
vc_code cli_make_options(const cli_arguments *arguments, int threads, vc_options **out,
                         vc_error *error);

/* From now on, a first Ctrl-C or SIGTERM only asks the work to end. */
void cli_catch_interrupts(void);
int cli_interrupted(void *unused);

#endif
