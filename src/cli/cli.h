/* The command line: a table of commands and a table of flags, both in tables.c. It sees only the
 * public headers. */
#ifndef VC_CLI_CLI_H
#define VC_CLI_CLI_H

#include "vericone/vericone.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CLI_SETTLED = 0, CLI_UNSETTLED = 1, CLI_FAILED = 2 };

/* Returns from the calling function when `call` fails. */
#define CLI_TRY(call)                                                                              \
    do {                                                                                           \
        vc_code cli_try_code = (call);                                                             \
        if (cli_try_code != VC_OK) {                                                               \
            return cli_try_code;                                                                   \
        }                                                                                          \
    } while (0)

typedef struct cli_task cli_task;
typedef struct cli_setting cli_setting;

/* The `value` is a placeholder for the help, and says how the argument is read: NULL for a switch,
 * "a|b" for a choice, "N" for a whole number from `least` to `most`, "SECONDS" for a number that is
 * not negative, "FILE" for an output, and anything else for a text. The rest may be left out. */
typedef struct {
    const char *name, *value;
    unsigned commands; /* bits, by place in cli_commands */
    const char *help;
    int least, most;
    vc_code (*set)(vc_options *, int); /* gets the setting's number */
    const char *reading[2]; /* the word for the reader, by that number; "": the argument */
    vc_code (*prepare)(cli_task *, const cli_setting *); /* once the problem is read */
    vc_code (*finish)(cli_task *, const char *argument); /* once there is a result */
    const char *suffix; /* of an output in a folder; with NULL it takes one problem at a time */
} cli_flag;

struct cli_setting {
    const cli_flag *flag;
    const char *text; /* "" for a switch */
    double number;    /* as given, or the place of the choice, or `least` for a switch */
};

typedef struct {
    const char *name, *operands, *summary;
    int extra_files;            /* after the problem; with none, the command takes many problems */
    vc_code (*run)(cli_task *); /* may leave the result NULL */
} cli_command;

/* Each ends with a NULL name. */
extern const cli_command cli_commands[];
extern const cli_flag cli_flags[];

typedef struct {
    const cli_command *command;
    bool json;
    int setting_count, file_count;
    cli_setting *settings; /* in the order given; a flag may repeat */
    const char **files;
} cli_arguments;

/* The work on one problem. */
struct cli_task {
    const cli_arguments *arguments;
    const char *path; /* NULL for a failure that is about no one problem */
    int threads;
    bool among_many;
    FILE *out;

    double start;
    bool is_widened, shows_progress;
    vc_problem *problem;
    vc_options *options;
    vc_result *result;
    int status; /* to exit with */
    vc_error error;
};

/* Parses what follows the command's name. The caller frees both arrays, even after a failure. */
vc_code cli_parse(int count, char **words, cli_arguments *arguments, vc_error *error);
void cli_print_help(const cli_command *command);
/* The last setting of a flag, or NULL. */
const cli_setting *cli_given(const cli_arguments *arguments, const char *flag);
/* Whether the setting is the last of a flag with an output. */
bool cli_is_output(const cli_arguments *arguments, const cli_setting *setting);

/* Both return the exit status. */
int cli_run_task(cli_task *task);
int cli_run_many(cli_task *common);

/* The flags for a priori bounds and interval data. */
vc_code cli_assume(cli_task *task, const cli_setting *setting);
vc_code cli_widen(cli_task *task, const cli_setting *setting);

/* Writes the message, which may quote the old one, and yields VC_BAD_INPUT. */
vc_code cli_refuse(vc_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Prints a line on standard error. */
void cli_complain(const char *message);
/* Prints the task's result and its error, where it has them. */
void cli_print(const cli_task *task);
/* The same after a failure, whose exit status it returns. */
int cli_fail(const cli_task *task);

/* From now on, a first Ctrl-C or SIGTERM only raises the flag. */
void cli_catch_interrupts(void);
extern volatile int cli_interrupted;

/* Monotonic seconds. */
double cli_now(void);

static inline const char *cli_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

#endif
